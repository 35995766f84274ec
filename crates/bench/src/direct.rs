//! The write-through driver against the floor for the bytes that it sends.

use anyhow::{Result, ensure};
use barelcd::{Direct, Position, Timing};

use crate::drivers::connect;
use crate::floor::Floor;
use crate::panels::PanelPair;
use crate::targets::{Limit, Targets};
use crate::{millis, ratio, workloads};

pub fn report(targets: &mut Targets) -> Result<()> {
    println!("\nDirect, 600 characters    bus time, ms    bytes    floor, ms");
    let workload = workloads::characters();
    // `fast` is only meant for the first panel, the one at 270 kHz.
    for (timing, profile, panel_count) in [(Timing::Safe, "safe", 2), (Timing::Fast, "fast", 1)] {
        let panels = PanelPair::new(&workload);
        let (bus, module) = connect(&panels, &workload, timing);
        let mut lcd = Direct::new(bus, panels.clone(), module.geometry).with_timing(timing);
        lcd.start()?;
        panels.begin(0);
        let (start, mut wrong_screens) = (panels.now(), 0);
        for picture in &workload.pictures {
            for (row, codes) in (0..).zip(&picture.rows) {
                lcd.move_to(Position::new(row, 0))?;
                lcd.write_codes(codes)?;
            }
            let shows = panels.shows(&workload.frame(picture));
            wrong_screens += u64::from(shows[..panel_count].contains(&false));
        }
        let (time, counts) = (panels.now() - start, panels.counts());
        let floor = Floor::of(&workload);
        let (bytes, floor_time) = (counts.strobes / 2, floor.time(timing));
        ensure!(bytes == floor.bytes(), "the floor is for other bytes");
        println!(
            "  {profile:<22}{:>14.2}{bytes:>9}{:>13.2}",
            millis(time),
            millis(floor_time)
        );
        let name = format!("Direct, {profile}: times the floor");
        targets.require(name, ratio(time, floor_time), Limit::AtMost(1.02));
        let while_busy: u64 = counts.while_busy[..panel_count].iter().sum();
        let faults = counts.edges + while_busy + wrong_screens;
        let name = format!("Direct, {profile}: violations and wrong screens");
        targets.require(name, faults as f64, Limit::AtMost(0.0));
    }
    Ok(())
}
