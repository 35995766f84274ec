//! The link to the firmware's console: it sends one request, then reads its reply.

mod loading;

use std::collections::VecDeque;
use std::thread;
use std::time::{Duration, Instant};

use barelcd_protocol::framing::{END_OF_BATCH, OutputLine, OutputParser};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Cause, Remark, Reply, Request, StatusReport, Token};
use barelcd_sim::VisibleScreen;

use super::error::LinkError;
use super::serial::SerialTransport;
use super::tcp::TcpTransport;
use super::transport::Transport;
use crate::target::{Route, Target};

/// Leaves the Matrix Orbital protocol, then discards any half-typed line and leaves `raw` mode.
const ENTER_CONSOLE_MODE: &[u8] = b"\x18\x18\x18\r\x03";
/// Longer than the firmware's 250 ms timeout for an incomplete Matrix Orbital command.
const HANDSHAKE_INTERVAL: Duration = Duration::from_millis(400);
/// This is short, so that a ping lost during a restart is retried.
const PING_TIMEOUT: Duration = Duration::from_secs(5);
/// This is long, because QEMU can be slow on a busy host.
const QEMU_TIMEOUT: Duration = Duration::from_secs(60);
/// `timetest` prints nothing while it shows up to 75 screens.
const SLOW_COMMAND_TIMEOUT: Duration = Duration::from_secs(120);
/// The Pi's own boot firmware takes a few seconds first.
const RESTART_TIMEOUT: Duration = Duration::from_secs(10);
/// This allows time for a restart, Ethernet link-up and DHCP.
const RECONNECT_TIMEOUT: Duration = Duration::from_secs(60);
const RECONNECT_INTERVAL: Duration = Duration::from_secs(1);
/// The estimated bytes of one handshake, for calculating timeouts.
const HANDSHAKE_BYTES: usize = 100;
/// A small program answers Ctrl-C with this, and its name.
const PROGRAM_BANNER: &[u8] = b"# barelcd program ";
const MAX_REPLY_LINES: usize = 4096;
const MAX_DIAGNOSTIC_BYTES: usize = 4096;

pub struct ConsoleLink {
    transport: Box<dyn Transport>,
    parser: OutputParser,
    unread: VecDeque<OutputLine>,
    timeout: Duration,
}

impl ConsoleLink {
    /// Opens the port or boots QEMU, and brings the console to its prompt.
    pub fn open(target: &Target) -> Result<Self, LinkError> {
        let timeout = Duration::from_secs(target.timeout.into());
        #[cfg(unix)]
        if let Some(image) = &target.qemu {
            let emulator = super::emulated::boot(target)?;
            let link = Self::connect_with_handshake(emulator, timeout.max(QEMU_TIMEOUT));
            return link.map_err(|error| error.in_emulator(image));
        }
        if let Route::Network(address) = target.route() {
            let mut link = Self::new(Box::new(TcpTransport::connect(address, timeout)?), timeout);
            let token = target.token.as_deref().filter(|token| !token.is_empty());
            return link.log_in(token).map(|()| link);
        }
        let port = SerialTransport::open(target.port.as_deref(), target.baud, timeout)?;
        Self::connect_with_handshake(Box::new(port), timeout)
    }

    fn new(transport: Box<dyn Transport>, timeout: Duration) -> Self {
        Self {
            transport,
            parser: OutputParser::default(),
            unread: VecDeque::new(),
            timeout,
        }
    }

    fn connect_with_handshake(
        transport: Box<dyn Transport>,
        timeout: Duration,
    ) -> Result<Self, LinkError> {
        let mut link = Self::new(transport, timeout);
        link.handshake().map(|()| link)
    }

    /// A new connection has a console of its own, so it needs no handshake.
    fn log_in(&mut self, token: Option<&str>) -> Result<(), LinkError> {
        let with_token = |token| Token::new(token).and(Request::typed(&format!("auth {token}")));
        let request = token.map_or_else(|| Request::typed("ping"), with_token);
        let request = request.map_err(|cause| LinkError::Network(cause.to_string()))?;
        let cause = match self.send_request(&request) {
            Ok(_) => return Ok(()),
            Err(LinkError::CommandRejected(cause)) if cause.contains("token") => {
                format!("the board says: {cause}. Give its token in LCDCTL_TOKEN or --token")
            }
            Err(error) => error.to_string(),
        };
        // The peer may have echoed the token.
        let redacted = token.map(|token| cause.replace(token, "TOKEN"));
        Err(LinkError::Network(redacted.unwrap_or(cause)))
    }

