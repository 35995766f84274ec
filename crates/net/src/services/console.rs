//! The TCP console. No command runs until the connection's first line has been checked.

use alloc::boxed::Box;
use alloc::vec::Vec;

use barelcd::Instant;
use barelcd_app::Console;
use barelcd_protocol::framing::{PROMPT, write_reply};
use barelcd_protocol::limits::{CONSOLE_PORT, MAX_LINE};
use barelcd_protocol::{Access, Cause, Reply, cause};

use crate::tcp::{
    ConnectionAction, ConnectionContext, Handler, RATE_LIMIT_CAUSE, Socket, TcpService, Timeouts,
    receive,
};

pub const SERVICE: TcpService = TcpService {
    port: CONSOLE_PORT,
    open: |cx| {
        let greeting = cx.guard.token.as_ref().map_or(PROMPT, |_| "");
        Box::new(ConsoleConnection {
            output: greeting.into(),
            last_input: cx.now,
            last_output: cx.now,
            ..ConsoleConnection::default()
        })
    },
};

const MAX_CONSOLES: usize = 8;
/// A whole line, with its end.
const MAX_INPUT: usize = MAX_LINE + 2;

const AUTH_TIMEOUTS: Timeouts = Timeouts::new(20, 1000);
const FIRST_LINE_TIMEOUTS: Timeouts = Timeouts::new(600, 1000);
/// Consoles have their own limit, so an idle one never keeps an HTTP client out.
const IDLE_TIMEOUTS: Timeouts = Timeouts::new(600, 600_000);
const SEND_TIMEOUTS: Timeouts = Timeouts::new(30, 3000);

#[derive(Default)]
struct ConsoleConnection {
    console: Option<Box<Console>>,
    input: Vec<u8>,
    output: Vec<u8>,
    last_input: Instant,
    /// When the output last moved, or was empty.
    last_output: Instant,
    /// When to send the output and close.
    close_at: Option<Instant>,
    /// Whether a line has begun and not ended.
    has_partial_line: bool,
    /// The `auth` line ended in CR, and the LF that may follow is not the console's.
    skips_line_feed: bool,
}

impl Handler for ConsoleConnection {
    fn is_console(&self) -> bool {
        self.console.is_some()
    }

    fn memory(&self) -> usize {
        self.output.capacity()
    }

    fn poll(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) -> ConnectionAction {
        if self.output.is_empty() && self.close_at.is_none() {
            self.last_output = cx.now;
            if receive(socket, &mut self.input, MAX_INPUT) && self.is_console() {
                self.last_input = cx.now;
            }
            let result = match self.console {
                Some(_) => self.run_line(socket, cx),
                None => self.read_first_line(socket, cx),
            };
            if let Err(cause) = result {
                write_reply(&Err(cause), &mut self.output);
                self.close_at.get_or_insert(cx.now);
            }
        }
        if self.close_at.is_some_and(|time| !cx.has_passed(time)) {
            self.last_output = cx.now;
            return ConnectionAction::Keep;
        }
        if !self.output.is_empty()
            && let Ok(count @ 1..) = socket.send_slice(&self.output)
        {
            self.output = self.output[count..].into();
            self.last_output = cx.now;
            cx.poll_again();
        }
        match self.output.is_empty() {
            true if self.close_at.is_some() => ConnectionAction::Close,
            false if cx.has_timed_out(SEND_TIMEOUTS, self.last_output) => ConnectionAction::Reset,
            _ => ConnectionAction::Keep,
        }
    }
}

