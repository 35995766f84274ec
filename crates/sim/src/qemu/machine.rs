//! `Machine`: an emulated Pi, which is one QEMU process or, with a card, one for each boot.

use std::io;
use std::net::SocketAddr;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

use super::process::{POLL, Process, TIMEOUT};
use super::screenshot::Screenshot;
use super::{QemuError, Trace};

/// The current process, or the reason why there is none.
pub(super) type SharedProcess = Arc<Mutex<Result<Process, String>>>;

pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A running QEMU. It is killed on drop, and also if this process is.
///
/// The trace and the UART are pipes: QEMU pauses while either is full, so keep reading both.
#[derive(Debug)]
pub struct Machine {
    pub(super) process: SharedProcess,
    pub(super) trace: Option<Trace>,
    pub(super) uart: Option<UnixStream>,
    pub(super) pty: Option<PathBuf>,
}

impl Machine {
    /// Another handle on the guest's serial port, for reading and writing.
    pub fn uart(&self) -> io::Result<UnixStream> {
        let stream = self.uart.as_ref();
        stream
            .ok_or_else(|| io::Error::other("the UART is on a pseudo-terminal"))?
            .try_clone()
    }

    pub fn pty_path(&self) -> Option<&Path> {
        self.pty.as_deref()
    }

    /// The trace, which can be taken once. It ends when QEMU does.
    pub fn take_trace(&mut self) -> Option<Trace> {
        self.trace.take()
    }

    /// Sets the level that the guest reads on an input. Inputs start low, as if held by a button.
    ///
    /// Another thread must be reading the trace, since QEMU cannot answer while that is full.
    pub fn set_input(&mut self, gpio: u8, high: bool) -> Result<(), QemuError> {
        self.with_process(|process| process.set_input(gpio, high))
    }

    /// What the HDMI monitor shows. As for [`Self::set_input`], the trace must be kept moving.
    pub fn screenshot(&mut self) -> Result<Screenshot, QemuError> {
        self.with_process(Process::screenshot)
    }

    /// The address on loopback that leads to the guest's port 80 or 2323, if it is on a [`Lan`].
    ///
    /// [`Lan`]: crate::Lan
    pub fn forwarded(&self, guest_port: u16) -> Option<SocketAddr> {
        let forwards = lock(&self.process).as_ref().ok()?.forwards.clone();
        forwards
            .into_iter()
            .find_map(|(port, address)| (port == guest_port).then_some(address))
    }

    /// QEMU's process ID; 0 if a card could not be booted again.
    pub fn process_id(&self) -> u32 {
        lock(&self.process).as_ref().map_or(0, Process::id)
    }

    /// Fails, with QEMU's error output, once QEMU has exited.
    pub fn check(&mut self) -> Result<(), QemuError> {
        self.with_process(|process| match process.check() {
            Err(_) if process.has_exited_to_restart() => Ok(()),
            result => result,
        })
    }

    /// Waits for QEMU to exit, and returns the reason. Call it once the trace or the UART has closed.
    pub fn wait_for_exit(&mut self) -> QemuError {
        let start = Instant::now();
        while start.elapsed() < TIMEOUT {
            if let Err(cause) = self.check() {
                return cause;
            }
            std::thread::sleep(POLL);
        }
        QemuError::NoAnswer
    }

    fn with_process<T>(
        &self,
        action: impl FnOnce(&mut Process) -> Result<T, QemuError>,
    ) -> Result<T, QemuError> {
        match &mut *lock(&self.process) {
            Ok(process) => action(process),
            Err(cause) => Err(io::Error::other(cause.clone()).into()),
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        *lock(&self.process) = Err("the machine was dropped".into());
    }
}
