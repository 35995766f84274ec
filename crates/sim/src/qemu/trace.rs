//! Parses QEMU's trace into timestamped events.
//!
//! The trace has no time of its own, but the physical timer's events reveal it. A TVAL write is
//! followed by the tick at which it will expire, and the difference is the tick of the write. An
//! expiry shows that its tick has been reached. So a store lies between the timer event before it and
//! the TVAL write after it, and is held back until that arrives.
//!
//! The virtual timer, which paces a dimmed backlight, timestamps stores in the same way, and cuts waits short.
//!
//! QEMU 7.2 logs `gt recalc: timer 0 irqstate 0 next tick 0x..`, and later versions drop `irqstate`.
//! All mark an expiry with a next tick of all ones. The counter runs on through a reboot.

use std::collections::VecDeque;
use std::io::{self, BufRead, BufReader};
use std::process::ChildStdout;

use super::Model;
use crate::{GpioWrite, Register, Time};

/// The trace events that [`Trace`] needs.
pub(super) const EVENTS: [&str; 4] = [
    "memory_region_ops_write",
    "arm_gt_tval_write",
    "arm_gt_cval_write",
    "arm_gt_recalc",
];

// Offsets among the peripherals.
pub(super) const GPIO_BLOCK: u64 = 0x20_0000;
const GPIO_BLOCK_END: u64 = GPIO_BLOCK + 0x100;
const UART_DATA: u64 = 0x20_1000;
const RESET_CONTROL: u64 = 0x10_001C;
const FULL_RESET: u64 = 0x20;

/// The line between the traces of two QEMU processes. The second one's counter starts at zero.
pub(super) const RESTART_MARKER: &[u8] = b"machine_restarted\n";

