//! `lcdctl record`: runs an image in QEMU and writes the panel's lines as a VCD file.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use barelcd_sim::{Event, EventKind, Machine, Nanos, Qemu, Recorder, Simulator};

use super::output::{self, PendingFile};
use super::script::{self, Script};
use super::units;
use crate::{Target, emulator, panel};

const SECOND: u64 = 1_000_000_000;
const MAX_DURATION: u64 = 600 * SECOND;
/// How long a command may take, on the guest's clock.
const REPLY_TIMEOUT: u64 = 30 * SECOND;
/// How long the guest may leave its timer and its pins alone, on the host's clock.
const TRACE_TIMEOUT: Duration = Duration::from_secs(30);
const POLL: Duration = Duration::from_millis(100);

#[derive(clap::Args)]
pub struct Options {
    /// The VCD file to write
    #[arg(value_name = "FILE")]
    path: PathBuf,
    /// A console command to type; repeat it for several
    #[arg(long, value_name = "COMMAND", value_parser = script::command)]
    send: Vec<String>,
    /// How long to record after the panel shows the last command, or after power-on; 600s at most
    #[arg(long, value_name = "TIME", default_value = "1s", value_parser = units::nanos)]
    duration: u64,
}

pub fn run(options: &Options, target: &Target) -> Result<()> {
    let image = target
        .qemu
        .as_ref()
        .context("record watches QEMU's pins: add --emulate")?;
    ensure!(
        options.duration <= MAX_DURATION,
        "--duration can be {} at most",
        Nanos(MAX_DURATION)
    );
    if !options.send.is_empty() {
        emulator::require_console(target)?;
    }
    let mut sim = Simulator::with_circuit(panel::required_circuit(target)?);
    target.name_wrong_settings();
    let mut file = PendingFile::new(&options.path, "vcd", image)?;
    // If idle time were skipped, seconds of it would pass while a command is on its way.
    let mut machine = emulator::qemu(target)?
        .real_time(!options.send.is_empty())
        .launch()?;
    let mut script = Script::new(machine.uart()?, &options.send);
    let mut events = EventReader::follow(&mut machine)?;
    let settings = barelcd_app::settings::conceal(&target.args);
    let mut recorder = Recorder::new(&mut file, &sim, &settings, Qemu::COUNTER_HZ)?;

    let mut last_answer = 0;
    let end = loop {
        let event = events.next(&mut machine)?;
        let (now, end) = (event.time.latest, last_answer + options.duration);
        let sleeps_past_end = matches!(event.kind, EventKind::Wait { until } if until > end);
        match script.next_command() {
            None if now > end || sleeps_past_end => break end,
            Some(command) if now > last_answer + REPLY_TIMEOUT => bail!("no answer to `{command}`"),
            Some(command) if event.kind == EventKind::Reset => {
                bail!("the board restarted before it answered `{command}`")
            }
            _ => {}
        }
        sim.apply(&event);
        recorder
            .follow(&sim)
            .context("cannot record; try a shorter --duration")?;
        if let EventKind::Uart(byte) = event.kind
            && script.receive(byte)?
        {
            last_answer = now;
        }
    };
    drop(machine);
    sim.advance(end);
    recorder.finish(end)?;
    file.commit()?;

    let mut out = output::stdout();
    let (strobes, violations) = (
        units::count(sim.strobes(), "strobe"),
        units::count(sim.violation_count(), "violation"),
    );
    writeln!(
        out,
        "{}: {}, {strobes}, {violations}",
        options.path.display(),
        Nanos(end)
    )?;
    sim.take_violations()
        .iter()
        .try_for_each(|violation| writeln!(out, "  {violation}"))?;
    Ok(out.flush()?)
}

/// QEMU's trace, read on a thread of its own so that silence and Ctrl-C can be noticed.
struct EventReader {
    receiver: Receiver<io::Result<Event>>,
    interrupted: Arc<AtomicBool>,
}

impl EventReader {
    fn follow(machine: &mut Machine) -> Result<Self> {
        let interrupted = crate::stop::flag()?;
        // The trace carries the UART's bytes too, with their times.
        let mut uart = machine.uart()?;
        thread::spawn(move || io::copy(&mut uart, &mut io::sink()));
        let (sender, receiver) = mpsc::sync_channel(4096);
        let trace = machine.take_trace();
        thread::spawn(move || {
            trace
                .into_iter()
                .flatten()
                .try_for_each(|event| sender.send(event))
        });
        Ok(Self {
            receiver,
            interrupted,
        })
    }

    fn next(&mut self, machine: &mut Machine) -> Result<Event> {
        for _ in 0..TRACE_TIMEOUT.as_millis() / POLL.as_millis() {
            ensure!(
                !self.interrupted.load(Ordering::Relaxed),
                "interrupted; nothing was written"
            );
            match self.receiver.recv_timeout(POLL) {
                Ok(event) => return event.context("cannot read QEMU's trace"),
                Err(RecvTimeoutError::Disconnected) => return Err(machine.wait_for_exit().into()),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
        bail!(
            "the image has not used its timer for {} s; is it barelcd's kernel8.img?",
            TRACE_TIMEOUT.as_secs()
        )
    }
}
