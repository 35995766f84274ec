//! Controls the firmware through its console, from a shell or from a browser.

mod commands;
mod console;
#[cfg(unix)]
mod emulated;
mod error;
mod find;
mod input;
mod link;
mod load;
mod mqtt;
mod resolve;
mod restart;
mod screen;
mod script;
mod serial;
mod serve;
mod shared_link;
mod tcp;
mod transport;

use std::fs;
use std::io::{self, IsTerminal};

use anyhow::{Context, Result, ensure};
use barelcd_protocol::{Access, Command as BoardCommand, Reply, Request, StatusReport, TypedReply};
use clap::FromArgMatches;

use self::commands::Invocation;
pub use self::commands::spec_of;
use self::error::LinkError;
use self::link::ConsoleLink;
use self::screen::Screenshot;
use self::script::Script;
use self::shared_link::SharedLink;
use crate::output::print_lines;
use crate::target::{Route, Target};

#[derive(clap::Subcommand)]
pub enum Command {
    #[command(flatten)]
    Table(Invocation),
    /// Type at the firmware's console (Ctrl-] leaves), or run a script
    Console(Script),
    /// Serve a web page and a JSON API that control the panel
    Serve(serve::Options),
    /// Join the panel to an MQTT broker, and so to Home Assistant
    Mqtt(mqtt::Options),
    /// Send an image to the board's RAM and start it; the card is not touched
    Load(load::Options),
    /// Start new firmware from RAM, and put it on the card once it answers
    Update(load::Options),
    /// List the boards on the local network
    Find(find::Options),
}

pub fn run(command: Command, target: &Target) -> Result<()> {
    ensure!(
        target.qemu.is_some() || target.args.trim().is_empty(),
        "--args needs --qemu or --emulate here: a board takes its settings from cmdline.txt on its card, \
         which `lcdctl install --args` writes"
    );
    match command {
        Command::Table(invocation) => invoke(&invocation, target),
        Command::Console(script) if script.is_given() => {
            let mut shared = SharedLink::new(target);
            script.run(&mut shared, target)?;
            show_emulated_screen(&mut shared, target)
        }
        Command::Console(_) => console::interact(target, ""),
        Command::Serve(options) => serve::run(options, target),
        Command::Find(options) => find::run(&options),
        Command::Load(options) => load::load(&options, target),
        Command::Update(options) => load::update(&options, target),
        Command::Mqtt(options) => mqtt::run(options, target),
    }
}

fn invoke(invocation: &Invocation, target: &Target) -> Result<()> {
    // Reading the text can take long, and must not keep the port from others.
    let request = invocation.request()?;
    ensure!(
        !matches!(request.parsed(), Some(BoardCommand::Raw)) || io::stdin().is_terminal(),
        "`raw` is for typing at a terminal; in a script use `lcdctl cmd` and `lcdctl write`"
    );
    let mut shared = SharedLink::new(target);
    match request.parsed() {
        Some(BoardCommand::Raw) => console::interact(target, request.line()),
        // Opening the port takes time, so `now` is read again afterwards.
        Some(BoardCommand::Time { .. }) => {
            shared.with(|_| Ok(()))?;
            print_lines(shared.send_request(&invocation.request()?)?.lines())
        }
        Some(BoardCommand::Batch) => {
            script::run_batch(input::read_standard_text()?.lines(), &mut shared)?;
            show_emulated_screen(&mut shared, target)
        }
        Some(BoardCommand::Reboot) => Ok(shared.with(|link| link.reboot(target))?),
        Some(BoardCommand::Crash { .. }) => {
            match shared.with(|link| link.crash(&request, target))? {
                Some(report) => print_lines([report]),
                None => print_lines(["the report goes to the panel and the serial port"]),
            }
        }
        Some(BoardCommand::Screen { in_hex }) if !in_hex || invocation.wants_json() => {
            show_screen(invocation, &mut shared)
        }
        _ if invocation.wants_json() => {
            print_lines([TypedReply::parse(shared.send_request(&request)?).json()])
        }
        command
            if matches!(command, Some(BoardCommand::Hold { .. }))
                || invocation.spec.access == Access::Read =>
        {
            print_lines(shared.send_request(&request)?.lines())
        }
        _ => {
            print_lines(shared.send_request(&request)?.lines())?;
            show_emulated_screen(&mut shared, target)
        }
    }
}

fn show_screen(invocation: &Invocation, shared: &mut SharedLink) -> Result<()> {
    let png = screen::Options::from_arg_matches(&invocation.matches)?.png;
    if png.is_none() && !invocation.wants_json() {
        return print_screen(shared);
    }
    let status = shared.with(ConsoleLink::status)?;
    let screenshot = shared.with(|link| screenshot_after_sync(link, status))?;
    match png {
        Some(path) => fs::write(&path, screenshot.picture())
            .with_context(|| format!("cannot write {}", path.display())),
        None => print_lines([screenshot.view.json()]),
    }
}

/// An emulated panel ends with the command, so this is the only chance to see it.
fn show_emulated_screen(shared: &mut SharedLink, target: &Target) -> Result<()> {
    match target.route() {
        Route::Emulator => print_screen(shared),
        _ => Ok(()),
    }
}

fn print_screen(shared: &mut SharedLink) -> Result<()> {
    let screenshot = shared.with(|link| screenshot_after_sync(link, StatusReport::default()))?;
    print_lines(Reply::Screen(screenshot.view.text).lines())
}

/// The screen once the panel shows everything asked for so far.
fn screenshot_after_sync(
    link: &mut ConsoleLink,
    status: StatusReport,
) -> Result<Screenshot, LinkError> {
    link.send_request(&Request::sync())?;
    Screenshot::take(link, status)
}