    /// Returns now + `wait` + the transmission time of `bytes`.
    fn deadline(&self, wait: Duration, bytes: usize) -> Instant {
        Instant::now() + wait + self.transport.byte_time() * bytes as u32
    }

    /// Asks for a prompt, then pings. After the pong, no stale reply can be on its way.
    ///
    /// Without a prompt first, the ping could be displayed as text in Matrix Orbital mode.
    fn handshake(&mut self) -> Result<(), LinkError> {
        let deadline = self.deadline(self.timeout, HANDSHAKE_BYTES);
        let mut sample = Vec::new();
        while Instant::now() < deadline {
            self.transport.send(ENTER_CONSOLE_MODE)?;
            let retry = deadline.min(self.deadline(HANDSHAKE_INTERVAL, HANDSHAKE_BYTES));
            while Instant::now() < retry {
                let bytes = self.transport.receive(time_until(retry))?;
                sample.extend(bytes.iter().take(MAX_DIAGNOSTIC_BYTES - sample.len()));
                self.parser.feed(&bytes);
                if sample
                    .windows(PROGRAM_BANNER.len())
                    .any(|text| text == PROGRAM_BANNER)
                {
                    return Err(LinkError::SmallProgram);
                }
                if !bytes.is_empty() && self.parser.is_at_prompt() && self.ping()? {
                    return Ok(());
                }
            }
        }
        Err(diagnose(&sample))
    }

    fn ping(&mut self) -> Result<bool, LinkError> {
        let nonce = format!("{:08x}", getrandom::u32().unwrap_or(std::process::id()));
        // Ctrl-U discards any noise that the board picked up as it started.
        self.transport
            .send(format!("\x15ping {nonce}\r").as_bytes())?;
        let deadline = self.deadline((self.timeout / 2).min(PING_TIMEOUT), HANDSHAKE_BYTES);
        for expected in [OutputLine::Reply(format!("pong {nonce}")), OutputLine::Ok] {
            loop {
                match self.next_line(deadline) {
                    Ok(line) if line == expected => break,
                    Ok(_) => {}
                    Err(LinkError::NoResponse) => return Ok(false),
                    Err(error) => return Err(error),
                }
            }
        }
        Ok(true)
    }

    /// Runs one command and returns its reply.
    pub fn send_request(&mut self, request: &Request) -> Result<Reply, LinkError> {
        self.drain_unsolicited()?;
        let reply = request.read_reply(self.exchange(request)?);
        reply.map_err(|cause| LinkError::Unreadable(cause.to_string()))
    }

    /// Sends one line, and returns the lines before its `ok`.
    fn exchange(&mut self, request: &Request) -> Result<Vec<String>, LinkError> {
        self.transport
            .send(format!("{}\r", request.line()).as_bytes())?;
        let timeout = if request
            .spec()
            .is_some_and(|spec| ["timetest", "save", "forget"].contains(&spec.name()))
        {
            self.timeout.max(SLOW_COMMAND_TIMEOUT)
        } else {
            self.timeout
        };
        // The whole line is echoed before the reply.
        let mut deadline = self.deadline(timeout, request.line().len() + HANDSHAKE_BYTES);
        let mut reply = Vec::new();
        loop {
            match self.next_line(deadline)? {
                OutputLine::Ok => return Ok(reply),
                OutputLine::Error(cause) => return Err(LinkError::CommandRejected(cause)),
                OutputLine::Booted => return self.handshake().and(Err(LinkError::Restarted)),
                OutputLine::Crashed(cause) => return Err(LinkError::Crashed(cause)),
                OutputLine::Reply(line) if reply.len() == MAX_REPLY_LINES => {
                    return Err(LinkError::UnexpectedOutput(line));
                }
                OutputLine::Reply(line) => {
                    reply.push(line);
                    deadline = Instant::now() + timeout;
                }
                OutputLine::Echo | OutputLine::Log => {}
            }
        }
    }

