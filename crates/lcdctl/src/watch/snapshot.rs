//! `snapshot`: the panel at a chosen virtual time as a PNG, or over a span of it as a GIF.

use std::fs::File;
use std::io::Write;
use std::iter;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use barelcd_app::settings::Protocol;
use barelcd_picture::{Gif, Style};
use barelcd_protocol::framing::{OutputLine, RAW_PROMPT, classify};
use barelcd_sim::VisibleScreen;

use super::fail_on_violations;
use crate::emulator::{self, Playback, Progress};
use crate::{Target, panel};

const MAX_TIME: Duration = Duration::from_secs(3600);
const REPLY_TIMEOUT: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
pub struct Options {
    /// The file to write, ending in .png or .gif
    file: PathBuf,
    /// A console command to send first, such as 'msg Hello'; may be repeated
    #[arg(long, value_name = "COMMAND", value_parser = command)]
    send: Vec<String>,
    /// Virtual seconds from the last command, or else from boot [default: 1 for a PNG, 0 for a GIF]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    start: Option<Duration>,
    /// A GIF's length [default: 10]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    duration: Option<Duration>,
    /// Pixels from one dot to the next
    #[arg(long, default_value_t = Style::default().scale, value_name = "PIXELS")]
    #[arg(value_parser = clap::value_parser!(u8).range(2..=32))]
    scale: u8,
    /// Picture the monitor on HDMI in place of the panel
    #[arg(long, conflicts_with = "scale")]
    hdmi: bool,
}

fn command(text: &str) -> Result<String> {
    ensure!(!text.trim().is_empty(), "it is empty");
    ensure!(
        !text.contains(char::is_control),
        r"it has a control character; write \n for a new row"
    );
    Ok(text.to_owned())
}

fn seconds(text: &str) -> Result<Duration> {
    let time = text
        .parse()
        .ok()
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    time.filter(|&time| time <= MAX_TIME)
        .context("use a number from 0 to 3600")
}

pub fn run(target: &Target, options: &Options, stop: &AtomicBool) -> Result<()> {
    let path = &options.file;
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let duration = match (extension.to_str(), options.duration) {
        (Some("png"), None) => None,
        (Some("png"), Some(_)) => bail!("a PNG has no --duration; name a .gif file"),
        (Some("gif"), _) if options.hdmi => bail!("--hdmi takes a .png file"),
        (Some("gif"), Some(Duration::ZERO)) => bail!("a GIF's --duration must be more than 0"),
        (Some("gif"), duration) => Some(duration.unwrap_or(Duration::from_secs(10))),
        _ => bail!("{} must end in .png or .gif", path.display()),
    };
    let has_console = panel::settings(target).protocol != Protocol::MatrixOrbital;
    ensure!(
        has_console || options.send.is_empty(),
        "lcd.protocol leaves no console for --send"
    );
    if !options.send.is_empty() {
        emulator::require_console(target)?;
    }
    // HDMI needs no panel, and is where an impossible wiring is explained.
    if !options.hdmi {
        panel::required_circuit(target)?;
    }

    // An old picture is replaced only by a whole new one.
    let cannot_write = || format!("cannot write {}", path.display());
    let folder = path.parent().unwrap_or(Path::new(""));
    let mut file = tempfile::Builder::new()
        .make_in(folder, |path| File::create_new(path))
        .map_err(|error| anyhow::anyhow!("{}: {}", cannot_write(), error.kind()))?;

    let mut qemu = emulator::qemu(target)?;
    if options.hdmi {
        // A screenshot is of the present, so the firmware must not run ahead.
        qemu = qemu.screenshots().real_time(true);
    }
    let playback = Playback::start(&qemu, target)?;
    playback.drain_uart(|_| ())?;
    let no_panel = || VisibleScreen::blank(16, 2, barelcd_sim::Charset::default());
    let shown = playback.screen().cloned().unwrap_or_else(no_panel);
    let mut capture = ScreenCapture {
        playback,
        stop,
        shown,
    };
    let delay = options
        .start
        .unwrap_or(Duration::from_secs(duration.is_none().into()));
    let start = capture.send(&options.send)? + delay;
    let style = Style {
        look: capture.playback.look(),
        scale: options.scale,
    };
    let picture = match duration {
        Some(duration) => capture.record_gif(start, start + duration, style)?,
        None => {
            capture.watch_until(start, |_, _| Ok(()))?;
            match options.hdmi {
                true => barelcd_picture::png_of_monitor(&capture.playback.monitor()?),
                false => barelcd_picture::encode_png(&capture.shown, style),
            }
        }
    };
    file.write_all(&picture).with_context(cannot_write)?;
    file.persist(path)
        .map_err(|failure| failure.error)
        .with_context(cannot_write)?;
    fail_on_violations(capture.playback.violations())
}

