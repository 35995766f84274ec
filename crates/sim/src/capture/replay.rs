//! Plays a capture into a simulator.

use super::{Capture, CaptureError, Sample, backlight_lines};
use crate::gpio::bit;
use crate::{
    BacklightPins, Circuit, Fault, Meaning, PanelWiring, Simulator, Speed, Start, Strobes, Time,
    Transfer, When,
};

/// How many samples are decoded under each assumption about the initial nibble phase.
const MAX_TRIAL_SAMPLES: usize = 50_000;
/// R/W is on no pin of the Pi, so it gets a number past them.
const READ_WRITE: (&str, u8) = ("RW", 63);

/// The state of a running panel's interface at the first sample.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum InitialPhase {
    AsWired,
    MidByte,
    /// In 8-bit mode on four lines, as after power-on.
    AwaitingStartUp,
}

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
    circuit: Circuit,
    probes: Vec<Probe>,
    /// Bit n is GPIO n. Never empty.
    samples: Vec<Sample>,
    end: u64,
    uncertainty: u64,
    initial_phase: InitialPhase,
}

impl Replay {
    /// `names` pairs lines with channels. Any other line takes the channel of its own name.
    ///
    /// With [`Start::Running`] on four data lines, the capture may begin with either nibble of a
    /// byte. The alignment with fewer errors is chosen. A direct wiring may also have a line `RW`.
    pub fn with_circuit(
        capture: Capture,
        mut circuit: Circuit,
        names: &[(String, String)],
    ) -> Result<Self, CaptureError> {
        let backlight = backlight_lines(&circuit);
        let mut lines = circuit.wiring.lines();
        let channel_for = |line: &'static str| {
            let given = names
                .iter()
                .rfind(|(name, _)| name.eq_ignore_ascii_case(line));
            given.map_or(line, |(_, channel)| channel.as_str())
        };
        let read_write = matches!(circuit.wiring, PanelWiring::Gpio { .. }).then_some(READ_WRITE);
        let all: Vec<_> = lines
            .iter()
            .chain(&read_write)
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
        let is_taken = |&(line, _): &(&'static str, u8)| {
            let mut others = names
                .iter()
                .filter(|(name, _)| !name.eq_ignore_ascii_case(line));
            others.any(|(_, channel)| channel.eq_ignore_ascii_case(channel_for(line)))
        };
        lines.extend(read_write.filter(|line| is_probed(line) && !is_taken(line)));
        if backlight.iter().any(is_probed) {
            lines.extend(backlight);
        } else {
            circuit.backlight = BacklightPins::None;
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
            circuit,
            probes,
            samples,
            end,
            uncertainty,
            initial_phase: InitialPhase::AsWired,
        };
        if circuit.start == Start::Running && !circuit.wiring.has_eight_data_lines() {
            let start_up = replay
                .begins_with_start_up()
                .then_some(InitialPhase::AwaitingStartUp);
            let candidates = start_up
                .into_iter()
                .chain([InitialPhase::AsWired, InitialPhase::MidByte]);
            let likeliest =
                candidates.min_by_key(|&initial_phase| replay.misalignment_score(initial_phase));
            replay.initial_phase = likeliest.unwrap_or(InitialPhase::AsWired);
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
        self.simulator_at(self.circuit.speed)
    }

    /// The same, with a faster or slower panel.
    pub fn simulator_at(&self, speed: Speed) -> Simulator {
        self.simulator_from(self.initial_phase, speed)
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

    fn simulator_from(&self, initial_phase: InitialPhase, speed: Speed) -> Simulator {
        let mut circuit = self.circuit;
        circuit.speed = speed;
        let mut sim = Simulator::for_capture(circuit, self.samples[0].levels);
        match initial_phase {
            InitialPhase::AsWired => {}
            InitialPhase::MidByte => sim.schedule(When::Strobe(0), Fault::LostPulse),
            InitialPhase::AwaitingStartUp => sim.panel_mut().assume_interface(true),
        }
        sim.advance(self.samples[0].at);
        sim
    }

    fn feed(&self, sim: &mut Simulator, sample: &Sample) {
        let time = Time {
            earliest: sample.at.saturating_sub(self.uncertainty),
            latest: sample.at,
        };
        if matches!(self.circuit.wiring, PanelWiring::Gpio { .. }) {
            let reads = &mut sim.panel_mut().reads;
            reads.rw_is_high = sample.levels & bit(READ_WRITE.1) != 0;
            reads.has_read_data = true;
        }
        sim.sample(time, sample.levels);
    }

    fn trial_run(&self, initial_phase: InitialPhase) -> Simulator {
        let mut sim = self.simulator_from(initial_phase, self.circuit.speed);
        sim.record_transfers();
        self.samples
            .iter()
            .take(MAX_TRIAL_SAMPLES)
            .for_each(|sample| self.feed(&mut sim, sample));
        sim
    }

    /// Whether the capture begins with the nibble 3 and then 3 or 2. One stray strobe may come
    /// first, as the host configures its pins.
    fn begins_with_start_up(&self) -> bool {
        let transfers = self
            .trial_run(InitialPhase::AwaitingStartUp)
            .take_transfers();
        let is_start_up_pair = |pair: &[Transfer]| {
            let are_instructions = pair.iter().all(|transfer| !transfer.rs);
            are_instructions && pair[0].byte >> 4 == 3 && pair[1].byte >> 5 == 1
        };
        transfers.windows(2).take(2).any(is_start_up_pair)
    }

    /// Evidence that the nibbles are misaligned, strongest first: bytes whose nibbles differ in RS,
    /// which no driver sends; violations; bytes whose nibbles are much further apart than the gap
    /// to the next byte; control codes in text; and the median duration of a byte.
    fn misalignment_score(&self, initial_phase: InitialPhase) -> [u64; 5] {
        let mut sim = self.trial_run(initial_phase);
        let transfers = sim.take_transfers();
        let is_pair = |transfer: &Transfer| matches!(transfer.strobes, Strobes::Nibbles(..));
        let length = |transfer: &Transfer| transfer.at.saturating_sub(transfer.began);
        let is_stretched = |pair: &&[Transfer]| {
            let to_next = pair[1].began.saturating_sub(pair[0].at);
            pair.iter().all(is_pair) && length(&pair[0]) / 4 > to_next
        };
        let is_control_code = |transfer: &&Transfer| {
            let is_character = matches!(transfer.meaning, Meaning::Character { .. });
            is_pair(transfer) && is_character && transfer.byte % 0x80 < 0x20
        };
        let mut lengths: Vec<_> = transfers.iter().map(length).collect();
        lengths.sort_unstable();
        [
            transfers
                .iter()
                .filter(|transfer| transfer.mixed_rs)
                .count() as u64,
            sim.violation_count(),
            transfers.windows(2).filter(is_stretched).count() as u64,
            transfers.iter().filter(is_control_code).count() as u64,
            lengths.get(lengths.len() / 2).copied().unwrap_or(u64::MAX),
        ]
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
