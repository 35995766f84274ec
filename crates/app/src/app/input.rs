//! These methods take input from the UART and the buttons, and send the UART's output.

use core::time::Duration;

use barelcd::Instant;

use super::App;
use crate::board::Board;

/// The most bytes taken between two bus transfers. At 921600 baud, 50 come during the slowest.
const MAX_INPUT_PER_POLL: usize = 256;
/// With this much output waiting, echo stops, since it alone would fill the line.
const MAX_BACKLOG_FOR_ECHO: usize = 8 * 1024;
/// With this much waiting, input stays in its queue, so that no reply has to wait for room.
const MAX_BACKLOG_FOR_INPUT: usize = 48 * 1024;
/// `Board::send` blocks when the kernel's queue of 64 KiB is full, so the rest of a long reply waits here.
const MAX_BACKLOG: usize = 60 * 1024;
/// With this much waiting here, log lines are dropped.
const MAX_UNSENT_FOR_LOGS: usize = 128 * 1024;
const BACKLOG_RECHECK: Duration = Duration::from_millis(10);

impl<B: Board> App<B> {
    /// Whether input would be taken now. If not, it need not wake the board.
    pub fn wants_input(&self) -> bool {
        !self.serial.console.is_waiting() && self.board.backlog() < MAX_BACKLOG_FOR_INPUT
    }

    /// Returns when to call again.
    pub(super) fn read_serial(&mut self) -> Option<Instant> {
        for _ in 0..MAX_INPUT_PER_POLL {
            if !self.wants_input() {
                return Some(self.now + BACKLOG_RECHECK);
            }
            let (display, diagnostics) = (&mut self.display, &mut self.diagnostics);
            let Some(input) = self.board.receive() else {
                self.serial.check_timeouts(display, diagnostics);
                return self.serial.deadline();
            };
            self.serial.console.echoes = self.board.backlog() < MAX_BACKLOG_FOR_ECHO;
            let protocol = self.settings.protocol;
            let line = self.serial.feed(input, protocol, display, diagnostics);
            self.flush_serial();
            if let Some(line) = line {
                let was_shutting_down = self.shutdown.is_some();
                let response = self.run_console_line(line, true);
                self.serial.console.respond(response);
                self.flush_serial();
                // The board drains the UART itself, so this reply needs no delay.
                if let (false, Some((_, due))) = (was_shutting_down, &mut self.shutdown) {
                    *due = self.now;
                    self.shut_down_if_due();
                }
            }
        }
        Some(self.now)
    }

    /// Queues a reply that has become ready, and new log lines.
    pub(super) fn poll_serial_console(&mut self) {
        let (log, console) = (self.diagnostics.log(), &mut self.serial.console);
        if self.serial.matrix_orbital.is_some() {
            return console.skip_logs(log);
        }
        if console.output.len() > MAX_UNSENT_FOR_LOGS {
            console.skip_logs(log);
        }
        console.poll(log, |wait| {
            wait.resume(&self.panel, &self.display, &self.saved.jobs)
        });
    }

    pub(super) fn flush_serial(&mut self) {
        let output = &mut self.serial.console.output;
        if !output.is_empty() {
            let count = output
                .len()
                .min(MAX_BACKLOG.saturating_sub(self.board.backlog()));
            self.board.send(output.drain(..count).as_slice());
        }
    }

    pub(super) fn read_buttons(&mut self) {
        for role in self.buttons.poll(&self.board.gpio(), self.now) {
            // A press that wakes the backlight does nothing else.
            if !self.display.wake() && !self.serial.send_key(role) {
                self.display.press(role);
            }
        }
    }
}
