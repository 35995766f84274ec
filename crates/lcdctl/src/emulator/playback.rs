//! A run of the firmware followed on its own clock, with its log lines and screens in order.

use std::io::Read;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{io, thread};

use anyhow::{Context, Result, anyhow, bail};
use barelcd_app::settings::Settings;
use barelcd_picture::Look;
use barelcd_sim::{
    Event, EventKind, Machine, Qemu, Screenshot, Time, TimedScreen, Violation, VisibleScreen,
};

use super::attached::AttachedHardware;
use super::steady::idle_until;
use crate::Target;

/// The longest that [`Playback::next`] blocks.
const POLL: Duration = Duration::from_millis(100);
const BOOT_TIMEOUT: Duration = Duration::from_secs(20);
/// A small program that leaves the timer alone for this long has halted, as in `loop {}`.
const HALT_TIMEOUT: Duration = Duration::from_secs(5);
/// The virtual time between the idle events of a halted program.
const IDLE_STEP_NS: u64 = 100_000_000;

pub struct Playback {
    /// `None` once a halted program has been stopped.
    machine: Option<Machine>,
    events: Receiver<io::Result<Event>>,
    hardware: AttachedHardware,
    is_small_program: bool,
    /// The host's time at the launch or at the last event.
    last_activity: Instant,
    /// The virtual time of the last event.
    now: Option<u64>,
}

/// The result of one trace event. Times are nanoseconds of virtual time.
#[derive(Default)]
pub struct Progress {
    pub now: u64,
    /// No other screen comes before this time, unless the firmware is sent something.
    pub idle_until: u64,
    /// A line that the firmware has finished, as a terminal would show it.
    pub line: Option<String>,
    /// A new steady screen.
    pub screen: Option<TimedScreen>,
    pub violations: Vec<Violation>,
}

impl Playback {
    pub fn start(qemu: &Qemu, target: &Target) -> Result<Self> {
        let mut machine = qemu.launch()?;
        let mut trace = machine.take_trace().context("QEMU gave no trace")?;
        let (sender, events) = mpsc::sync_channel(4096);
        thread::spawn(move || trace.try_for_each(|event| sender.send(event)));
        Ok(Self {
            machine: Some(machine),
            events,
            hardware: AttachedHardware::new(target),
            is_small_program: super::is_small_program(target),
            last_activity: Instant::now(),
            now: None,
        })
    }

    pub fn network_addresses(&self, settings: &Settings) -> Vec<String> {
        let addresses = |machine| super::network::addresses(machine, settings);
        self.machine.as_ref().map(addresses).unwrap_or_default()
    }

    /// Another handle on the serial port, for writing.
    pub fn uart(&self) -> io::Result<UnixStream> {
        self.machine
            .as_ref()
            .ok_or(io::ErrorKind::NotConnected)?
            .uart()
    }

    /// Hands the UART's output to `sink`. Call this once: QEMU pauses unless the output is read.
    pub fn drain_uart(&self, mut sink: impl FnMut(&[u8]) + Send + 'static) -> io::Result<()> {
        let mut uart = self.uart()?;
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = uart.read(&mut buffer) {
                sink(&buffer[..count]);
            }
        });
        Ok(())
    }

    /// The last steady screen.
    pub fn screen(&self) -> Option<&VisibleScreen> {
        self.hardware.screen()
    }

    /// How many timing violations there have been, and the last of them.
    pub fn violations(&self) -> Option<(u64, Violation)> {
        self.hardware.violations
    }

    /// The first panic or exception that the firmware reported.
    pub fn crash_report(&self) -> Option<String> {
        self.hardware.crash_report.clone()
    }

    pub fn look(&self) -> Look {
        self.hardware.look
    }

    /// What HDMI shows just now. The events meanwhile are lost, so nothing more can be followed.
    pub fn monitor(&mut self) -> Result<Screenshot> {
        let machine = self.machine.as_mut().context("the program has halted")?;
        thread::scope(|scope| {
            let request = scope.spawn(|| machine.screenshot());
            // QEMU cannot answer while its trace is unread.
            while !request.is_finished() {
                _ = self.events.recv_timeout(POLL);
            }
            Ok(request.join().map_err(|_| anyhow!("no screenshot"))??)
        })
    }

    /// The result of the next event, or `None` if none came for a tenth of a second.
    pub fn next(&mut self) -> Result<Option<Progress>> {
        let event = match self.events.recv_timeout(POLL) {
            Ok(event) => event.context("cannot read QEMU's trace")?,
            Err(RecvTimeoutError::Disconnected) => match &mut self.machine {
                Some(machine) => return Err(machine.wait_for_exit().into()),
                None => idle_event(self.now.unwrap_or(0) + IDLE_STEP_NS),
            },
            Err(RecvTimeoutError::Timeout) => {
                let silence = self.last_activity.elapsed();
                let timeout = self.now.map_or(BOOT_TIMEOUT, |_| HALT_TIMEOUT);
                if self.is_small_program && silence > timeout {
                    // The trace holds events back until the next timer write, or until QEMU exits.
                    self.machine = None;
                } else if self.now.is_none() && silence > BOOT_TIMEOUT {
                    bail!("the image shows no sign of life; is it barelcd's kernel8.img?");
                }
                return Ok(None);
            }
        };
        (self.last_activity, self.now) = (Instant::now(), Some(event.time.latest));
        let change = self.hardware.apply(&event);
        Ok(Some(Progress {
            now: event.time.latest,
            idle_until: idle_until(&event),
            line: change.line,
            screen: change.new_screen,
            violations: change.violations,
        }))
    }
}

fn idle_event(now: u64) -> Event {
    Event {
        time: Time::exact(now),
        kind: EventKind::Wait {
            until: now + IDLE_STEP_NS,
        },
    }
}
