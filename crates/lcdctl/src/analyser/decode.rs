//! `lcdctl decode`: lists a capture's bytes, its last screen and its diagnosis.

use std::io::Write;
use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Result, bail, ensure};
use barelcd_picture::{Gif, Look, Style, terminal};
use barelcd_sim::{Nanos, PanelWiring, Simulator, Start, Transfer, VisibleScreen};

use super::diagnosis::Diagnosis;
use super::output::{self, PendingFile};
use super::source::{OpenCapture, Source};
use super::units::count;
use crate::Target;

const MAX_GIF: u64 = 3600 * 1_000_000_000;
/// How long a GIF shows the last screen, at least, before it loops.
const MIN_LAST_SCREEN_TIME: Duration = Duration::from_secs(1);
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
    let mut opened = options.source.open(target)?;
    if !opened.mapping.has_explicit_timing() {
        opened.remove_spikes()?;
    }
    let replay = &opened.replay;
    let mut sim = replay.simulator();
    let style = Style {
        look: Look::for_circuit(sim.circuit()),
        ..Style::default()
    };
    let draft = |path: &Option<PathBuf>, format| {
        let new = |path: &PathBuf| PendingFile::new(path, format, &options.source.path);
        path.as_ref().map(new).transpose()
    };
    let (png, gif) = (draft(&options.png, "png")?, draft(&options.gif, "gif")?);
    let mut animation = gif
        .map(|file| Animation::start(file, &mut sim, replay.end(), style))
        .transpose()?;

    sim.record_transfers();
    replay.run(&mut sim, |sim| {
        animation
            .as_mut()
            .map_or(Ok(()), |animation| animation.follow(sim))
    })?;
    let transfers = sim.take_transfers();
    let diagnosis = Diagnosis::of(&opened, &sim, &transfers);

    let mut out = output::stdout();
    if !options.summary && !transfers.is_empty() {
        writeln!(out, "{}", Transfer::HEADING)?;
        transfers
            .iter()
            .try_for_each(|transfer| writeln!(out, "{transfer}"))?;
        writeln!(out)?;
    }
    write_screen(&mut out, &sim.screen())?;
    write_findings(&mut out, &diagnosis, transfers.len() as u64, sim.reads())?;
    write_assumptions(&mut out, &opened, &sim)?;
    write_diagnosis(&mut out, &diagnosis)?;
    out.flush()?;

    if let Some(animation) = animation {
        animation.finish(replay.end())?;
    }
    if let Some(mut file) = png {
        file.write_all(&barelcd_picture::encode_png(&sim.screen(), style))?;
        file.commit()?;
    }
    let violations = diagnosis.violation_count();
    match diagnosis.faults.first() {
        _ if violations > 0 => bail!("the capture has {}", count(violations, "violation")),
        Some(fault) => bail!("{}", fault.split(". ").next().unwrap_or(fault)),
        None => Ok(()),
    }
}

fn write_screen(out: &mut impl Write, screen: &VisibleScreen) -> Result<()> {
    let lines = terminal::plain_text(screen);
    Ok(lines.iter().try_for_each(|line| writeln!(out, "{line}"))?)
}

fn write_findings(
    out: &mut impl Write,
    diagnosis: &Diagnosis,
    bytes: u64,
    reads: u64,
) -> Result<()> {
    let (violations, faults) = (diagnosis.violation_count(), diagnosis.faults.len() as u64);
    let counts = [
        Some(count(bytes, "byte")),
        (reads > 0).then(|| count(reads, "read")),
        (violations > 0 || faults == 0).then(|| count(violations, "violation")),
        (faults > 0).then(|| count(faults, "fault")),
    ];
    let counts: Vec<_> = counts.into_iter().flatten().collect();
    writeln!(out, "\n{}", counts.join(", "))?;
    let mut groups = diagnosis.violations.iter();
    Ok(groups.try_for_each(|group| writeln!(out, "  {group}"))?)
}

fn write_assumptions(out: &mut impl Write, opened: &OpenCapture, sim: &Simulator) -> Result<()> {
    let uncertainty = opened.replay.uncertainty();
    writeln!(
        out,
        "Edges are known to {}, and each time has the benefit of that doubt.",
        Nanos(uncertainty)
    )?;
    let circuit = sim.circuit();
    if opened.capture.sample_rate().is_none() {
        writeln!(
            out,
            "The file states no sample rate: --sample-rate may prove more."
        )?;
    } else if uncertainty > E_HIGH && matches!(circuit.wiring, PanelWiring::Gpio { .. }) {
        writeln!(
            out,
            "At this rate a legal pulse on E can fall between two samples, and be missed."
        )?;
    }
    if circuit.start == Start::Running {
        writeln!(
            out,
            "The panel is taken to be started and blank at the first sample."
        )?;
    }
    let mut notes = opened.mapping.notes.iter();
    Ok(notes.try_for_each(|note| writeln!(out, "{note}"))?)
}

/// Printed last, where it is most visible.
fn write_diagnosis(out: &mut impl Write, diagnosis: &Diagnosis) -> Result<()> {
    writeln!(out)?;
    for remark in &diagnosis.remarks {
        writeln!(out, "{remark}")?;
    }
    for fault in &diagnosis.faults {
        writeln!(out, "Fault: {fault}.")?;
    }
    if let Some(screen) = &diagnosis.intended {
        writeln!(out, "Put right, the panel would show:")?;
        write_screen(out, screen)?;
    }
    Ok(())
}

struct Animation {
    gif: Gif<PendingFile>,
    shown: VisibleScreen,
    since: u64,
}

impl Animation {
    fn start(file: PendingFile, sim: &mut Simulator, end: u64, style: Style) -> Result<Self> {
        ensure!(
            end - sim.now() <= MAX_GIF,
            "a GIF can last {} at most",
            Nanos(MAX_GIF)
        );
        sim.record_screens();
        let shown = sim.screen();
        Ok(Self {
            gif: Gif::start(file, &shown, style)?,
            shown,
            since: sim.now(),
        })
    }

    fn follow(&mut self, sim: &mut Simulator) -> Result<()> {
        for next in sim.take_screens() {
            self.gif
                .add_screen(&self.shown, self.shown_until(next.at))?;
            (self.shown, self.since) = (next.screen, next.at);
        }
        Ok(())
    }

    fn finish(mut self, end: u64) -> Result<()> {
        self.gif
            .add_screen(&self.shown, self.shown_until(end).max(MIN_LAST_SCREEN_TIME))?;
        self.gif.finish()?.commit()
    }

    fn shown_until(&self, nanos: u64) -> Duration {
        Duration::from_nanos(nanos.saturating_sub(self.since))
    }
}
