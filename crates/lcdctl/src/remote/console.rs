//! The firmware's console, typed at a terminal.

use std::io::{self, Read, Write};
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, TryRecvError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use barelcd_protocol::limits::MAX_LINE;
use crossterm::terminal;

use super::link::ConsoleLink;
use crate::target::{Route, Target};

/// Ctrl-], as in telnet: Ctrl-C belongs to the firmware.
const EXIT_KEY: u8 = 0x1D;
const KEY_LATENCY: Duration = Duration::from_millis(10);

struct RawMode;

impl Drop for RawMode {
    fn drop(&mut self) {
        // Nothing more can be done for a terminal that has gone away.
        let _ = terminal::disable_raw_mode();
        let _ = writeln!(io::stdout());
    }
}

/// Joins the terminal to the console, after typing `first_line`.
pub fn interact(target: &Target, first_line: &str) -> Result<()> {
    let mut transport = ConsoleLink::open(target)?.into_transport();
    // On the network the board does not echo, and the terminal edits each line.
    let board_echoes = !matches!(target.route(), Route::Network(_));
    let leave = if board_echoes { "Ctrl-]" } else { "Ctrl-C" };
    eprintln!("Connected. `help` lists the commands; {leave} leaves.");
    let stop = crate::stop::flag()?;
    // As a side effect, this call enables ANSI escape sequences in the Windows console.
    #[cfg(windows)]
    crossterm::ansi_support::supports_ansi();
    if board_echoes {
        terminal::enable_raw_mode().context("cannot set up the terminal")?;
    }
    let _restore = RawMode;

    let (sender, keys) = mpsc::sync_channel(MAX_LINE);
    thread::spawn(move || {
        let mut typed = io::stdin().lock().bytes().map_while(Result::ok);
        typed.try_for_each(|key| sender.send(key))
    });
    transport.send(format!("{first_line}\r").as_bytes())?;
    while !stop.load(Ordering::Relaxed) {
        loop {
            match keys.try_recv() {
                Ok(EXIT_KEY) | Err(TryRecvError::Disconnected) => return Ok(()),
                Ok(key) => transport.send(&[key])?,
                Err(TryRecvError::Empty) => break,
            }
        }
        io::stdout().write_all(&transport.receive(KEY_LATENCY)?)?;
        io::stdout().flush()?;
    }
    Ok(())
}
