//! The one thread that talks to the board, so that requests cannot interleave.

use std::sync::mpsc::{self, RecvTimeoutError, SyncSender};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use axum::http::StatusCode;
use tokio::sync::oneshot;

use super::board::{Board, View};
use super::refusal::Refusal;
use crate::remote::fault::Fault;
use crate::remote::request::Request;

const MAX_WAITING: usize = 64;
const IDLE: Duration = Duration::from_millis(500);

type Job = Box<dyn FnOnce(&mut Board) + Send>;

#[derive(Clone)]
pub struct Worker(SyncSender<Job>);

impl Worker {
    /// The thread ends once every clone of the worker is dropped.
    pub fn start(mut board: Board) -> (Self, JoinHandle<()>) {
        let (sender, jobs) = mpsc::sync_channel::<Job>(MAX_WAITING);
        let thread = thread::spawn(move || {
            loop {
                match jobs.recv_timeout(IDLE) {
                    Ok(job) => job(&mut board),
                    Err(RecvTimeoutError::Timeout) => board.idle(),
                    Err(RecvTimeoutError::Disconnected) => return,
                }
            }
        });
        (Self(sender), thread)
    }

    pub async fn look(self) -> Result<View, Refusal> {
        self.run(Board::look).await
    }

    pub async fn send(self, request: Request) -> Result<Vec<String>, Refusal> {
        self.run(move |board, asked| board.send(&request, asked))
            .await
    }

    async fn run<T: Send + 'static>(
        self,
        job: impl FnOnce(&mut Board, Instant) -> Result<T, Fault> + Send + 'static,
    ) -> Result<T, Refusal> {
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
            Refusal::new(StatusCode::TOO_MANY_REQUESTS, cause)
        })?;
        let stopped = |_| Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "lcdctl is stopping");
        Ok(result.await.map_err(stopped)??)
    }
}
