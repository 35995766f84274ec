//! The scheduler, which decides when start-up, updates and repair passes get the bus.
//!
//! It calls no bus and no clock. The blocking or async caller asks for the next step, carries it out,
//! and reports back.

use core::time::Duration;

use super::Sent;
use super::plan::Plan;
use crate::bus::Capabilities;
use crate::transfer::{NO_SECOND_ENABLE, Register, TimedTransfer};
use crate::{Instant, Module, Rgb, Screen};

/// From the start of one repair pass to the next. A fault can spoil the pass after it too, by
/// leaving the panel busy, and two periods and a pass still fit in two seconds.
const REPAIR_PERIOD: Duration = Duration::from_millis(950);
/// Where a pass is costly, it first waits until no garbled byte can have left the panel busy. Then
/// only a loss of power spoils it, so one period, a power-on time and a late pass fit in two seconds.
const COSTLY_PERIOD_AND_POWER_ON_MILLIS: u16 = 1640;
/// Updates go before a repair until it is this late; then they alternate.
const MAX_REPAIR_DELAY: Duration = Duration::from_millis(100);
const UPDATE_BYTES_PER_SLICE: u8 = 16;
/// How long a visible cursor stays in its cell between two slices of a repair.
const CURSOR_DWELL: Duration = Duration::from_millis(1);
/// A wait up to this long happens on the bus with the next byte ready; a longer one is the caller's.
const MAX_BLOCKING_WAIT: Duration = Duration::from_micros(200);
const RETRY_TIME: Duration = Duration::from_millis(100);

