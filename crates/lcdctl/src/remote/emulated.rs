//! The emulator as a transport. It can also decode the screen from the pins.

use std::io::{Read, Write};
use std::time::Duration;

use barelcd_sim::VisibleScreen;

use super::error::LinkError;
use super::transport::{Transport, read_available};
use crate::emulator::Emulator;
use crate::target::Target;

pub fn boot(target: &Target) -> Result<Box<dyn Transport>, LinkError> {
    // The firmware names these too, but in its log, which no reply includes.
    target.name_wrong_settings();
    crate::emulator::require_console(target).map_err(qemu_error)?;
    Ok(Box::new(Emulator::start(target).map_err(qemu_error)?))
}

impl Transport for Emulator {
    fn send(&mut self, bytes: &[u8]) -> Result<(), LinkError> {
        self.port().write_all(bytes).map_err(|_| ended(self))
    }

    fn receive(&mut self, timeout: Duration) -> Result<Vec<u8>, LinkError> {
        // A socket takes no timeout of zero.
        let timeout = timeout.max(Duration::from_micros(1));
        let bytes = read_available(|buffer| {
            self.port().set_read_timeout(Some(timeout))?;
            self.port().read(buffer)
        });
        bytes.ok_or_else(|| ended(self))
    }

    fn decoded_screen(&mut self) -> Result<Option<VisibleScreen>, LinkError> {
        let screen = self.current_screen().map_err(qemu_error)?;
        let cause = "the wiring in --args is impossible, so the firmware drives no panel";
        screen
            .map(Some)
            .ok_or_else(|| LinkError::Qemu(cause.into()))
    }
}

fn ended(emulator: &Emulator) -> LinkError {
    let cause = emulator.check().err();
    cause.map_or_else(|| LinkError::Qemu("QEMU has ended".into()), qemu_error)
}

fn qemu_error(error: anyhow::Error) -> LinkError {
    LinkError::Qemu(format!("{error:#}"))
}
