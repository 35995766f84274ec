//! Diagnoses lines that are disconnected, stuck or shorted, and spikes on E.

use std::collections::BTreeSet;

use barelcd_sim::{Moment, Nanos, Transfer};

use super::Diagnosis;
use crate::analyser::likelihood::{ByteKind, SentByte, bytes_of, has_lost_text};
use crate::analyser::order::{LineOrder, changing_channels, is_high, strobes};
use crate::analyser::source::OpenCapture;
use crate::analyser::units::count;

/// With fewer strobes, a constant line is no evidence of a fault.
const MIN_WRITES: usize = 10;
/// Among this many different bytes, each of the low four bits has been both 0 and 1.
const MIN_VARIED_BYTES: usize = 12;
/// A line counts as stuck if inverting it lowers the cost of the bytes by this much.
const MIN_COST_SAVING: i32 = 5;

const DISPLAY_ON: u8 = 0x0C;
/// A function set, the display on, and Clear.
const START_UP: [&[u8]; 3] = [
    &[0x20, 0x28, 0x30, 0x38],
    &[DISPLAY_ON, 0x0E, 0x0F],
    &[0x01],
];
/// Those three come within this many bytes.
const START_UP_BYTES: usize = 8;

const ADVICE: &str = "Check its wire, its probe and the driver's pin number";

fn level(is_high: bool) -> &'static str {
    if is_high { "high" } else { "low" }
}

impl Diagnosis {
    pub(super) fn check_lines(&mut self, opened: &OpenCapture, transfers: &[Transfer]) {
        let OpenCapture {
            capture,
            mapping,
            replay,
            ..
        } = opened;
        let samples = replay.samples();
        for probe in replay.probes() {
            let line = probe.line;
            let edges = samples
                .windows(2)
                .filter(|pair| probe.level(&pair[0]) != probe.level(&pair[1]));
            // One edge is only the host taking its pin over.
            if edges.take(2).count() == 2 {
                continue;
            }
            let final_level = level(probe.level(&samples[samples.len() - 1]));
            let pulses_e2 = transfers.iter().any(|transfer| transfer.controller == 1);
            match line {
                "E" | "E2" if pulses_e2 || line == "E2" && !transfers.is_empty() => {
                    let text = format!(
                        "{line} never moves: it stays {final_level}, so its half of the panel gets nothing"
                    );
                    self.add(bytes_of(transfers).any(SentByte::is_function_set), text);
                }
                "E" | "SCL" | "SDA" | "SCLK" | "MOSI" | "CE0" => self.faults.push(format!(
                    "{line} never moves: it stays {final_level}, so nothing reached the panel. {ADVICE}, \
                     and that the capture is long enough"
                )),
                _ => {}
            }
        }
        if let Some(order) = mapping.order(capture) {
            let strobes: Vec<_> = strobes(capture.samples(), order.e).collect();
            let writes: Vec<_> = strobes
                .iter()
                .copied()
                .filter(|&levels| order.is_write(levels))
                .collect();
            if writes.is_empty() && !strobes.is_empty() {
                let cause =
                    "RW is high at every strobe, so all are reads and nothing reached the panel";
                self.faults.push(format!("{cause}. Tie it to ground"));
            } else if writes.len() >= MIN_WRITES * 4 / order.data.len() {
                self.check_levels(&order, &writes, transfers);
            }
        }
    }

    fn add(&mut self, is_fault: bool, text: String) {
        match is_fault {
            true => self.faults.push(text),
            false => self.remarks.push(format!("{text}, which may be meant.")),
        }
    }

    fn check_levels(&mut self, order: &LineOrder, writes: &[u64], transfers: &[Transfer]) {
        let changing_channels = changing_channels(writes.iter().copied());
        let sent: Vec<_> = bytes_of(transfers).collect();
        let table = sent.windows(2).filter(|pair| pair[1].follows(pair[0]));
        let table: BTreeSet<_> = table.flatten().copied().collect();
        // Runs of consecutive codes are test patterns, and are left out of the evidence.
        let bytes = &(&sent.iter().copied().collect::<BTreeSet<_>>() - &table);
        let has_eight = order.data.len() == 8;
        let is_varied = bytes.len() >= MIN_VARIED_BYTES;
        let starts_up = bytes.len() > 2 && bytes.iter().any(|byte| byte.is_function_set());
        let mut constant_lines = Vec::new();
        let mut report = |line: &'static str, channel, is_stuck| match is_stuck {
            _ if is_high(changing_channels, channel) => {}
            true => self.faults.push(format!(
                "{line} never moves: it is stuck {} through all {}. {ADVICE}",
                level(is_high(writes[0], channel)),
                count(writes.len() as u64, "strobe"),
            )),
            false => constant_lines.push(line),
        };

