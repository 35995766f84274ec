//! Infers the panel's size from the DDRAM addresses that are written.

use barelcd_sim::{Meaning, Replay};

use super::ChannelMapping;
use crate::analyser::playback;

/// Where rows 2 and 3 of a 20x4 begin.
const LOWER_ROWS: [u8; 2] = [0x14, 0x54];

impl ChannelMapping<'_> {
    pub(super) fn choose_size(&mut self, replay: &Replay) {
        let geometry = replay.simulator().circuit().geometry;
        let transfers = playback::transfers(replay);
        let meanings = || transfers.iter().map(|transfer| transfer.meaning);
        // Text that is shifted into view may lie anywhere.
        let shifts = |meaning| {
            matches!(
                meaning,
                Meaning::ShiftDisplay { .. } | Meaning::EntryMode { shift: true, .. }
            )
        };
        if geometry.rows() > 2 || meanings().any(shifts) {
            return;
        }
        let begins_lower_row = |pair| matches!(pair, (Meaning::DdramAddress(address), Meaning::Character { .. }) if LOWER_ROWS.contains(&address));
        let is_off_screen = |meaning| match meaning {
            Meaning::Character { address, code, .. } => {
                code != b' ' && usize::from(address % 0x40) >= geometry.columns()
            }
            _ => false,
        };
        if meanings().zip(meanings().skip(1)).any(begins_lower_row) {
            self.assume("lcd.size=20x4");
            self.notes.push(
                "The addresses suggest lcd.size=20x4; give another size in --args.".to_owned(),
            );
        } else if meanings().any(is_off_screen) {
            self.notes.push(format!(
                "Some text lies past the {} columns shown; for a larger panel, set lcd.size in --args.",
                geometry.columns()
            ));
        }
    }
}
