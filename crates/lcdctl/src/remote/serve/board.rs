//! The server's client of a board that may be unplugged, restarted or shared at any time.
//!
//! Nothing is sent unless a request asks for it, so an unwatched server leaves the port alone.

use std::time::{Duration, Instant};

use barelcd_protocol::{Reply, Request, StatusReport};

use super::watch::StateCache;
use crate::remote::error::LinkError;
use crate::remote::link::ConsoleLink;
use crate::remote::restart::RestartDetector;
use crate::remote::screen::Screenshot;
use crate::remote::shared_link::SharedLink;
use crate::target::{Route, Target};

/// A screenshot is cached this long, so that all open pages share it.
const MAX_SCREEN_AGE: Duration = Duration::from_millis(50);
const MAX_STATUS_AGE: Duration = Duration::from_secs(1);
/// A Matrix Orbital client takes the port back after each handshake, and our next command lands
/// on its screen. The symptom is a console that times out, yet answers the very next handshake
/// and has not restarted. This many such dropouts in quick succession stop the live picture.
const MAX_DROPOUTS: usize = 2;
const DROPOUT_WINDOW: Duration = Duration::from_secs(30);

pub struct BoardClient {
    target: Target,
    pub shared: SharedLink,
    pub state: StateCache,
    /// Why the last attempt failed, and when it ended.
    error: Option<(LinkError, Instant)>,
    screenshot: Option<(Screenshot, Instant)>,
    status: Option<(StatusReport, Instant)>,
    restart_detector: RestartDetector,
    restarts: u64,
    has_shown: bool,
    timed_out: bool,
    dropouts: Vec<Instant>,
}

impl BoardClient {
    pub fn new(target: Target) -> Self {
        Self {
            shared: SharedLink::keeping_time(&target),
            state: StateCache::default(),
            target,
            error: None,
            screenshot: None,
            status: None,
            restart_detector: RestartDetector::default(),
            restarts: 0,
            has_shown: false,
            timed_out: false,
            dropouts: Vec::new(),
        }
    }

    /// Reads the screen, which changes nothing on the board.
    pub fn screenshot(&mut self, asked: Instant) -> Result<Screenshot, LinkError> {
        if self.dropouts.len() >= MAX_DROPOUTS {
            return Err(LinkError::PortContended);
        }
        if let Some(screenshot) = fresh(&self.screenshot, MAX_SCREEN_AGE) {
            return Ok(screenshot);
        }
        let status = self.status(asked)?;
        let mut screenshot = self.with_link(asked, |link| Screenshot::take(link, status))?;
        screenshot.view.restarts = self.restarts;
        self.screenshot = Some((screenshot.clone(), Instant::now()));
        self.has_shown = true;
        Ok(screenshot)
    }

    /// Runs a command that only reads.
    pub fn send_request(&mut self, request: &Request, asked: Instant) -> Result<Reply, LinkError> {
        self.with_link(asked, |link| link.send_request(request))
    }

    /// Draws with `send`, and returns once the panel shows the result.
    pub fn draw(
        &mut self,
        send: impl FnOnce(&mut ConsoleLink) -> Result<Reply, LinkError>,
        asked: Instant,
    ) -> Result<Reply, LinkError> {
        self.dropouts.clear();
        self.timed_out = false;
        self.invalidate_caches();
        self.with_link(asked, |link| {
            let reply = send(link)?;
            match link.send_request(&Request::sync()) {
                // The command has been taken, so a panel that cannot be reached is no error of it.
                Err(LinkError::CommandRejected(cause)) => Ok(reply.not_shown_yet(cause)),
                result => result.map(|_| reply),
            }
        })
    }

    fn status(&mut self, asked: Instant) -> Result<StatusReport, LinkError> {
        if let Some(status) = fresh(&self.status, MAX_STATUS_AGE) {
            return Ok(status);
        }
        let (status, booted) =
            self.with_link(asked, |link| Ok((link.status()?, link.take_booted())))?;
        if self
            .restart_detector
            .detect_restart(&status, booted, &self.target)
        {
            self.restarts += 1;
            self.shared.resend_time();
            self.dropouts.clear();
        }
        self.status = Some((status.clone(), Instant::now()));
        // This reply and the next are both long, so other programs get the port in between.
        self.shared.release_port();
        Ok(status)
    }

    fn with_link<T>(
        &mut self,
        asked: Instant,
        exchange: impl FnOnce(&mut ConsoleLink) -> Result<T, LinkError>,
    ) -> Result<T, LinkError> {
        // Requests that queued up behind a failing attempt share its result, not its wait.
        if let Some((error, _)) = self.error.as_ref().filter(|(_, ended)| asked < *ended) {
            return Err(error.clone());
        }
        let timed_out = std::mem::take(&mut self.timed_out);
        let mut had_handshake = false;
        let result = self.shared.with(|link| {
            had_handshake = true;
            exchange(link)
        });
        if timed_out && had_handshake {
            self.count_dropout();
        }
        match &result {
            Ok(_) | Err(LinkError::CommandRejected(_)) => {
                if self.error.take().is_some() {
                    eprintln!("lcdctl: the board answers");
                }
            }
            Err(error) => {
                self.record_error(error);
                let is_serial = self.target.route() == Route::Serial;
                self.timed_out = *error == LinkError::NoResponse && had_handshake && is_serial;
            }
        }
        result
    }

    pub fn invalidate_caches(&mut self) {
        (self.screenshot, self.status) = (None, None);
        self.state.invalidate();
    }

    fn record_error(&mut self, error: &LinkError) {
        let is_new = self.error.as_ref().is_none_or(|(known, _)| {
            std::mem::discriminant(known) != std::mem::discriminant(error)
        });
        // A QEMU that never gave a picture ends the program, which says why.
        if is_new && (self.target.qemu.is_none() || self.has_shown) {
            eprintln!("lcdctl: {error}");
        }
        self.error = Some((error.clone(), Instant::now()));
        self.invalidate_caches();
    }

    fn count_dropout(&mut self) {
        let window = DROPOUT_WINDOW + 2 * Duration::from_secs(self.target.timeout.into());
        self.dropouts.retain(|at| at.elapsed() < window);
        self.dropouts.push(Instant::now());
    }
}

fn fresh<T: Clone>(cached: &Option<(T, Instant)>, age: Duration) -> Option<T> {
    let (value, _) = cached.as_ref().filter(|(_, at)| at.elapsed() < age)?;
    Some(value.clone())
}
