//! `Guest`: a board that runs in QEMU, with its console and its simulated panel.

use std::mem;
use std::path::Path;
use std::sync::mpsc::{RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

use barelcd_sim::{Circuit, Event, EventKind, Machine, Screenshot, Simulator, VisibleScreen};

use crate::pipes::{self, EventReader, sleeps_until};
use crate::uart::UartLines;
use crate::{Boot, History, LogLine, Reply};

/// In wall time, and only ever reached by a failing test.
pub(crate) const TIMEOUT: Duration = Duration::from_secs(120);

/// A running board. Its observed state advances only inside the methods that wait.
///
/// Dropping it fails the test if the panel has seen any violation.
pub struct Guest {
    machine: Machine,
    settings: String,
    events: EventReader,
    uart_input: Option<Sender<Vec<u8>>>,
    console: UartLines,
    panel: Simulator,
    history: History,
    sleeps_until: Option<u64>,
}

impl Guest {
    /// Boots in real time, up to the prompt. [`Boot`] has the other ways.
    #[track_caller]
    pub fn boot(settings: &str, circuit: Circuit) -> Self {
        Boot::new(settings, circuit).start()
    }

    pub(crate) fn new(
        mut machine: Machine,
        settings: String,
        circuit: Circuit,
        skips_idle_time: bool,
    ) -> Self {
        let trace = machine.take_trace().expect("a new machine has its trace");
        let uart_input = machine.pty_path().is_none().then(|| {
            let uart_input = machine.uart().and_then(pipes::uart_input);
            uart_input.expect("cannot share the UART's socket")
        });
        let panel = Simulator::with_circuit(circuit);
        Self {
            machine,
            settings,
            events: EventReader::read(trace, skips_idle_time),
            uart_input,
            console: UartLines::default(),
            history: History {
                start: panel.clone(),
                events: Vec::new(),
            },
            panel,
            sleeps_until: None,
        }
    }

    pub fn now(&self) -> u64 {
        self.panel.now()
    }

    /// The panel at this very moment, which may be in the middle of an update or a repair.
    pub fn panel(&self) -> &Simulator {
        &self.panel
    }

    /// For injecting faults. [`History::start`] misses those since the last [`Self::take_history`].
    pub fn panel_mut(&mut self) -> &mut Simulator {
        &mut self.panel
    }

    /// All that has happened since the boot, or since the last call.
    pub fn take_history(&mut self) -> History {
        let fresh = History {
            start: self.panel.clone(),
            events: Vec::new(),
        };
        mem::replace(&mut self.history, fresh)
    }

    pub fn take_logs(&mut self) -> Vec<LogLine> {
        self.console.logs.drain(..).collect()
    }

    pub fn pty_path(&self) -> &Path {
        self.machine.pty_path().expect("boot with `pty`")
    }

    /// Where on loopback the board's port 80 or 2323 is.
    pub fn forwarded(&self, port: u16) -> std::net::SocketAddr {
        self.machine.forwarded(port).expect("boot with `lan`")
    }

    pub fn qemu_process_id(&self) -> u32 {
        self.machine.process_id()
    }

    /// Sets the level on an input. QEMU's inputs start low, as if their buttons were held.
    pub fn set_input(&mut self, gpio: u8, high: bool) {
        if let Err(cause) = self.machine.set_input(gpio, high) {
            self.fail(&cause.to_string());
        }
    }

    /// What the HDMI monitor shows just now, which may be ahead of the panel.
    pub fn screenshot(&mut self) -> Screenshot {
        match self.machine.screenshot() {
            Ok(screenshot) => screenshot,
            Err(cause) => self.fail(&cause.to_string()),
        }
    }

    /// Types these bytes, without waiting for anything.
    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        let uart_input = self.uart_input.as_ref().expect("the UART is on a pty");
        // If QEMU has ended, the next wait says why.
        _ = uart_input.send(bytes.as_ref().to_vec());
    }

    /// The next reply that has not been read.
    #[track_caller]
    pub fn reply(&mut self) -> Reply {
        self.wait_for("a reply", |board| board.console.replies.pop_front())
    }

    /// Sends a command that must succeed, and returns its reply's lines.
    #[track_caller]
    pub fn run(&mut self, command: &str) -> Vec<String> {
        self.send(format!("{command}\r"));
        match self.reply() {
            Ok(lines) => lines,
            Err(cause) => self.fail(&format!("`{command}` was refused: {cause}")),
        }
    }

    /// Sends a command that must be refused, and returns the cause.
    #[track_caller]
    pub fn refusal(&mut self, command: &str) -> String {
        self.send(format!("{command}\r"));
        match self.reply() {
            Ok(_) => self.fail(&format!("`{command}` was not refused")),
            Err(cause) => cause,
        }
    }

    /// One value of the reply to `status`.
    #[track_caller]
    pub fn status(&mut self, key: &str) -> String {
        let lines = self.run("status");
        let mut pairs = lines.iter().filter_map(|line| line.split_once(": "));
        match pairs.find(|(name, _)| *name == key) {
            Some((_, value)) => value.to_owned(),
            None => self.fail(&format!("`status` has no {key}")),
        }
    }

    /// What the screen shows after `sync`, decoded from the pins.
    #[track_caller]
    pub fn screen(&mut self) -> VisibleScreen {
        self.run("sync");
        self.wait_for_screen("the bus to be idle", |_| true)
    }

    /// Runs a command, and returns [`Self::screen`].
    #[track_caller]
    pub fn show(&mut self, command: &str) -> VisibleScreen {
        self.run(command);
        self.screen()
    }

    /// The first matching screen at which the bus is idle, so never one in the middle of a repair.
    #[track_caller]
    pub fn wait_for_screen(
        &mut self,
        what: &str,
        mut is_wanted: impl FnMut(&VisibleScreen) -> bool,
    ) -> VisibleScreen {
        self.wait_for(what, |board| {
            let until = board.sleeps_until?;
            // A PiXi's FIFO drains while the firmware sleeps.
            let mut panel = board.panel.clone();
            panel.advance(until);
            Some(panel.screen()).filter(&mut is_wanted)
        })
    }

    /// The next log line that starts with `start`. Those before it are dropped.
    #[track_caller]
    pub fn wait_for_log(&mut self, start: &str) -> LogLine {
        self.wait_for(&format!("the log line `{start}`"), |board| {
            std::iter::from_fn(|| board.console.logs.pop_front())
                .find(|line| line.text.starts_with(start))
        })
    }

    #[track_caller]
    pub fn wait_for_prompt(&mut self) {
        self.wait_for("the prompt", |board| {
            board.console.shows_prompt().then_some(())
        });
    }

    /// Follows the firmware until it is at least this late. It may be asleep until much later.
    #[track_caller]
    pub fn run_until(&mut self, time: u64) {
        self.wait_for("time to pass", |board| (board.now() >= time).then_some(()));
    }

    /// Follows the firmware event by event, until `found` gives something.
    #[track_caller]
    pub fn wait_for<T>(&mut self, what: &str, mut found: impl FnMut(&mut Self) -> Option<T>) -> T {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            if let Some(found) = found(self) {
                return found;
            }
            let timeout = deadline.checked_duration_since(Instant::now());
            match timeout.map(|timeout| self.events.next(timeout)) {
                Some(Ok(event)) => self.follow(event),
                Some(Err(RecvTimeoutError::Disconnected)) => {
                    let cause = self.machine.wait_for_exit();
                    self.fail(&format!("while waiting for {what}: {cause}"))
                }
                _ => self.fail(&format!("gave up waiting for {what}")),
            }
        }
    }

    fn follow(&mut self, event: Event) {
        self.panel.apply(&event);
        self.history.events.push(event);
        self.sleeps_until = sleeps_until(&event);
        if let EventKind::Uart(byte) = event.kind {
            self.console.push(event.time.latest, byte);
        }
    }

    #[track_caller]
    fn fail(&self, message: &str) -> ! {
        panic!(
            "{message}\nsettings: {:?}\nscreen: {:#?}\nUART: {:#?}",
            self.settings,
            self.panel.screen().text(),
            self.console.recent
        )
    }
}

impl Drop for Guest {
    fn drop(&mut self) {
        if std::thread::panicking() {
            eprintln!("(booted with {:?})", self.settings);
        } else if let count @ 1.. = self.panel.violation_count() {
            let violations = self.panel.take_violations();
            let first: Vec<_> = violations.iter().take(5).map(ToString::to_string).collect();
            self.fail(&format!("{count} violations, starting with {first:#?}"));
        }
    }
}
