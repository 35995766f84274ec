//! Time slices and waits. The driver is async code that the main loop polls in short time slices.

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::cell::{Cell, RefCell, RefMut};
use core::future::poll_fn;
use core::pin::Pin;
use core::task::{Context, Poll, Waker};
use core::time::Duration;

use crate::{Error, Host};

/// After this long, a task returns to the main loop at its next wait.
const TIME_SLICE_MICROS: u64 = 400;
/// The time between two reads of a status register.
const POLL_INTERVAL_MICROS: u32 = 10;

/// The hardware and the scheduling state, which all tasks share.
pub(crate) struct Runtime {
    host: RefCell<Box<dyn Host>>,
    slice_end_micros: Cell<u64>,
    wake_micros: Cell<u64>,
    is_locked: Cell<bool>,
}

impl Runtime {
    pub fn new(host: Box<dyn Host>) -> Self {
        Self {
            host: RefCell::new(host),
            slice_end_micros: Cell::new(0),
            wake_micros: Cell::new(0),
            is_locked: Cell::new(false),
        }
    }

    pub fn host(&self) -> RefMut<'_, Box<dyn Host>> {
        self.host.borrow_mut()
    }

    pub fn now_micros(&self) -> u64 {
        self.host().now_micros()
    }

    /// Runs `future` for one time slice. If it has not ended, returns how soon to call again.
    pub fn run_slice<T>(&self, future: Pin<&mut dyn Future<Output = T>>) -> Result<T, Duration> {
        self.slice_end_micros
            .set(self.now_micros() + TIME_SLICE_MICROS);
        match future.poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(output) => Ok(output),
            Poll::Pending => {
                let micros = self.wake_micros.take().saturating_sub(self.now_micros());
                Err(Duration::from_micros(micros))
            }
        }
    }

    /// Returns to the main loop for at least `millis`.
    pub fn sleep_millis(&self, millis: u32) -> impl Future<Output = ()> {
        let end = self.now_micros() + 1000 * u64::from(millis);
        poll_fn(move |_| {
            if self.now_micros() > end {
                return Poll::Ready(());
            }
            self.wake_micros.set(end + 1);
            Poll::Pending
        })
    }

    /// Waits until `is_done`, or fails with a timeout in `step`.
    pub fn wait_until(
        &self,
        step: &'static str,
        timeout_millis: u32,
        mut is_done: impl FnMut() -> bool,
    ) -> impl Future<Output = Result<(), Error>> {
        let deadline = self.now_micros() + 1000 * u64::from(timeout_millis);
        poll_fn(move |_| self.poll_until(step, deadline, &mut is_done))
    }

    fn poll_until(
        &self,
        step: &'static str,
        deadline_micros: u64,
        is_done: &mut dyn FnMut() -> bool,
    ) -> Poll<Result<(), Error>> {
        loop {
            // The time is read before the condition, so that a late poll is never a timeout.
            let now = self.now_micros();
            if now >= self.slice_end_micros.get() {
                return Poll::Pending;
            } else if is_done() {
                return Poll::Ready(Ok(()));
            } else if now > deadline_micros {
                return Poll::Ready(Err(Error::Timeout(step)));
            }
            self.host().delay_micros(POLL_INTERVAL_MICROS);
        }
    }
}

/// Exclusive use of the controller, until it is dropped.
pub(crate) struct Lock(pub Rc<Runtime>);

impl Lock {
    pub async fn acquire(runtime: Rc<Runtime>) -> Self {
        while runtime.is_locked.replace(true) {
            runtime.sleep_millis(10).await;
        }
        Self(runtime)
    }
}

impl Drop for Lock {
    fn drop(&mut self) {
        self.0.is_locked.set(false);
    }
}
