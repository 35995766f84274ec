//! `load` and `update`: they send an image to a running board. docs/loading.md has the protocol.

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::{Path, PathBuf};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, anyhow, bail, ensure};
use barelcd_loader::header::{self, Header, ImageError, MAX_IMAGE_BYTES};
use barelcd_loader::{Error, line, sender};

use super::error::LinkError;
use super::link::ConsoleLink;
use crate::embedded;
use crate::output::print_lines;
use crate::target::{Route, Target};

/// So many lines are sent ahead of their replies, which keeps the wire busy.
const WINDOW_LINES: usize = 4;
/// The most times that one line is sent.
const MAX_ATTEMPTS: u32 = 4;
const KEEP_INTERVAL: Duration = Duration::from_millis(250);
/// Five minutes, at that interval.
const MAX_KEEP_REQUESTS: u32 = 1200;

#[derive(clap::Args)]
pub struct Options {
    /// The firmware or a small program [default: ./kernel8.img, or else the image built in]
    image: Option<PathBuf>,
}

/// Starts the image from RAM.
pub fn load(options: &Options, target: &Target) -> Result<()> {
    let (image, header) = read_image(options)?;
    let mut link = send_and_start(&image, false, target)?;
    if header.is_program && matches!(target.route(), Route::Network(_)) {
        return print_lines([
            "started the program. It has no network, so the next load needs the serial port",
        ]);
    }
    (link.await_loaded_image(target, header.is_program))
        .context("the image was started, but does not answer. A power cycle starts the card's")?;
    print_lines(["the image is running from RAM; the card is unchanged"])
}

/// Starts the image from RAM, and has it write itself to the card once it answers.
pub fn update(options: &Options, target: &Target) -> Result<()> {
    let (image, header) = read_image(options)?;
    ensure!(
        !header.is_program,
        "a small program cannot confirm an update. Use `lcdctl load`, or `make install PROGRAM=NAME`"
    );
    let mut link = send_and_start(&image, true, target)?;
    link.await_loaded_image(target, false).context(
        "the new firmware does not answer. The card is unchanged, and its image starts again within a minute",
    )?;
    eprintln!("the new firmware answers; writing the card");
    for _ in 0..MAX_KEEP_REQUESTS {
        match exchange(&mut link, &sender::keep_line(header)) {
            Ok(reply) if reply.iter().any(|text| text == line::STILL_WRITING) => {
                thread::sleep(KEEP_INTERVAL)
            }
            Ok(_) => {
                return print_lines([
                    "kernel8.img on the card is replaced, and the new firmware is running",
                ]);
            }
            Err(LinkError::CommandRejected(cause)) => bail!("the card was not updated: {cause}"),
            Err(error) => return Err(error).context(
                "the update was interrupted. The card holds the old image or the new one, whole",
            ),
        }
    }
    bail!("the board is still writing its card; its log tells how that ends")
}

fn read_image(options: &Options) -> Result<(Vec<u8>, Header)> {
    let (path, _temporary) = match &options.image {
        Some(path) => (path.clone(), None),
        None => embedded::image_file()?,
    };
    let mut image = Vec::new();
    File::open(&path)
        .and_then(|file| {
            file.take(MAX_IMAGE_BYTES as u64 + 1)
                .read_to_end(&mut image)
        })
        .with_context(|| format!("cannot read {}", path.display()))?;
    let header = header::check(&image).map_err(|error| explain(error, &path, &image))?;
    Ok((image, header))
}

fn explain(error: ImageError, path: &Path, image: &[u8]) -> anyhow::Error {
    let cause = match error {
        ImageError::NoHeader if image.starts_with(b"\x7FELF") => {
            "is an ELF file; give the .img beside it".into()
        }
        ImageError::NoHeader => {
            "is not a barelcd image, or is from a release that cannot be loaded".into()
        }
        ImageError::TooLarge => format!("is larger than {} KiB", MAX_IMAGE_BYTES / 1024),
        ImageError::WrongLength { expected_bytes } => {
            format!(
                "has {} bytes, but its header says {expected_bytes}",
                image.len()
            )
        }
        ImageError::WrongChecksum => "is corrupt: its checksum is wrong".into(),
    };
    anyhow!("{} {cause}. Nothing was sent", path.display())
}

fn send_and_start(image: &[u8], is_trial: bool, target: &Target) -> Result<ConsoleLink> {
    let lines = sender::data_lines(&sender::pack(image)?);
    let mut link = ConsoleLink::open_for_loading(target)?;
    match exchange(&mut link, &sender::begin_line()) {
        Err(LinkError::CommandRejected(cause)) if cause.starts_with("no command") => {
            bail!(
                "the board's firmware is too old to load an image. Put this one on its card once, with `lcdctl install`"
            )
        }
        result => result?,
    };
    let mut progress = ProgressDisplay::new(&lines, image.len());
    let result = send_lines(&mut link, &lines, |done| progress.show(done));
    progress.finish();
    result.context("the transfer failed, and nothing was started")?;
    exchange(&mut link, &sender::start_line(is_trial)).context("the image was not started")?;
    Ok(link)
}

fn exchange(link: &mut ConsoleLink, line: &str) -> Result<Vec<String>, LinkError> {
    link.send_line(line)?;
    link.read_reply(line.len())
}

/// Sends every line. After a line is damaged or lost, it goes back to that one.
fn send_lines(
    link: &mut ConsoleLink,
    lines: &[String],
    mut on_progress: impl FnMut(usize),
) -> Result<(), LinkError> {
    let (mut sent, mut accepted, mut attempts) = (0, 0, 1);
    while accepted < lines.len() {
        while sent < lines.len().min(accepted + WINDOW_LINES) {
            link.send_line(&lines[sent])?;
            sent += 1;
        }
        match link.read_reply(WINDOW_LINES * lines[0].len()) {
            Ok(_) => {
                (accepted, attempts) = (accepted + 1, 1);
                on_progress(accepted);
            }
            Err(LinkError::CommandRejected(_) | LinkError::NoResponse)
                if attempts < MAX_ATTEMPTS =>
            {
                link.discard_replies((sent - accepted) * lines[0].len())?;
                (sent, attempts) = (accepted, attempts + 1);
            }
            Err(LinkError::CommandRejected(cause)) if cause == Error::DamagedLine.message() => {
                return Err(LinkError::CommandRejected(format!(
                    "{cause}; check the cable, or lower lcd.baud"
                )));
            }
            Err(error) => return Err(error),
        }
    }
    Ok(())
}

/// A percentage on standard error: one line that is redrawn on a terminal, or else a line for each quarter.
struct ProgressDisplay {
    line_count: usize,
    is_terminal: bool,
    shown_percent: usize,
}

impl ProgressDisplay {
    fn new(lines: &[String], image_bytes: usize) -> Self {
        let wire_bytes: usize = lines.iter().map(|line| line.len() + 1).sum();
        eprintln!("sending an image of {image_bytes} bytes, as {wire_bytes} on the wire");
        Self {
            line_count: lines.len(),
            is_terminal: io::stderr().is_terminal(),
            shown_percent: 0,
        }
    }

    fn show(&mut self, lines_done: usize) {
        let (start, step, end) = if self.is_terminal {
            ("\r", 1, "")
        } else {
            ("", 25, "\n")
        };
        let percent = 100 * lines_done / self.line_count / step * step;
        if std::mem::replace(&mut self.shown_percent, percent) != percent {
            eprint!("{start}{percent} %{end}");
        }
    }

    fn finish(&self) {
        if self.is_terminal && self.shown_percent > 0 {
            eprintln!();
        }
    }
}
