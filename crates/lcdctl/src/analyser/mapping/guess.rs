//! Finds unnamed channels, and a backpack's address, by what they carry.

use std::cmp::Reverse;
use std::ops::RangeInclusive;

use anyhow::Result;
use barelcd_sim::{Capture, Replay, Rule, Sample, Transfer};

use super::ChannelMapping;
use crate::analyser::likelihood::{Likelihood, bytes_of};
use crate::analyser::order::{LineOrder, OrderSearch, by_activity, is_high, strobes};
use crate::analyser::{i2c, playback, units};

/// Of the busiest channels, this many are tried for a parallel bus, and this many for I2C.
const MAX_PARALLEL_CHANNELS: usize = 13;
const MAX_I2C_CHANNELS: usize = 4;
const MAX_ADDRESSES: usize = 4;
const MAX_POLLS: usize = 300;
/// Larger than any score, so it rules an order out.
const PROHIBITIVE_PENALTY: i32 = 100_000;

/// The addresses that a backpack or a module can have.
const PANEL_ADDRESSES: [RangeInclusive<u8>; 2] = [0x20..=0x27, 0x38..=0x3F];
/// A backpack's driver sends two to four I2C bytes per strobe, and a few for the backlight.
const MAX_BYTES_PER_STROBE: u64 = 8;

/// What is tried after the usual backpack, with the addresses that it can have. Of two that read
/// alike, the later is taken.
const OTHER_PRODUCTS: [(&str, RangeInclusive<u8>); 6] = [
    ("mjkdz", 0x20..=0x3F),
    ("adafruit-i2c", 0x20..=0x27),
    ("adafruit-plate", 0x20..=0x27),
    ("grove", 0x3E..=0x3E),
    ("st7032", 0x3E..=0x3E),
    ("us2066", 0x3C..=0x3D),
];

struct Candidate<H> {
    mapping: H,
    address: u8,
    likelihood: Likelihood,
}

