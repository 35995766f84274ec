//! The entry point of the crate: a minimal executor for work on the card.

use alloc::boxed::Box;
use alloc::rc::Rc;
use alloc::sync::{Arc, Weak};
use alloc::vec::Vec;
use core::any::Any;
use core::cell::RefCell;
use core::marker::PhantomData;
use core::pin::Pin;
use core::time::Duration;

use crate::runtime::{Lock, Runtime};
use crate::{Error, Files, Host};

/// The result of [`Storage::poll`].
#[derive(Debug, PartialEq, Eq)]
pub enum Progress<T> {
    /// Poll again after this time.
    Pending(Duration),
    /// The task has ended, and must not be polled again.
    Done(Result<T, Error>),
}

/// A handle to work on the card. Dropping it early leaves the card as a power cut would: with every
/// file whole. The work itself stays in the [`Storage`], so that the handle's owner can be `Send` and `Sync`.
#[must_use = "a task does nothing until it is polled"]
pub struct Task<T> {
    identity: Arc<()>,
    output: PhantomData<fn() -> T>,
}

type JobFuture = dyn Future<Output = Result<Box<dyn Any>, Error>>;

struct Job {
    task: Weak<()>,
    future: Pin<Box<JobFuture>>,
}

/// A handle to the board's SD card slot. It touches no register until one of its tasks is polled.
#[derive(Clone)]
pub struct Storage {
    runtime: Rc<Runtime>,
    jobs: Rc<RefCell<Vec<Job>>>,
}

impl Storage {
    pub fn new(host: impl Host + 'static) -> Self {
        Self {
            runtime: Rc::new(Runtime::new(Box::new(host))),
            jobs: Rc::default(),
        }
    }

    /// Makes a task that waits for any other to end, mounts the card, and runs `job`.
    ///
    /// Each task initializes the card again, since it may have been exchanged or edited meanwhile.
    pub fn spawn<T: 'static>(
        &self,
        job: impl AsyncFnOnce(&mut Files) -> Result<T, Error> + 'static,
    ) -> Task<T> {
        let (runtime, identity) = (self.runtime.clone(), Arc::new(()));
        let future = Box::pin(async move {
            let mut files = Files::mount(Lock::acquire(runtime).await).await?;
            Ok(Box::new(job(&mut files).await?) as Box<dyn Any>)
        });
        self.remove_dropped_jobs();
        let task = Arc::downgrade(&identity);
        self.jobs.borrow_mut().push(Job { task, future });
        Task {
            identity,
            output: PhantomData,
        }
    }

    /// Runs `task` for about half a millisecond at most.
    ///
    /// # Panics
    ///
    /// If the task has ended, or is of another `Storage`.
    pub fn poll<T: 'static>(&self, task: &mut Task<T>) -> Progress<T> {
        self.remove_dropped_jobs();
        let jobs = &mut *self.jobs.borrow_mut();
        let is_wanted = |job: &Job| job.task.as_ptr() == Arc::as_ptr(&task.identity);
        let index = jobs
            .iter()
            .position(is_wanted)
            .expect("the task is running");
        match self.runtime.run_slice(jobs[index].future.as_mut()) {
            Err(wait) => Progress::Pending(wait),
            Ok(result) => {
                jobs.remove(index);
                Progress::Done(result.map(|any| *any.downcast().expect("the task has this type")))
            }
        }
    }

    fn remove_dropped_jobs(&self) {
        self.jobs
            .borrow_mut()
            .retain(|job| job.task.strong_count() > 0);
    }
}