        // With RS low a letter reads as a CGRAM address, which is of no use without data.
        // With RS high a start-up is written as text.
        let is_letter =
            |byte: &SentByte| byte.kind == ByteKind::Instruction && byte.value >> 6 == 1;
        let is_mistaken = has(bytes, ByteKind::Instruction, &[DISPLAY_ON])
            && bytes.iter().any(is_letter)
            || sent
                .windows(START_UP_BYTES.min(sent.len()).max(1))
                .any(|run| {
                    START_UP
                        .iter()
                        .all(|step| has(run, ByteKind::Character, step))
                });
        report(
            "RS",
            order.rs,
            is_mistaken || cost_saving(bytes, with_other_rs) >= 2 * MIN_COST_SAVING,
        );
        for (bit, (line, channel)) in order.data_lines().enumerate() {
            let masks = if has_eight {
                [1 << bit; 3]
            } else {
                [0x01 << bit, 0x10 << bit, 0x11 << bit]
            };
            let flipped = |byte: SentByte| {
                masks.map(|mask| SentByte {
                    value: byte.value ^ mask,
                    ..byte
                })
            };
            // ASCII text never sets bit 7, and a start-up never sets bit 6.
            let must_move = bit < 4 && is_varied
                || bit < 6 && starts_up
                || bit == 7 && has_lost_text(transfers);
            report(
                line,
                channel,
                must_move || cost_saving(bytes, flipped) >= MIN_COST_SAVING,
            );
        }
        if self.faults.is_empty() && !constant_lines.is_empty() {
            self.remarks.push(format!(
                "No change on {}: the bytes sent may not need one, or a line is stuck.",
                constant_lines.join(", ")
            ));
        }

        let lines: Vec<_> = order
            .data_lines()
            .filter(|&(_, channel)| is_high(changing_channels, channel))
            .collect();
        for (index, &(one, a)) in lines.iter().enumerate().take(4).filter(|_| is_varied) {
            for &(other, b) in &lines[index + 1..] {
                if writes
                    .iter()
                    .all(|&levels| is_high(levels, a) == is_high(levels, b))
                {
                    self.faults.push(format!("{one} and {other} always have the same level: look for a short between them"));
                }
            }
        }
    }

    pub(super) fn check_spikes(&mut self, opened: &OpenCapture) {
        let Some(first) = opened.spikes.first() else {
            return;
        };
        self.faults.push(format!(
            "E has {}, the first of {} at {}. The decode leaves spikes out, but a panel that takes \
             one gets a wrong byte, or loses its nibble order. Shorten E's wire and check the grounds",
            count(opened.spikes.len() as u64, "glitch spike"),
            Nanos(first.end - first.start),
            Moment(first.start),
        ));
    }
}

fn has<'a>(bytes: impl IntoIterator<Item = &'a SentByte>, kind: ByteKind, wanted: &[u8]) -> bool {
    let mut bytes = bytes.into_iter();
    bytes.any(|byte| byte.kind == kind && wanted.contains(&byte.value))
}

fn with_other_rs(byte: SentByte) -> [SentByte; 1] {
    let kind = match byte.kind {
        ByteKind::Instruction | ByteKind::LoneNibble => ByteKind::Character,
        ByteKind::Character | ByteKind::GlyphRow => ByteKind::Instruction,
    };
    [SentByte { kind, ..byte }]
}

/// How much the cost of the unusual bytes would fall if each were its cheapest alternative.
fn cost_saving<const N: usize>(
    bytes: &BTreeSet<SentByte>,
    alternatives: impl Fn(SentByte) -> [SentByte; N],
) -> i32 {
    let saving = |&byte: &SentByte| {
        let best = alternatives(byte).into_iter().map(SentByte::cost).min()?;
        Some(byte.cost() - best).filter(|&saving| saving >= 3)
    };
    bytes
        .iter()
        .filter(|byte| byte.is_unusual())
        .filter_map(saving)
        .sum()
}