    /// Runs `requests` as one change. An error from the board starts with `line N: `.
    pub fn send_batch(&mut self, requests: &[Request]) -> Result<Reply, LinkError> {
        let unreadable = |cause: Cause| LinkError::Unreadable(cause.to_string());
        self.send_request(&Request::batch())?;
        for request in requests {
            self.exchange(request)?;
        }
        let remarks = self.exchange(&Request::typed(END_OF_BATCH).map_err(unreadable)?)?;
        Ok(Reply::Remarks(
            remarks.into_iter().map(Remark::Note).collect(),
        ))
    }

    /// Provokes a crash. Returns the crash report, or `None` over TCP.
    pub fn crash(
        &mut self,
        request: &Request,
        target: &Target,
    ) -> Result<Option<String>, LinkError> {
        match self.send_request(request) {
            Err(LinkError::Crashed(report)) => return Ok(Some(report)),
            Ok(_) | Err(LinkError::Network(_)) if matches!(target.route(), Route::Network(_)) => {
                return Ok(None);
            }
            answer => answer?,
        };
        let deadline = Instant::now() + self.timeout;
        loop {
            if let OutputLine::Crashed(cause) = self.next_line(deadline)? {
                return Ok(Some(cause));
            }
        }
    }

    /// Restarts the board, and waits for its boot message and then its prompt.
    pub fn reboot(&mut self, target: &Target) -> Result<(), LinkError> {
        match self.send_request(&Request::reboot()) {
            Err(LinkError::Restarted) => return Ok(()),
            Ok(_) | Err(LinkError::Network(_)) if matches!(target.route(), Route::Network(_)) => {
                return Self::reconnect(target).map(|link| *self = link);
            }
            answer => answer?,
        };
        let deadline = Instant::now() + self.timeout + RESTART_TIMEOUT;
        // Under lcd.protocol=matrix-orbital there is no message, and the time runs out.
        while self
            .next_line(deadline)
            .is_ok_and(|line| line != OutputLine::Booted)
        {}
        self.handshake()
    }

    /// A restart drops every connection without closing it.
    fn reconnect(target: &Target) -> Result<Self, LinkError> {
        let deadline = Instant::now() + RECONNECT_TIMEOUT;
        loop {
            thread::sleep(RECONNECT_INTERVAL);
            match Self::open(target) {
                Err(_) if Instant::now() < deadline => {}
                result => return result,
            }
        }
    }

    pub fn status(&mut self) -> Result<StatusReport, LinkError> {
        match self.send_request(&Request::status())? {
            Reply::Status(status) => Ok(StatusReport::parse(status)),
            _ => Err(LinkError::Unreadable("not a status".into())),
        }
    }

    /// The screen as decoded from the pins, which only the emulator has.
    pub fn decoded_screen(&mut self) -> Result<Option<VisibleScreen>, LinkError> {
        self.transport.decoded_screen()
    }

    /// Whether the boot message was seen since the last call.
    pub fn take_booted(&mut self) -> bool {
        std::mem::take(&mut self.parser.booted)
    }

    pub fn into_transport(self) -> Box<dyn Transport> {
        self.transport
    }

    /// Discards output that came before a request, noting any restart or crash in it.
    pub fn drain_unsolicited(&mut self) -> Result<(), LinkError> {
        let deadline = Instant::now() + self.timeout;
        let mut last_event = None;
        loop {
            let is_event =
                |line: &OutputLine| matches!(line, OutputLine::Booted | OutputLine::Crashed(_));
            last_event = self.unread.drain(..).rfind(is_event).or(last_event);
            let bytes = self.transport.receive(Duration::ZERO)?;
            if bytes.is_empty() || Instant::now() >= deadline {
                break;
            }
            self.unread.extend(self.parser.feed(&bytes));
        }
        match last_event {
            Some(OutputLine::Crashed(cause)) => Err(LinkError::Crashed(cause)),
            Some(_) => self.handshake(),
            None => Ok(()),
        }
    }

    fn next_line(&mut self, deadline: Instant) -> Result<OutputLine, LinkError> {
        let mut received = 0;
        loop {
            if let Some(line) = self.unread.pop_front() {
                return Ok(line);
            }
            // On a slow wire, a long line that is still arriving extends the deadline.
            let deadline = deadline + self.transport.byte_time() * received.min(MAX_LINE) as u32;
            if Instant::now() >= deadline {
                return Err(self.transport.timeout_error());
            }
            let bytes = self.transport.receive(time_until(deadline))?;
            received += bytes.len();
            self.unread.extend(self.parser.feed(&bytes));
        }
    }
}

