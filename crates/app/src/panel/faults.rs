//! [`Faults`] holds what is wrong with the panel's bus and lines, and the [`Event`]s to report.

use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Instant, Sent};
use barelcd_protocol::{Cause, cause};

use crate::bus::LineReading;
use crate::settings::{Source, Wire};

/// Two lines that touch only fail while they differ, so a fault is not cleared sooner than this.
const MIN_RECOVERY_TIME: Duration = Duration::from_secs(3);

pub(crate) enum Event {
    Sent(Sent),
    MissingAcknowledge,
    /// A fault has begun or ended, or there is other progress to log.
    Message(Cause),
}

#[derive(Default)]
pub(crate) struct Faults {
    bus: Option<Cause>,
    is_holding: bool,
    line: Option<LineFault>,
    /// For naming a line.
    wires: Vec<Wire>,
    pub(super) events: Vec<Event>,
}

/// An output that reads back at the wrong level, as with a short.
struct LineFault {
    cause: Cause,
    pin: u8,
    is_driven_high: bool,
    last_seen: Instant,
}

impl Faults {
    /// Why the panel cannot be reached.
    pub fn bus(&self) -> Option<&Cause> {
        self.bus.as_ref()
    }

    /// Whether that is because of `hold`.
    pub fn is_holding(&self) -> bool {
        self.is_holding
    }

    /// Which line reads back wrong.
    pub fn line(&self) -> Option<&Cause> {
        self.line.as_ref().map(|fault| &fault.cause)
    }

    pub(super) fn report(&mut self, message: Cause) {
        self.events.push(Event::Message(message));
    }

    /// `suffix` goes only into the log.
    pub(super) fn set_bus(&mut self, cause: Option<Cause>, suffix: &str) {
        cause
            .iter()
            .for_each(|cause| self.report(cause!("{cause}{suffix}")));
        self.bus = cause;
    }

    pub(super) fn set_held(&mut self, wire: &Wire, is_high: bool) {
        let level = if is_high { "high" } else { "low" };
        self.bus = Some(cause!("{} is held {level} until hold off", describe(wire)));
        self.is_holding = true;
    }

    pub(super) fn reopen(&mut self, wires: Vec<Wire>) {
        (self.bus, self.is_holding, self.wires) = (None, false, wires);
    }

    pub(super) fn clear_line(&mut self) {
        self.line = None;
    }

    /// Reports a line that has begun to fail, or has recovered.
    pub(super) fn check_lines(&mut self, reading: LineReading, now: Instant) {
        let Some(fault) = &mut self.line else {
            if reading.wrong != 0 {
                self.set_line(reading, now);
            }
            return;
        };
        let bit = 1 << fault.pin;
        if reading.wrong & bit != 0 {
            fault.last_seen = now;
        } else if reading.pins & bit != 0
            && (reading.high & bit != 0) == fault.is_driven_high
            && now > fault.last_seen + MIN_RECOVERY_TIME
        {
            let pin = fault.pin;
            self.line = None;
            self.report(cause!("GPIO{pin} follows again"));
        }
    }

    fn set_line(&mut self, reading: LineReading, now: Instant) {
        let pin = reading.wrong.trailing_zeros() as u8;
        let Some(wire) = self
            .wires
            .iter()
            .find(|wire| wire.source == Source::Gpio(pin))
        else {
            return;
        };
        let is_driven_high = reading.high >> pin & 1 == 1;
        let (reads, to) = match is_driven_high {
            true => ("low when it should be high", "ground"),
            false => ("high when it should be low", "a supply"),
        };
        let name = describe(wire);
        let cause = cause!("{name} reads {reads}; look for a short to {to} or to another line");
        self.report(cause.clone());
        self.line = Some(LineFault {
            cause,
            pin,
            is_driven_high,
            last_seen: now,
        });
    }
}

/// Names a wire from a GPIO, for someone with a probe.
fn describe(wire: &Wire) -> Cause {
    let header_pin = wire.source.header_pin().unwrap_or_default();
    cause!("{} ({}, header pin {header_pin})", wire.signal, wire.source)
}
