//! `lcdctl decode`

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, ensure};
use barelcd_picture::{Gif, Look, Style, terminal};
use barelcd_sim::{Nanos, Simulator, Start, TimedFrame, Transfer, Wiring};

use super::output::{self, Draft};
use super::source::{Opened, Source};
use super::units::count;
use crate::Target;

const LONGEST_GIF: u64 = 3600 * 1_000_000_000;
/// How long a GIF dwells on the last screen, at least, before it loops.
const LAST_SCREEN: Duration = Duration::from_secs(1);
/// The shortest legal pulse on E.
const E_HIGH: u64 = 460;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// Leave out the list of bytes
    #[arg(long)]
    summary: bool,
    /// Save the last screen as a picture
    #[arg(long, value_name = "FILE")]
    png: Option<PathBuf>,
    /// Save the whole run as an animation
    #[arg(long, value_name = "FILE")]
    gif: Option<PathBuf>,
}

pub fn run(options: &Options, target: &Target) -> Result<()> {
    let opened = options.source.open(target)?;
    let replay = &opened.replay;
    let mut sim = replay.simulator();
    let style = Style {
        look: Look::of(sim.setup()),
        ..Style::default()
    };
    let draft = |path: &PathBuf| Draft::new(path, &options.source.path);
    let png = options.png.as_ref().map(draft).transpose()?;
    let gif = options.gif.as_ref().map(draft).transpose()?;
    let mut animation = gif
        .map(|file| Animation::start(file, &mut sim, replay.end(), style))
        .transpose()?;

    let mut out = output::stdout();
    let mut bytes = 0;
    sim.record_transfers();
    replay.run(&mut sim, |sim| -> Result<()> {
        for transfer in sim.take_transfers() {
            if !options.summary {
                if bytes == 0 {
                    writeln!(out, "{}", Transfer::HEADING)?;
                }
                writeln!(out, "{transfer}")?;
            }
            bytes += 1;
        }
        animation
            .as_mut()
            .map_or(Ok(()), |animation| animation.follow(sim))
    })?;
    if bytes > 0 && !options.summary {
        writeln!(out)?;
    }
    summarise(&mut out, &opened, &mut sim, bytes)?;
    out.flush()?;

    if let Some(animation) = animation {
        animation.finish(replay.end())?;
    }
    if let Some(mut file) = png {
        file.write_all(&barelcd_picture::png(&sim.frame(), style))?;
        file.keep()?;
    }
    ensure!(
        sim.violation_count() == 0,
        "the capture has {}",
        count(sim.violation_count(), "violation")
    );
    Ok(())
}

fn summarise(out: &mut impl Write, opened: &Opened, sim: &mut Simulator, bytes: u64) -> Result<()> {
    terminal::plain(&sim.frame())
        .iter()
        .try_for_each(|line| writeln!(out, "{line}"))?;
    let violations = sim.take_violations();
    writeln!(
        out,
        "\n{}, {}",
        count(bytes, "byte"),
        count(sim.violation_count(), "violation")
    )?;
    violations
        .iter()
        .try_for_each(|violation| writeln!(out, "  {violation}"))?;
    if let unlisted @ 1.. = sim.violation_count() - violations.len() as u64 {
        writeln!(out, "  and {unlisted} more")?;
    }

    let uncertainty = opened.replay.uncertainty();
    writeln!(
        out,
        "Edges are known to {}, and each time has the benefit of that doubt.",
        Nanos(uncertainty)
    )?;
    let setup = sim.setup();
    if !opened.knows_sample_rate {
        writeln!(
            out,
            "The file states no sample rate: --sample-rate may prove more."
        )?;
    } else if uncertainty > E_HIGH && matches!(setup.wiring, Wiring::Gpio { .. }) {
        writeln!(
            out,
            "At this rate a legal pulse on E can fall between two samples, and be missed."
        )?;
    }
    match setup.wiring {
        Wiring::Pcf8574 { address } if bytes == 0 => {
            writeln!(
                out,
                "Nothing reached a backpack at 0x{address:02X}: for another, set lcd.address in --args."
            )?;
        }
        _ if bytes == 0 => writeln!(
            out,
            "Nothing reached the panel: check which channel is which."
        )?,
        _ if setup.start == Start::Running => {
            writeln!(
                out,
                "The panel is taken to be started and blank at the first sample."
            )?;
        }
        _ => {}
    }
    Ok(())
}

struct Animation {
    gif: Gif<Draft>,
    shown: TimedFrame,
}

impl Animation {
    fn start(file: Draft, sim: &mut Simulator, end: u64, style: Style) -> Result<Self> {
        ensure!(
            end - sim.now() <= LONGEST_GIF,
            "a GIF can last {} at most",
            Nanos(LONGEST_GIF)
        );
        sim.record_frames();
        let shown = TimedFrame {
            at: sim.now(),
            frame: sim.frame(),
        };
        Ok(Self {
            gif: Gif::new(file, &shown.frame, style)?,
            shown,
        })
    }

    fn follow(&mut self, sim: &mut Simulator) -> Result<()> {
        for next in sim.take_frames() {
            self.gif
                .push(&self.shown.frame, self.shown_until(next.at))?;
            self.shown = next;
        }
        Ok(())
    }

    fn finish(mut self, end: u64) -> Result<()> {
        self.gif
            .push(&self.shown.frame, self.shown_until(end).max(LAST_SCREEN))?;
        self.gif.finish()?.keep()
    }

    fn shown_until(&self, nanos: u64) -> Duration {
        Duration::from_nanos(nanos.saturating_sub(self.shown.at))
    }
}
