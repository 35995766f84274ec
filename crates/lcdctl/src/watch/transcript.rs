//! `run` with no terminal: the firmware's log and each settled screen, as plain text.

use std::io::{self, ErrorKind, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use std::time::{Duration, Instant};

use anyhow::{Result, bail};
use barelcd_app::settings::{Demo, Protocol, Settings};
use barelcd_picture::terminal::plain_text;
use barelcd_protocol::framing::{OutputLine, classify};
use barelcd_sim::{Backlight, TimedScreen};

use super::pty::Pty;
use super::{Run, fail_on_crash, fail_on_violations};
use crate::emulator::{self, Playback, Progress};
use crate::{Target, panel};

const SECOND: u64 = 1_000_000_000;
/// Between the charset demo's 30 ms a character and the battery's 100 ms a step.
const SETTLE_TIME: u64 = 80_000_000;
/// A screen that never settles, such as moving bars, is printed this often.
const MAX_PRINT_INTERVAL: u64 = 3 * SECOND;
/// Longer than the firmware holds its splash or a wrong setting.
const FINAL_STEADY_TIME: u64 = 5 * SECOND;
const FIXED_RUN_TIME: u64 = 25 * SECOND;
/// After a signal, the trace is read for this long, since it lags behind the UART.
const MAX_DRAIN_TIME: Duration = Duration::from_millis(300);
const MAX_CYCLE: u64 = 3600 * SECOND;

pub fn run(target: &Target, options: &Run, stop: &AtomicBool) -> Result<()> {
    let settings = panel::settings(target);
    let is_small_program = emulator::is_small_program(target);
    // With a pseudo-terminal or a network, only the user knows when the work is done.
    let has_clients = options.pty.is_some() || settings.network().is_some() && !is_small_program;
    let qemu = emulator::qemu(target)?.real_time(has_clients);
    let mut playback = Playback::start(&qemu, target)?;
    let pty = match &options.pty {
        Some(link) => Some(Pty::open(link.as_deref(), playback.uart()?)?),
        None => None,
    };
    let client = pty.as_ref().map(Pty::output);
    // Without clients, time is virtual and the transcript is the same on every run.
    let sets_clock = has_clients && pty.is_none();
    let (mut clock, _) =
        super::clock::ClockSetter::new(sets_clock.then(|| playback.uart()).transpose()?);
    playback.drain_uart(move |bytes| {
        clock.feed(bytes);
        client.iter().for_each(|pty| pty.send(bytes));
    })?;

    let mut transcript = Transcript::new(io::stdout().lock());
    for notice in (pty.iter().map(Pty::notice)).chain(playback.network_addresses(&settings)) {
        writeln!(transcript.out, "{notice}")?;
    }
    let mut end_condition = (!has_clients).then(|| match is_small_program {
        true => EndCondition::SteadyOrFixedTime(0),
        false => EndCondition::new(&settings),
    });
    let mut drain_deadline = None;
    loop {
        if stop.load(Ordering::Relaxed)
            && Instant::now() > *drain_deadline.get_or_insert(Instant::now() + MAX_DRAIN_TIME)
        {
            break;
        }
        let Some(progress) = playback.next()? else {
            if drain_deadline.is_some() {
                break;
            }
            continue;
        };
        let ended = end_condition
            .as_mut()
            .map_or(Ok(false), |end_condition| end_condition.is_met(&progress));
        match transcript.print(progress) {
            // The reader, such as `head`, has seen enough.
            Err(error) if error.kind() == ErrorKind::BrokenPipe => {
                return fail_on_violations(playback.violations());
            }
            printed => printed?,
        }
        if ended? {
            return panel::required_circuit(target).and(fail_on_violations(playback.violations()));
        }
    }
    if end_condition.is_some() {
        bail!("stopped by a signal");
    }
    fail_on_crash(playback.crash_report())?;
    fail_on_violations(playback.violations())
}

struct Transcript<W> {
    out: W,
    /// The present screen, until it has settled.
    unprinted: Option<TimedScreen>,
    /// When the screen began changing without settling.
    unsettled_since: Option<u64>,
}

impl<W: Write> Transcript<W> {
    fn new(out: W) -> Self {
        Self {
            out,
            unprinted: None,
            unsettled_since: None,
        }
    }

    fn print(&mut self, progress: Progress) -> io::Result<()> {
        if let Some(line) = progress.line {
            writeln!(self.out, "{line}")?;
        }
        for violation in progress.violations {
            writeln!(self.out, "timing violation: {violation}")?;
        }
        if let Some(screen) = progress.screen {
            self.unsettled_since.get_or_insert(screen.at);
            self.unprinted = Some(screen);
        }
        let overdue = self
            .unsettled_since
            .is_some_and(|since| progress.now >= since + MAX_PRINT_INTERVAL);
        let due =
            |screen: &mut TimedScreen| overdue || progress.idle_until >= screen.at + SETTLE_TIME;
        if let Some(timed) = self.unprinted.take_if(due) {
            self.unsettled_since = None;
            writeln!(
                self.out,
                "{}\n{}",
                caption(&timed),
                plain_text(&timed.screen).join("\n")
            )?;
        }
        Ok(())
    }
}

/// The time, and what the text cannot show.
fn caption(TimedScreen { at, screen }: &TimedScreen) -> String {
    let mut caption = format!("{:.3} s", *at as f64 / SECOND as f64);
    if !screen.display_on {
        caption += ", display off";
    }
    if screen.backlight() == Backlight::OFF {
        caption += ", backlight off";
    }
    caption
}

/// The condition that ends a run.
enum EndCondition {
    /// This many more demos start, counting the first one's return.
    DemoStarts(usize),
    /// The screen, which last changed at this time, stays as it is.
    Steady(u64),
    /// Nothing marks the end of a cycle, so the run lasts [`FIXED_RUN_TIME`].
    FixedTime,
    /// For a small program: whichever of those two comes first.
    SteadyOrFixedTime(u64),
}

impl EndCondition {
    fn new(settings: &Settings) -> Self {
        match settings.demos[..] {
            _ if settings.wiring().is_none() || settings.text.is_some() => Self::Steady(0),
            [] => Self::Steady(0),
            // The clock demo alone never ends, and the Matrix Orbital protocol has no log.
            [Demo::Clock] => Self::FixedTime,
            _ if settings.protocol == Protocol::MatrixOrbital => Self::FixedTime,
            _ => Self::DemoStarts(settings.demos.len() + 1),
        }
    }

    fn is_met(&mut self, progress: &Progress) -> Result<bool> {
        let line = progress.line.as_deref().unwrap_or_default();
        if let OutputLine::Crashed(report) = classify(line) {
            bail!("the firmware failed: {report}");
        }
        if progress.now > MAX_CYCLE {
            bail!("the firmware was still busy after {} s", MAX_CYCLE / SECOND);
        }
        Ok(match self {
            Self::DemoStarts(left) => {
                *left -= usize::from(line.starts_with("# demo: "));
                *left == 0
            }
            Self::SteadyOrFixedTime(_) if progress.now >= FIXED_RUN_TIME => true,
            Self::Steady(since) | Self::SteadyOrFixedTime(since) => {
                *since = progress.screen.as_ref().map_or(*since, |timed| timed.at);
                progress.idle_until >= *since + FINAL_STEADY_TIME
            }
            Self::FixedTime => progress.now >= FIXED_RUN_TIME,
        })
    }
}
