//! These are the methods that other crates use, such as the network and the HDMI monitor.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use barelcd::{Clock, Screen};
use barelcd_protocol::{Access, Cause, Reply, Request};

use super::App;
use crate::board::{Board, Received};
use crate::console::Console;
use crate::display::RemoteInput;
use crate::settings::{Problem, Settings};
use crate::wait::{Outcome, TypedOutcome, Wait};

/// Twice the slowest panel's start-up. Input that never pauses can keep a panel behind for longer.
const FIRST_TEXT_TIMEOUT: Duration = Duration::from_secs(1);

/// After a call that changes something, [`App::poll`] is due at once.
impl<B: Board> App<B> {
    /// A console for one more connection, at its prompt.
    pub fn connect(&self, access: Access) -> Console {
        let mut console = Console::new(access, self.diagnostics.log().end());
        console.prompt();
        console
    }

    /// Gives `console` input up to the end of one line, and returns how many bytes it took. Call
    /// after each [`App::poll`], with input or without, unless its output is backing up.
    pub fn feed_console(&mut self, console: &mut Console, input: &[u8]) -> usize {
        self.update_time();
        console.poll(self.diagnostics.log(), |wait| self.resume(wait));
        if console.is_waiting() {
            return 0;
        }
        let mut lines = input.split_inclusive(|byte| b"\r\n".contains(byte));
        let bytes = lines.next().unwrap_or_default();
        for &byte in bytes {
            if let Some(line) = console.feed(Received::Byte(byte)) {
                console.respond(self.run_console_line(line, false));
            }
        }
        bytes.len()
    }

    /// Executes one request, for a connection that is allowed `access`.
    pub fn submit(&mut self, request: &Request, access: Access) -> Result<Outcome, Cause> {
        Ok(match self.run(request, access)? {
            TypedOutcome::Done(reply) => Outcome::Done(reply.into_reply()),
            TypedOutcome::Waiting(wait) => Outcome::Waiting(wait),
        })
    }

    /// [`App::submit`], with a typed reply.
    #[doc(hidden)]
    pub fn run(&mut self, request: &Request, access: Access) -> Result<TypedOutcome, Cause> {
        self.update_time();
        let outcome = self.try_request(request, access);
        outcome.map_err(|cause| self.hide_secrets(request.line(), access, cause))
    }

    fn try_request(&mut self, request: &Request, access: Access) -> Result<TypedOutcome, Cause> {
        let permit = |spec| self.check_allowed(spec, access);
        let Some(command) = request.command(self.display.geometry(), &permit)? else {
            return Ok(Reply::DONE.into());
        };
        Ok(match self.execute(command)? {
            TypedOutcome::Done(reply) => TypedOutcome::Done(request.amend_typed(reply)),
            waiting => waiting,
        })
    }

    /// The reply that `wait` stands for, once it is ready. Call after each [`App::poll`].
    pub fn resume(&self, wait: &mut Wait) -> Option<Result<Reply, Cause>> {
        wait.resume(&self.panel, &self.display, &self.saved.jobs)
    }

    /// What the panel should show, with any notice or page.
    pub fn visible_screen(&self) -> &Screen {
        self.display.visible_screen()
    }

    /// Whether the panel shows all that is drawn, or has had enough time to. Whatever can be put
    /// off at boot waits for this.
    pub fn has_shown_first_text(&self) -> bool {
        !self.panel.is_driven()
            || self.panel.faults().bus().is_some()
            || self.painted_at().is_some()
            || self.diagnostics.uptime(self.now) > FIRST_TEXT_TIMEOUT
    }

    /// Sets the wall clock: at the instant `at`, the time since 1970 in UTC was `unix`.
    #[doc(hidden)]
    pub fn set_time(
        &mut self,
        unix: Duration,
        at: barelcd::Instant,
        source: crate::time::TimeSource,
    ) {
        self.update_time();
        self.display.set_wall_clock(unix, at, source);
    }

    /// Returns the time since 1970 in UTC as of the last poll, if it is known.
    #[doc(hidden)]
    pub fn unix_time(&self) -> Option<Duration> {
        self.display.wall_clock().unix(self.now)
    }

    /// Sets what `{ip}` shows in live text.
    #[doc(hidden)]
    pub fn set_ip_address(&mut self, address: Option<core::net::Ipv4Addr>) {
        self.saved.has_had_address |= address.is_some();
        self.display.set_ip_address(address);
    }

    /// Passes on what the LCDproc client has done, whose screen is one of the pages.
    #[doc(hidden)]
    pub fn remote_page(&mut self, input: RemoteInput) {
        self.update_time();
        self.display.feed_remote(input);
    }

    /// The oldest button that was pressed while that page showed, as an index into `lcd.buttons`.
    #[doc(hidden)]
    pub fn take_remote_key(&mut self) -> Option<u8> {
        self.display.take_remote_key()
    }

    /// The console commands that rebuild the display's lasting state.
    #[doc(hidden)]
    pub fn display_commands(&self) -> Vec<String> {
        self.display.startup_commands()
    }

    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// Why the panel cannot be reached just now, or which of its lines reads back wrong.
    pub fn bus_fault(&self) -> Option<&Cause> {
        let faults = self.panel.faults();
        faults.bus().or(faults.line())
    }

    /// Sends every console a log line.
    pub fn log(&mut self, line: fmt::Arguments<'_>) {
        self.diagnostics.log_mut().add(line);
    }

    /// Sets a line of `status`.
    pub fn report(&mut self, name: &'static str, value: fmt::Arguments<'_>) {
        self.diagnostics.set_report(name, value.to_string());
    }

    /// All that [`App::report`] has set.
    pub fn reports(&self) -> &[(&'static str, String)] {
        self.diagnostics.reports()
    }

    /// Whether the text of [`App::announce`] is still up.
    pub fn is_announcing(&self) -> bool {
        self.display.is_announcing()
    }

    /// Shows `text` over the screen until the next drawing command. `None` removes it.
    pub fn announce(&mut self, text: Option<&str>) {
        if text.is_some() {
            self.display.set_time(self.clock.now());
        }
        self.display.announce(text);
    }
}
