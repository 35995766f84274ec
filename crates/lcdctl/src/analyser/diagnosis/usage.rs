//! Diagnoses misuse of the controller: misaligned nibbles, invalid addresses and wrong modes.

use std::collections::BTreeSet;

use barelcd_sim::{Meaning, Moment, Simulator, Transfer};

use super::Diagnosis;
use crate::analyser::likelihood::{ByteKind, Likelihood, SentByte, bytes_of};
use crate::analyser::units::count;

/// A start-up is back in step within this many bytes of a stray strobe.
const BYTES_TO_RECOVER: usize = 3;
/// This many different unusual instructions cannot be explained by a reset.
const MIN_UNUSUAL_INSTRUCTIONS: usize = 5;

fn sets_function(transfer: &Transfer) -> bool {
    matches!(transfer.meaning, Meaning::FunctionSet { .. })
}

impl Diagnosis {
    pub(super) fn check_usage(&mut self, sim: &Simulator, transfers: &[Transfer]) {
        self.check_nibble_order(transfers);
        if self.faults.is_empty() {
            self.check_plausibility(transfers);
        }
        if self.faults.is_empty() {
            self.check_addresses(sim, transfers);
            self.check_modes(sim, transfers);
        }
    }

    fn check_nibble_order(&mut self, transfers: &[Transfer]) {
        let is_misaligned = |&index: &usize| {
            let mut next = transfers[index..].iter().take(BYTES_TO_RECOVER);
            transfers[index].mixed_rs
                && !next.any(|transfer| transfer.byte >> 4 == 3 && sets_function(transfer))
        };
        let mut misalignments = (0..transfers.len()).filter(is_misaligned);
        if let Some(first) = misalignments.next() {
            self.faults.push(format!(
                "the nibbles are out of step by {}: RS differs between the halves of {}. A pulse \
                 on E was lost or added before then, on the wire or by sampling too slowly",
                Moment(transfers[first].at),
                count(misalignments.count() as u64 + 1, "byte"),
            ));
        }
    }

    fn check_plausibility(&mut self, transfers: &[Transfer]) {
        let is_unusual_instruction =
            |byte: &SentByte| byte.kind != ByteKind::Character && byte.is_unusual();
        let unusual: BTreeSet<_> = bytes_of(transfers).filter(is_unusual_instruction).collect();
        let lone_nibbles = bytes_of(transfers)
            .filter(|byte| byte.kind == ByteKind::LoneNibble && byte.is_unusual());
        if lone_nibbles.count() * 2 > transfers.len().max(2 * MIN_UNUSUAL_INSTRUCTIONS) {
            let cause = "the panel is in 8-bit mode, and only four data lines are seen";
            self.faults.push(format!(
                "{cause}. Check the driver's start-up, or probe DB0 to DB3 too"
            ));
        } else if unusual.len() >= MIN_UNUSUAL_INSTRUCTIONS
            && !Likelihood::of(bytes_of(transfers)).is_plausible()
        {
            let advice = "Check which channel is which, and the settings in --args";
            self.faults.push(format!(
                "the bytes are not what a driver would send. {advice}"
            ));
        }
    }

    fn check_addresses(&mut self, sim: &Simulator, transfers: &[Transfer]) {
        let mut has_two_lines = sim.circuit().geometry.columns() <= 40;
        let mut out_of_range = Vec::new();
        for pair in transfers.windows(2) {
            match (pair[0].meaning, pair[1].meaning) {
                (Meaning::FunctionSet { two_lines, .. }, _) => has_two_lines = two_lines,
                (Meaning::DdramAddress(asked), Meaning::Character { address, .. })
                    if asked != address && pair[0].controller == pair[1].controller =>
                {
                    out_of_range.push((pair[0].at, asked, address, has_two_lines));
                }
                _ => {}
            }
        }
        if let Some(&(at, asked, taken, two_lines)) = out_of_range.first() {
            let valid = if two_lines {
                "two-line mode's 0x00-0x27 and 0x40-0x67"
            } else {
                "one-line mode's 0x00-0x4F"
            };
            self.remarks.push(format!(
                "Address 0x{asked:02X} is outside {valid} ({}, first at {}). It is taken as \
                 0x{taken:02X}, but the datasheet does not promise that.",
                count(out_of_range.len() as u64, "time"),
                Moment(at),
            ));
        }
    }

    fn check_modes(&mut self, sim: &Simulator, transfers: &[Transfer]) {
        let meanings = || transfers.iter().map(|transfer| transfer.meaning);
        let switches_on =
            meanings().any(|meaning| matches!(meaning, Meaning::DisplayControl { on: true, .. }));
        if !sim.screen().display_on {
            self.remarks
                .push("The display is switched off at the end.".to_owned());
        } else if transfers.first().is_some_and(sets_function) && !switches_on {
            self.remarks.push(
                "The start-up never switches the display on, so a cold panel stays blank."
                    .to_owned(),
            );
        }
        let function = meanings().rfind(|meaning| matches!(meaning, Meaning::FunctionSet { .. }));
        if matches!(
            function,
            Some(Meaning::FunctionSet {
                two_lines: false,
                ..
            })
        ) && sim.circuit().geometry.rows() > 1
        {
            self.remarks.push(
                "The last function set chooses one line, so the second row stays blank.".to_owned(),
            );
        }
    }
}