struct ScreenCapture<'a> {
    playback: Playback,
    stop: &'a AtomicBool,
    shown: VisibleScreen,
}

impl ScreenCapture<'_> {
    fn next(&mut self) -> Result<Progress> {
        ensure!(!self.stop.load(Ordering::Relaxed), "stopped by a signal");
        Ok(self.playback.next()?.unwrap_or_default())
    }

    /// Sends each command once the last is answered, and returns the time of the last answer.
    fn send(&mut self, commands: &[String]) -> Result<Duration> {
        if commands.is_empty() {
            return Ok(Duration::ZERO);
        }
        // Bytes that come before the firmware has set up its UART are lost.
        let mut answered = self.await_line("booting", OutputLine::Booted)?;
        let mut uart = self.playback.uart()?;
        // The panel may still be starting, which takes a PiXi more than a second.
        for command in iter::once("sync").chain(commands.iter().map(String::as_str)) {
            uart.write_all(format!("{command}\r").as_bytes())?;
            answered = self.await_line(&format!("`{command}`"), OutputLine::Ok)?;
        }
        Ok(answered)
    }

    fn await_line(&mut self, step: &str, wanted: OutputLine) -> Result<Duration> {
        let asked = Instant::now();
        while asked.elapsed() < REPLY_TIMEOUT {
            let progress = self.next()?;
            if let Some(timed) = progress.screen {
                self.shown = timed.screen;
            }
            let Some(line) = progress.line else { continue };
            match classify(&line) {
                line if line == wanted => return Ok(Duration::from_nanos(progress.now)),
                OutputLine::Error(cause) => bail!("{step} failed: {cause}"),
                OutputLine::Crashed(report) => {
                    let cause = report.split_once(": ").map_or("", |(_, cause)| cause);
                    bail!("{step} failed: {cause}")
                }
                // A reply such as "2 characters did not fit" explains the picture.
                OutputLine::Reply(line) if !line.is_empty() && !line.starts_with(RAW_PROMPT) => {
                    eprintln!("{line}");
                }
                _ => {}
            }
        }
        bail!("the firmware gave no answer after {step}")
    }

    /// Follows the panel up to `end`, telling `ended` of each screen and of when it was replaced.
    fn watch_until(
        &mut self,
        end: Duration,
        mut ended: impl FnMut(&VisibleScreen, Duration) -> Result<()>,
    ) -> Result<()> {
        loop {
            let progress = self.next()?;
            if let Some(timed) = progress.screen {
                let at = Duration::from_nanos(timed.at);
                if at > end {
                    return ended(&self.shown, end);
                }
                ended(&self.shown, at)?;
                self.shown = timed.screen;
            }
            // A screen is reported only once it has proved steady, a little after it appears.
            if Duration::from_nanos(progress.now) > end + Duration::from_millis(200) {
                return ended(&self.shown, end);
            }
        }
    }

    fn record_gif(&mut self, start: Duration, end: Duration, style: Style) -> Result<Vec<u8>> {
        let mut gif = Gif::start(Vec::new(), &self.shown, style)?;
        let mut recorded_until = start;
        self.watch_until(end, |screen, until| {
            gif.add_screen(screen, until.saturating_sub(recorded_until))?;
            recorded_until = recorded_until.max(until);
            Ok(())
        })?;
        Ok(gif.finish()?)
    }
}
