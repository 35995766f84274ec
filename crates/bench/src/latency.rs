//! How long a repair pass can keep a change waiting, on four lines.

use anyhow::{Result, ensure};
use barelcd::{Painter, Position, Progress, Screen};

use crate::drivers::connect;
use crate::panels::PanelPair;
use crate::targets::{Limit, Targets};
use crate::{MICROSECOND, MILLISECOND, millis, workloads};

pub fn report(targets: &mut Targets) -> Result<()> {
    println!("\nFrom a change to its first strobe, with repair on");
    for (name, has_cursor) in [("no cursor", false), ("a cursor", true)] {
        let longest = millis(longest_wait(has_cursor)?);
        println!("  {name:<25}{longest:>10.2} ms at most");
        let name = format!("ms from a change to its first strobe, {name}");
        targets.require(name, longest, Limit::Under(5.0));
    }
    Ok(())
}

/// Changes a cell of a 20x4 once in each pass, and 10 µs further into it each time.
fn longest_wait(has_cursor: bool) -> Result<u64> {
    let workload = workloads::characters();
    let mut panels = PanelPair::new(&workload);
    let (bus, module) = connect(&panels, &workload, barelcd::Timing::Safe);
    let (mut painter, mut screen) = (Painter::for_module(bus, module), Screen::for_module(module));
    screen.write("5 €");
    screen.look.cursor.underline = has_cursor;
    panels.begin(0);

    // Polls until the next transfer of that kind, or until `limit`. Returns when E first rose for it.
    let mut run = |panels: &mut PanelPair, screen: &Screen, is_repair: Option<bool>, limit: u64| {
        while panels.now() < limit {
            panels.take_first_rise();
            let Ok(progress) = painter.poll(screen, panels);
            match progress {
                Progress::Sent(sent) if Some(sent.is_repair) == is_repair => break,
                Progress::WaitUntil(wake) => panels.wait_until(wake.as_nanos().min(limit)),
                _ => {}
            }
        }
        panels.take_first_rise()
    };
    let mut longest = 0;
    for (step, offset) in (0..60 * MILLISECOND)
        .step_by(10 * MICROSECOND as usize)
        .enumerate()
    {
        run(&mut panels, &screen, Some(true), u64::MAX);
        let changed = panels.now() + offset;
        run(&mut panels, &screen, None, changed);
        screen.set_code(Position::new(3, 19), b'0' + (step % 2) as u8)?;
        let rose = run(&mut panels, &screen, Some(false), u64::MAX);
        longest = longest.max(rose.unwrap_or(u64::MAX) - changed);
        run(&mut panels, &screen, None, changed + 200 * MILLISECOND);
    }
    let counts = panels.counts();
    ensure!(
        counts.while_busy == [0; 2] && counts.edges == 0,
        "a timing rule was broken"
    );
    Ok(longest)
}
