//! Runs the kernel's main loop on a [`Lan`]. The board sleeps as it asks to, so a wake-up that it
//! forgets shows as an answer that is late.

use barelcd::{Clock, Instant};
use barelcd_app::settings::Settings;
use barelcd_app::{App, Received};
use barelcd_net::{Chip, Link, Network, Status};
use barelcd_protocol::framing::{OutputLine, OutputParser};
use barelcd_sim::Circuit;

use super::lan::{Lan, StreamId};
use super::usb_link::{self, UsbHardware};
use crate::firmware::board::SimulatedBoard;
use crate::heap::HeapMeter;

pub const MS: u64 = 1_000_000;
pub const SECOND: u64 = 1000 * MS;
pub const TOKEN: &str = "Correct-Horse_0123";
pub const BEARER: &str = "Authorization: Bearer Correct-Horse_0123";
/// The default client.
pub const LAPTOP: u8 = 20;
/// The time that one pass of the main loop is assumed to take.
const POLL_TIME: u64 = 10_000;

/// The resolution of the USB interrupt.
const USB_TICK: u64 = 20_000;

pub struct NetworkRig {
    pub app: App<SimulatedBoard>,
    pub network: Option<Network>,
    pub lan: Lan,
    /// Present if the link is the real USB driver.
    pub usb: Option<UsbHardware>,
    pub heap: HeapMeter,
    pub world: SimulatedBoard,
    /// How often the board has woken.
    pub polls: u64,
    board_due: u64,
}

#[derive(Debug)]
pub struct Response {
    pub status: u16,
    /// In lower case.
    pub head: String,
    pub body: String,
}

impl NetworkRig {
    pub fn boot(settings: &str, circuit: Circuit) -> Self {
        let (lan, link) = Lan::new();
        Self::with_link(settings, circuit, lan, link)
    }

    /// Boots with the real USB driver and a model of `chip`, and waits for an address.
    pub fn online_over_usb(chip: Chip, settings: &str, circuit: Circuit) -> Self {
        let settings = format!("lcd.net=dhcp lcd.token=none lcd.text=. lcd.heal=off {settings}");
        let (link, hardware) = usb_link::attach(chip);
        let mut rig = Self::with_link(&settings, circuit, Lan::new().0, link);
        rig.usb = Some(hardware);
        assert!(
            rig.run_until(5 * SECOND, |rig| rig.rows()[0] == "192.168.1.50"),
            "{}",
            rig.take_log()
        );
        rig
    }

    fn with_link(settings: &str, circuit: Circuit, lan: Lan, link: impl Link + 'static) -> Self {
        let world = SimulatedBoard::new(circuit);
        let (settings, problems) = Settings::parse(settings.as_bytes());
        let mut heap = HeapMeter::default();
        Self {
            network: (settings.network())
                .map(|network| heap.run(|| Network::new(link, network, || 44780 << 32 | 44780))),
            app: heap.run(|| App::new(world.clone(), settings, problems)),
            heap,
            usb: None,
            lan,
            world,
            polls: 0,
            board_due: 0,
        }
    }

    /// A board that has an address, and has finished painting.
    pub fn online(token: &str, settings: &str) -> Self {
        let settings = format!("lcd.net=dhcp lcd.token={token} lcd.text=. lcd.heal=off {settings}");
        let mut rig = Self::boot(&settings, Circuit::default());
        rig.run(800 * MS);
        rig
    }

    pub fn now(&self) -> u64 {
        self.world.0.borrow().now
    }

    /// Runs until `is_done` or for `nanos`, and returns whether it was done.
    pub fn run_until(&mut self, nanos: u64, mut is_done: impl FnMut(&mut Self) -> bool) -> bool {
        let end = self.now() + nanos;
        loop {
            let (mut due, mut interrupts) = self.lan.poll(self.now());
            if let Some(usb) = &self.usb {
                interrupts = usb.advance(self.now(), &mut self.lan.port.borrow_mut());
                due = due.min(self.now() + USB_TICK);
            }
            if interrupts {
                self.board_due = 0;
            }
            if is_done(self) {
                return true;
            } else if self.now() >= end {
                return false;
            } else if self.now() >= self.board_due {
                self.poll_board();
                due = 0;
            }
            let wake = due.min(self.board_due).min(end).max(self.now() + POLL_TIME);
            self.world.wait_until(Instant::from_nanos(wake));
        }
    }

    fn poll_board(&mut self) {
        let mut due = self.heap.run(|| self.app.poll());
        if let Some(network) = &mut self.network {
            due = Some(
                self.heap
                    .run(|| network.poll(&mut self.app, &mut self.world, due)),
            );
        }
        self.board_due = due.map_or(u64::MAX, Instant::as_nanos);
        self.polls += 1;
        assert_eq!(self.world.0.borrow_mut().sim.take_violations(), []);
    }

    pub fn run(&mut self, nanos: u64) {
        self.run_until(nanos, |_| false);
    }

    /// Waits for the board to send a frame for which `read` returns a value.
    pub fn next_frame<T>(&mut self, nanos: u64, read: impl Fn(&[u8]) -> Option<T>) -> Option<T> {
        let mut found = None;
        self.run_until(nanos, |rig| {
            found = (rig.lan.sent_by_board.drain(..)).find_map(|(_, frame)| read(&frame));
            found.is_some()
        });
        found
    }

    /// Presses and releases the button on `pin`.
    pub fn press_button(&mut self, pin: u8) {
        for grounded in [1 << pin, 0] {
            self.world.0.borrow_mut().grounded = grounded;
            self.run(60 * MS);
        }
    }

