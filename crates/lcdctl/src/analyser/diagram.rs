//! `lcdctl diagram`: chooses the span and gathers what happened in it.

use std::collections::VecDeque;
use std::io::Write;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use anyhow::{Context, Result, bail, ensure};
use barelcd_sim::{BusByte, Meaning, Moment, Nanos, PanelWiring, Probe, Replay, Simulator};

use super::diagnosis::ViolationFilter;
use super::output::{self, PendingFile};
use super::source::Source;
use super::svg::{self, Diagram};
use super::{playback, units};
use crate::Target;

/// More than this many cannot be told apart on a page.
const MAX_CHANGES: usize = 1000;
/// The PiXi register that takes words for the panel.
const PIXI_LCD_WORD: u8 = 0x38;

#[derive(clap::Args)]
pub struct Options {
    #[command(flatten)]
    source: Source,
    /// The SVG file to write
    #[arg(value_name = "FILE")]
    output: PathBuf,
    /// Draw the first write of this character, after --from if that is given
    #[arg(long, value_name = "CHARACTER", conflicts_with = "to")]
    character: Option<char>,
    /// Where the span begins, such as 44.2ms
    #[arg(long, value_name = "TIME", default_value = "0", value_parser = units::nanos)]
    from: u64,
    /// Where it ends [default: the end of the capture]
    #[arg(long, value_name = "TIME", value_parser = units::nanos)]
    to: Option<u64>,
}

pub fn run(options: &Options, target: &Target) -> Result<()> {
    ensure!(
        options.to.is_none_or(|to| to > options.from),
        "--to must be later than --from"
    );
    let opened = options.source.open(target)?;
    let (filter, replay) = (ViolationFilter::new(&opened), opened.replay);
    let mut file = PendingFile::new(&options.output, "svg", &options.source.path)?;
    let span = match options.character {
        Some(character) => span_of(character, options.from, &replay).with_context(|| {
            format!(
                "the capture never writes {character:?} after {}",
                Nanos(options.from)
            )
        })?,
        None => options.from..=options.to.unwrap_or(u64::MAX),
    };
    let captured = replay.samples()[0].at..=replay.end();
    let span = *span.start().max(captured.start())..=*span.end().min(captured.end());
    if span.start() >= span.end() {
        bail!(
            "the span is empty: the capture runs from {} to {}",
            Nanos(*captured.start()),
            Nanos(*captured.end())
        );
    }
    file.write_all(svg::draw(&gather(&replay, &filter, span.clone())?).as_bytes())?;
    file.commit()?;

    let mut out = output::stdout();
    writeln!(
        out,
        "{}: {} to {}",
        options.output.display(),
        Moment(*span.start()),
        Moment(*span.end())
    )?;
    Ok(out.flush()?)
}

fn span_of(character: char, from: u64, replay: &Replay) -> Option<RangeInclusive<u64>> {
    let mut sim = replay.simulator();
    sim.record_transfers();
    sim.record_bus_bytes();
    let (wiring, rom) = (sim.circuit().wiring, sim.charset());
    let mut packet: VecDeque<BusByte> = VecDeque::new();
    let found = replay.run(&mut sim, |sim: &mut Simulator| {
        let (transfers, bus_bytes) = (sim.take_transfers(), sim.take_bus_bytes());
        if !matches!(wiring, PanelWiring::Pixi { .. }) {
            let is_wanted = |meaning| matches!(meaning, Meaning::Character { shows, .. } if shows == Some(character));
            let wanted = transfers.iter().find(|transfer| transfer.began >= from && is_wanted(transfer.meaning));
            return wanted.map_or(Ok(()), |transfer| Err((transfer.began, transfer.at)));
        }
        // The panel's own strobe comes later, from the FIFO; the SPI lines show only the word going in.
        packet.extend(bus_bytes);
        packet.drain(..packet.len().saturating_sub(4));
        match *packet.make_contiguous() {
            [BusByte { at, byte: PIXI_LCD_WORD, first: true }, _, high, low]
                if at >= from && high.byte & 1 == 1 && rom.character(low.byte) == Some(character) =>
            {
                Err((at, low.at))
            }
            _ => Ok(()),
        }
    });
    let (first, last) = found.err()?;
    // On a serial bus the byte that ends at `first` takes a third as long as the rest.
    let (before, after) = match wiring {
        PanelWiring::Gpio { .. } => (((last - first) / 5).max(300), ((last - first) / 5).max(300)),
        PanelWiring::Pixi { .. } => ((last - first) * 2 / 5, (last - first) / 10 + 1500),
        _ => ((last - first) * 2 / 5, (last - first) / 12),
    };
    Some(first.saturating_sub(before)..=last + after)
}

fn gather<'a>(
    replay: &'a Replay,
    filter: &ViolationFilter,
    span: RangeInclusive<u64>,
) -> Result<Diagram<'a>> {
    let samples = replay.samples();
    let first = samples.partition_point(|sample| sample.at <= *span.start()) - 1;
    let samples = &samples[first..samples.partition_point(|sample| sample.at <= *span.end())];
    ensure!(
        samples.len() <= MAX_CHANGES + 1,
        "the span has {} changes and a diagram holds {MAX_CHANGES}: narrow it with --from and --to, or use --character",
        samples.len() - 1
    );
    let (mut transfers, mut bus_bytes, mut violations) = (Vec::new(), Vec::new(), Vec::new());
    let mut sim = replay.simulator();
    sim.record_transfers();
    sim.record_bus_bytes();
    playback::through(replay, sim, |sim| {
        transfers.extend(
            sim.take_transfers()
                .into_iter()
                .filter(|transfer| span.contains(&transfer.at)),
        );
        bus_bytes.extend(
            sim.take_bus_bytes()
                .into_iter()
                .filter(|byte| span.contains(&byte.at)),
        );
        violations.extend(
            sim.take_violations()
                .into_iter()
                .filter(|violation| span.contains(&violation.at) && filter.counts(violation)),
        );
    });
    Ok(Diagram {
        span,
        probes: lane_order(replay.probes()),
        samples,
        transfers,
        bus_bytes,
        violations,
    })
}

/// The lines from top to bottom. DB7 comes first among the data lines, so that a nibble reads
/// downwards.
fn lane_order(probes: &[Probe]) -> Vec<&Probe> {
    let (data, mut lanes): (Vec<_>, Vec<_>) = probes
        .iter()
        .partition(|probe| probe.line.starts_with("DB"));
    lanes.extend(data.into_iter().rev());
    lanes
}
