//! Maps a capture's channels to a panel's lines, and infers whatever the options do not state.
//!
//! What it infers about the panel becomes a setting, so the simulator is built as for any other
//! command.

mod guess;
mod names;
mod parallel;
mod size;

use anyhow::{Result, anyhow};
use barelcd_app::settings::{Settings, words};
use barelcd_sim::{Capture, CaptureError, Circuit, DataPins, PanelWiring, Replay, Start};

use super::order::{DATA_LINES, LineOrder};
use super::{i2c, pulses};
use crate::{Target, panel};

/// Placeholder GPIOs for eight data lines: past the header's pins, so no setting collides with
/// them.
const EIGHT_PINS: [u8; 8] = [40, 41, 42, 43, 44, 45, 46, 47];

#[derive(Clone)]
pub struct ChannelMapping<'a> {
    target: &'a Target,
    /// A recording's own settings, then `--args`. A later setting overrides an earlier one.
    explicit_settings: String,
    inferred_settings: String,
    start: Start,
    /// Lines with their channels' names, those of `--channel` first.
    names: Vec<(String, String)>,
    /// What was inferred, for the user to check.
    pub notes: Vec<String>,
    /// The capture is of an I2C bus on which no device's traffic looks like a panel's.
    pub found_no_panel: bool,
}

impl<'a> ChannelMapping<'a> {
    pub fn new(
        capture: &Capture,
        target: &'a Target,
        names: &[(String, String)],
        power_on: bool,
    ) -> Self {
        // A secret was recorded as its mask, which must not be reported as a wrong setting.
        let recorded =
            (capture.settings().unwrap_or_default()).replace("=***", "=not-in-the-recording");
        let resolve_path = |(line, name): &(String, String)| {
            let scoped = capture
                .channel_at_path(name)
                .filter(|_| !capture.channels().contains(name));
            (
                line.clone(),
                scoped
                    .map_or(name, |channel| &capture.channels()[channel])
                    .clone(),
            )
        };
        let from_cold = power_on || capture.settings().is_some();
        Self {
            target,
            explicit_settings: format!("{} {}", recorded, target.args),
            inferred_settings: "lcd.timing=fast".to_owned(),
            start: if from_cold {
                Start::Cold
            } else {
                Start::Running
            },
            names: names.iter().map(resolve_path).collect(),
            found_no_panel: false,
            notes: Vec::new(),
        }
    }

    /// Finds the bus, its channels, a backpack's address and the panel's size.
    pub fn infer(&mut self, capture: &Capture) -> Result<()> {
        let is_external = capture.settings().is_none();
        if is_external && !self.has_setting("wiring") {
            self.choose_bus(capture);
        }
        if is_external
            && !self.has_setting("size")
            && self.find(capture, "E2").is_some()
            && self.is_parallel()?
        {
            self.assume("lcd.size=40x4");
            self.notes
                .push("A second E suggests lcd.size=40x4.".to_owned());
        }
        let is_ambiguous = if self.is_parallel()? {
            self.name_parallel_lines(capture)
        } else {
            let lines = self.circuit()?.wiring.lines();
            !self.name_lines(capture, lines.iter().map(|&(line, _)| line))
        };
        if is_ambiguous {
            self.guess_channels(capture)?;
        }
        let replay = self.replay(capture)?;
        if !self.has_setting("address") && i2c::is_used(&replay) {
            self.choose_address(capture, &replay);
        }
        if is_external && !self.has_setting("size") {
            self.choose_size(&self.replay(capture)?);
        }
        Ok(())
    }

    pub fn replay(&self, capture: &Capture) -> Result<Replay> {
        Replay::with_circuit(capture.clone(), self.circuit()?, &self.names).map_err(|error| {
            match error {
                CaptureError::NoSuchChannel { line, .. } => anyhow!(
                    "{error}. Say which one is {line} with --channel {line}=NAME, \
                 or give another wiring with --args, such as --args lcd.wiring=i2c"
                ),
                other => other.into(),
            }
        })
    }

