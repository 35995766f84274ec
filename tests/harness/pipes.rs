//! The threads that keep QEMU's pipes moving. Each ends when QEMU does.

use std::io::{self, Write};
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::time::Duration;
use std::{mem, thread, vec};

use barelcd_sim::{Event, EventKind, Trace};

use crate::MS;

/// Longer than any wait for the panel, of which a slow Clear takes 6.2 ms, and shorter than the
/// 10 ms between two polls of the buttons.
const MIN_SLEEP: u64 = 8 * MS;
const BATCH: usize = 512;

/// When the firmware means to wake, if this event sends it to sleep with nothing left to send.
pub(crate) fn sleeps_until(event: &Event) -> Option<u64> {
    match event.kind {
        EventKind::Wait { until } if until >= event.time.latest + MIN_SLEEP => Some(until),
        _ => None,
    }
}

/// The trace, with a timeout.
pub(crate) struct EventReader {
    batches: Receiver<Vec<Event>>,
    batch: vec::IntoIter<Event>,
}

impl EventReader {
    /// A guest that skips its idle time would run away, so it is held back until the test follows.
    pub fn read(trace: Trace, has_backpressure: bool) -> Self {
        let (sender, batches) = mpsc::sync_channel(if has_backpressure { 4 } else { 1 << 16 });
        thread::spawn(move || {
            let mut batch = Vec::new();
            for event in trace.map_while(Result::ok) {
                batch.push(event);
                let is_due = batch.len() == BATCH || sleeps_until(&event).is_some();
                if is_due && sender.send(mem::take(&mut batch)).is_err() {
                    return;
                }
            }
        });
        Self {
            batches,
            batch: Vec::new().into_iter(),
        }
    }

    pub fn next(&mut self, timeout: Duration) -> Result<Event, RecvTimeoutError> {
        loop {
            if let Some(event) = self.batch.next() {
                return Ok(event);
            }
            self.batch = self.batches.recv_timeout(timeout)?.into_iter();
        }
    }
}

/// A channel to the UART's input that never blocks. The output is dropped, since the trace has it
/// with its times.
pub(crate) fn uart_input(mut uart: UnixStream) -> io::Result<Sender<Vec<u8>>> {
    let mut output = uart.try_clone()?;
    thread::spawn(move || io::copy(&mut output, &mut io::sink()));
    let (sender, typed) = mpsc::channel::<Vec<u8>>();
    thread::spawn(move || typed.iter().try_for_each(|bytes| uart.write_all(&bytes)));
    Ok(sender)
}
