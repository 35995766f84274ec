//! Reads and writes the guest's memory and registers from outside, as a JTAG probe would.

use std::fmt::Write as _;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::{UnixListener, UnixStream};

use crate::guest::TIMEOUT;
use crate::{Boot, Guest};

/// QEMU's qtest server is slow to gather longer lines.
const CHUNK: usize = 4096;

pub struct Debugger {
    qtest: BufReader<UnixStream>,
    monitor: UnixStream,
}

impl Boot {
    /// Stops before the first instruction, until [`Debugger::resume`]. Not with [`Boot::buttons`].
    #[track_caller]
    pub fn halt(self) -> (Guest, Debugger) {
        // A socket's path is limited to about 100 bytes, which $TMPDIR can use up.
        let folder = tempfile::tempdir_in("/tmp").expect("a folder for sockets");
        let paths = ["qtest", "monitor"].map(|name| folder.path().join(name));
        let listeners = paths
            .each_ref()
            .map(|path| UnixListener::bind(path).unwrap());
        let [qtest, monitor] = paths.map(|path| format!("unix:{}", path.display()));
        let board = self
            .qemu_args(["-S", "-qtest", &qtest, "-qtest-log", "none"])
            .qemu_args(["-monitor", &monitor])
            .launch();
        let [qtest, monitor] = listeners.map(|listener| listener.accept().unwrap().0);
        qtest.set_read_timeout(Some(TIMEOUT)).unwrap();
        monitor.set_read_timeout(Some(TIMEOUT)).unwrap();
        let qtest = BufReader::new(qtest);
        (board, Debugger { qtest, monitor })
    }
}

impl Debugger {
    pub fn resume(&mut self) {
        self.monitor.write_all(b"cont\n").unwrap();
    }

    /// Where core 0 is.
    pub fn program_counter(&mut self) -> usize {
        self.monitor.write_all(b"info registers\n").unwrap();
        let mut lines = BufReader::new(&self.monitor).lines().map(Result::unwrap);
        let value = lines.find_map(|line| Some(line.split_once(" PC=")?.1[..16].to_owned()));
        usize::from_str_radix(&value.expect("QEMU ended"), 16).unwrap()
    }

    pub fn register(&mut self, address: usize) -> u32 {
        let digits = self.ask(&format!("readl {address:#x}"));
        u32::from_str_radix(&digits, 16).unwrap()
    }

    pub fn set_register(&mut self, address: usize, value: u32) {
        self.ask(&format!("writel {address:#x} {value:#x}"));
    }

    pub fn memory(&mut self, address: usize, length: usize) -> Vec<u8> {
        let digits = self.ask(&format!("read {address:#x} {length:#x}"));
        let byte = |at| u8::from_str_radix(&digits[at..at + 2], 16).unwrap();
        (0..digits.len()).step_by(2).map(byte).collect()
    }

    pub fn set_memory(&mut self, address: usize, bytes: &[u8]) {
        for (address, chunk) in (address..).step_by(CHUNK).zip(bytes.chunks(CHUNK)) {
            let mut request = format!("write {address:#x} {:#x} 0x", chunk.len());
            for byte in chunk {
                write!(request, "{byte:02x}").unwrap();
            }
            self.ask(&request);
        }
    }

    /// Returns the hex digits of the answer, if it has any.
    fn ask(&mut self, request: &str) -> String {
        let request = format!("{request}\n");
        self.qtest.get_mut().write_all(request.as_bytes()).unwrap();
        let mut answer = String::new();
        self.qtest.read_line(&mut answer).unwrap();
        let value = answer.strip_prefix("OK").expect("QEMU refused a request");
        value.trim().trim_start_matches("0x").to_owned()
    }
}
