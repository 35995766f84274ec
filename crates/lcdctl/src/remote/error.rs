//! Errors of the link to the firmware. Each message says how to fix it.

use std::fmt;
use std::path::Path;

#[derive(Clone, Debug, PartialEq)]
pub enum LinkError {
    /// The firmware answered `error:`, and changed nothing.
    CommandRejected(String),
    NoAdapter,
    SeveralAdapters(Vec<String>),
    NoSuchPort(String),
    NoPermission(String),
    Busy(String),
    Unusable {
        port: String,
        cause: String,
    },
    Unplugged(String),
    NoResponse,
    Garbage,
    /// Our own bytes came back, and nothing else.
    Loopback,
    /// The firmware's log arrives, but no reply.
    LogOnly,
    /// Readable text that is not the console's; holds a sample.
    UnexpectedOutput(String),
    Unreadable(String),
    /// The board runs a small program, which has no console.
    SmallProgram,
    Restarted,
    Crashed(String),
    /// The console keeps timing out between handshakes, so another program is using the port.
    PortContended,
    Qemu(String),
    Network(String),
}

impl LinkError {
    /// Restates a failed handshake for QEMU, which has no wire to check and no baud rate to match.
    pub fn in_emulator(self, image: &Path) -> Self {
        match self {
            Self::Qemu(_) | Self::Crashed(_) => self,
            _ => Self::Qemu(format!(
                "{} gives no prompt in QEMU. Check that it is barelcd's kernel8.img",
                image.display()
            )),
        }
    }
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CommandRejected(cause) | Self::Qemu(cause) | Self::Network(cause) => {
                f.write_str(cause)
            }
            Self::SmallProgram => f.write_str(
                "the board runs a small program, which has no console. `lcdctl load` starts the firmware",
            ),
            Self::NoAdapter => f.write_str(
                "no USB serial adapter found: plug one in, name a port or tcp://HOST with --port, \
                 or try without a board: --emulate",
            ),
            Self::SeveralAdapters(adapters) => write!(
                f,
                "several serial adapters found; choose one with --port or LCDCTL_PORT:\n  {}",
                adapters.join("\n  ")
            ),
            Self::NoSuchPort(port) => write!(
                f,
                "no such port: {port}. Plug the adapter in, or leave out --port and LCDCTL_PORT \
                 to have it found. A board on the network is tcp://HOST"
            ),
            Self::NoPermission(port) => write!(
                f,
                "no permission to use {port}. Join the group that owns it, on most systems with \
                 `sudo usermod -aG dialout $USER`, then log in again"
            ),
            Self::Busy(port) => write!(
                f,
                "{port} is busy. Close the program that has it open, such as `lcdctl console` or \
                 a serial terminal; `fuser -v {port}` names it"
            ),
            Self::Unusable { port, cause } => write!(
                f,
                "{port} does not work as a serial port ({cause}). Check --port and --baud"
            ),
            Self::Unplugged(port) => {
                write!(f, "{port} went away. Check the adapter's USB cable")
            }
            Self::NoResponse => f.write_str(
                "no answer from the board. Check that it has power and runs barelcd, that the \
                 adapter's RX is on pin 8, TX on pin 10 and ground on pin 6, and that --baud \
                 equals lcd.baud",
            ),
            Self::Garbage => f.write_str(
                "only garbage came back, so the baud rate is probably wrong. Set --baud to the \
                 board's lcd.baud (115200 unless cmdline.txt says otherwise)",
            ),
            Self::Loopback => f.write_str(
                "no answer, only an echo of what was sent. Check that the adapter's TX and RX \
                 are not joined",
            ),
            Self::LogOnly => f.write_str(
                "no answer, though the board's log arrives. Check the wire from the adapter's TX \
                 to pin 10",
            ),
            Self::UnexpectedOutput(sample) => write!(
                f,
                "something other than barelcd answers: {sample:?}. Check --port, and that the \
                 card boots barelcd's kernel8.img"
            ),
            Self::Unreadable(line) => write!(
                f,
                "the board's reply makes no sense ({line}). Check the wires, and that lcdctl and \
                 the firmware are of one version"
            ),
            Self::Restarted => f.write_str("the board restarted before it answered. Try again"),
            Self::Crashed(cause) => write!(
                f,
                "the firmware stopped ({cause}). It restarts by itself in a few seconds"
            ),
            Self::PortContended => f.write_str(
                "another program, such as LCDd, seems to be using the port, so the live picture \
                 has stopped. Stop that program, then send anything to start it again",
            ),
        }
    }
}

impl std::error::Error for LinkError {}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn silence_in_qemu_is_blamed_on_the_image_but_a_crash_keeps_its_report() {
        let restate = |error: LinkError| error.in_emulator(Path::new("other.img")).to_string();
        assert!(restate(LinkError::NoResponse).starts_with("other.img gives no prompt in QEMU"));
        assert!(restate(LinkError::Crashed("panic: x".into())).contains("panic: x"));
    }
}
