//! Runs the firmware's main loop in a [`SimulatedBoard`].

use std::cell::RefMut;

use barelcd::{Clock, Instant};
use barelcd_app::settings::Settings;
use barelcd_app::{App, Received};
use barelcd_sim::Circuit;

use super::board::{Hardware, SimulatedBoard};
use crate::heap::HeapMeter;

pub const MS: u64 = 1_000_000;
/// Ten bits at 115200 baud.
pub const BYTE_TIME: u64 = 86_806;
/// Represents the work of one poll, so that time moves even when nothing waits.
const POLL_TIME: u64 = 1000;

pub struct FirmwareRig {
    pub app: App<SimulatedBoard>,
    pub heap: HeapMeter,
    board: SimulatedBoard,
}

impl FirmwareRig {
    pub fn boot(settings: impl AsRef<[u8]>, circuit: impl Into<Circuit>) -> Self {
        Self::boot_in(settings, SimulatedBoard::new(circuit))
    }

    pub fn boot_in(settings: impl AsRef<[u8]>, board: SimulatedBoard) -> Self {
        let mut heap = HeapMeter::default();
        let (settings, problems) = heap.run(|| Settings::parse(settings.as_ref()));
        Self {
            app: heap.run(|| App::new(board.clone(), settings, problems)),
            heap,
            board,
        }
    }

    pub fn hardware(&self) -> RefMut<'_, Hardware> {
        self.board.0.borrow_mut()
    }

    /// Runs until `is_done` or for `nanos`, and returns whether it was done.
    pub fn run_until(&mut self, nanos: u64, is_done: impl Fn(&Hardware) -> bool) -> bool {
        let end = self.hardware().now + nanos;
        while self.hardware().now < end {
            let deadline = self.heap.run(|| self.app.poll());
            let deadline = deadline.map_or(end, Instant::as_nanos);
            if is_done(&self.hardware()) {
                return true;
            }
            let next_input = self.hardware().input.front().map(|&(at, _)| at);
            let input = next_input.filter(|_| self.app.wants_input()).unwrap_or(end);
            let wake = deadline
                .min(input)
                .min(end)
                .max(self.hardware().now + POLL_TIME);
            self.board.wait_until(Instant::from_nanos(wake));
        }
        false
    }

    pub fn run(&mut self, nanos: u64) {
        self.run_until(nanos, |_| false);
    }

    pub fn send(&mut self, bytes: impl AsRef<[u8]>) {
        let hardware = &mut *self.hardware();
        hardware.input.extend(
            bytes
                .as_ref()
                .iter()
                .map(|&byte| (hardware.now, Received::Byte(byte))),
        );
    }

    /// Makes numbered lines arrive at the full line rate for the next `nanos`.
    pub fn stream(&mut self, nanos: u64, line: impl Fn(usize) -> String) {
        let hardware = &mut *self.hardware();
        let times = (hardware.now..hardware.now + nanos).step_by(BYTE_TIME as usize);
        let bytes = (0..).flat_map(|number| (line(number) + "\r").into_bytes());
        hardware.input.extend(times.zip(bytes.map(Received::Byte)));
    }

    pub fn take_output(&mut self) -> String {
        String::from_utf8_lossy(&std::mem::take(&mut self.hardware().output)).into_owned()
    }

    /// Types a line, and returns its reply without the echo, the logs and the prompt.
    pub fn ask(&mut self, line: impl AsRef<[u8]>) -> Vec<String> {
        self.take_output();
        self.send([line.as_ref(), b"\r"].concat());
        let reply = |output: &[u8]| {
            let output = String::from_utf8_lossy(output);
            let lines = output
                .split_inclusive('\n')
                .filter(|line| !line.starts_with("# ") && !line.contains("\x1b[K# "));
            let lines: Vec<String> = lines
                .filter_map(|line| line.strip_suffix("\r\n"))
                .skip(1)
                .map(Into::into)
                .collect();
            lines
                .last()
                .is_some_and(|last| last == "ok" || last.starts_with("error: "))
                .then_some(lines)
        };
        let answered = self.run_until(60_000 * MS, |hardware| {
            hardware.output.ends_with(b"> ") && reply(&hardware.output).is_some()
        });
        let output = self.take_output();
        assert!(answered, "no reply: {output:?}");
        reply(output.as_bytes()).unwrap()
    }

    /// Runs commands that must succeed, and returns the panel once it shows their result.
    pub fn show(&mut self, lines: &[&str]) -> Vec<String> {
        for line in lines.iter().chain(&["sync"]) {
            assert_eq!(self.ask(line).last().unwrap(), "ok", "{line}");
        }
        assert_eq!(self.hardware().sim.take_violations(), []);
        self.hardware().sim.screen().text()
    }
}
