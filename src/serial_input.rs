//! A small program's serial input. The UART's interrupt reads it, so that `lcdctl load` can replace
//! the program whatever that is doing.

use barelcd_loader::{Action, Receiver, line};

use crate::chainload::{self, BootSource};
use crate::cpu::CriticalSectionCell;
use crate::uart;

/// A line of a transfer is shorter than this.
const BUFFER_BYTES: usize = 1024;
const CTRL_C: u8 = 0x03;

struct Input {
    receiver: Receiver,
    line: [u8; BUFFER_BYTES],
    line_length: usize,
    /// The newest byte that the program has not read.
    unread: Option<u8>,
}

static INPUT: CriticalSectionCell<Input> = CriticalSectionCell::new(Input {
    receiver: Receiver::new(),
    line: [0; BUFFER_BYTES],
    line_length: 0,
    unread: None,
});

/// Returns the newest byte that has arrived since the last call, such as a key press.
pub fn read_byte() -> Option<u8> {
    INPUT.with(|input| input.unread.take())?
}

/// Empties the receive FIFO. Call from the interrupt handler. Ctrl-C is answered with `banner`, by
/// which lcdctl recognises a program.
pub fn service(banner: &str) {
    INPUT.with(|input| {
        while let Some(entry) = uart::read() {
            input.unread = entry.byte;
            match entry.byte.unwrap_or(0) {
                CTRL_C => uart::write_str(banner),
                b'\r' => input.end_line(),
                byte @ b' '.. => {
                    input.line[input.line_length % BUFFER_BYTES] = byte;
                    input.line_length += 1;
                    continue;
                }
                _ => {}
            }
            input.line_length = 0;
        }
    });
}

impl Input {
    fn end_line(&mut self) {
        let text = self.line.get_mut(..self.line_length).unwrap_or_default();
        let Some((prefix, text)) = text.split_first_chunk_mut::<{ line::PREFIX.len() }>() else {
            return;
        };
        if prefix != line::PREFIX.as_bytes() {
            return;
        }
        // SAFETY: nothing else in a small program uses the staging area, and this slice ends here.
        let result = self.receiver.receive(text, unsafe { chainload::staging() });
        // The program may be in the middle of a line of its own.
        uart::write_str("\r\n");
        match result {
            Ok(Action::Keep { .. }) => uart::write_str("error: no update"),
            Ok(_) => uart::write_str("ok"),
            Err(error) => {
                uart::write_str("error: ");
                uart::write_str(error.message());
            }
        }
        uart::write_str("\r\n");
        if let Ok(Action::Start { is_trial }) = result {
            // SAFETY: the receiver has checked the image, and the library starts no DMA.
            unsafe {
                chainload::start(if is_trial {
                    BootSource::Trial
                } else {
                    BootSource::Loaded
                })
            }
        }
    }
}
