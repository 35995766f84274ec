//! Watching the firmware in QEMU: live in a terminal, as a transcript, or as saved pictures.

mod clock;
mod keys;
mod layout;
mod live;
mod pty;
mod scrollback;
mod snapshot;
mod terminal;
mod transcript;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::{Result, bail};
use barelcd_picture::terminal::Density;
use barelcd_sim::Violation;

use crate::Target;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Show the emulated LCD live, above the firmware's console
    ///
    /// With no terminal, prints each settled screen as text and ends after one cycle of the demos.
    /// A small program ends once its screen has been steady for 5 s, or after 25 s.
    Run(Run),
    /// Save the emulated LCD as a PNG or an animated GIF
    Snapshot(snapshot::Options),
}

#[derive(clap::Args)]
pub struct Run {
    /// Put the UART on a pseudo-terminal for other programs, with a symbolic link to it at LINK
    #[arg(long, value_name = "LINK")]
    pty: Option<Option<PathBuf>>,
    /// The characters to draw with [default: the finest that fit]
    #[arg(long, env = "LCDCTL_DOTS", value_name = "KIND")]
    dots: Option<Dots>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Dots {
    Half,
    Sextant,
    Quadrant,
    Braille,
    Text,
}

impl From<Dots> for Density {
    fn from(dots: Dots) -> Self {
        match dots {
            Dots::Half => Self::Half,
            Dots::Sextant => Self::Sextant,
            Dots::Quadrant => Self::Quadrant,
            Dots::Braille => Self::Braille,
            Dots::Text => Self::Text,
        }
    }
}

pub fn run(command: Command, target: &Target) -> Result<()> {
    let stop = crate::stop::flag()?;
    match command {
        Command::Run(options) if has_terminal() => live::run(target, &options, &stop),
        Command::Run(options) => transcript::run(target, &options, &stop),
        Command::Snapshot(options) => snapshot::run(target, &options, &stop),
    }
}

fn has_terminal() -> bool {
    io::stdin().is_terminal() && io::stdout().is_terminal() && variable("TERM") != "dumb"
}

fn variable(name: &str) -> String {
    std::env::var(name).unwrap_or_default()
}

fn describe_violations((count, last): &(u64, Violation)) -> String {
    match count {
        1 => format!("1 timing violation: {last}"),
        _ => format!("{count} timing violations, the last: {last}"),
    }
}

/// Fails if the firmware reported a panic or an exception during the run.
fn fail_on_crash(report: Option<String>) -> Result<()> {
    report.map_or(Ok(()), |report| bail!("the firmware failed: {report}"))
}

/// Turns a run's violations, as their count and the last of them, into its result.
fn fail_on_violations(violations: Option<(u64, Violation)>) -> Result<()> {
    match violations {
        Some(violations) => bail!("{}", describe_violations(&violations)),
        None => Ok(()),
    }
}
