//! What a character costs on each I2C chip, read off the pins, and how long that keeps the core awake.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use barelcd_sim::{Circuit, Geometry, Meaning, Qemu, Transfer};

use super::session::Session;
use super::{BACKPACK, awake, wired};
use crate::targets::{Limit, Targets};
use crate::{MICROSECOND, SECOND, ratio};

/// Nine clocks, in nanoseconds.
const STANDARD_BYTE: u64 = 90_000;
const FAST_BYTE: u64 = 22_500;
const COLUMNS: usize = 20;

/// The chip, a wiring that has it, and its shortest byte.
const CHIPS: [(&str, &str, u64); 6] = [
    ("PCF8574", "i2c", STANDARD_BYTE),
    ("MCP23008", "adafruit-i2c", FAST_BYTE),
    ("MCP23017", "adafruit-plate", FAST_BYTE),
    ("AiP31068", "grove", FAST_BYTE),
    ("ST7032", "st7032", FAST_BYTE),
    ("US2066", "us2066", FAST_BYTE),
];

pub fn report(kernel: &Path, targets: &mut Targets) -> Result<()> {
    println!("\nA character on I2C, safe, in µs   floor   in a run   in a whole 20x4");
    let mut violations = 0;
    for (chip, wiring, byte) in CHIPS {
        let assembly = Circuit::product(wiring).context("the simulator lacks a product")?;
        let (characters, broken_rules) = fill_20x4(kernel, wiring, assembly)?;
        violations += broken_rules;
        // The simulator's busy time, which is the datasheet's.
        let busy = characters[0].busy;
        let floor = match assembly.wiring.backpack_pins() {
            // Three bytes from the first rise of E to its last fall, and whole ones until it may rise again.
            Some(_) => (3 + busy.div_ceil(byte)) * byte,
            None => byte.max(busy),
        };
        let [floor, in_run, in_screen] = [
            ratio(floor, MICROSECOND),
            mean_micros(&characters[..COLUMNS]),
            mean_micros(&characters),
        ];
        println!("  {chip:<28}{floor:>9.1}{in_run:>11.1}{in_screen:>18.1}");
        if byte == STANDARD_BYTE {
            let name = format!("image: µs a character, {chip}");
            targets.require(name, in_run.max(in_screen), Limit::AtMost(385.0));
        } else {
            let name = format!("image: a character in a run, {chip}, times the floor");
            // SCL is high for 1100 ns, which keeps a backpack, whose floor assumes 400 kHz, near 320.
            let is_backpack = assembly.wiring.backpack_pins().is_some();
            let limit = if is_backpack { 1.3 } else { 1.1 };
            targets.require(name, in_run / floor, Limit::AtMost(limit));
        }
    }
    // I2C is clocked by software, so the core is awake for as long as the bus is busy.
    let run = awake::measure(Qemu::new(kernel).append("lcd.wiring=i2c"), wired(BACKPACK))?;
    let (percent, seconds) = (
        100.0 * ratio(run.awake, run.elapsed),
        ratio(run.elapsed, SECOND),
    );
    println!("  awake, demos on a PCF8574   {percent:>9.2} % of {seconds:.0} s");
    targets.require(
        "image: % awake, demos on a PCF8574",
        percent,
        Limit::Under(3.0),
    );
    let violations = (violations + run.violations) as f64;
    targets.require("image: violations on I2C", violations, Limit::AtMost(0.0));
    Ok(())
}

fn mean_micros(characters: &[Transfer]) -> f64 {
    let gaps = characters.len() - 1;
    ratio(
        characters[gaps].at - characters[0].at,
        gaps as u64 * MICROSECOND,
    )
}

/// The characters of one whole screen, and how many rules were broken.
fn fill_20x4(kernel: &Path, wiring: &str, mut assembly: Circuit) -> Result<(Vec<Transfer>, u64)> {
    // Its bits change often, which is the most work for the Pi.
    let text = "Uj5Ke9Vi3Z".repeat(8);
    let settings = format!("lcd.wiring={wiring} lcd.size=20x4 lcd.heal=off lcd.text={text}");
    assembly.geometry = Geometry::new(COLUMNS, 4).context("the simulator has no 20x4")?;
    let mut session = Session::start(&Qemu::new(kernel).append(&settings), assembly)?;
    session.sim.record_transfers();
    let mut characters = Vec::new();
    session.run_until("the text", |session| {
        let sent = session.sim.take_transfers().into_iter();
        characters.extend(sent.filter(|sent| matches!(sent.meaning, Meaning::Character { .. })));
        characters.len() == text.len()
    })?;
    let shown = session.sim.screen().text();
    ensure!(
        shown.concat() == text,
        "with {settings} the panel shows {shown:?}"
    );
    Ok((characters, session.sim.violation_count()))
}
