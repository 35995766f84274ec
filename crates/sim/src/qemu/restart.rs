//! Boots a card again after each reset, behind one continuous trace and UART.
//!
//! QEMU keeps the kernel and the command line that it was started with, so each boot is a new
//! process.

use std::io::{self, BufReader, PipeWriter, Read, Write};
use std::net::Shutdown;
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::process::ChildStdout;
use std::sync::{Arc, Mutex};
use std::thread;

use super::machine::{SharedProcess, lock};
use super::process::Streams;
use super::trace::RESTART_MARKER;
use super::{Qemu, QemuError};

/// Relays `first` and the streams of all later boots, and returns the relayed streams.
pub(super) fn supervise(
    qemu: Qemu,
    process: SharedProcess,
    first: Streams,
) -> Result<Streams, QemuError> {
    let (trace_reader, mut trace_writer) = io::pipe()?;
    let (uart, client) = UnixStream::pair()?;
    let current_uart = Arc::new(Mutex::new(Some(uart_of(&first)?)));
    let (input, destination) = (client.try_clone()?, Arc::clone(&current_uart));
    thread::spawn(move || relay_input(input, &destination));
    thread::spawn(move || {
        let mut next = Some(first);
        while let Some(streams) = next.take() {
            if relay_output(streams, &mut trace_writer, &client).is_ok() {
                next = restart(&qemu, &process);
            }
            *lock(&current_uart) = next.as_ref().and_then(|streams| uart_of(streams).ok());
            if next.is_some() {
                _ = trace_writer.write_all(RESTART_MARKER);
            }
        }
        _ = client.shutdown(Shutdown::Both);
    });
    Ok(Streams {
        trace: BufReader::with_capacity(1 << 16, ChildStdout::from(OwnedFd::from(trace_reader))),
        uart: Some(uart),
        pty: None,
    })
}

fn uart_of(streams: &Streams) -> io::Result<UnixStream> {
    let uart = streams.uart.as_ref();
    uart.ok_or_else(|| io::Error::other("a card cannot be booted with QEMU's pseudo-terminal"))?
        .try_clone()
}

/// Input that arrives during a restart is lost, as on a board.
fn relay_input(mut client: UnixStream, current_uart: &Mutex<Option<UnixStream>>) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = client.read(&mut buffer) {
        if let Some(uart) = &mut *lock(current_uart) {
            _ = uart.write_all(&buffer[..count]);
        }
    }
}

/// Returns when QEMU has closed its trace and its UART.
fn relay_output(
    mut streams: Streams,
    trace: &mut PipeWriter,
    mut client: &UnixStream,
) -> io::Result<()> {
    let mut uart = uart_of(&streams)?;
    thread::scope(|scope| {
        scope.spawn(move || io::copy(&mut uart, &mut client));
        io::copy(&mut streams.trace, trace).map(drop)
    })
}

/// Replaces the process if it exited because the guest reset the board.
fn restart(qemu: &Qemu, shared: &SharedProcess) -> Option<Streams> {
    let mut shared = lock(shared);
    let old = shared.as_mut().ok()?;
    old.wait_for_exit();
    if !old.has_exited_to_restart() {
        return None;
    }
    match qemu.spawn(&old.forwards) {
        Ok((process, streams)) => {
            *shared = Ok(process);
            Some(streams)
        }
        Err(error) => {
            *shared = Err(format!("after a restart, {error}"));
            None
        }
    }
}
