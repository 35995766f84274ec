//! A board with a virtual clock and nothing on its pins, written as a user of 0.1.0 would.

use std::cell::{Cell, RefCell};
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use barelcd::{Clock, Instant};
use barelcd_app::settings::Settings;
use barelcd_app::{App, Board, Crash, Function, Gpio, Heap, Received};

/// Stands in for the work of one poll, so that time moves even when nothing waits.
const POLL_TIME: Duration = Duration::from_micros(1);
/// Longer than any reply takes to begin.
const REPLY_TIMEOUT: Duration = Duration::from_secs(2);
/// Output that ends in a prompt is taken to be whole after this long.
const QUIET: Duration = Duration::from_millis(1);

#[derive(Default)]
struct Shared {
    now: Cell<Instant>,
    input: RefCell<VecDeque<Received>>,
    output: RefCell<Vec<u8>>,
}

#[derive(Clone, Default)]
struct BareBoard(Rc<Shared>);

impl Gpio for BareBoard {
    fn set_high(&self, _: u32) {}
    fn set_low(&self, _: u32) {}
    fn set_function(&self, _: u8, _: Function) {}
    fn pull_up(&self, _: u32) {}

    /// No button is down, and no backpack acknowledges.
    fn levels(&self) -> u32 {
        u32::MAX
    }
}

impl Clock for BareBoard {
    fn now(&mut self) -> Instant {
        self.0.now.get()
    }

    fn wait_until(&mut self, deadline: Instant) {
        self.0.now.set(self.0.now.get().max(deadline));
    }
}

impl Board for BareBoard {
    type Gpio = Self;
    type Clock = Self;

    const REVISION: &'static str = "dee67e3";

    fn gpio(&self) -> Self {
        self.clone()
    }

    fn clock(&self) -> Self {
        self.clone()
    }

    fn receive(&mut self) -> Option<Received> {
        self.0.input.borrow_mut().pop_front()
    }

    fn send(&mut self, bytes: &[u8]) {
        self.0.output.borrow_mut().extend(bytes);
    }

    fn backlog(&self) -> usize {
        0
    }

    fn heap(&self) -> Heap {
        Heap { used: 1, size: 2 }
    }

    fn reboot(&mut self) {
        self.send(b"[reboot]");
    }

    fn crash(&mut self, crash: Crash) {
        self.send(format!("[{crash:?}]").as_bytes());
    }
}

pub struct Firmware {
    app: App<BareBoard>,
    board: BareBoard,
}

impl Firmware {
    /// Runs until the panel has been started. The logs of the boot are no replies, and are dropped.
    pub fn boot(command_line: &str) -> Self {
        let board = BareBoard::default();
        let (settings, problems) = Settings::parse(command_line.as_bytes());
        let app = App::new(board.clone(), settings, problems);
        let mut firmware = Self { app, board };
        firmware.run(Duration::from_millis(700));
        firmware.board.0.output.take();
        firmware
    }

    /// Gives all that the firmware sends in answer to `input`.
    pub fn exchange(&mut self, input: Vec<Received>) -> Vec<u8> {
        let shared = self.board.0.clone();
        let ends_a_line = matches!(input.last(), Some(Received::Byte(b'\r' | b'\n')));
        let end = shared.now.get() + REPLY_TIMEOUT;
        shared.input.borrow_mut().extend(input);
        loop {
            self.run(QUIET);
            let is_whole = !ends_a_line || shared.output.borrow().ends_with(b"> ");
            if is_whole && shared.input.borrow().is_empty() || shared.now.get() > end {
                return shared.output.take();
            }
        }
    }

    fn run(&mut self, duration: Duration) {
        let end = self.board.now() + duration;
        while self.board.now() < end {
            let deadline = self.app.poll().map_or(end, |deadline| deadline.min(end));
            let has_input = self.app.wants_input() && !self.board.0.input.borrow().is_empty();
            self.board.delay(POLL_TIME);
            if !has_input {
                self.board.wait_until(deadline);
            }
        }
    }
}
