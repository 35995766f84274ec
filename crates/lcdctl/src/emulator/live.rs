//! The firmware running in real time, with its panel decoded in the background.

use std::io::{self, Read, Write};
use std::net::Shutdown;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, SyncSender};
use std::sync::{Arc, Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use barelcd_app::settings::Settings;
use barelcd_picture::Look;
use barelcd_sim::{EventKind, Machine, Trace, Violation, VisibleScreen};

use super::attached::AttachedHardware;
use crate::Target;

/// How long a button is held down, and then left up: well past the firmware's debouncing.
const PRESS: Duration = Duration::from_millis(150);
const TRACE_TIMEOUT: Duration = Duration::from_secs(60);

/// QEMU ends when this is dropped.
pub struct Emulator {
    shared: Arc<Shared>,
    uart: UnixStream,
    button_actions: SyncSender<ButtonAction>,
}

struct Shared {
    machine: Mutex<Option<Machine>>,
    decoded: Mutex<Decoded>,
    caught_up: Condvar,
}

struct Decoded {
    hardware: AttachedHardware,
    /// The UART's bytes come both by the socket and in the trace, so counting both gives each its time.
    bytes_received: u64,
    bytes_traced: u64,
    /// When the last of those was sent.
    last_byte_at: u64,
    awaited: bool,
    ended: bool,
}

enum ButtonAction {
    Press(usize),
    ReleaseAll,
}

impl Emulator {
    pub fn start(target: &Target) -> Result<Self> {
        let mut machine = super::qemu(target)?.real_time(true).buttons().launch()?;
        let trace = machine.take_trace().context("QEMU gave no trace")?;
        let (from_qemu, mut to_qemu) = (machine.uart()?, machine.uart()?);
        let (uart, to_client) = UnixStream::pair()?;
        let mut from_client = to_client.try_clone()?;

        let shared = Arc::new(Shared {
            machine: Mutex::new(Some(machine)),
            decoded: Mutex::new(Decoded {
                hardware: AttachedHardware::new(target),

                bytes_received: 0,
                bytes_traced: 0,
                last_byte_at: 0,
                awaited: false,
                ended: false,
            }),
            caught_up: Condvar::new(),
        });
        let (button_actions, actions) = mpsc::sync_channel(4);
        button_actions.send(ButtonAction::ReleaseAll)?;
        let [decoder, counter, button_driver] = [(); 3].map(|()| Arc::clone(&shared));
        let decoder_actions = button_actions.clone();
        thread::spawn(move || decoder.decode(trace, &decoder_actions));
        thread::spawn(move || counter.count_output(from_qemu, to_client));
        thread::spawn(move || button_driver.drive_buttons(actions));
        thread::spawn(move || io::copy(&mut from_client, &mut to_qemu));
        Ok(Self {
            shared,
            uart,
            button_actions,
        })
    }

    /// Another handle on the serial port. QEMU pauses unless its output is read.
    pub fn uart(&self) -> io::Result<UnixStream> {
        self.uart.try_clone()
    }

    pub fn network_addresses(&self, settings: &Settings) -> Vec<String> {
        let machine = lock(&self.shared.machine);
        let addresses = |machine| super::network::addresses(machine, settings);
        machine.as_ref().map(addresses).unwrap_or_default()
    }

    /// The serial port itself, for a single user.
    pub fn port(&self) -> &UnixStream {
        &self.uart
    }

    pub fn look(&self) -> Look {
        lock(&self.shared.decoded).hardware.look
    }

    /// The last steady screen; `None` if the wiring is impossible.
    pub fn screen(&self) -> Option<VisibleScreen> {
        lock(&self.shared.decoded).hardware.screen().cloned()
    }

    /// A steady screen that is no older than anything read from the UART so far.
    pub fn current_screen(&self) -> Result<Option<VisibleScreen>> {
        let mut decoded = lock(&self.shared.decoded);
        let (received, mut sent_at) = (decoded.bytes_received, None);
        loop {
            if decoded.bytes_traced >= received {
                let sent_at = *sent_at.get_or_insert(decoded.last_byte_at);
                if decoded
                    .hardware
                    .panel
                    .as_ref()
                    .is_none_or(|panel| panel.confirmed_at >= sent_at)
                {
                    return Ok(decoded.hardware.screen().cloned());
                }
            }
            if decoded.ended {
                drop(decoded);
                return Err(self.exit_error());
            }
            decoded.awaited = true;
            let waited = self.shared.caught_up.wait_timeout(decoded, TRACE_TIMEOUT);
            let (guard, wait) = waited.unwrap_or_else(PoisonError::into_inner);
            if wait.timed_out() {
                bail!("QEMU's trace has stopped");
            }
            decoded = guard;
        }
    }

    /// How many timing violations there have been, and the last of them.
    pub fn violations(&self) -> Option<(u64, Violation)> {
        lock(&self.shared.decoded).hardware.violations
    }

    /// The first panic or exception that the firmware reported.
    pub fn crash_report(&self) -> Option<String> {
        lock(&self.shared.decoded).hardware.crash_report.clone()
    }

    /// Presses and releases a button, if it is wired.
    pub fn press(&self, button: usize) {
        // A key that is held down repeats faster than a button can be pressed.
        let _ = self.button_actions.try_send(ButtonAction::Press(button));
    }

    /// Fails, saying why, once QEMU has ended.
    pub fn check(&self) -> Result<()> {
        let ended = lock(&self.shared.decoded).ended;
        if ended {
            Err(self.exit_error())
        } else {
            Ok(())
        }
    }

    fn exit_error(&self) -> anyhow::Error {
        let cause = lock(&self.shared.machine)
            .as_mut()
            .map(Machine::wait_for_exit);
        cause.map_or_else(|| anyhow::anyhow!("QEMU has ended"), Into::into)
    }
}

impl Drop for Emulator {
    fn drop(&mut self) {
        let _ = self.uart.shutdown(Shutdown::Both);
        lock(&self.shared.machine).take();
    }
}

impl Shared {
    fn decode(&self, trace: Trace, button_actions: &SyncSender<ButtonAction>) {
        for event in trace.map_while(Result::ok) {
            let decoded = &mut *lock(&self.decoded);
            if let EventKind::Uart(_) = event.kind {
                decoded.bytes_traced += 1;
                decoded.last_byte_at = event.time.latest;
            }
            if decoded.hardware.apply(&event).has_new_buttons {
                _ = button_actions.try_send(ButtonAction::ReleaseAll);
            }

            if std::mem::take(&mut decoded.awaited) {
                self.caught_up.notify_all();
            }
        }
        lock(&self.decoded).ended = true;
        self.caught_up.notify_all();
    }

    fn count_output(&self, mut from_qemu: UnixStream, mut to_client: UnixStream) {
        let mut buffer = [0; 4096];
        while let Ok(count @ 1..) = from_qemu.read(&mut buffer) {
            lock(&self.decoded).bytes_received += count as u64;
            // Reading goes on without a client, or QEMU would pause.
            let _ = to_client.write_all(&buffer[..count]);
        }
        // The client asks why as soon as it sees the end, so the trace must have ended first.
        let _ended =
            self.caught_up
                .wait_timeout_while(lock(&self.decoded), TRACE_TIMEOUT, |decoded| !decoded.ended);
        let _ = to_client.shutdown(Shutdown::Both);
    }

    fn drive_buttons(&self, actions: Receiver<ButtonAction>) {
        // This fails only when QEMU has ended, which `check` reports.
        let set = |pin, high| {
            _ = lock(&self.machine)
                .as_mut()
                .map(|qemu| qemu.set_input(pin, high))
        };
        for action in actions {
            let pins = lock(&self.decoded).hardware.buttons.clone();
            match action {
                ButtonAction::ReleaseAll => pins.iter().for_each(|&pin| set(pin, true)),
                ButtonAction::Press(button) => {
                    let Some(&pin) = pins.get(button) else {
                        continue;
                    };
                    for high in [false, true] {
                        set(pin, high);
                        thread::sleep(PRESS);
                    }
                }
            }
        }
    }
}

/// A thread's panic has been reported by then, and QEMU must still be ended.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
