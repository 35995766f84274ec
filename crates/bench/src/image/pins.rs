//! Times read off the pins: the 600 characters, the first text, and a repair pass.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use barelcd_sim::{Circuit, Geometry, Meaning, Qemu, Transfer, longest_mismatch};

use super::session::Session;
use crate::{SECOND, ratio, workloads};

pub struct Timed {
    pub time: u64,
    pub violations: u64,
}

pub struct RepairPass {
    pub length: u64,
    pub period: u64,
    /// The longest that the panel differed from the wanted screen.
    pub flicker: u64,
    pub violations: u64,
}

fn start_20x4(kernel: &Path, settings: &str, setup: Circuit) -> Result<Session> {
    let qemu = Qemu::new(kernel).append(&format!("lcd.size=20x4 {settings}"));
    let geometry = Geometry::new(20, 4).context("the simulator has no 20x4")?;
    let mut session = Session::start(&qemu, Circuit { geometry, ..setup })?;
    session.sim.record_transfers();
    Ok(session)
}

/// From the first rise of E to the end of the last busy time.
fn span(transfers: &[Transfer]) -> Result<u64> {
    let (first, last) = (transfers.first().zip(transfers.last())).context("nothing was sent")?;
    Ok(last.at + last.busy - first.began)
}

/// Runs `timetest`. The span includes whatever the firmware does between two screens.
pub fn six_hundred_characters(kernel: &Path, profile: &str, setup: Circuit) -> Result<Timed> {
    // Repair is off, or the figure would depend on when the command arrives.
    let settings = format!("lcd.timing={profile} lcd.heal=off lcd.text=");
    let mut session = start_20x4(kernel, &settings, setup)?;
    session.run_until("start-up", |session| {
        let is_on =
            |sent: &Transfer| matches!(sent.meaning, Meaning::DisplayControl { on: true, .. });
        session.sim.take_transfers().iter().any(is_on)
    })?;
    session.send("timetest")?;

    let workload = workloads::characters();
    let mut transfers = Vec::new();
    for picture in &workload.pictures {
        let wanted = workload.frame(picture);
        session.run_until("the next screen of timetest", |session| {
            let sent = session.sim.take_transfers();
            transfers.extend(&sent);
            !sent.is_empty() && session.sim.screen().looks_like(&wanted)
        })?;
    }
    Ok(Timed {
        time: span(&transfers)?,
        violations: session.sim.violation_count(),
    })
}

/// From the image's first instruction until a cold panel shows the name on the splash.
pub fn first_text(kernel: &Path) -> Result<Timed> {
    let mut session = Session::start(&Qemu::new(kernel), Circuit::default())?;
    session.run_until("the splash", |session| {
        session.sim.screen().text()[0].contains("barelcd")
    })?;
    Ok(Timed {
        time: session.sim.last_change(),
        violations: session.sim.violation_count(),
    })
}

/// Times the second pass over a still screen. Each pass ends with a Return Home.
pub fn repair_pass(kernel: &Path, settings: &str, setup: Circuit) -> Result<RepairPass> {
    let text = "0123456789".repeat(8);
    let mut session = start_20x4(kernel, &format!("{settings} lcd.text={text}"), setup)?;
    let first = run_to_home(&mut session)?;
    let wanted = session.sim.screen();
    ensure!(
        wanted.text().concat() == text,
        "with {settings} the panel shows {:?}",
        wanted.text()
    );
    session.sim.record_screens();
    let second = run_to_home(&mut session)?;
    let end = |pass: &[Transfer]| pass.last().map_or(0, |home| home.at);
    Ok(RepairPass {
        length: span(&second)?,
        period: end(&second) - end(&first),
        flicker: longest_mismatch(&session.sim.take_screens(), session.sim.now(), &wanted),
        violations: session.sim.violation_count(),
    })
}

/// The bytes a second that repair sends an idle 16x2 with no custom glyph.
pub fn repair_traffic(kernel: &Path) -> Result<f64> {
    let qemu = Qemu::new(kernel).append("lcd.text=Hello");
    let mut session = Session::start(&qemu, Circuit::default())?;
    session.sim.record_transfers();
    run_to_home(&mut session)?;
    let (start, pass) = (session.sim.now(), run_to_home(&mut session)?);
    Ok(pass.len() as f64 / ratio(session.sim.now() - start, SECOND))
}

fn run_to_home(session: &mut Session) -> Result<Vec<Transfer>> {
    let mut transfers: Vec<Transfer> = Vec::new();
    session.run_until("a repair pass", |session| {
        transfers.extend(session.sim.take_transfers());
        (transfers.last()).is_some_and(|sent| sent.meaning == Meaning::Home)
    })?;
    Ok(transfers)
}
