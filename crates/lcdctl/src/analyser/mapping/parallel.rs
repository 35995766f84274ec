//! Finds a parallel bus's channels by their names.

use barelcd_sim::{Capture, PanelWiring};

use super::{ChannelMapping, names};
use crate::analyser::order::{DATA_LINES, changing_channels, is_high, strobes};

impl ChannelMapping<'_> {
    /// Returns whether the names are not enough to map every line.
    pub(super) fn name_parallel_lines(&mut self, capture: &Capture) -> bool {
        let wiring = self
            .circuit()
            .map_or(PanelWiring::BREADBOARD, |circuit| circuit.wiring);
        let is_wired = |wanted: &str| wiring.lines().iter().any(|&(line, _)| line == wanted);
        self.name_lines(capture, is_wired("E2").then_some("E2"));
        let has_control = self.name_lines(capture, ["RS", "E"]);
        self.name_lines(capture, ["RW"]);

        // Beside an unnamed RS or E, D0 to D7 are only the analyser's own numbers.
        let by_number =
            |bit| names::probe_number(&names::Channels::of(capture), &self.taken(capture), bit);
        let found: [_; 8] = std::array::from_fn(|bit| {
            let named = self.find(capture, DATA_LINES[bit]);
            named.or_else(|| {
                by_number(bit).filter(|_| has_control && !self.is_named(DATA_LINES[bit]))
            })
        });
        let e = self.channel(capture, "E");
        let changing_channels = e.map_or(0, |e| changing_channels(strobes(capture.samples(), e)));
        let moves = |half: &[Option<usize>]| {
            half.iter()
                .flatten()
                .any(|&line| is_high(changing_channels, line))
        };
        let (low, high) = found.split_at(4);
        let is_given = DATA_LINES[4..].iter().any(|line| self.is_named(line));
        let has_low = low.iter().all(Option::is_some) && moves(low);

        let (data, is_sure) =
            if is_wired("DB0") || has_low && moves(high) && !self.has_setting("data") {
                (&found[..], true)
            } else if has_low && !is_given && !moves(high) {
                self.notes
                    .push("Data channels 0 to 3 are taken for DB4 to DB7.".to_owned());
                (low, true)
            } else {
                // Part of a low half is what remains of an analyser's own numbers.
                (high, is_given || !moves(low))
            };
        let lines = DATA_LINES[8 - data.len()..].iter().zip(data);
        let unnamed = lines.filter(|(line, _)| !self.is_named(line));
        let unnamed: Vec<_> = unnamed
            .filter_map(|(&line, &channel)| Some((line, channel?)))
            .collect();
        let named = self.rewired(capture, unnamed);
        let is_complete = named.order(capture).is_some();
        if is_complete && !is_sure && self.guess_parallel(capture) {
            return false;
        }
        *self = named;
        !is_complete
    }
}