fn time_until(deadline: Instant) -> Duration {
    deadline.saturating_duration_since(Instant::now())
}

/// Diagnoses a failed handshake from the bytes that did arrive.
fn diagnose(received: &[u8]) -> LinkError {
    let text = String::from_utf8_lossy(received);
    let is_junk = |&c: &char| !c.is_ascii() || (c.is_control() && !"\r\n\t\x1B".contains(c));
    let lines = OutputParser::default().feed(received);
    let crash = lines.iter().rev().find_map(|line| match line {
        OutputLine::Crashed(cause) => Some(cause.clone()),
        _ => None,
    });
    // Power-on or power-off can produce one or two spurious bytes.
    if received.len() <= 2 {
        LinkError::NoResponse
    } else if received.starts_with(ENTER_CONSOLE_MODE) {
        LinkError::Loopback
    } else if let Some(cause) = crash {
        LinkError::Crashed(cause)
    } else if lines.contains(&OutputLine::Log) || lines.contains(&OutputLine::Booted) {
        LinkError::LogOnly
    } else if text.chars().filter(is_junk).count() * 4 >= text.chars().count() {
        LinkError::Garbage
    } else {
        let last = text.lines().rfind(|line| !line.trim().is_empty());
        LinkError::UnexpectedOutput(last.unwrap_or_default().trim().chars().take(60).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn diagnose_classifies_handshake_failures() {
        let login = LinkError::UnexpectedOutput("raspberrypi login:".into());
        let cases: [(&[u8], LinkError); 6] = [
            (b"", LinkError::NoResponse),
            (b"\0", LinkError::NoResponse),
            (b"\x80\0\xF8x\x80\0\xFE", LinkError::Garbage),
            (b"\x18\x18\x18\r\x03", LinkError::Loopback),
            (b"\r\x1B[K# demo: battery\r\n> ", LinkError::LogOnly),
            (b"\r\nraspberrypi login: ", login),
        ];
        for (received, error) in cases {
            assert_eq!(diagnose(received), error);
        }
    }

    /// Answers everything, but too late for the handshake that it belongs to.
    #[derive(Default)]
    struct SlowTransport(VecDeque<(Instant, String)>, Duration);

    impl Transport for SlowTransport {
        fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
            let line = str::from_utf8(bytes).unwrap().trim_start_matches('\x15');
            let reply = match bytes {
                ENTER_CONSOLE_MODE => "^C\r\n> ".into(),
                _ => format!("{line}\n{}\nok\r\n> ", line.replace("ping", "pong")),
            };
            let due = Instant::now() + HANDSHAKE_INTERVAL * 3 / 2;
            self.0.push_back((due, reply));
            Ok(())
        }

        fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
            let wait = self.0.front().map_or(timeout, |(due, _)| time_until(*due));
            std::thread::sleep(wait.min(timeout));
            let reply = (wait <= timeout).then(|| self.0.pop_front()).flatten();
            Ok(reply.map_or(Vec::new(), |(_, reply)| reply.into()))
        }

        fn byte_time(&self) -> Duration {
            self.1
        }
    }

    #[test]
    fn the_timeout_includes_transmission_time() {
        let over = |byte_time| {
            let transport = Box::new(SlowTransport(VecDeque::new(), byte_time));
            ConsoleLink::connect_with_handshake(transport, Duration::from_millis(1))
        };
        assert_eq!(over(Duration::ZERO).err(), Some(LinkError::NoResponse));
        let mut link = over(Duration::from_secs(1)).unwrap();
        let reply = link
            .send_request(&Request::typed("ping slowly").unwrap())
            .unwrap();
        assert_eq!(reply.lines(), ["pong slowly"]);
    }

    #[test]
    fn late_handshake_responses_are_ignored() {
        let mut link = ConsoleLink::connect_with_handshake(
            Box::<SlowTransport>::default(),
            Duration::from_secs(60),
        )
        .unwrap();
        assert_eq!(
            link.send_request(&Request::typed("ping me").unwrap())
                .unwrap()
                .lines(),
            ["pong me"]
        );
    }
}