    pub fn set_link(&mut self, status: Status) {
        (self.lan.port.borrow_mut().status, self.board_due) = (status, 0);
    }

    /// The panel's text, decoded from the pins, without trailing spaces.
    pub fn rows(&self) -> Vec<String> {
        let rows = self.world.0.borrow().sim.screen().text();
        rows.iter().map(|row| row.trim_end().into()).collect()
    }

    /// What the UART has sent since the last call.
    pub fn take_log(&mut self) -> String {
        String::from_utf8(std::mem::take(&mut self.world.0.borrow_mut().output)).unwrap()
    }

    /// Types a line on the UART.
    pub fn send_line(&mut self, line: &str) {
        let (now, bytes) = (self.now(), line.bytes().chain(*b"\r"));
        (self.world.0.borrow_mut().input).extend(bytes.map(|byte| (now, Received::Byte(byte))));
        self.board_due = 0;
    }

    /// Types a line on the UART, and returns the output of the next 20 ms.
    pub fn type_line(&mut self, line: &str) -> String {
        let start = self.world.0.borrow().output.len();
        self.send_line(line);
        self.run(20 * MS);
        String::from_utf8(self.world.0.borrow_mut().output.split_off(start)).unwrap()
    }

    /// One value of `status`.
    #[track_caller]
    pub fn status(&mut self, name: &str) -> String {
        let (status, start) = (self.type_line("status"), format!("{name}: "));
        let value = status.lines().find_map(|line| line.strip_prefix(&start));
        value.expect(&status).into()
    }

    /// Connects, and sends `bytes` once that is done.
    pub fn open(&mut self, host: u8, port: u16, bytes: impl AsRef<[u8]>) -> StreamId {
        let stream = self.lan.connect(host, port);
        self.send(stream, bytes);
        stream
    }

    pub fn send(&mut self, stream: StreamId, bytes: impl AsRef<[u8]>) {
        self.lan.stream(stream).unsent.extend(bytes.as_ref());
    }

    /// Waits for the board to end `stream`, and returns what is left to read of it.
    #[track_caller]
    pub fn until_end(&mut self, stream: StreamId) -> String {
        let has_ended = |rig: &mut Self| rig.lan.stream(stream).ended_at.is_some();
        assert!(self.run_until(3600 * SECOND, has_ended), "it stays open");
        self.lan.stream(stream).closes = true;
        String::from_utf8_lossy(&std::mem::take(&mut self.lan.stream(stream).received)).into()
    }

    /// The next response on `stream`.
    #[track_caller]
    pub fn response(&mut self, stream: StreamId) -> Response {
        let mut response = None;
        self.run_until(120 * SECOND, |rig| {
            let stream = rig.lan.stream(stream);
            response = Response::take(&mut stream.received);
            response.is_some() || stream.ended_at.is_some()
        });
        response.expect("no response")
    }

    /// Sends a request on a connection of its own.
    #[track_caller]
    pub fn fetch(&mut self, start: &str, headers: &[&str], body: &str) -> Response {
        let stream = self.open(LAPTOP, 80, request(start, headers, body));
        let response = self.response(stream);
        self.lan.stream(stream).closes = true;
        response
    }

    /// Sends a line to a TCP console, and returns the reply's lines or the error's cause.
    #[track_caller]
    pub fn ask(&mut self, stream: StreamId, line: &str) -> Result<Vec<String>, String> {
        self.send(stream, format!("{line}\n"));
        let (mut parser, mut lines, mut result) = (OutputParser::default(), Vec::new(), None);
        self.run_until(120 * SECOND, |rig| {
            for line in parser.feed(&std::mem::take(&mut rig.lan.stream(stream).received)) {
                match line {
                    OutputLine::Reply(line) if !line.is_empty() => lines.push(line),
                    OutputLine::Ok => result = Some(Ok(())),
                    OutputLine::Error(cause) => result = Some(Err(cause)),
                    _ => {}
                }
            }
            result.is_some()
        });
        result.expect("no reply").map(|()| lines)
    }
}

/// `start` is the method and the target. The board's address is the `Host`, unless one is given.
pub fn request(start: &str, headers: &[&str], body: &str) -> String {
    let mut lines = vec![format!("{start} HTTP/1.1")];
    lines.extend(headers.iter().map(|&header| header.into()));
    if !headers.iter().any(|header| header.starts_with("Host:")) {
        lines.push("Host: 192.168.1.50".into());
    }
    if !body.is_empty() {
        let kind = match body.starts_with('{') {
            true => "json",
            false => "x-www-form-urlencoded",
        };
        lines.push(format!("Content-Type: application/{kind}"));
        lines.push(format!("Content-Length: {}", body.len()));
    }
    format!("{}\r\n\r\n{body}", lines.join("\r\n"))
}

impl Response {
    /// Removes the first response from `received`, if it is complete.
    pub fn take(received: &mut Vec<u8>) -> Option<Self> {
        let start = 4 + received.windows(4).position(|four| four == b"\r\n\r\n")?;
        let head = String::from_utf8_lossy(&received[..start]).to_lowercase();
        let length = head
            .lines()
            .find_map(|line| line.strip_prefix("content-length: "));
        let end = start + length.map_or(0, |length| length.parse().unwrap());
        let body = String::from_utf8_lossy(received.get(start..end)?).into();
        received.drain(..end);
        let status = head["HTTP/1.1 ".len()..][..3].parse().unwrap();
        Some(Self { status, head, body })
    }
}
