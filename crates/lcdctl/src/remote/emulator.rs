//! The real image in QEMU, as a wire whose far end can be seen.

use std::io::{self, Read, Write};
use std::os::unix::net::UnixStream;
use std::time::Duration;

use barelcd_sim::Frame;

use super::fault::Fault;
use super::link::Wire;
use crate::{Target, machine};

pub struct Emulator {
    machine: machine::Emulator,
    uart: UnixStream,
}

impl Emulator {
    pub fn boot(target: &Target) -> Result<Self, Fault> {
        // The firmware names these too, but in its log, which no reply includes.
        target.name_wrong_settings();
        let machine = machine::Emulator::start(target).map_err(qemu_fault)?;
        let uart = machine.uart().map_err(qemu_fault)?;
        Ok(Self { machine, uart })
    }

    fn ended(&mut self) -> Fault {
        let cause = self.machine.check().err();
        cause.map_or_else(|| Fault::Qemu("QEMU has ended".into()), qemu_fault)
    }
}

impl Wire for Emulator {
    fn send(&mut self, bytes: &[u8]) -> Result<(), Fault> {
        self.uart.write_all(bytes).map_err(|_| self.ended())
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, Fault> {
        use io::ErrorKind::{Interrupted, TimedOut, WouldBlock};
        // A socket takes no timeout of zero.
        let timeout = timeout.max(Duration::from_micros(1));
        let mut buffer = [0; 4096];
        let ready = self.uart.set_read_timeout(Some(timeout));
        match ready.and_then(|()| self.uart.read(&mut buffer)) {
            Ok(length @ 1..) => Ok(buffer[..length].to_vec()),
            Err(error) if matches!(error.kind(), TimedOut | WouldBlock | Interrupted) => {
                Ok(Vec::new())
            }
            _ => Err(self.ended()),
        }
    }

    fn glass(&mut self) -> Result<Option<Frame>, Fault> {
        let frame = self.machine.current_frame().map_err(qemu_fault)?;
        let cause = "the wiring in --args is impossible, so the firmware drives no panel";
        frame.map(Some).ok_or_else(|| Fault::Qemu(cause.into()))
    }
}

fn qemu_fault(error: impl Into<anyhow::Error>) -> Fault {
    Fault::Qemu(format!("{:#}", error.into()))
}
