//! The link's methods for `load` and `update`, which send lines ahead of their replies, and which
//! also talk to a small program.

use std::time::{Duration, Instant};

use barelcd_protocol::framing::OutputLine;

use super::{ConsoleLink, HANDSHAKE_BYTES, HANDSHAKE_INTERVAL, MAX_REPLY_LINES, RESTART_TIMEOUT};
use crate::remote::error::LinkError;
use crate::remote::serial::SerialTransport;
use crate::target::{Route, Target};

impl ConsoleLink {
    /// As [`Self::open`], but a small program on a serial port is accepted too.
    pub fn open_for_loading(target: &Target) -> Result<Self, LinkError> {
        if target.route() != Route::Serial {
            return Self::open(target);
        }
        let timeout = Duration::from_secs(target.timeout.into());
        let port = SerialTransport::open(target.port.as_deref(), target.baud, timeout)?;
        let mut link = Self::new(Box::new(port), timeout);
        match link.handshake() {
            // Its banner would be taken for a restart.
            Err(LinkError::SmallProgram) => link.discard_replies(HANDSHAKE_BYTES)?,
            result => result?,
        }
        Ok(link)
    }

    /// Sends a line without waiting for its reply.
    pub fn send_line(&mut self, line: &str) -> Result<(), LinkError> {
        self.transport.send(format!("{line}\r").as_bytes())
    }

    /// Reads the next reply, which may have to wait for `bytes_ahead` to cross the wire.
    pub fn read_reply(&mut self, bytes_ahead: usize) -> Result<Vec<String>, LinkError> {
        let deadline = self.deadline(self.timeout, bytes_ahead + HANDSHAKE_BYTES);
        let mut reply = Vec::new();
        loop {
            match self.next_line(deadline)? {
                OutputLine::Ok => return Ok(reply),
                OutputLine::Error(cause) => return Err(LinkError::CommandRejected(cause)),
                OutputLine::Booted => return Err(LinkError::Restarted),
                OutputLine::Crashed(cause) => return Err(LinkError::Crashed(cause)),
                OutputLine::Reply(line) if reply.len() < MAX_REPLY_LINES => reply.push(line),
                _ => {}
            }
        }
    }

    /// Drops a partly received line on the board, and the replies to `bytes_ahead` that were sent.
    pub fn discard_replies(&mut self, bytes_ahead: usize) -> Result<(), LinkError> {
        // Ctrl-U.
        self.transport.send(b"\x15")?;
        let limit = self.deadline(self.timeout, bytes_ahead);
        let mut quiet_at = self.deadline(HANDSHAKE_INTERVAL, bytes_ahead);
        while let Ok(line) = self.next_line(quiet_at.min(limit)) {
            if matches!(line, OutputLine::Ok | OutputLine::Error(_)) {
                quiet_at = quiet_at.max(Instant::now() + HANDSHAKE_INTERVAL);
            }
        }
        Ok(())
    }

    /// Waits until the image that was just started answers.
    pub fn await_loaded_image(
        &mut self,
        target: &Target,
        is_program: bool,
    ) -> Result<(), LinkError> {
        if matches!(target.route(), Route::Network(_)) {
            return Self::reconnect(target).map(|link| *self = link);
        }
        let deadline = Instant::now() + self.timeout + RESTART_TIMEOUT;
        loop {
            match self.next_line(deadline) {
                Ok(OutputLine::Booted) if is_program => return Ok(()),
                Ok(OutputLine::Crashed(cause)) => return Err(LinkError::Crashed(cause)),
                Err(error) if is_program => return Err(error),
                // Under lcd.protocol=matrix-orbital there is no boot message.
                Ok(OutputLine::Booted) | Err(_) => return self.handshake(),
                Ok(_) => {}
            }
        }
    }
}
