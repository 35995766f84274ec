//! Makes a panel show a screen, and keeps it so.
//!
//! A glitch on E slips the nibbles, and with R/W grounded nothing can detect that. So the painter
//! repairs all the time: it resynchronises, and writes again what the panel should already hold.
//! This module decides when; `plan` decides what.

mod glass;
mod plan;

use core::time::Duration;

use crate::bus::{Bus, Transfer};
use crate::{Clock, Colour, Instant, Panel, Screen};
use plan::Plan;

/// From the start of one repair pass to the next. A fault can spoil the pass after it too, by
/// leaving the panel busy, and two periods and a pass still fit in two seconds.
const REPAIR_PERIOD: Duration = Duration::from_millis(950);
/// Updates go before a repair until it is this late; then they take turns.
const REPAIR_PATIENCE: Duration = Duration::from_millis(100);
const UPDATE_BYTES_PER_TURN: u8 = 16;
/// How long a visible cursor rests in its cell between two slices of a repair.
const CURSOR_REST: Duration = Duration::from_millis(1);
/// A wait up to this long happens on the bus with the next byte ready; a longer one is the caller's.
const LONGEST_BLOCK: Duration = Duration::from_micros(200);
const RETRY_TIME: Duration = Duration::from_millis(100);

/// What [`Painter::poll`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// It sent a transfer. Poll again at once.
    Sent(Sent),
    /// It has something to send at this time, or sooner if the screen changes.
    WaitUntil(Instant),
    /// It has nothing to send until the screen changes.
    Idle,
}

/// A transfer that went out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sent {
    /// What was sent.
    pub transfer: Transfer,
    /// When the panel had it.
    pub latched: Instant,
    /// Whether it was part of a repair pass.
    pub is_repair: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum RepairStep {
    Modes,
    MemoryFrom(usize),
    Shift,
}

/// Sends a panel the difference between what it holds and a [`Screen`], without blocking for long.
///
/// ```
/// # use barelcd::{bus::Bus, Clock, Instant};
/// use barelcd::{Painter, Panel, Progress, Screen};
///
/// fn run<B: Bus>(bus: B, clock: &mut impl Clock, sleep_until: fn(Instant)) -> Result<(), B::Error> {
///     let mut screen = Screen::new(Panel::default());
///     let mut painter = Painter::new(bus, screen.panel());
///     screen.write("Hello");
///     loop {
///         if let Progress::WaitUntil(deadline) = painter.poll(&screen, clock)? {
///             sleep_until(deadline);
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug)]
pub struct Painter<B> {
    bus: B,
    panel: Panel,
    plan: Plan,
    /// `None` until the panel has been given time to power up.
    backlight: Option<Colour>,
    ready_at: Instant,
    heals: bool,
    repair_step: RepairStep,
    /// When the pass under way was due, or the next one is.
    repair_due: Instant,
    /// The earliest time for the next step of the pass.
    repair_resumes: Instant,
    is_repair_asked: bool,
    queue_is_repair: bool,
    /// The bytes of updates since the panel was last right, or since the last turn of a repair.
    update_bytes: u8,
}

impl<B: Bus> Painter<B> {
    /// A painter that will start the panel from whatever state it is in. Self-repair is on.
    pub fn new(bus: B, panel: Panel) -> Self {
        Self {
            plan: Plan::new(panel, bus.width(), bus.byte_time()),
            bus,
            panel,
            backlight: None,
            ready_at: Instant::default(),
            heals: true,
            repair_step: RepairStep::Modes,
            repair_due: Instant::default(),
            repair_resumes: Instant::default(),
            is_repair_asked: false,
            queue_is_repair: false,
            update_bytes: 0,
        }
    }

