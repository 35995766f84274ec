//! The entry point of the crate.

use alloc::boxed::Box;
use alloc::rc::Rc;

use crate::task::{Lock, Runtime};
use crate::{Error, Files, Host, Task};

/// A handle to the board's SD card slot. It touches no register until one of its tasks is polled.
#[derive(Clone)]
pub struct Storage(Rc<Runtime>);

impl Storage {
    pub fn new(host: impl Host + 'static) -> Self {
        Self(Rc::new(Runtime::new(Box::new(host))))
    }

    /// Makes a task that waits for any other to end, mounts the card, and runs `job`.
    ///
    /// Each task initializes the card again, since it may have been exchanged or edited meanwhile.
    pub fn spawn<T>(
        &self,
        job: impl AsyncFnOnce(&mut Files) -> Result<T, Error> + 'static,
    ) -> Task<T> {
        let runtime = self.0.clone();
        Task {
            runtime: self.0.clone(),
            future: Box::pin(async move {
                let mut files = Files::mount(Lock::acquire(runtime).await).await?;
                job(&mut files).await
            }),
        }
    }
}