impl ConsoleConnection {
    /// Checks the token, and opens the console.
    fn read_first_line(
        &mut self,
        socket: &Socket,
        cx: &mut ConnectionContext<'_>,
    ) -> Result<(), Cause> {
        let token = cx.guard.token.as_ref();
        let timeouts = token.map_or(FIRST_LINE_TIMEOUTS, |_| AUTH_TIMEOUTS);
        if cx.has_timed_out(timeouts, self.last_input) {
            return Err(
                match self.input.iter().any(is_line_end) && token.is_some() {
                    true => cause!("{RATE_LIMIT_CAUSE}"),
                    false => cause!("no first line came in time"),
                },
            );
        }
        let Some(end) = self.input.iter().position(is_line_end) else {
            self.has_partial_line = !self.input.is_empty();
            return match self.input.len() {
                MAX_INPUT => Err(cause!("the line is longer than {MAX_LINE} bytes")),
                _ => self.close_at_end_of_input(socket, cx),
            };
        };
        let line = &self.input[..end];
        if is_from_browser(line) {
            return Err(cause!("this port is the console; the page is on port 80"));
        }
        let offered = offered_token(line);
        if let Some(token) = token {
            let offered = offered
                .ok_or_else(|| cause!("this console needs its token; send auth TOKEN first"))?;
            if cx.is_rate_limited() {
                return Ok(());
            } else if !token.matches(offered) {
                self.close_at = Some(cx.rate_limiter.record_failure(cx.peer, offered, cx.now));
                return Err(cause!("wrong token"));
            }
        }
        if cx.open_consoles == MAX_CONSOLES {
            return Err(cause!("all {MAX_CONSOLES} consoles are in use; close one"));
        }
        cx.open_consoles += 1;
        cx.app.confirm_network();
        let mut console = cx
            .app
            .connect(token.map_or(Access::Draw, |_| Access::Manage));
        // The user's own terminal echoes, since there is no Telnet negotiation.
        console.echoes = false;
        console.output.clear();
        if offered.is_some() {
            self.skips_line_feed = self.input[end] == b'\r';
            self.input.drain(..=end);
            write_reply(&Ok(Reply::DONE), &mut self.output);
            self.output.extend_from_slice(PROMPT.as_bytes());
        }
        (self.console, self.has_partial_line) = (Some(Box::new(console)), false);
        self.last_input = cx.now;
        cx.poll_again();
        Ok(())
    }

    /// Passes at most one line to the app, and collects its output.
    fn run_line(&mut self, socket: &Socket, cx: &mut ConnectionContext<'_>) -> Result<(), Cause> {
        let Some(console) = self.console.as_mut().filter(|_| cx.has_memory(0)) else {
            return Ok(());
        };
        if !self.input.is_empty()
            && core::mem::take(&mut self.skips_line_feed)
            && self.input[0] == b'\n'
        {
            self.input.remove(0);
        }
        let may_run = !self.input.is_empty() && !console.is_waiting() && cx.claim_app();
        let taken = cx
            .app
            .feed_console(console, if may_run { &self.input } else { &[] });
        if let Some(last) = self.input.drain(..taken).next_back() {
            self.has_partial_line = !is_line_end(&last);
        }
        self.output = core::mem::take(&mut console.output);
        console.forget_history();
        if console.is_waiting() || !self.input.is_empty() {
            Ok(())
        } else if cx.has_timed_out(IDLE_TIMEOUTS, self.last_input) {
            let minutes = IDLE_TIMEOUTS.normal.as_secs() / 60;
            Err(cause!("nothing came for {minutes} minutes; connect again"))
        } else {
            self.close_at_end_of_input(socket, cx)
        }
    }

    /// Closes the connection if the client has closed its side.
    fn close_at_end_of_input(
        &mut self,
        socket: &Socket,
        cx: &ConnectionContext<'_>,
    ) -> Result<(), Cause> {
        if socket.may_recv() {
            return Ok(());
        }
        self.close_at = Some(cx.now);
        match self.has_partial_line {
            true => Err(cause!("the last line has no end, so it was not run")),
            false => Ok(()),
        }
    }
}

fn is_line_end(byte: &u8) -> bool {
    b"\r\n".contains(byte)
}

fn offered_token(line: &[u8]) -> Option<&str> {
    let line = str::from_utf8(line).ok()?;
    let line = line.trim_start_matches('\u{FEFF}').trim_ascii();
    let (word, token) = line.split_once([' ', '\t']).unwrap_or((line, ""));
    word.eq_ignore_ascii_case("auth")
        .then(|| token.trim_ascii())
}

/// Any web page can make a browser send here, with lines of the page's choosing further on. It starts
/// with an HTTP request line, or with the binary header of TLS or STUN.
fn is_from_browser(first_line: &[u8]) -> bool {
    const TLS_HANDSHAKE: u8 = 0x16;
    let mut words = first_line.split(|&byte| byte == b' ');
    let is_http = words
        .nth(2)
        .is_some_and(|word| word.starts_with(b"HTTP/1."));
    let is_binary = matches!(first_line.first(), Some(0..=2 | &TLS_HANDSHAKE));
    is_binary || is_http && words.next().is_none()
}