    /// The bus.
    pub fn bus(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Switches the repair pass that runs about once a second.
    pub fn set_healing(&mut self, heals: bool) {
        self.heals = heals;
    }

    /// Forgets what the panel holds, and goes through start-up again.
    pub fn restart(&mut self) {
        self.plan = Plan::new(self.panel, self.bus.width(), self.bus.byte_time());
        self.backlight = None;
        self.repair_step = RepairStep::Modes;
        self.queue_is_repair = false;
    }

    /// Whether all of `screen` has been sent, and the bus is free for the next change.
    pub fn is_current(&self, screen: &Screen) -> bool {
        self.backlight == Some(screen.look.backlight)
            && !self.plan.has_orders()
            && !self.plan.has_update(screen)
    }

    /// When the panel is done with the last transfer.
    pub fn ready_at(&self) -> Instant {
        self.ready_at
    }

    /// Sends at most one transfer, waiting at most 200 µs for the panel. `screen` must be made for
    /// the same panel.
    ///
    /// After an error the painter waits 100 ms and starts the panel afresh.
    pub fn poll(&mut self, screen: &Screen, clock: &mut impl Clock) -> Result<Progress, B::Error> {
        self.step(screen, clock).inspect_err(|_| {
            self.restart();
            self.ready_at = clock.now() + RETRY_TIME;
        })
    }

    pub(crate) fn ask_for_repair(&mut self) {
        self.is_repair_asked = true;
    }

    fn step(&mut self, screen: &Screen, clock: &mut impl Clock) -> Result<Progress, B::Error> {
        let now = clock.now();
        if now + LONGEST_BLOCK < self.ready_at {
            return Ok(Progress::WaitUntil(self.ready_at));
        }
        if self.backlight != Some(screen.look.backlight) {
            self.bus.set_backlight(screen.look.backlight)?;
            if self.backlight.replace(screen.look.backlight).is_none() {
                // This wait also outlasts whatever the panel made of its pins being taken over.
                self.ready_at =
                    clock.now() + self.panel.power_on_time().max(self.bus.power_on_time());
                self.repair_due = self.ready_at + REPAIR_PERIOD;
                return Ok(Progress::WaitUntil(self.ready_at));
            }
        }
        if !self.plan.has_orders() {
            self.choose_work(screen, now);
        }
        let Some(order) = self.plan.next_order() else {
            return Ok(self
                .next_repair()
                .map_or(Progress::Idle, Progress::WaitUntil));
        };
        let latched = self.bus.send(clock, order.transfer, self.ready_at)?;
        self.ready_at = latched + order.busy;
        if !self.queue_is_repair {
            self.update_bytes = self.update_bytes.saturating_add(1);
        } else if self.plan.shows_cursor() {
            self.repair_resumes = self.ready_at + CURSOR_REST;
        }
        Ok(Progress::Sent(Sent {
            transfer: order.transfer,
            latched,
            is_repair: self.queue_is_repair,
        }))
    }

    fn next_repair(&self) -> Option<Instant> {
        if self.is_repair_asked || self.repair_step != RepairStep::Modes {
            Some(self.repair_resumes)
        } else {
            self.heals.then_some(self.repair_due)
        }
    }

    fn choose_work(&mut self, screen: &Screen, now: Instant) {
        let is_repairs_turn = self.update_bytes >= UPDATE_BYTES_PER_TURN
            && self.next_repair().is_some()
            && now >= self.repair_due + REPAIR_PATIENCE;
        // Clear is only weighed when an update begins, since it would undo what was sent for it.
        if !is_repairs_turn && self.plan.update(screen, self.update_bytes == 0) {
            self.queue_is_repair = false;
            return;
        }
        self.update_bytes = 0;
        if is_repairs_turn || self.next_repair().is_some_and(|time| now >= time) {
            self.queue_repair(now);
        }
    }

    fn queue_repair(&mut self, now: Instant) {
        self.queue_is_repair = true;
        self.repair_step = match self.repair_step {
            RepairStep::Modes => {
                self.is_repair_asked = false;
                // After a long gap in the polls, count from now rather than make up for lost passes.
                if now >= self.repair_due + REPAIR_PERIOD {
                    self.repair_due = now;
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
                self.repair_due = self.repair_due + REPAIR_PERIOD;
                RepairStep::Modes
            }
        };
    }
}
