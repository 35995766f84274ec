//! The async driver. All its state is in the struct and none in a future, so any may be dropped.

use core::mem;

use embedded_hal_async::delay::DelayNs;

use crate::bus::AsyncBus;
use crate::painter::{Schedule, Step};
use crate::{Instant, Module, Screen};

/// A dropped wait is not counted at all, so a long one is split into parts.
const MAX_WAIT_NANOS: u64 = 1_000_000;

/// A panel for an async program. See the [module's example](super).
///
/// # Dropping a future
///
/// Any future of this type may be dropped at any point, as by a timeout. The next call finishes
/// the work, and no change is lost. On direct wiring it resumes where it stopped. An I2C write
/// that was interrupted leaves the panel in an unknown state, so that is treated as an error is:
/// after 100 ms the panel is restarted, and drawn again.
#[derive(Debug)]
pub struct AsyncLcd<B, D> {
    screen: Screen,
    schedule: Schedule,
    bus: B,
    delay: D,
    /// The sum of the waits that were finished. It runs slow, which is safe.
    now: Instant,
    /// A transfer that cannot be resumed has begun, and not ended.
    is_interrupted: bool,
}

impl<B: AsyncBus, D: DelayNs> AsyncLcd<B, D> {
    /// A `module` on `bus`. The first call that sends starts it.
    ///
    /// # Panics
    ///
    /// If the panel has two controllers and the bus has one E.
    pub fn for_module(bus: B, delay: D, module: Module) -> Self {
        let mut schedule = Schedule::new(module, bus.capabilities().has_second_enable);
        schedule.auto_repair = false;
        Self {
            screen: Screen::for_module(module),
            schedule,
            bus,
            delay,
            now: Instant::default(),
            is_interrupted: false,
        }
    }

    /// The screen to draw on. Nothing is sent until [`Self::flush`].
    pub fn screen(&mut self) -> &mut Screen {
        &mut self.screen
    }

    /// Sends what has changed on the screen.
    ///
    /// After an error, the next call waits 100 ms and restarts the panel.
    pub async fn flush(&mut self) -> Result<(), B::Error> {
        if mem::take(&mut self.is_interrupted) {
            self.restart();
        }
        self.paint().await.inspect_err(|_| self.restart())
    }

    /// As [`Lcd::repair`](crate::Lcd::repair).
    pub async fn repair(&mut self) -> Result<(), B::Error> {
        self.schedule.is_repair_requested = true;
        self.flush().await
    }

    /// The bus.
    pub fn bus(&mut self) -> &mut B {
        &mut self.bus
    }

    /// Gives the bus and the delay back. The panel keeps its picture.
    pub fn release(self) -> (B, D) {
        (self.bus, self.delay)
    }

    fn restart(&mut self) {
        self.is_interrupted = false;
        self.schedule.note_failure(self.now);
    }

    async fn paint(&mut self) -> Result<(), B::Error> {
        loop {
            match self.schedule.next(&self.screen, self.now) {
                Step::SetUp => {
                    self.bus.set_up().await?;
                    self.schedule.note_set_up();
                }
                Step::Light(light) => {
                    self.schedule.forget_light();
                    self.bus.set_light(light).await?;
                    self.schedule.note_light(light);
                }
                Step::Start => self.schedule.start(self.bus.capabilities(), self.now),
                Step::Send(run, not_before) if not_before <= self.now => {
                    self.is_interrupted = !self.bus.capabilities().can_resume;
                    let count = self.bus.send_run(&mut self.delay, run).await?;
                    self.is_interrupted = false;
                    self.schedule.note_sent(count, self.now);
                }
                Step::Send(_, deadline) | Step::WaitUntil(deadline) => {
                    let nanos = (deadline.as_nanos() - self.now.as_nanos()).min(MAX_WAIT_NANOS);
                    self.delay.delay_ns(nanos as u32).await;
                    self.now = self.now.later_by(nanos);
                }
                Step::Idle => return Ok(()),
            }
        }
    }
}
