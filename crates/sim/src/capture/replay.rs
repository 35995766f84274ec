//! Plays a capture into a simulator.

use super::{Capture, CaptureError, Sample, backlight_lines};
use crate::gpio::bit;
use crate::{BacklightPins, Fault, Setup, Simulator, Start, Strobes, Time, Transfer, When};

/// How much of a capture is tried both ways to find which nibble it begins with.
const SAMPLES_TRIED: usize = 50_000;

/// A channel of the capture, clipped to a line of the wiring.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Probe {
    pub line: &'static str,
    pub channel: String,
    gpio: u8,
}

impl Probe {
    pub fn level(&self, sample: &Sample) -> bool {
        sample.levels & bit(self.gpio) != 0
    }
}

/// A capture whose channels are matched to a panel's lines.
#[derive(Clone, Debug)]
pub struct Replay {
    setup: Setup,
    probes: Vec<Probe>,
    /// Bit n is GPIO n. Never empty.
    samples: Vec<Sample>,
    end: u64,
    uncertainty: u64,
    begins_mid_byte: bool,
}

impl Replay {
    /// `names` pairs lines with channels. Any other line takes the channel of its own name.
    ///
    /// With [`Start::Running`] on four data lines, the capture may begin with either nibble of a byte.
    /// The reading that finds less fault with it is taken.
    pub fn new(
        capture: Capture,
        mut setup: Setup,
        names: &[(String, String)],
    ) -> Result<Self, CaptureError> {
        let backlight = backlight_lines(&setup);
        let mut lines = setup.wiring.lines();
        let channel_for = |line: &'static str| {
            let given = names
                .iter()
                .rfind(|(name, _)| name.eq_ignore_ascii_case(line));
            given.map_or(line, |(_, channel)| channel.as_str())
        };
        let all: Vec<_> = lines
            .iter()
            .chain(&backlight)
            .map(|&(line, _)| line)
            .collect();
        if let Some((name, _)) = names
            .iter()
            .find(|(name, _)| !all.iter().any(|line| line.eq_ignore_ascii_case(name)))
        {
            return Err(CaptureError::NoSuchLine {
                name: name.clone(),
                lines: all,
            });
        }
        let is_probed = |&(line, _): &(&'static str, u8)| {
            channel_for(line) != line || find(&capture, line, line).is_ok()
        };
        if backlight.iter().any(is_probed) {
            lines.extend(backlight);
        } else {
            setup.backlight = BacklightPins::None;
        }

        let (mut probes, mut indices) = (Vec::new(), Vec::new());
        for (line, gpio) in lines {
            let index = find(&capture, line, channel_for(line))?;
            let channel = capture.channels[index].clone();
            if indices.contains(&index) {
                return Err(CaptureError::SharedChannel(channel));
            }
            indices.push(index);
            probes.push(Probe {
                line,
                channel,
                gpio,
            });
        }

        let uncertainty = capture.uncertainty();
        let Capture {
            mut samples, end, ..
        } = capture;
        for sample in &mut samples {
            let high = probes
                .iter()
                .zip(&indices)
                .filter(|&(_, index)| sample.levels >> index & 1 == 1);
            sample.levels = high.fold(0, |levels, (probe, _)| levels | bit(probe.gpio));
        }
        samples.dedup_by_key(|sample| sample.levels);
        let mut replay = Self {
            setup,
            probes,
            samples,
            end,
            uncertainty,
            begins_mid_byte: false,
        };
        if setup.start == Start::Running && !setup.wiring.has_eight_data_lines() {
            replay.begins_mid_byte =
                replay.signs_of_slipping(true) < replay.signs_of_slipping(false);
        }
        Ok(replay)
    }

    pub fn probes(&self) -> &[Probe] {
        &self.probes
    }

    /// The levels at the start, then each change.
    pub fn samples(&self) -> &[Sample] {
        &self.samples
    }

    pub fn end(&self) -> u64 {
        self.end
    }

    /// See [`Capture::uncertainty`].
    pub fn uncertainty(&self) -> u64 {
        self.uncertainty
    }

    /// A simulator at the start of the capture, for [`Replay::run`].
    pub fn simulator(&self) -> Simulator {
        self.simulator_from(self.begins_mid_byte)
    }

    /// Plays the whole capture, calling `after_each` as it goes so that logs can be drained.
    pub fn run<E>(
        &self,
        sim: &mut Simulator,
        mut after_each: impl FnMut(&mut Simulator) -> Result<(), E>,
    ) -> Result<(), E> {
        for sample in &self.samples {
            self.feed(sim, sample);
            after_each(sim)?;
        }
        sim.advance(self.end);
        after_each(sim)
    }

    fn simulator_from(&self, mid_byte: bool) -> Simulator {
        let mut sim = Simulator::probing(self.setup, self.samples[0].levels);
        if mid_byte {
            sim.schedule(When::Strobe(0), Fault::LostPulse);
        }
        sim.advance(self.samples[0].at);
        sim
    }

    fn feed(&self, sim: &mut Simulator, sample: &Sample) {
        let time = Time {
            earliest: sample.at.saturating_sub(self.uncertainty),
            latest: sample.at,
        };
        sim.sample(time, sample.levels);
    }

    /// First what is plainly wrong, then bytes whose nibbles are further apart than the next byte.
    fn signs_of_slipping(&self, mid_byte: bool) -> (u64, usize) {
        let mut sim = self.simulator_from(mid_byte);
        sim.record_transfers();
        self.samples
            .iter()
            .take(SAMPLES_TRIED)
            .for_each(|sample| self.feed(&mut sim, sample));
        let transfers = sim.take_transfers();
        let mixed = transfers
            .iter()
            .filter(|transfer| transfer.mixed_rs)
            .count();
        let is_stretched = |pair: &&[Transfer]| {
            let are_pairs = pair
                .iter()
                .all(|transfer| matches!(transfer.strobes, Strobes::Nibbles(..)));
            let to_next = pair[1].began.saturating_sub(pair[0].at);
            are_pairs && (pair[0].at - pair[0].began) / 4 > to_next
        };
        (
            sim.violation_count() + mixed as u64,
            transfers.windows(2).filter(is_stretched).count(),
        )
    }
}

/// An exact match if there is one, else one in any letter case.
fn find(capture: &Capture, line: &'static str, name: &str) -> Result<usize, CaptureError> {
    let matching = |is_same: fn(&str, &str) -> bool| -> Vec<usize> {
        (0..capture.channels.len())
            .filter(|&index| is_same(&capture.channels[index], name))
            .collect()
    };
    let exact = matching(|a, b| a == b);
    match if exact.is_empty() {
        matching(str::eq_ignore_ascii_case)
    } else {
        exact
    }[..]
    {
        [index] => Ok(index),
        [] => Err(CaptureError::NoSuchChannel {
            line,
            name: name.to_owned(),
            channels: capture.channels.clone(),
        }),
        _ => Err(CaptureError::AmbiguousChannel(name.to_owned())),
    }
}
