//! The host side of barelcd.

// Windows has no emulator, so some helpers have no caller there.
#![cfg_attr(not(unix), allow(dead_code, unused_imports))]

mod analyser;
mod card;
mod embedded;
#[cfg(unix)]
mod emulator;
mod encoding;
mod help;
mod host_time;
mod output;
mod panel;
mod remote;
mod stop;
mod target;
#[cfg(unix)]
mod watch;
mod wiring;

use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use target::{Pi, Target};

/// Controls and watches a barelcd panel, on a board or in QEMU.
#[derive(Parser)]
#[command(version)]
struct Cli {
    #[command(flatten)]
    target: Target,
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    #[command(flatten)]
    Remote(remote::Command),
    #[cfg(unix)]
    #[command(flatten)]
    Watch(watch::Command),
    /// The emulator's commands, which are only here to be refused with a reason.
    #[cfg(not(unix))]
    #[command(hide = true, aliases = ["snapshot", "record"])]
    Run {
        #[arg(allow_hyphen_values = true)]
        ignored: Vec<String>,
    },
    #[command(flatten)]
    Analyser(analyser::Command),
    #[command(flatten)]
    Card(card::Command),
    /// Draw the header, the panel and every wire for the settings in --args, as SVG
    Wiring(wiring::Options),
    /// Print a script that makes a shell complete lcdctl's commands
    #[command(after_help = "Example:\n  source <(lcdctl completions bash)")]
    Completions { shell: clap_complete::Shell },
}

impl Command {
    fn needs_emulator(&self) -> bool {
        #[cfg(unix)]
        return matches!(
            self,
            Self::Watch(_) | Self::Analyser(analyser::Command::Record(_))
        );
        #[cfg(not(unix))]
        matches!(self, Self::Run { .. })
    }
}

fn main() -> ExitCode {
    let mut program = help::grouped(Cli::command());
    let parsed = Cli::from_arg_matches(&program.get_matches_mut());
    let Cli { target, command } = parsed.unwrap_or_else(|error| error.format(&mut program).exit());
    let Err(error) = run(command, target) else {
        return ExitCode::SUCCESS;
    };
    eprintln!("lcdctl: {error:#}");
    ExitCode::FAILURE
}

fn run(command: Command, mut target: Target) -> Result<()> {
    #[cfg(unix)]
    let _card_kernel = emulator::use_card_boot_files(&mut target)?;
    let emulated = target.emulate
        || target.card_image.is_some()
        || target.qemu.is_some()
        || command.needs_emulator();
    ensure!(
        cfg!(unix) || !emulated,
        "the emulator needs Linux or macOS. On Windows, run lcdctl in WSL for that"
    );
    ensure!(
        emulated || target.pi.is_none(),
        "--pi chooses the model that QEMU emulates: add --emulate, or leave it out"
    );
    let unnamed = emulated && target.qemu.is_none();
    let image = unnamed.then(embedded::image_file).transpose()?;
    if let Some((path, _)) = &image {
        target.qemu = Some(path.clone());
    }
    match command {
        Command::Remote(command) => remote::run(command, &target),
        #[cfg(unix)]
        Command::Watch(command) => watch::run(command, &target),
        #[cfg(not(unix))]
        Command::Run { .. } => unreachable!("refused above"),
        Command::Analyser(command) => analyser::run(command, &target),
        Command::Card(command) => card::run(command, &target),
        Command::Wiring(options) => wiring::run(&options, &target),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "lcdctl", &mut script);
            output::print_lines(String::from_utf8(script)?.lines())
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_row_of_the_table_clashes_with_an_option_or_a_subcommand() {
        Cli::command().debug_assert();
    }
}
