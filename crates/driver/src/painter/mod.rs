//! The painter, which makes a panel show a screen and keeps it correct.
//!
//! A glitch on E puts the nibbles out of step, and with R/W grounded nothing can detect that. So the
//! painter repairs periodically: it resets the interface, and rewrites what the panel should already
//! hold. `schedule` decides when to send, `plan` what to send, and `shadow_ram` records what was sent.
//! Only [`Painter`] and [`AsyncLcd`](crate::asynch::AsyncLcd) call the bus.

mod plan;
mod raw;
mod schedule;
mod shadow_ram;

use crate::bus::{Bus, Register, Transfer};
use crate::{Clock, Instant, Module, Screen};
pub(crate) use schedule::{Schedule, Step};

/// What [`Painter::poll`] did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Sent {
    /// What was sent.
    pub transfer: Transfer,
    /// When the panel had it.
    pub latched: Instant,
    /// Whether it was part of a repair pass.
    pub is_repair: bool,
    /// If not, it went out together with more, which the next polls report without using the bus.
    pub ends_run: bool,
    /// What it is for, if only this family of controllers understands it.
    pub purpose: Option<&'static str>,
}

/// Sends a panel the difference between what it holds and a [`Screen`], without blocking for long.
///
/// ```
/// # use barelcd::{bus::Bus, Clock, Instant};
/// use barelcd::{Module, Painter, Progress, Screen};
///
/// fn run<B: Bus>(bus: B, clock: &mut impl Clock, sleep_until: fn(Instant)) -> Result<(), B::Error> {
///     let mut screen = Screen::for_module(Module::default());
///     let mut painter = Painter::for_module(bus, screen.module());
///     screen.write("Hello");
///     loop {
///         if let Progress::WaitUntil(deadline) = painter.poll(&screen, clock)? {
///             sleep_until(deadline);
///         }
///     }
/// }
/// ```
#[derive(Clone, Debug)]
#[repr(C)]
pub struct Painter<B> {
    bus: B,
    /// How many of the last run's transfers the polls have yet to report, and when it was latched.
    unreported: Option<(usize, Instant)>,
    schedule: Schedule,
}

impl<B: Bus> Painter<B> {
    /// A painter with self-repair on. Its first polls start the panel, from whatever state it is in.
    ///
    /// # Panics
    ///
    /// If the panel has two controllers and the bus has one E.
    pub fn for_module(bus: B, module: Module) -> Self {
        Self {
            schedule: Schedule::new(module, bus.capabilities().has_second_enable),
            unreported: None,
            bus,
        }
    }

    /// The bus.
    pub fn bus(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Gives the bus back.
    pub fn release(self) -> B {
        self.bus
    }

    /// Switches the repair pass that runs about once a second, or every 1.6 s on a PCF8574.
    pub fn set_auto_repair(&mut self, is_on: bool) {
        self.schedule.auto_repair = is_on;
    }

    /// Forgets what the panel holds, and goes through start-up again.
    pub fn restart(&mut self) {
        self.unreported = None;
        self.schedule.restart();
    }

    /// Whether all of `screen` has been sent, and the bus is free for the next change.
    pub fn is_current(&self, screen: &Screen) -> bool {
        self.schedule.is_current(screen)
    }

    /// When the panel is done with the last transfer.
    pub fn ready_at(&self) -> Instant {
        self.schedule.ready_at
    }

    /// Sends at most one transfer, waiting at most 200 µs for the panel. On a bus that
    /// [takes runs](crate::bus::Capabilities::takes_runs) it sends up to a row of 20 cells. `screen` must be made for
    /// the same module.
    ///
    /// After an error the painter waits 100 ms and restarts the panel.
    pub fn poll(&mut self, screen: &Screen, clock: &mut impl Clock) -> Result<Progress, B::Error> {
        self.step(screen, clock)
            .inspect_err(|_| self.schedule.note_failure(clock.now()))
    }

    /// Queues a byte for the next polls to send as it is, and applies it to `screen`. Returns false,
    /// and does nothing, while earlier transfers are waiting.
    ///
    /// An address or an entry mode goes first if the panel's differs from that of `screen`. A function
    /// set that would change the bus width is not sent.
    #[doc(hidden)]
    pub fn queue_raw(&mut self, screen: &mut Screen, register: Register, byte: u8) -> bool {
        self.unreported.is_none_or(|(count, _)| count == 0)
            && self.schedule.queue_raw(screen, register, byte)
    }

    pub(crate) fn request_repair(&mut self) {
        self.schedule.is_repair_requested = true;
    }

    fn take_sent(&mut self) -> Option<Sent> {
        let (count, latched) = self.unreported.as_mut()?;
        *count = count.checked_sub(1)?;
        self.schedule.sent(*count, *latched)
    }

    fn step(&mut self, screen: &Screen, clock: &mut impl Clock) -> Result<Progress, B::Error> {
        loop {
            if let Some(sent) = self.take_sent() {
                return Ok(Progress::Sent(sent));
            }
            match self.schedule.next(screen, clock.now()) {
                Step::SetUp => {
                    self.bus.set_up()?;
                    self.schedule.note_set_up();
                }
                Step::Light(light) => {
                    self.bus.set_light(light)?;
                    self.schedule.note_light(light);
                }
                Step::Start => self.schedule.start(self.bus.capabilities(), clock.now()),
                Step::Send(run, not_before) => {
                    let (count, latched) = self.bus.send_run(clock, run, not_before)?;
                    self.schedule.note_sent(count, latched);
                    self.unreported = Some((count, latched));
                }
                Step::WaitUntil(deadline) => return Ok(Progress::WaitUntil(deadline)),
                Step::Idle => return Ok(Progress::Idle),
            }
        }
    }
}
