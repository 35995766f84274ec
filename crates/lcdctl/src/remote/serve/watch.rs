//! Answers requests for the board's state, and holds a long poll until that state changes.
//!
//! A console does not announce changes, so the board is polled for as long as a page waits.

use std::time::{Duration, Instant};

use barelcd_protocol::{PageEntry, Reply, Request, Status, state};
use barelcd_web::{BoardState, HttpError, MAX_WATCH_TIME, Response, StateRequest};

use super::board::BoardClient;
use super::worker::Worker;
use crate::remote::error::LinkError;

/// Most of these polls find the worker's cached screenshot.
const POLL_INTERVAL: Duration = Duration::from_millis(25);
const MIN_CACHE_TIME: Duration = Duration::from_millis(500);
/// A long reply on a slow line is cached this many times as long as it took to read.
const CACHE_FACTOR: u32 = 4;

pub async fn respond(
    request: StateRequest,
    worker: Worker,
    has_token: bool,
) -> Result<Response, HttpError> {
    let start = Instant::now();
    loop {
        match worker.clone().run(read).await {
            Ok(state) if request.waits_on(&state) && start.elapsed() < MAX_WATCH_TIME => {
                tokio::time::sleep(POLL_INTERVAL).await;
            }
            state => return request.respond(state.as_ref().map_err(Clone::clone), has_token),
        }
    }
}

/// The last reply to `state`.
#[derive(Default)]
pub struct StateCache {
    /// With the time until which it is used.
    lines: Option<(Status, Instant)>,
    /// A firmware version that lacks the command, and would count each attempt as an error.
    unsupported_version: Option<String>,
}

impl StateCache {
    pub fn invalidate(&mut self) {
        self.lines = None;
    }
}

fn read(board: &mut BoardClient, asked: Instant) -> Result<BoardState, LinkError> {
    let view = board.screenshot(asked)?.view;
    let (start, cached) = (Instant::now(), board.state.lines.take());
    let (lines, expires) = match cached.filter(|(_, expires)| start < *expires) {
        Some(cached) => cached,
        None => {
            let lines = read_lines(board, &view.status.version, asked)?;
            let cache_time = MIN_CACHE_TIME.max(CACHE_FACTOR * start.elapsed());
            (lines, Instant::now() + cache_time)
        }
    };
    board.state.lines = Some((lines.clone(), expires));
    Ok(BoardState::new(view, lines))
}

fn read_lines(board: &mut BoardClient, version: &str, asked: Instant) -> Result<Status, LinkError> {
    // The screen has just been read, so other programs get the port first.
    board.shared.release_port();
    if board.state.unsupported_version.as_deref() != Some(version) {
        match board.send_request(&Request::state(), asked) {
            Ok(Reply::Status(lines)) => return Ok(lines),
            Ok(_) | Err(LinkError::CommandRejected(_)) => {}
            Err(error) => return Err(error),
        }
        board.state.unsupported_version = Some(version.into());
    }
    match board.send_request(&Request::pages(), asked) {
        Ok(Reply::Pages(pages)) => Ok(page_lines(&pages)),
        Ok(_) | Err(LinkError::CommandRejected(_)) => Ok(Status::default()),
        Err(error) => Err(error),
    }
}

/// Older firmware lists its pages, but not their text.
fn page_lines(pages: &[PageEntry]) -> Status {
    let mut lines = Status::default();
    for page in pages {
        let (name, seconds) = (&page.name, page.turn.as_secs_f64());
        lines.add(state::PAGE, &format_args!("{name} --for {seconds}"));
        if page.is_showing {
            lines.add(state::SHOWING, name);
        }
    }
    lines
}