/// A guest that never arms its timer must not fill the host's memory.
const MAX_HELD: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Event {
    pub time: Time,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum EventKind {
    Gpio(GpioWrite),
    /// A byte sent by the PL011.
    Uart(u8),
    /// The watchdog resets the board.
    Reset,
    /// The timer is armed to expire at this time. An interrupt may end the wait sooner.
    Wait {
        until: u64,
    },
    /// The timer expires.
    Clock,
}

/// The events of a trace, in order, read as they are asked for.
#[derive(Debug)]
pub struct Trace<R = BufReader<ChildStdout>> {
    reader: R,
    line: Vec<u8>,
    /// QEMU truncates the counter's period to whole nanoseconds.
    period: u64,
    /// The time at which the counter read zero.
    origin: u64,
    /// A time known to have been reached.
    reached: u64,
    written_tval: Option<u64>,
    deadline: Option<u64>,
    virtual_tval: Option<u64>,
    virtual_deadline: Option<u64>,
    events: VecDeque<Event>,
    /// How many of `events`, from the front, have both bounds.
    ready: usize,
}

impl<R: BufRead> Trace<R> {
    /// `counter_hz` is the rate of the guest's generic timer.
    pub fn new(reader: R, counter_hz: u32) -> Self {
        Self {
            reader,
            line: Vec::new(),
            period: (1_000_000_000 / u64::from(counter_hz.max(1))).max(1),
            origin: 0,
            reached: 0,
            written_tval: None,
            deadline: None,
            virtual_tval: None,
            virtual_deadline: None,
            events: VecDeque::new(),
            ready: 0,
        }
    }

    fn read(&mut self, line: &[u8]) -> Option<()> {
        // With `-msg timestamp=on`, lines start with the host's time.
        let line = &line[line.iter().position(|byte| matches!(byte, b'a' | b'm'))?..];
        if let Some(rest) = line.strip_prefix(b"arm_gt_recalc gt recalc: timer 0 ") {
            self.timer_recalculated(hex_fields(rest).next()?);
        } else if let Some(rest) = line.strip_prefix(b"arm_gt_tval_write gt_tval_write: timer 0 ") {
            // TVAL is a signed 32-bit count, and one that is not positive tells nothing.
            let ticks = hex_fields(rest).next()? as i32;
            (self.written_tval, self.deadline) = (u64::try_from(ticks).ok(), None);
        } else if let Some(rest) = line.strip_prefix(b"arm_gt_recalc gt recalc: timer 1 ") {
            self.virtual_timer_recalculated(hex_fields(rest).next()?);
        } else if let Some(rest) = line.strip_prefix(b"arm_gt_tval_write gt_tval_write: timer 1 ") {
            self.virtual_tval = u64::try_from(hex_fields(rest).next()? as i32).ok();
        } else if line.starts_with(b"arm_gt_cval_write gt_cval_write: timer 0 ") {
            (self.written_tval, self.deadline) = (None, None);
        } else if let Some(rest) = line.strip_prefix(b"memory_region_ops_write cpu ") {
            // CPU -1 is qtest pressing a button.
            let mut fields = hex_fields(rest).skip(1).filter(|_| !rest.starts_with(b"-"));
            let (model, offset) = Model::locate(fields.next()?)?;
            self.stored(model, offset, fields.next()?);
        } else if line.starts_with(b"arm_gt_recalc_disabled gt recalc: timer 0 ") {
            (self.written_tval, self.deadline) = (None, None);
        } else if line == RESTART_MARKER {
            self.release(self.reached);
            (self.origin, self.deadline, self.virtual_deadline) = (self.reached, None, None);
        }
        Some(())
    }

    fn timer_recalculated(&mut self, next_tick: u64) {
        let written_tval = self.written_tval.take();
        if next_tick == u64::MAX {
            if let Some(deadline) = self.deadline.take() {
                self.reached = self.reached.max(deadline);
                let nothing_held = self.ready == self.events.len();
                self.hold(EventKind::Clock);
                self.ready += usize::from(nothing_held && self.ready < self.events.len());
            }
            return;
        }
        let until = self.time_of(next_tick);
        self.deadline = Some(until);
        if let Some(ticks) = written_tval {
            self.reach(next_tick.saturating_sub(ticks));
            let next_pulse = self.virtual_deadline.filter(|&time| time > self.reached);
            let until = next_pulse.map_or(until, |time| time.min(until));
            self.hold(EventKind::Wait { until });
            self.release(self.reached.saturating_add(self.period));
        }
    }

    fn virtual_timer_recalculated(&mut self, next_tick: u64) {
        let is_armed = next_tick != u64::MAX;
        self.virtual_deadline = is_armed.then(|| self.time_of(next_tick));
        if let Some(ticks) = self.virtual_tval.take().filter(|_| is_armed) {
            self.reach(next_tick.saturating_sub(ticks));
            self.release(self.reached.saturating_add(self.period));
        }
    }

    fn reach(&mut self, tick: u64) {
        self.reached = self.reached.max(self.time_of(tick));
    }

    fn time_of(&self, tick: u64) -> u64 {
        self.origin.saturating_add(tick.saturating_mul(self.period))
    }

    fn stored(&mut self, model: Model, offset: u64, value: u64) {
        match offset {
            GPIO_BLOCK..GPIO_BLOCK_END => {
                let offset = (offset - GPIO_BLOCK) as u8;
                let register = match (model, Register::at(offset)) {
                    // A BCM2711 has no such registers, so these move no pull.
                    (Model::Pi4B, Register::Gppud | Register::Gppudclk(_)) => {
                        Register::Other(offset)
                    }
                    (_, register) => register,
                };
                self.hold(EventKind::Gpio(GpioWrite {
                    register,
                    value: value as u32,
                }));
            }
            UART_DATA => self.hold(EventKind::Uart(value as u8)),
            RESET_CONTROL if value & FULL_RESET != 0 => {
                self.deadline = None;
                self.hold(EventKind::Reset);
            }
            _ => {}
        }
    }

    fn hold(&mut self, kind: EventKind) {
        self.events.push_back(Event {
            time: Time::exact(self.reached),
            kind,
        });
        if self.events.len() >= MAX_HELD {
            self.release(self.reached);
        }
    }

    fn release(&mut self, latest: u64) {
        self.events
            .range_mut(self.ready..)
            .for_each(|event| event.time.latest = latest);
        self.ready = self.events.len();
    }
}

impl<R: BufRead> Iterator for Trace<R> {
    type Item = io::Result<Event>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut line = std::mem::take(&mut self.line);
        while self.ready == 0 {
            line.clear();
            if let Err(error) = self.reader.read_until(b'\n', &mut line) {
                return Some(Err(error));
            }
            // A killed QEMU can leave half a line, whose last number would be wrong.
            if line.last() != Some(&b'\n') {
                self.release(self.reached);
                break;
            }
            self.read(&line);
        }
        self.line = line;
        self.ready = self.ready.checked_sub(1)?;
        self.events.pop_front().map(Ok)
    }
}

/// Each `0x` number in a line.
fn hex_fields(line: &[u8]) -> impl Iterator<Item = u64> {
    let digit = |byte: &u8| char::from(*byte).to_digit(16);
    line.split(|&byte| byte == b' ').filter_map(move |word| {
        let digits = word.strip_prefix(b"0x")?.iter().map_while(digit);
        Some(digits.fold(0, |number, digit| number << 4 | u64::from(digit)))
    })
}
