//! The one thread that talks to the board, so that requests cannot interleave.

use std::sync::mpsc::{self, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use barelcd_web::HttpError;
use tokio::sync::oneshot;

use super::board::BoardClient;
use crate::remote::error::LinkError;

const MAX_WAITING: usize = 64;

type Job = Box<dyn FnOnce(&mut BoardClient) + Send>;

#[derive(Clone)]
pub struct Worker(SyncSender<Job>);

impl Worker {
    /// The thread ends once every clone of the worker is dropped.
    pub fn start(mut board: BoardClient) -> (Self, JoinHandle<()>) {
        let (sender, jobs) = mpsc::sync_channel::<Job>(MAX_WAITING);
        let thread = thread::spawn(move || {
            while let Ok(job) = board.shared.next(&jobs, Duration::MAX) {
                job(&mut board);
            }
        });
        (Self(sender), thread)
    }

    pub async fn run<T: Send + 'static>(
        self,
        job: impl FnOnce(&mut BoardClient, Instant) -> Result<T, LinkError> + Send + 'static,
    ) -> Result<T, HttpError> {
        let (sender, result) = oneshot::channel();
        let asked = Instant::now();
        let queued = self.0.try_send(Box::new(move |board| {
            // A client that gave up does not expect the panel to change later.
            if !sender.is_closed() {
                let _ = sender.send(job(board, asked));
            }
        }));
        queued.map_err(|_| {
            let cause = format!("{MAX_WAITING} requests are waiting for the board; try again");
            HttpError::new(429, cause)
        })?;
        let stopped = |_| HttpError::new(500, "lcdctl is stopping");
        result.await.map_err(stopped)?.map_err(|error| match error {
            LinkError::CommandRejected(cause) => HttpError::invalid(cause),
            error => HttpError::new(503, error),
        })
    }
}
