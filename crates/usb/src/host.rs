//! The state that all of the driver's futures share: the hardware, the time, and the status.
//!
//! A future that waits records its deadline here. Each poll resumes all of them, so none needs a waker.

use alloc::boxed::Box;
use core::cell::{Cell, RefCell, RefMut};
use core::future::poll_fn;
use core::task::Poll;
use core::time::Duration;

use barelcd::Instant;
use barelcd_link::FailureDetails;

use crate::{Cause, Failure, Hardware, Status, UsbStage};

pub const NEVER: Instant = Instant::from_nanos(u64::MAX);
const IMMEDIATELY: Instant = Instant::from_nanos(0);

pub const fn millis(count: u64) -> Duration {
    Duration::from_millis(count)
}

pub struct Host {
    hardware: RefCell<Box<dyn Hardware>>,
    now: Cell<Instant>,
    deadline: Cell<Instant>,
    stage: Cell<UsbStage>,
    status: Cell<Status>,
    /// The observations of the current attempt.
    pub details: Cell<FailureDetails>,
    /// A bit for each channel that was started and has not been seen to halt.
    pub running_channels: Cell<u32>,
}

impl Host {
    pub fn new(hardware: Box<dyn Hardware>) -> Self {
        Self {
            hardware: RefCell::new(hardware),
            now: Cell::default(),
            deadline: Cell::new(IMMEDIATELY),
            stage: Cell::new(UsbStage::Power),
            status: Cell::new(Status::Starting),
            details: Cell::default(),
            running_channels: Cell::new(0),
        }
    }

    pub fn hardware(&self) -> RefMut<'_, Box<dyn Hardware>> {
        self.hardware.borrow_mut()
    }

    pub fn read(&self, register: usize) -> u32 {
        self.hardware().read(register)
    }

    pub fn write(&self, register: usize, value: u32) {
        self.hardware().write(register, value);
    }

    pub fn status(&self) -> Status {
        self.status.get()
    }

    pub fn report(&self, status: Status) {
        self.status.set(status);
    }

    /// Names the stage for any failure that follows.
    pub fn enter(&self, stage: UsbStage) {
        self.stage.set(stage);
    }

    pub fn record(&self, edit: impl FnOnce(&mut FailureDetails)) {
        let mut details = self.details.get();
        edit(&mut details);
        self.details.set(details);
    }

    pub fn failure(&self, cause: Cause) -> Failure {
        Failure::new(self.stage.get(), cause)
    }

    pub fn now(&self) -> Instant {
        self.now.get()
    }

    pub fn deadline(&self) -> Instant {
        self.deadline.get()
    }

    pub fn is_due(&self, now: Instant) -> bool {
        now >= self.deadline()
    }

    pub fn make_due(&self) {
        self.deadline.set(IMMEDIATELY);
    }

    pub fn begin_poll(&self, now: Instant) {
        self.now.set(now);
        self.deadline.set(NEVER);
    }

    /// Waits until `check` gives a value. Only an interrupt or [`Self::make_due`] may change its
    /// answer, since nothing else causes a poll before `deadline`.
    pub fn wait<T>(
        &self,
        deadline: Instant,
        mut check: impl FnMut() -> Option<T>,
    ) -> impl Future<Output = Result<T, Cause>> {
        poll_fn(move |_| match check() {
            Some(value) => Poll::Ready(Ok(value)),
            None if self.now() >= deadline => Poll::Ready(Err(Cause::Timeout)),
            None => {
                self.deadline.set(deadline.min(self.deadline()));
                Poll::Pending
            }
        })
    }

    /// Counts from the start of this poll, so a minimum time needs a margin.
    pub async fn sleep(&self, duration: Duration) {
        _ = self.wait(self.now() + duration, || None::<()>).await;
    }

    /// Sleeps between two reads of something that raises no interrupt. Fails after `deadline`.
    pub async fn pause(&self, duration: Duration, deadline: Instant) -> Result<(), Cause> {
        if self.now() >= deadline {
            return Err(Cause::Timeout);
        }
        self.sleep(duration).await;
        Ok(())
    }
}