impl ChannelMapping<'_> {
    /// Changes nothing unless the capture is convincing.
    pub(super) fn guess_channels(&mut self, capture: &Capture) -> Result<()> {
        let is_lost = |(line, _): &(String, String)| self.channel(capture, line).is_none();
        if self.names.iter().any(is_lost) || self.is_parallel()? && self.guess_parallel(capture) {
            return Ok(());
        }
        let mut on_i2c = self.clone();
        if !self.has_setting("wiring") && self.names.is_empty() {
            on_i2c.assume("lcd.wiring=i2c");
        }
        let lines = on_i2c.circuit().map(|circuit| circuit.wiring.lines());
        if lines.is_ok_and(|lines| lines[0].0 == "SCL") && on_i2c.guess_i2c(capture) {
            *self = on_i2c;
        }
        Ok(())
    }

    pub(super) fn guess_parallel(&mut self, capture: &Capture) -> bool {
        let samples = capture.samples();
        let e2 = self.channel(capture, "E2");
        let all = (0..capture.channels().len()).filter(|&channel| Some(channel) != e2);
        let (taken, ranked) = (self.taken(capture), by_activity(samples, all));
        // Keep up to two constant channels, since one may be a disconnected line.
        let still = ranked.iter().filter(|&&(_, pulses)| pulses == 0);
        let still: Vec<_> = still.map(|&(channel, _)| channel).collect();
        let tried = (ranked.len() - still.len() + 2).min(MAX_PARALLEL_CHANNELS);
        let ranked = ranked.iter().enumerate();
        let wanted = ranked.filter(|&(rank, (channel, _))| rank < tried || taken.contains(channel));
        let mut channels: Vec<_> = wanted.map(|(_, &(channel, _))| channel).collect();
        channels.sort_unstable();

        let named = self
            .names
            .iter()
            .filter(|(line, _)| !line.eq_ignore_ascii_case("E2"));
        let named: Vec<_> = named
            .map(|(line, _)| (line, self.channel(capture, line)))
            .collect();
        let penalty = |order: &LineOrder| {
            let keeps = |&&(name, channel): &&(&String, _)| {
                order
                    .lines()
                    .any(|(line, on)| name.eq_ignore_ascii_case(line) && Some(on) == channel)
            };
            let ignored = named.len() - named.iter().filter(keeps).count();
            let jumps = order
                .data
                .windows(2)
                .filter(|pair| pair[0].abs_diff(pair[1]) > 1);
            let dead = order.data.iter().filter(|&&line| still.contains(&line));
            ignored as i32 * PROHIBITIVE_PENALTY
                + 2 * jumps.count() as i32
                + 10 * dead.count() as i32
                + read_penalty(samples, order)
        };
        let search = |(data_lines, has_rw)| {
            OrderSearch {
                samples,
                channels: &channels,
                data_lines,
                has_rw,
                penalty: &penalty,
            }
            .run()
        };
        let buses = [(4, false), (4, true), (8, false), (8, true)].into_iter();
        let best = buses
            .filter_map(search)
            .min_by_key(|&(_, score)| Reverse(score));
        let Some((order, _)) =
            best.filter(|(order, score)| *score > 0 && order.likelihood(samples).is_convincing())
        else {
            return false;
        };
        self.adopt(capture, &order.lines().collect::<Vec<_>>());
        true
    }

    fn guess_i2c(&mut self, capture: &Capture) -> bool {
        let ranked = by_activity(capture.samples(), 0..capture.channels().len());
        let channels = || {
            ranked
                .iter()
                .take(MAX_I2C_CHANNELS)
                .map(|&(channel, _)| channel)
        };
        let pairs =
            channels().flat_map(|scl| channels().map(move |sda| [("SCL", scl), ("SDA", sda)]));
        let keeps_names = |lines: &[(&str, usize); 2]| {
            lines.iter().all(|&(line, channel)| {
                self.channel(capture, line)
                    .is_none_or(|named| named == channel)
            })
        };
        let acked_bytes = |lines| {
            let replay = self.rewired(capture, lines).replay(capture).ok()?;
            Some((lines, i2c::acked_bytes(&replay)))
        };
        let best = pairs
            .filter(keeps_names)
            .filter_map(acked_bytes)
            .max_by_key(|&(_, bytes)| bytes);
        let best = best.filter(|&(_, bytes)| bytes >= i2c::MIN_ACKED_BYTES);
        best.inspect(|(lines, _)| self.adopt(capture, lines))
            .is_some()
    }

    fn adopt(&mut self, capture: &Capture, lines: &[(&'static str, usize)]) {
        *self = self.rewired(capture, lines.iter().copied());
        let option = units::channel_option(capture, lines);
        self.notes.push(format!(
            "The channels are guessed from what they carry: {option}"
        ));
    }

    /// Chooses the address whose bytes look most like panel traffic. Other chips may share the bus.
    pub(super) fn choose_address(&mut self, capture: &Capture, replay: &Replay) {
        let led_chip = replay.simulator().circuit().wiring.led_chip();
        let all_devices = i2c::devices(replay);
        let mut devices = all_devices.clone();
        devices.retain(|device| {
            PANEL_ADDRESSES
                .iter()
                .any(|range| range.contains(&device.address))
                && device.bytes > 0
                && Some(device.address) != led_chip
        });
        devices.truncate(MAX_ADDRESSES);
        let candidate = |device: &i2c::I2cDevice| self.read_as(capture, None, device);
        let mut candidates: Vec<_> = devices.iter().filter_map(candidate).collect();
        if !self.has_setting("wiring")
            && !candidates
                .iter()
                .any(|candidate| candidate.likelihood.is_convincing())
        {
            for device in &devices {
                let address = device.address;
                let products = OTHER_PRODUCTS
                    .iter()
                    .filter(|(_, at)| at.contains(&address));
                let others =
                    products.filter_map(|(name, _)| self.read_as(capture, Some(name), device));
                let convincing = others.filter(|candidate| candidate.likelihood.is_convincing());
                if let Some(best) = convincing.max_by_key(|candidate| candidate.likelihood.gain) {
                    candidates.retain(|candidate| candidate.address != address);
                    candidates.push(best);
                }
            }
        }
        candidates.sort_by_key(|candidate| candidate.likelihood.gain);
        let found_no_panel = candidates.is_empty()
            && capture.settings().is_none()
            && all_devices.iter().any(i2c::I2cDevice::answers);
        let is_unused = |address: &u8| all_devices.iter().all(|device| device.address != *address);
        if let Some(address) = (0x20..=0x77).find(is_unused).filter(|_| found_no_panel) {
            // Another chip's traffic must not be decoded as text.
            self.assume(&format!("lcd.address=0x{address:02X}"));
        }
        if let Some(Candidate {
            mapping, address, ..
        }) = candidates.pop()
        {
            *self = mapping;
            self.notes
                .push(format!("The panel is at I2C address 0x{address:02X}."));
        }
        self.found_no_panel = found_no_panel;
        for Candidate { address, .. } in candidates {
            self.notes.push(format!(
                "Another may be at 0x{address:02X}: see it with --args lcd.address=0x{address:02X}."
            ));
        }
    }

    /// Decodes the bytes for `device` as `product`, or as the current one. `None` if they are
    /// implausible.
    fn read_as(
        &self,
        capture: &Capture,
        product: Option<&str>,
        device: &i2c::I2cDevice,
    ) -> Option<Candidate<Self>> {
        let address = device.address;
        let mut mapping = self.clone();
        mapping.assume(&format!("lcd.address=0x{address:02X}"));
        if let Some(name) = product {
            mapping.assume(&format!("lcd.wiring={name}"));
            mapping
                .notes
                .push(format!("Its bytes suggest lcd.wiring={name}."));
        }
        let replay = mapping.replay(capture).ok()?;
        let (mut sim, mut hold_violations) = (replay.simulator(), 0);
        sim.record_transfers();
        let mut sim = playback::through(&replay, sim, |sim| {
            let violations = sim.take_violations().into_iter();
            hold_violations += violations
                .filter(|violation| matches!(violation.rule, Rule::RsHold | Rule::DataHold))
                .count() as u64;
        });
        let transfers = sim.take_transfers();
        // A driver lowers E in a byte of its own, and spends most of its bytes on strobes. The bytes
        // for another chip toggle that bit only by chance.
        let strobes = sim.strobes() + 2 * sim.reads();
        let has_clean_strobes =
            8 * hold_violations <= strobes && device.bytes <= MAX_BYTES_PER_STROBE * strobes;
        // Only its second table of instructions tells an ST7032 from an AiP31068.
        let opens_table = |sent: &Transfer| !sent.rs && sent.byte & 0xE3 == 0x21;
        let likelihood = Likelihood::of(bytes_of(&transfers));
        let fits = product != Some("st7032") || transfers.iter().any(opens_table);
        (fits && (likelihood.is_convincing() || likelihood.is_plausible() && has_clean_strobes))
            .then_some(Candidate {
                mapping,
                address,
                likelihood,
            })
    }
}

/// Treating strobes as reads can hide any bad byte, so it is penalised. But a channel that is high
/// for many strobes, and never with RS, is the R/W of a driver that polls the busy flag.
fn read_penalty(samples: &[Sample], order: &LineOrder) -> i32 {
    if order.rw.is_none() {
        return 0;
    }
    // By R/W, then by RS.
    let mut counts = [[0; 2]; 2];
    for levels in strobes(samples, order.e).take(MAX_POLLS) {
        counts[usize::from(!order.is_write(levels))][usize::from(is_high(levels, order.rs))] += 1;
    }
    match counts {
        [[instructions, data @ (1..)], [polls, 0]] if 3 * polls >= 2 * (instructions + data) => {
            -3 * polls
        }
        _ => 12,
    }
}