    /// The same, with these lines on other channels.
    pub fn rewired(
        &self,
        capture: &Capture,
        lines: impl IntoIterator<Item = (&'static str, usize)>,
    ) -> Self {
        let mut other = self.clone();
        for (line, channel) in lines {
            other
                .names
                .retain(|(named, _)| !named.eq_ignore_ascii_case(line));
            other
                .names
                .push((line.to_owned(), capture.channels()[channel].clone()));
        }
        other
    }

    /// The channel that a line has been given.
    pub fn channel(&self, capture: &Capture, line: &str) -> Option<usize> {
        let (_, name) = self
            .names
            .iter()
            .rfind(|(named, _)| named.eq_ignore_ascii_case(line))?;
        let channels = || capture.channels().iter();
        let exact = channels().position(|channel| channel == name);
        exact.or_else(|| channels().position(|channel| channel.eq_ignore_ascii_case(name)))
    }

    /// `None` on a serial bus.
    pub fn order(&self, capture: &Capture) -> Option<LineOrder> {
        LineOrder::of(|line| self.channel(capture, line))
    }

    /// Whether a valid `lcd.timing` asks for the simulator's strict rules.
    pub fn has_explicit_timing(&self) -> bool {
        let mut timings =
            words(&self.explicit_settings).filter(|word| word.key.eq_ignore_ascii_case("timing"));
        timings.any(|word| Settings::parse(word.source.as_bytes()).1.is_empty())
    }

    pub fn name_wrong_settings(&self) {
        self.effective_target().name_wrong_settings();
    }

    /// The pulses of E and E2, which a serial bus does not show.
    pub fn pulses(&self, capture: &Capture) -> Vec<pulses::Pulses> {
        let channels = ["E", "E2"]
            .into_iter()
            .filter_map(|line| self.channel(capture, line));
        channels
            .map(|channel| pulses::Pulses::on(capture.samples(), channel))
            .collect()
    }

    fn has_setting(&self, key: &str) -> bool {
        words(&self.explicit_settings).any(|word| word.key.eq_ignore_ascii_case(key))
    }

    fn assume(&mut self, setting: &str) {
        self.inferred_settings = format!("{} {setting}", self.inferred_settings);
    }

    fn effective_target(&self) -> Target {
        Target {
            args: format!("{} {}", self.inferred_settings, self.explicit_settings),
            ..self.target.clone()
        }
    }

    fn circuit(&self) -> Result<Circuit> {
        let mut circuit = panel::required_circuit(&self.effective_target())?;
        circuit.start = self.start;
        let has_eight = self
            .names
            .iter()
            .any(|(line, _)| line.eq_ignore_ascii_case(DATA_LINES[0]));
        if let (true, PanelWiring::Gpio { data, .. }) = (has_eight, &mut circuit.wiring) {
            *data = DataPins::Eight(EIGHT_PINS);
        }
        Ok(circuit)
    }

    fn is_parallel(&self) -> Result<bool> {
        Ok(matches!(self.circuit()?.wiring, PanelWiring::Gpio { .. }))
    }

    fn taken(&self, capture: &Capture) -> Vec<usize> {
        let channels = self
            .names
            .iter()
            .map(|(line, _)| self.channel(capture, line));
        channels.flatten().collect()
    }

    fn is_named(&self, line: &str) -> bool {
        self.names
            .iter()
            .any(|(named, _)| named.eq_ignore_ascii_case(line))
    }

    /// The channel that is given for a line, or else named for it.
    fn find(&self, capture: &Capture, line: &str) -> Option<usize> {
        match self.is_named(line) {
            true => self.channel(capture, line),
            false => names::find(&names::Channels::of(capture), &self.taken(capture), line),
        }
    }

    /// Returns whether they all have a channel now.
    fn name_lines(
        &mut self,
        capture: &Capture,
        lines: impl IntoIterator<Item = &'static str>,
    ) -> bool {
        let mut has_all = true;
        for line in lines {
            if !self.is_named(line) {
                let found = self.find(capture, line);
                has_all &= found.is_some();
                *self = self.rewired(capture, found.map(|channel| (line, channel)));
            }
        }
        has_all
    }

    fn choose_bus(&mut self, capture: &Capture) {
        let buses = [
            ("", ["RS", "E"]),
            ("lcd.wiring=pixi", ["MOSI", "SCLK"]),
            ("lcd.wiring=i2c", ["SDA", "SCL"]),
        ];
        let is_given = |lines: &[&str; 2]| lines.iter().any(|line| self.is_named(line));
        let is_found =
            |lines: &[&str; 2]| lines.iter().all(|line| self.find(capture, line).is_some());
        let given = buses.iter().find(|(_, lines)| is_given(lines));
        if let Some((setting, _)) = given.or(buses.iter().find(|(_, lines)| is_found(lines))) {
            self.assume(setting);
        }
    }
}
