//! Runs console commands from a file or a pipe, each as soon as it arrives.

mod lines;

use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use barelcd_protocol::framing::END_OF_BATCH;
use barelcd_protocol::limits::MAX_BATCH_LINES;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::text::without_terminal_sequences;
use barelcd_protocol::{Request, Spec};

use self::lines::LineSplitter;
use super::shared_link::SharedLink;
use crate::output::print_lines;
use crate::target::Target;

#[derive(clap::Args)]
#[command(
    after_help = "A script has one console command a line, and `sleep SECONDS`.

Example:
  printf 'msg Ready\\nsleep 2\\nclear\\n' | lcdctl console"
)]
pub struct Script {
    /// A script to run [default: standard input, unless that is a terminal]
    file: Option<PathBuf>,
    /// Name a line that fails and go on; the exit status is still 1
    #[arg(short, long)]
    keep_going: bool,
}

impl Script {
    pub fn is_given(&self) -> bool {
        self.file.is_some() || !io::stdin().is_terminal()
    }

    pub fn run(&self, shared: &mut SharedLink, target: &Target) -> Result<()> {
        let (name, source): (_, Box<dyn Read + Send>) = match &self.file {
            Some(path) if path.as_os_str() != "-" => {
                let name = path.display().to_string();
                let file = File::open(path).with_context(|| format!("cannot read {name}"))?;
                (name, Box::new(file))
            }
            _ => ("standard input".into(), Box::new(io::stdin())),
        };
        if !self.keep_going {
            // A wrong port is named at once, however long the first line takes to come.
            shared.with(|_| Ok(()))?;
        }
        let (pieces, mut splitter, mut failures) = (read(source), LineSplitter::default(), 0);
        let mut batch = None;
        loop {
            let piece = shared.next(&pieces, Duration::MAX)?;
            let piece = piece.with_context(|| format!("cannot read {name}"))?;
            for (number, line) in splitter.feed(&piece) {
                let result = line.and_then(|line| {
                    if let Some(warning) = line.warning {
                        eprintln!("lcdctl: line {number}: {warning}; save the script as UTF-8");
                    }
                    run_line(&line.text, &mut batch, shared, target)
                });
                match result.with_context(|| format!("line {number}")) {
                    Err(error) if self.keep_going => {
                        eprintln!("lcdctl: {error:#}");
                        failures += 1_u64;
                    }
                    result => result?,
                }
            }
            match failures {
                _ if !piece.is_empty() => {}
                _ if batch.is_some() => bail!("`batch` has no `end`, so none of it was run"),
                0 => return Ok(()),
                1 => bail!("1 line failed"),
                _ => bail!("{failures} lines failed"),
            }
        }
    }
}

/// What was written at once stays one piece, and so runs without releasing the port. An empty piece is the last.
fn read(mut source: impl Read + Send + 'static) -> Receiver<io::Result<Vec<u8>>> {
    let (sender, pieces) = mpsc::sync_channel(1);
    thread::spawn(move || {
        let mut buffer = vec![0; 64 * 1024];
        loop {
            let piece = source
                .read(&mut buffer)
                .map(|count| buffer[..count].to_vec());
            let goes_on = piece.as_ref().is_ok_and(|piece| !piece.is_empty());
            if sender.send(piece).is_err() || !goes_on {
                return;
            }
        }
    });
    pieces
}

/// `batch` holds the lines since a line `batch`. They are sent together, without releasing the port.
fn run_line(
    line: &str,
    batch: &mut Option<Vec<String>>,
    shared: &mut SharedLink,
    target: &Target,
) -> Result<()> {
    let line = without_terminal_sequences(line).replace('\t', " ");
    let line = line.trim_start();
    if line.is_empty() || line.starts_with('#') {
        return Ok(());
    }
    if let Some(lines) = batch.take_if(|_| line.trim_end().eq_ignore_ascii_case(END_OF_BATCH)) {
        return run_batch(lines.iter().map(String::as_str), shared).context("in this batch");
    } else if let Some(lines) = batch {
        // One line too many is enough to have the batch rejected.
        lines.extend((lines.len() <= MAX_BATCH_LINES).then(|| line.into()));
        return Ok(());
    }
    let (name, rest) = line.split_once(' ').unwrap_or((line, ""));
    match (name.to_lowercase().as_str(), rest.trim()) {
        ("raw", "") => {
            bail!("`raw` is for typing at a terminal; in a script use `cmd` and `write`")
        }
        // The board answers before it restarts, so the next line would be lost.
        ("reboot", "") => shared.with(|link| link.reboot(target))?,
        ("batch", "") => *batch = Some(Vec::new()),
        ("sleep", seconds) => shared.sleep(duration(seconds)?),
        _ => print_lines(shared.send_request(&Request::typed(line)?)?.lines())?,
    }
    Ok(())
}

/// Runs `lines` as one change.
pub fn run_batch<'a>(lines: impl Iterator<Item = &'a str>, shared: &mut SharedLink) -> Result<()> {
    let request = |(index, line): (usize, &str)| {
        let line = without_terminal_sequences(line).replace('\t', " ");
        let line = Some(line.trim_start())
            .filter(|line| !line.starts_with('#'))
            .unwrap_or_default();
        // An `end` among the lines would let the rest run by themselves.
        let request = Spec::of_line(line).and_then(|_| Request::typed(line));
        request.with_context(|| format!("line {}", index + 1))
    };
    let requests: Vec<_> = lines.enumerate().map(request).collect::<Result<_>>()?;
    print_lines(shared.with(|link| link.send_batch(&requests))?.lines())
}

fn duration(seconds: &str) -> Result<Duration> {
    ensure!(!seconds.is_empty(), "SECONDS is missing; use sleep SECONDS");
    let time = seconds.parse().ok().map(Duration::try_from_secs_f64);
    time.and_then(Result::ok).with_context(|| {
        let seconds = Quoted(seconds);
        format!("SECONDS cannot be \"{seconds}\"; use a number such as 2 or 0.5")
    })
}
