//! Live text on a 20x4: the delay of a value and of a clock's tick, the CPU load and the traffic.

use std::path::Path;

use anyhow::{Context, Result};
use barelcd_sim::{Circuit, Geometry, Qemu};

use super::awake;
use super::session::Session;
use crate::targets::{Limit, Targets};
use crate::{SECOND, millis, ratio};

const PAGE: &str =
    r"page p --live {time:%H:%M:%S}\nA {a:bar 14}{a:>4}\nB {b:bar 14}{b:>4}\nC {c:bar 14}{c:>4}";
const TICKS: u64 = 30;

pub fn report(kernel: &Path, targets: &mut Targets) -> Result<()> {
    println!("\nLive text: a 20x4 with a clock and three bars");
    let geometry = Geometry::new(20, 4).context("the simulator has no 20x4")?;
    let circuit = Circuit {
        geometry,
        ..Circuit::default()
    };
    let qemu = |settings| Qemu::new(kernel).append(&format!("lcd.size=20x4 lcd.text= {settings}"));

    let mut session = Session::start(&qemu(""), circuit)?;
    start_page(&mut session)?;
    let value_delay = longest_value_delay(&mut session)?;
    let mut violations = session.sim.violation_count();
    drop(session);

    let mut tick_delay = 0;
    let load = awake::measure_during(qemu(""), circuit, |session| {
        tick_delay = run_clock(session)?.longest_delay;
        Ok(())
    })?;

    // Repair is off, so that every byte on the bus belongs to the clock.
    let mut session = Session::start(&qemu("lcd.heal=off"), circuit)?;
    let ticks = run_clock(&mut session)?;
    violations += load.violations + session.sim.violation_count();

    let extra_cells = ticks.data_bytes as f64 - ticks.changed_cells as f64;
    for (name, figure, limit) in [
        (
            "ms from a value to the pins",
            millis(value_delay),
            Limit::Under(5.0),
        ),
        (
            "ms from a second to the pins",
            millis(tick_delay),
            Limit::Under(5.0),
        ),
        (
            "% awake",
            100.0 * ratio(load.awake, load.elapsed),
            Limit::Under(1.0),
        ),
        ("unchanged cells sent", extra_cells, Limit::AtMost(0.0)),
        ("violations", violations as f64, Limit::AtMost(0.0)),
    ] {
        println!("  {name:<30}{figure:>10.2}");
        targets.require(format!("live: {name}"), figure, limit);
    }
    Ok(())
}

/// Runs a command. Returns when the board echoed its line end, which it does before it runs it.
fn run_command(session: &mut Session, line: &str) -> Result<u64> {
    session.console.clear();
    session.send(line)?;
    session.run_until("the echo", |session| session.console.ends_with('\r'))?;
    let received = session.sim.now();
    session.run_until("the reply", |session| session.console.ends_with("ok\r\n> "))?;
    Ok(received)
}

fn start_page(session: &mut Session) -> Result<()> {
    session.run_until("the prompt", |session| session.console.ends_with("> "))?;
    for line in ["value a 37", "value b 52", "value c 81", PAGE, "sync"] {
        run_command(session, line)?;
    }
    Ok(())
}

fn longest_value_delay(session: &mut Session) -> Result<u64> {
    let mut longest = 0;
    for step in 0..100 {
        let level = step * 37 % 101;
        let received = run_command(session, &format!("value a {level}"))?;
        // The number is right of the bar, so it is the last part to be sent.
        let number = format!("{level:>4}");
        let mut seen = 0;
        session.run_until("the value", |session| {
            let changed = session.sim.last_change();
            core::mem::replace(&mut seen, changed) != changed
                && session.sim.screen().text()[1].ends_with(&number)
        })?;
        longest = longest.max(session.sim.last_change().saturating_sub(received));
    }
    Ok(longest)
}

#[derive(Default)]
struct Ticks {
    longest_delay: u64,
    changed_cells: usize,
    data_bytes: usize,
}

/// Sets the time to 12:00:00, and follows the page through [`TICKS`] seconds.
fn run_clock(session: &mut Session) -> Result<Ticks> {
    start_page(session)?;
    let start = run_command(session, "time 2027-01-01T12:00:00Z")?;
    session.sim.record_transfers();
    let (mut ticks, mut before) = (Ticks::default(), String::new());
    for second in 0..=TICKS {
        let (clock, mut data_bytes) = (format!("12:00:{second:02}"), 0);
        session.run_until("the next second", |session| {
            let sent = session.sim.take_transfers();
            data_bytes += sent.iter().filter(|transfer| transfer.rs).count();
            !sent.is_empty() && session.sim.screen().text()[0].starts_with(&clock)
        })?;
        if second > 0 {
            let delay = session.sim.last_change().abs_diff(start + second * SECOND);
            ticks.longest_delay = ticks.longest_delay.max(delay);
            ticks.changed_cells += clock
                .chars()
                .zip(before.chars())
                .filter(|(a, b)| a != b)
                .count();
            ticks.data_bytes += data_bytes;
        }
        before = clock;
    }
    Ok(ticks)
}
