//! Holds the link to the board only while there is work for it, so that programs can share a port.

use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use barelcd_protocol::{Reply, Request};

use super::error::LinkError;
use super::link::ConsoleLink;
use super::serial::BUSY_RETRY;
use crate::target::{Route, Target};

/// After so many exchanges without a pause, the serial port is released for other programs.
const MAX_EXCHANGES: u32 = 50;
/// A serial port stays open this long after an exchange, in case more work follows.
const SERIAL_GRACE: Duration = Duration::from_millis(3);
/// A TCP connection blocks nobody, but the board has only a few, and ends one that is idle.
const GRACE: Duration = Duration::from_millis(500);
const TIME_INTERVAL: Duration = Duration::from_secs(60);

pub struct SharedLink {
    target: Target,
    link: Option<ConsoleLink>,
    exchanges: u32,
    idle_since: Instant,
    /// The port stays closed until then, for other programs to use.
    reopen_at: Instant,
    /// When the board is next given this computer's time, if it ever is.
    time_due: Option<Instant>,
}

impl SharedLink {
    /// Opens nothing yet.
    pub fn new(target: &Target) -> Self {
        Self {
            target: target.clone(),
            link: None,
            exchanges: 0,
            idle_since: Instant::now(),
            reopen_at: Instant::now(),
            time_due: None,
        }
    }

    /// Creates a link for a long-running program, which keeps the board's clock set.
    pub fn keeping_time(target: &Target) -> Self {
        let mut link = Self::new(target);
        link.resend_time();
        link
    }

    /// Sets the board's clock before the next exchange, and from then on about once a minute.
    pub fn resend_time(&mut self) {
        self.time_due = Some(Instant::now());
    }

    fn send_time_if_due(&mut self, link: &mut ConsoleLink) -> Result<(), LinkError> {
        if self.time_due.is_none_or(|due| due > Instant::now()) {
            return Ok(());
        }
        let Ok(request) = Request::typed(&crate::host_time::auto_command()) else {
            return Ok(());
        };
        self.time_due = match link.send_request(&request) {
            Ok(_) => Some(Instant::now() + TIME_INTERVAL),
            // Older firmware has no such command.
            Err(LinkError::CommandRejected(_)) => None,
            Err(error) => return Err(error),
        };
        Ok(())
    }

    pub fn send_request(&mut self, request: &Request) -> Result<Reply, LinkError> {
        self.with(|link| link.send_request(request))
    }

    /// Opens the link if need be. After an error, the next call opens it again.
    pub fn with<T>(
        &mut self,
        exchange: impl FnOnce(&mut ConsoleLink) -> Result<T, LinkError>,
    ) -> Result<T, LinkError> {
        if self.exchanges >= MAX_EXCHANGES {
            self.release_port();
        }
        let mut link = match self.link.take() {
            Some(link) => link,
            None => {
                thread::sleep(self.reopen_at.saturating_duration_since(Instant::now()));
                self.exchanges = 0;
                ConsoleLink::open(&self.target)?
            }
        };
        let result = self
            .send_time_if_due(&mut link)
            .and_then(|()| exchange(&mut link));
        let is_usable = match result {
            Ok(_) | Err(LinkError::CommandRejected(_)) => true,
            // Dropping the link would end QEMU. Keeping it shows the restart, as on a real board.
            Err(LinkError::Crashed(_) | LinkError::Restarted) => {
                self.target.route() == Route::Emulator
            }
            Err(_) => false,
        };
        self.link = is_usable.then_some(link);
        self.exchanges = self.exchanges.saturating_add(1);
        self.idle_since = Instant::now();
        result
    }

    /// Closes a serial port for long enough that a waiting program finds it free.
    pub fn release_port(&mut self) {
        if self.target.route() == Route::Serial && self.link.take().is_some() {
            self.reopen_at = Instant::now() + 3 * BUSY_RETRY;
        }
    }

    /// Waits for work, and leaves the board to others meanwhile. `Duration::MAX` is no timeout.
    pub fn next<T>(
        &mut self,
        work: &Receiver<T>,
        timeout: Duration,
    ) -> Result<T, RecvTimeoutError> {
        let start = Instant::now();
        let left = || timeout.saturating_sub(start.elapsed());
        let grace = match self.target.route() {
            Route::Serial => SERIAL_GRACE,
            _ => GRACE,
        };
        while self.link.is_some() {
            let rest_of_grace = grace.saturating_sub(self.idle_since.elapsed());
            match work.recv_timeout(rest_of_grace.min(left())) {
                Err(RecvTimeoutError::Timeout) if !left().is_zero() => self.on_idle(),
                result => return result,
            }
        }
        work.recv_timeout(left())
    }

    pub fn sleep(&mut self, time: Duration) {
        let (_sender, nothing) = mpsc::channel::<()>();
        _ = self.next(&nothing, time);
    }

    fn on_idle(&mut self) {
        self.idle_since = Instant::now();
        match (self.target.route(), &mut self.link) {
            // QEMU would stall if its log went unread. The next request finds any error for itself.
            (Route::Emulator, Some(link)) => _ = link.drain_unsolicited(),
            (Route::Serial, _) => self.release_port(),
            _ => self.link = None,
        }
    }
}
