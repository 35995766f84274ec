//! The shipped image in QEMU. Every figure comes from QEMU, and none from the firmware's own reports.

mod awake;
pub mod i2c;
pub mod live;
mod network;
mod pins;
mod session;

use std::path::Path;

use anyhow::{Context, Result};
use barelcd::Timing;
use barelcd_sim::{Circuit, DataPins, Lan, PanelWiring, Qemu, Speed};

use crate::floor::Floor;
use crate::targets::{Limit, Targets};
use crate::{SECOND, millis, ratio, workloads};

const EIGHT_LINES: PanelWiring = PanelWiring::Gpio {
    rs: 6,
    rw: None,
    e: 5,
    e2: None,
    data: DataPins::Eight([16, 17, 18, 19, 25, 24, 23, 22]),
};
const BACKPACK: PanelWiring = PanelWiring::pcf8574(0x27);
/// Each bus's name, settings and wiring.
const BUSES: [(&str, &str, PanelWiring); 4] = [
    (
        "four lines",
        "lcd.wiring=breadboard",
        PanelWiring::BREADBOARD,
    ),
    (
        "eight lines",
        "lcd.data=16,17,18,19,25,24,23,22",
        EIGHT_LINES,
    ),
    ("I2C backpack", "lcd.wiring=i2c", BACKPACK),
    ("PiXi", "lcd.wiring=pixi", PanelWiring::pixi(false)),
];

pub fn report(kernel: &Path, targets: &mut Targets) -> Result<()> {
    println!("\nkernel8.img in QEMU");
    let size = (kernel.metadata()).context("cannot read kernel8.img; `make` builds it")?;
    println!("  {:<25}{:>10} bytes", "size", size.len());
    targets.require(
        "image: size in KiB",
        ratio(size.len(), 1024),
        Limit::AtMost(768.0),
    );

    let violations = report_characters(kernel, targets)?
        + report_first_text(kernel, targets)?
        + report_awake(kernel, targets)?
        + network::report(kernel, targets)?
        + report_repair(kernel, targets)?;
    targets.require("image: violations", violations as f64, Limit::AtMost(0.0));
    Ok(())
}

/// Returns the violations that it saw, as do the three below.
fn report_characters(kernel: &Path, targets: &mut Targets) -> Result<u64> {
    let mut violations = 0;
    for (profile, timing, speed) in [
        ("safe", Timing::Safe, Speed::Safe),
        ("fast", Timing::Fast, Speed::Fast),
    ] {
        let setup = Circuit {
            speed,
            ..Circuit::default()
        };
        let run = pins::six_hundred_characters(kernel, profile, setup)?;
        let floor = Floor::of(&workloads::characters()).time(timing);
        let name = format!("600 characters, {profile}");
        let (time, floor) = (millis(run.time), millis(floor));
        println!("  {name:<25}{time:>10.2} ms; the floor is {floor:.2}");
        let name = format!("image: {name}, times the floor");
        targets.require(name, time / floor, Limit::AtMost(1.02));
        violations += run.violations;
    }
    Ok(violations)
}

fn report_first_text(kernel: &Path, targets: &mut Targets) -> Result<u64> {
    let run = pins::first_text(kernel)?;
    let time = millis(run.time);
    println!("  {:<25}{time:>10.2} ms", "entry to first text");
    targets.require(
        "image: entry to first text in ms",
        time,
        Limit::Under(100.0),
    );
    Ok(run.violations)
}

fn report_awake(kernel: &Path, targets: &mut Targets) -> Result<u64> {
    let mut violations = 0;
    let with = |settings| Qemu::new(kernel).append(settings);
    let online = with(network::SETTINGS).lan(Lan::default());
    for (name, qemu) in [
        ("default demos", with("")),
        ("all demos", with("lcd.demo=all")),
        ("on the network", online),
    ] {
        let run = awake::measure(qemu, Circuit::default())?;
        let percent = 100.0 * ratio(run.awake, run.elapsed);
        let seconds = ratio(run.elapsed, SECOND);
        println!("  awake, {name:<18}{percent:>10.2} % of {seconds:.0} s");
        let name = format!("image: % awake, {name}");
        targets.require(name, percent, Limit::Under(2.0));
        violations += run.violations;
    }
    Ok(violations)
}

fn report_repair(kernel: &Path, targets: &mut Targets) -> Result<u64> {
    println!("\nA repair pass of a 20x4, safe   length ms   every ms   panel differs for ms");
    let (mut violations, mut longest_flicker) = (0, 0.0_f64);
    for (name, settings, wiring) in BUSES {
        let pass = pins::repair_pass(kernel, settings, wired(wiring))?;
        let [length, period, flicker] = [pass.length, pass.period, pass.flicker].map(millis);
        println!("  {name:<25}{length:>14.2}{period:>11.0}{flicker:>23.2}");
        violations += pass.violations;
        longest_flicker = longest_flicker.max(flicker);
    }
    let name = "image: ms for which a repair changes the panel";
    targets.require(name, longest_flicker, Limit::AtMost(0.5));
    let traffic = pins::repair_traffic(kernel)?;
    println!("  an idle 16x2 gets {traffic:.1} bytes a second");
    let name = "image: bytes a second of repair, idle 16x2";
    targets.require(name, traffic, Limit::AtMost(50.0));
    Ok(violations)
}

fn wired(wiring: PanelWiring) -> Circuit {
    Circuit {
        wiring,
        ..Circuit::default()
    }
}