/// What the caller has to do next. A panel starts with the first three, in this order.
pub(crate) enum Step<'a> {
    /// Set up the bus's own chips, and call [`Schedule::note_set_up`].
    SetUp,
    /// Set the backlight, and call [`Schedule::note_light`].
    Light(Rgb),
    /// Start the panel: call [`Schedule::start`].
    Start,
    /// Send at least the first of these, no earlier than this, and call [`Schedule::note_sent`].
    Send(&'a [TimedTransfer], Instant),
    WaitUntil(Instant),
    Idle,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RepairStep {
    Modes,
    MemoryFrom(usize),
    Shift,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct Schedule {
    is_bus_set_up: bool,
    is_started: bool,
    /// `None` while it is not known.
    light: Option<Rgb>,
    pub auto_repair: bool,
    pub is_repair_requested: bool,
    pub(super) queue_is_repair: bool,
    /// The bytes of updates since the panel was last up to date, or since the last slice of a repair.
    update_bytes: u8,
    repair_step: RepairStep,
    /// When the pass under way was due, or the next one is.
    repair_due: Instant,
    /// The earliest time for the next step of the pass.
    repair_resumes: Instant,
    pub ready_at: Instant,
    pub(super) plan: Plan,
}

impl Schedule {
    pub fn new(module: Module, has_second_enable: bool) -> Self {
        let reaches_all = has_second_enable || !module.geometry.has_two_controllers();
        assert!(reaches_all, "{}", NO_SECOND_ENABLE);
        Self {
            plan: Plan::new(module),
            is_bus_set_up: false,
            is_started: false,
            light: None,
            ready_at: Instant::default(),
            auto_repair: true,
            repair_step: RepairStep::Modes,
            repair_due: Instant::default(),
            repair_resumes: Instant::default(),
            is_repair_requested: false,
            queue_is_repair: false,
            update_bytes: 0,
        }
    }

    pub fn restart(&mut self) {
        self.is_bus_set_up = false;
        (self.is_started, self.light) = (false, None);
        self.repair_step = RepairStep::Modes;
        self.queue_is_repair = false;
    }

    pub fn is_current(&self, screen: &Screen) -> bool {
        self.is_started
            && self.light == Some(screen.look.light())
            && !self.has_queued()
            && !self.plan.has_update(screen)
    }

    pub fn next(&mut self, screen: &Screen, now: Instant) -> Step<'_> {
        if now + MAX_BLOCKING_WAIT < self.ready_at {
            return Step::WaitUntil(self.ready_at);
        }
        let light = screen.look.light();
        if self.is_started && !self.has_queued() && self.light == Some(light) {
            self.choose_work(screen, now);
        }
        if now + MAX_BLOCKING_WAIT < self.ready_at {
            Step::WaitUntil(self.ready_at)
        } else if !self.is_bus_set_up {
            Step::SetUp
        } else if self.light != Some(light) {
            Step::Light(light)
        } else if !self.is_started {
            Step::Start
        } else if self.has_queued() {
            Step::Send(self.plan.queue.unsent(), self.ready_at)
        } else {
            self.next_repair().map_or(Step::Idle, Step::WaitUntil)
        }
    }

    pub fn note_set_up(&mut self) {
        self.is_bus_set_up = true;
    }

    /// For async code, which may be dropped while it sets the backlight.
    pub fn forget_light(&mut self) {
        self.light = None;
    }

    pub fn note_light(&mut self, light: Rgb) {
        self.light = Some(light);
    }

    /// Queues the start-up sequence, to be sent after the power-on time.
    #[inline(always)]
    pub fn start(&mut self, bus: Capabilities, now: Instant) {
        self.is_started = true;
        self.plan.set_bus(bus);
        self.plan.start();
        // This wait also outlasts any instruction that the panel latched while its pins floated.
        let millis = self.plan.module().family.quirks().power_on_millis;
        let nanos = u64::from(u32::from(millis) * 1_000_000);
        self.ready_at = now.later_by(nanos.max(bus.power_on_time.as_nanos() as u64));
        self.repair_due = self.ready_at + REPAIR_PERIOD;
    }

    pub fn note_sent(&mut self, count: usize, latched: Instant) {
        let micros = self.plan.queue.unsent()[count - 1].busy_micros;
        self.ready_at = latched.later_by((micros * 1000).into());
        self.plan.queue.mark_sent(count);
        if !self.queue_is_repair {
            self.update_bytes = self.update_bytes.saturating_add(count as u8);
        } else if self.plan.shows_cursor() {
            self.repair_resumes = self.ready_at + CURSOR_DWELL;
        }
    }

    /// Nothing is known of the panel after a step has failed, so it is restarted.
    pub fn note_failure(&mut self, now: Instant) {
        self.restart();
        self.ready_at = now + RETRY_TIME;
    }

    /// The transfer `later` places before the end of the last run. [`Self::next`] forgets them.
    pub fn sent(&self, later: usize, latched: Instant) -> Option<Sent> {
        let timed = self.plan.queue.sent().iter().nth_back(later)?;
        let quirks = self.plan.module().family.quirks();
        Some(Sent {
            transfer: timed.transfer,
            latched,
            is_repair: self.queue_is_repair,
            ends_run: later == 0,
            purpose: timed.is_extension.then_some(quirks.extension_purpose),
        })
    }

    /// See [`Painter::queue_raw`](super::Painter::queue_raw).
    pub fn queue_raw(&mut self, screen: &mut Screen, register: Register, byte: u8) -> bool {
        let is_free = self.is_started && !self.has_queued();
        if is_free {
            self.plan.queue_raw(screen, register, byte);
            self.queue_is_repair = false;
        }
        is_free
    }

    /// Whether a repair pass is under way, or could begin now.
    pub(super) fn is_repair_due(&self, now: Instant) -> bool {
        self.next_repair()
            .is_some_and(|time| now >= time.min(self.repair_due))
    }

    fn has_queued(&self) -> bool {
        !self.plan.queue.are_all_sent()
    }

    fn next_repair(&self) -> Option<Instant> {
        if self.is_repair_requested || self.repair_step != RepairStep::Modes {
            Some(self.repair_resumes)
        } else {
            self.auto_repair.then_some(self.repair_due)
        }
    }

    fn choose_work(&mut self, screen: &Screen, now: Instant) {
        let raw_modes = self.plan.raw_modes;
        if raw_modes.is_some_and(|modes| (modes.leave_if_due)(self, screen, now)) {
            return;
        }
        let is_repair_overdue = self.update_bytes >= UPDATE_BYTES_PER_SLICE
            && self.next_repair().is_some()
            && now >= self.repair_due + MAX_REPAIR_DELAY;
        // Clear is only weighed when an update begins, since it would undo what was sent for it.
        if !is_repair_overdue && self.plan.update(screen, self.update_bytes == 0) {
            self.queue_is_repair = false;
            return;
        }
        self.update_bytes = 0;
        if is_repair_overdue || self.next_repair().is_some_and(|time| now >= time) {
            self.queue_repair(now);
            // A pass over memory alone may have nothing to send at its start and its end.
            if !self.has_queued() {
                self.choose_work(screen, now);
            }
        }
    }

    /// Not a `Duration`: making one at run time takes a division, 500 bytes of a Cortex-M0.
    fn repair_period_nanos(&self) -> u32 {
        if !self.plan.is_costly_to_repair() {
            return REPAIR_PERIOD.as_nanos() as u32;
        }
        let power_on = self.plan.module().family.quirks().power_on_millis;
        u32::from(COSTLY_PERIOD_AND_POWER_ON_MILLIS - power_on) * 1_000_000
    }

    fn queue_repair(&mut self, now: Instant) {
        self.queue_is_repair = true;
        self.repair_step = match self.repair_step {
            RepairStep::Modes => {
                self.is_repair_requested = false;
                self.is_bus_set_up = false;
                // After a long gap in the polls, count from now rather than make up for lost passes.
                if now >= self.repair_due + REPAIR_PERIOD {
                    self.repair_due = now;
                }
                if self.plan.is_costly_to_repair() {
                    let clear = u32::from(self.plan.queue.busy.clear) * 1000;
                    self.ready_at = self.ready_at.later_by(clear.into());
                }
                self.plan.repair_modes();
                RepairStep::MemoryFrom(0)
            }
            RepairStep::MemoryFrom(first) => self
                .plan
                .repair_memory(first)
                .map_or(RepairStep::Shift, RepairStep::MemoryFrom),
            RepairStep::Shift => {
                self.plan.repair_shift();
                self.repair_due = self.repair_due.later_by(self.repair_period_nanos().into());
                RepairStep::Modes
            }
        };
    }
}
