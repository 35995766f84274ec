//! Boot to first answer, and a request's time to the panel, from the pins and QEMU's packet dump.

use std::io::{Read, Write};
use std::net::TcpStream;
use std::path::Path;
use std::{fs, thread};

use anyhow::{Context, Result, anyhow, ensure};
use barelcd_sim::{Circuit, Geometry, Lan, Qemu};

use super::session::Session;
use crate::targets::{Limit, Targets};
use crate::{MICROSECOND, SECOND, millis};

pub const SETTINGS: &str = "lcd.net=dhcp lcd.token=a-token-for-the-bench";
const BOOTS: usize = 50;
const REQUEST: &str = "POST /?token=a-token-for-the-bench HTTP/1.0\r\nHost: barelcd\r\n\
    Content-Type: application/x-www-form-urlencoded\r\nContent-Length: 85\r\n\r\ntext=";
const ANSWER: &str = "HTTP/1.1 303";

struct Run {
    first_answer: u64,
    to_panel: u64,
    violations: u64,
}

/// Returns the violations that it saw.
pub fn report(kernel: &Path, targets: &mut Targets) -> Result<u64> {
    let runs: Vec<_> = (0..BOOTS)
        .filter_map(|_| {
            let run = boot_and_draw(kernel);
            run.inspect_err(|cause| println!("  a boot failed: {cause:#}"))
                .ok()
        })
        .collect();
    println!("  {:<25}{:>10} of {BOOTS}", "boots that answer", runs.len());
    let failures = (BOOTS - runs.len()) as f64;
    targets.require(
        "network: boots with no answer",
        failures,
        Limit::AtMost(0.0),
    );
    let mut figure = |name: &str, limit, of: fn(&Run) -> u64| {
        let mut times: Vec<_> = runs.iter().map(of).collect();
        times.sort_unstable();
        if let Some(&worst) = times.last() {
            let (median, worst) = (millis(times[times.len() / 2]), millis(worst));
            println!("  {name:<25}{median:>10.2} ms; the worst is {worst:.2}");
            targets.require(format!("network: {name} in ms"), worst, Limit::Under(limit));
        }
    };
    figure("boot to first answer", 3000.0, |run| run.first_answer);
    figure("request to panel", 20.0, |run| run.to_panel);
    Ok(runs.iter().map(|run| run.violations).sum())
}

/// Fills a 20x4 by one request, as soon as the board says that it has an address.
fn boot_and_draw(kernel: &Path) -> Result<Run> {
    let dump = tempfile::NamedTempFile::new_in("/tmp")?;
    let filter = format!(
        "filter-dump,id=dump,netdev=lan,file={}",
        dump.path().display()
    );
    let qemu = Qemu::new(kernel)
        .append(&format!("{SETTINGS} lcd.size=20x4"))
        .lan(Lan::default())
        .args(["-object", &filter]);
    let geometry = Geometry::new(20, 4).context("the simulator has no 20x4")?;
    let setup = Circuit {
        geometry,
        ..Circuit::default()
    };
    let mut session = Session::start(&qemu, setup)?;
    wait(&mut session, |session| {
        session.console.ends_with("network: up")
    })
    .context("no address")?;

    let text = "ABCDEFGHIJKLMNOP".repeat(5);
    let mut stream = TcpStream::connect(session.page.context("no port is forwarded")?)?;
    stream.write_all([REQUEST, &text].concat().as_bytes())?;
    let reader = thread::spawn(move || {
        let mut answer = [0; ANSWER.len()];
        stream.read_exact(&mut answer).map(|()| answer)
    });
    wait(&mut session, |session| {
        session.sim.screen().text().concat() == text
    })
    .context("no text")?;
    let changed = session.sim.last_change();
    wait(&mut session, |_| reader.is_finished()).context("no answer")?;
    let answer = reader
        .join()
        .map_err(|_| anyhow!("the client panicked"))??;
    ensure!(answer == ANSWER.as_bytes(), "the request was refused");

    // The dump's clock is the virtual one plus some whole seconds, and the panel changed between
    // these two frames.
    let dump = fs::read(dump.path())?;
    let (asked, answered) = (time_of("POST /", &dump)?, time_of(ANSWER, &dump)?);
    let to_panel = (SECOND + changed % SECOND - asked % SECOND) % SECOND;
    let exchange = answered - asked;
    ensure!(
        to_panel <= exchange && exchange < SECOND,
        "the answer took {exchange} ns, and the panel {to_panel} ns"
    );
    Ok(Run {
        first_answer: changed - to_panel + exchange,
        to_panel,
        violations: session.sim.violation_count(),
    })
}

fn wait(session: &mut Session, mut is_done: impl FnMut(&Session) -> bool) -> Result<()> {
    let is_late = |session: &Session| session.sim.now() > 30 * SECOND;
    session.run_until("the network", |session| {
        is_done(session) || is_late(session)
    })?;
    ensure!(!is_late(session), "30 s passed:\n{}", session.console);
    Ok(())
}

/// Of the first frame in a pcap file that holds `words`.
fn time_of(words: &str, dump: &[u8]) -> Result<u64> {
    const FILE_HEADER: usize = 24;
    let mut rest = dump.get(FILE_HEADER..).unwrap_or_default();
    while let Some((header, after)) = rest.split_first_chunk::<16>() {
        let field = |index: usize| u64::from(u32::from_ne_bytes(header.as_chunks().0[index]));
        let frame;
        (frame, rest) = after.split_at(after.len().min(field(2) as usize));
        if frame
            .windows(words.len())
            .any(|part| part == words.as_bytes())
        {
            return Ok(field(0) * SECOND + field(1) * MICROSECOND);
        }
    }
    Err(anyhow!("no frame holds `{words}`"))
}
