//! The panel and buttons attached to the emulated Pi. They are rewired whenever `set` changes the
//! wiring.

use barelcd_app::settings::Settings;
use barelcd_picture::Look;
use barelcd_protocol::framing::{OutputLine, classify};
use barelcd_sim::{Circuit, Event, EventKind, PinState, TimedScreen, Violation, VisibleScreen};

use super::card_boot;
use super::steady::SteadyPanel;
use crate::{Target, panel};

const MAX_LINE_LENGTH: usize = 4096;
/// How one line of the reply to `set` starts, and no other line.
const NEW_SETTINGS: &str = "lcd.wiring=";

pub(super) struct AttachedHardware {
    /// `None` if the wiring is impossible.
    pub panel: Option<SteadyPanel>,
    pub look: Look,
    pub buttons: Vec<u8>,
    /// How many timing violations there have been, and the last of them.
    pub violations: Option<(u64, Violation)>,
    /// The first panic or exception that the firmware reported.
    pub crash_report: Option<String>,
    target: Target,
    /// What `panel` simulates.
    circuit: Option<Circuit>,
    /// The firmware may set up the new pins before or after its reply to `set`.
    pins: PinState,
    line: Vec<u8>,
}

#[derive(Default)]
pub(super) struct Change {
    /// A line that the firmware has finished, as a terminal would show it.
    pub line: Option<String>,
    pub new_screen: Option<TimedScreen>,
    pub violations: Vec<Violation>,
    /// QEMU's inputs start low, like buttons held down.
    pub has_new_buttons: bool,
}

impl AttachedHardware {
    pub fn new(target: &Target) -> Self {
        let mut hardware = Self {
            panel: None,
            look: Look::default(),
            buttons: Vec::new(),
            violations: None,
            crash_report: None,
            target: target.clone(),
            circuit: None,
            pins: PinState::AT_RESET,
            line: Vec::new(),
        };
        hardware.wire(&panel::settings(target));
        hardware
    }

    /// The last steady screen.
    pub fn screen(&self) -> Option<&VisibleScreen> {
        self.panel.as_ref().map(|panel| &panel.shown.screen)
    }

    /// A panel whose circuit stays the same keeps its contents.
    fn wire(&mut self, settings: &Settings) {
        self.buttons = buttons(settings);
        let circuit = panel::circuit(settings);
        if std::mem::replace(&mut self.circuit, circuit) != circuit {
            self.look = circuit.as_ref().map(Look::for_circuit).unwrap_or_default();
            self.panel = circuit.map(|circuit| SteadyPanel::new(circuit, self.pins));
        }
    }

    pub fn apply(&mut self, event: &Event) -> Change {
        let mut change = Change::default();
        match event.kind {
            EventKind::Uart(byte) => change.line = self.collect(byte),
            EventKind::Gpio(write) => self.pins.write(write),
            EventKind::Reset => (self.pins, change.has_new_buttons) = (PinState::AT_RESET, true),
            _ => {}
        }
        let line = change.line.as_deref();
        if let Some(line) = line.filter(|line| line.starts_with(NEW_SETTINGS)) {
            self.wire(&Settings::parse(line.as_bytes()).0);
            change.has_new_buttons = true;
        } else if event.kind == EventKind::Reset {
            self.wire(&card_boot::boot_settings(&self.target));
        } else if let Some(OutputLine::Crashed(report)) = line.map(classify) {
            self.crash_report.get_or_insert_with(|| report.to_string());
        }
        if let Some(panel) = &mut self.panel {
            change.new_screen = panel.apply(event).then(|| panel.shown.clone());
            change.violations = panel.simulator.take_violations();
        }
        for &violation in &change.violations {
            let count = self.violations.map_or(0, |(count, _)| count);
            self.violations = Some((count + 1, violation));
        }
        change
    }

    fn collect(&mut self, byte: u8) -> Option<String> {
        self.line.push(byte);
        if byte != b'\n' && self.line.len() < MAX_LINE_LENGTH {
            return None;
        }
        let bytes = std::mem::take(&mut self.line);
        let text = String::from_utf8_lossy(&bytes);
        // The firmware wipes its prompt before it logs.
        let shown = text.rsplit("\r\x1b[K").next().unwrap_or_default();
        Some(shown.replace(char::is_control, ""))
    }
}

fn buttons(settings: &Settings) -> Vec<u8> {
    settings
        .wiring()
        .map_or(Vec::new(), |wiring| wiring.buttons.to_vec())
}
