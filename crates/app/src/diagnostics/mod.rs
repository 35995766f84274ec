//! [`Diagnostics`] records what has happened, for the log, `status` and `trace`.

mod trace;

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::Instant;

use crate::VERSION;
use crate::log::Log;
use crate::panel::Event;
use crate::settings::{Problem, Settings};
use trace::Trace;

/// The errors that are counted.
#[derive(Clone, Copy)]
pub(crate) enum ErrorKind {
    Overrun,
    GarbledByte,
    RefusedLine,
    MissingAcknowledge,
    CutOffCommand,
}

/// Their names in `status`, in the same order.
const ERROR_NAMES: [&str; 5] = [
    "overruns",
    "garbled bytes",
    "refused lines",
    "missing acknowledges",
    "cut-off commands",
];

pub(crate) struct Diagnostics {
    revision: &'static str,
    booted: Instant,
    log: Log,
    trace: Trace,
    error_counts: [u64; ERROR_NAMES.len()],
    /// The lines that other crates add to `status`.
    reports: Vec<(&'static str, String)>,
}

impl Diagnostics {
    pub fn new(revision: &'static str, booted: Instant) -> Self {
        Self {
            revision,
            booted,
            log: Log::new(),
            trace: Trace::default(),
            error_counts: Default::default(),
            reports: Vec::new(),
        }
    }

    pub fn log_boot(&mut self, settings: &Settings, problems: &[Problem]) {
        let log = &mut self.log;
        log.add(format_args!("barelcd {VERSION} ({})", self.revision));
        for problem in problems {
            log.add(format_args!("wrong setting: {problem}"));
        }
        match settings.can_drive_pins() {
            true => log.add(format_args!("settings:{settings}")),
            false => log.add(format_args!(
                "the wiring is impossible, so no pin is driven"
            )),
        }
    }

    /// Traces, counts or logs what the panel reports.
    pub fn record(&mut self, events: impl Iterator<Item = Event>) {
        for event in events {
            match event {
                Event::Sent(sent) => self.trace.record(sent),
                Event::MissingAcknowledge => self.count(ErrorKind::MissingAcknowledge),
                Event::Message(message) => self.log.add(format_args!("{message}")),
            }
        }
    }

    pub fn revision(&self) -> &'static str {
        self.revision
    }

    pub fn uptime(&self, now: Instant) -> Duration {
        now - self.booted
    }

    pub fn log(&self) -> &Log {
        &self.log
    }

    pub fn log_mut(&mut self) -> &mut Log {
        &mut self.log
    }

    pub fn trace(&self) -> &Trace {
        &self.trace
    }

    pub fn clear_trace(&mut self) {
        self.trace = Trace::default();
    }

    pub fn count(&mut self, error: ErrorKind) {
        self.error_counts[error as usize] += 1;
    }

    pub fn error_counts(&self) -> impl Iterator<Item = (&'static str, u64)> {
        ERROR_NAMES.into_iter().zip(self.error_counts)
    }

    pub fn set_report(&mut self, name: &'static str, value: String) {
        match self.reports.iter_mut().find(|(known, _)| *known == name) {
            Some((_, old_value)) => *old_value = value,
            None => self.reports.push((name, value)),
        }
    }

    pub fn reports(&self) -> &[(&'static str, String)] {
        &self.reports
    }
}
