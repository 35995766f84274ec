//! The table of drivers and workloads.

use anyhow::{Result, ensure};
use barelcd::Timing;
use barelcd_sim::Nanos;

use crate::drivers::{Candidate, Outcome};
use crate::floor::Floor;
use crate::targets::{Limit, Targets};
use crate::workloads::{self, Kind, Workload};
use crate::{MICROSECOND, SECOND, millis, ratio};

const PROFILES: [(Timing, &str); 2] = [(Timing::Safe, "safe"), (Timing::Fast, "fast")];
const CANDIDATES: [Candidate; 8] = [
    Candidate::Barelcd(Timing::Safe),
    Candidate::Barelcd(Timing::Fast),
    Candidate::BarelcdRepairing,
    Candidate::Hd44780Driver,
    Candidate::Lcd,
    Candidate::AgLcd,
    Candidate::LcdChangedCells,
    Candidate::LcdPanelShift,
];
/// Pin writes this slow suit every peer.
const SLOW_WRITE: u64 = 20 * MICROSECOND;

const HEADING: &str = "\
Drivers on four lines, with pin writes that take no time. Start-up is not counted.

                             bus time           writes while busy     edges     wrong screens
                                   ms    bytes   270 kHz  190 kHz  too close  270 kHz  190 kHz";

pub fn report(targets: &mut Targets) -> Result<()> {
    println!("{HEADING}");
    let mut faults = 0;
    for workload in Workload::all() {
        print_floors(&workload);
        let mut outcomes = Vec::new();
        for candidate in CANDIDATES {
            if candidate.can_do(&workload) {
                let outcome = candidate.run(&workload, 0);
                print_row(candidate, &outcome);
                faults += our_faults(candidate, &outcome);
                check_screens(candidate, &workload, &outcome)?;
                outcomes.push((candidate, outcome));
            }
        }
        if matches!(workload.kind, Kind::Clock | Kind::Dashboard) {
            compare_with_best_peer(&workload, &outcomes, targets);
        }
    }
    let name = "barelcd's violations and wrong screens";
    targets.require(name, faults as f64, Limit::AtMost(0.0));

    println!(
        "\nEach driver showed every screen at 270 kHz, given slow pin writes if it needs them."
    );
    println!("The shortest pin write with which a peer breaks no rule there:");
    for peer in Candidate::PEERS {
        println!("  {:<25}{:>10}", peer.name(), Nanos(shortest_write(peer)));
    }
    Ok(())
}

fn print_floors(workload: &Workload) {
    println!(
        "{}: {}x{}, {} screens, {} a second",
        workload.name,
        workload.columns,
        workload.rows,
        workload.pictures.len(),
        SECOND / workload.period
    );
    let floor = Floor::of(workload);
    for (timing, profile) in PROFILES {
        let (time, bytes) = (millis(floor.time(timing)), floor.bytes());
        println!("  floor {profile:<19}{time:>10.2}{bytes:>9}");
    }
}

fn print_row(candidate: Candidate, outcome: &Outcome) {
    let (name, time) = (candidate.name(), millis(outcome.bus_time));
    let (bytes, edges) = (outcome.counts.strobes / 2, outcome.counts.edges);
    let [busy_270, busy_190] = outcome.counts.while_busy;
    let [wrong_270, wrong_190] = outcome.wrong_screens;
    println!(
        "  {name:<25}{time:>10.2}{bytes:>9}{busy_270:>10}{busy_190:>9}{edges:>11}{wrong_270:>9}{wrong_190:>9}"
    );
}

/// What went wrong on the panels that the profile promises to cover.
fn our_faults(candidate: Candidate, outcome: &Outcome) -> u64 {
    let panels = match candidate {
        Candidate::Barelcd(Timing::Fast) => 0..1,
        Candidate::Barelcd(_) | Candidate::BarelcdRepairing => 0..2,
        _ => return 0,
    };
    let faults = |panel: usize| outcome.counts.while_busy[panel] + outcome.wrong_screens[panel];
    outcome.counts.edges + panels.map(faults).sum::<u64>()
}

/// A driver that cannot draw the screens even on a slow processor is being used wrongly here.
fn check_screens(candidate: Candidate, workload: &Workload, outcome: &Outcome) -> Result<()> {
    let is_right = |outcome: &Outcome| outcome.wrong_screens[0] == 0;
    ensure!(
        is_right(outcome) || is_right(&candidate.run(workload, SLOW_WRITE)),
        "{} does not show the screens of the {} workload, even with slow pins",
        candidate.name(),
        workload.name
    );
    Ok(())
}

fn compare_with_best_peer(
    workload: &Workload,
    outcomes: &[(Candidate, Outcome)],
    targets: &mut Targets,
) {
    let best_of = |candidates: &[Candidate]| {
        let outcomes = outcomes.iter().filter(|(who, _)| candidates.contains(who));
        let best = outcomes.map(|(_, outcome)| outcome.bus_time).min();
        best.expect("every driver can draw text")
    };
    for (timing, profile) in PROFILES {
        let ours = best_of(&[Candidate::Barelcd(timing)]);
        targets.require(
            format!(
                "{}, {profile}: share of the best peer's bus time",
                workload.name
            ),
            ratio(ours, best_of(&Candidate::PEERS)),
            Limit::AtMost(0.1),
        );
    }
}

/// The peers leave some of the panel's minima to the slowness of the processor. This finds how slow.
fn shortest_write(peer: Candidate) -> u64 {
    let workload = workloads::characters();
    let write_times: Vec<u64> = (0..=SLOW_WRITE).collect();
    write_times.partition_point(|&write_time| {
        let counts = peer.run(&workload, write_time).counts;
        counts.edges + counts.while_busy[0] > 0
    }) as u64
}
