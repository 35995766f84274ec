//! The `wiring` command, which draws the header, the panel and every wire between them.

mod drawing;
mod routing;
mod svg;

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use barelcd_app::settings::Settings;

use crate::target::Target;

#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  lcdctl wiring mine.svg --args 'lcd.size=20x4 lcd.backlight=18'"
)]
pub struct Options {
    /// The file to write, ending in .svg
    file: PathBuf,
}

pub fn run(Options { file }: &Options, target: &Target) -> Result<()> {
    let is_svg = (file.extension()).is_some_and(|extension| extension.eq_ignore_ascii_case("svg"));
    ensure!(is_svg, "{} must end in .svg", file.display());
    // Somebody is about to wire what this shows, so a default must not replace a wrong value.
    let (settings, problems) = Settings::parse(target.args.as_bytes());
    let problems: Vec<_> = problems.iter().map(ToString::to_string).collect();
    ensure!(problems.is_empty(), "in --args, {}", problems.join("; "));
    fs::write(file, drawing::draw(&settings))
        .with_context(|| format!("cannot write {}", file.display()))
}
