//! The byte transport under the console link: a serial port, a TCP connection, or the emulator's UART.

use std::io::{self, ErrorKind};
use std::time::Duration;

use barelcd_sim::VisibleScreen;

use super::error::LinkError;

pub trait Transport: Send {
    fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError>;

    /// The bytes that have arrived; none if `timeout` passes first.
    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError>;

    /// How long one byte takes, where that matters.
    fn byte_time(&self) -> Duration {
        Duration::ZERO
    }

    /// The error to report when no reply comes.
    fn timeout_error(&self) -> LinkError {
        LinkError::NoResponse
    }

    /// The screen as decoded from the pins, which only the emulator has.
    fn decoded_screen(&mut self) -> Result<Option<VisibleScreen>, LinkError> {
        Ok(None)
    }
}

/// The bytes that one `read` gives, which are none if it times out. `None` if the far end is gone.
pub fn read_available(read: impl FnOnce(&mut [u8]) -> io::Result<usize>) -> Option<Vec<u8>> {
    let mut buffer = [0; 4096];
    match read(&mut buffer).map_err(|error| error.kind()) {
        Ok(length @ 1..) => Some(buffer[..length].to_vec()),
        Err(ErrorKind::TimedOut | ErrorKind::WouldBlock | ErrorKind::Interrupted) => {
            Some(Vec::new())
        }
        _ => None,
    }
}
