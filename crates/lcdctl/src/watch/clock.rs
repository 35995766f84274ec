//! [`ClockSetter`] gives the emulated board this computer's time after each boot.

use std::io::Write;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, Sender};

use barelcd_protocol::framing::OutputParser;

use crate::host_time;

pub struct ClockSetter {
    parser: OutputParser,
    /// `None` if another program has the serial port.
    uart: Option<UnixStream>,
    /// Dropped once the first command has been sent.
    is_pending: Option<Sender<()>>,
}

impl ClockSetter {
    /// The receiver disconnects after the first command, which typing must not interrupt.
    pub fn new(uart: Option<UnixStream>) -> (Self, Receiver<()>) {
        let (sender, receiver) = mpsc::channel();
        let (parser, is_pending) = (OutputParser::default(), Some(sender));
        (
            Self {
                parser,
                uart,
                is_pending,
            },
            receiver,
        )
    }

    /// Reads the firmware's output, and sends the time at the first prompt after a boot.
    pub fn feed(&mut self, output: &[u8]) {
        let Some(uart) = &mut self.uart else { return };
        self.parser.feed(output);
        if self.parser.is_at_prompt() && std::mem::take(&mut self.parser.booted) {
            // This fails only when QEMU has ended, which is reported elsewhere.
            _ = uart.write_all(format!("{}\r", host_time::auto_command()).as_bytes());
            self.is_pending.take();
        }
    }
}
