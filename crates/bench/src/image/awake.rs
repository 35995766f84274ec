//! The share of time that the core is awake, from QEMU's count of instructions.
//!
//! Under `-icount` each instruction takes 4 ns of virtual time, and all other time is spent in `wfi`.

use std::io::{BufRead, BufReader, Write};
use std::os::unix::net::{UnixListener, UnixStream};
use std::thread;

use anyhow::{Context, Result, anyhow, bail};
use barelcd_sim::{Circuit, Qemu};
use serde_json::{Value, json};

use super::session::Session;

const INSTRUCTION_TIME: u64 = 4;

pub struct CpuLoad {
    pub awake: u64,
    pub elapsed: u64,
    pub violations: u64,
}

/// Runs from entry until the first demo comes round again.
pub fn measure(qemu: Qemu, setup: Circuit) -> Result<CpuLoad> {
    measure_during(qemu, setup, run_demos)
}

fn run_demos(session: &mut Session) -> Result<()> {
    if session.page.is_some() {
        let is_up = |session: &mut Session| session.console.ends_with("network: up");
        session.run_until("an address", is_up)?;
        // It takes the address off the panel, and leaves the demos running.
        session.send("clock 12:00")?;
    }

    let (mut demos, mut read) = (Vec::new(), 0);
    session.run_until("a full round of the demos", |session| {
        let Some(line) = session.console[read..].strip_suffix("\r\n") else {
            return false;
        };
        read = session.console.len();
        let Some((_, name)) = line.split_once("# demo: ") else {
            return false;
        };
        let is_repeat = demos.iter().any(|demo| demo == name);
        if !is_repeat {
            demos.push(name.to_owned());
        }
        is_repeat
    })
}

/// Runs from entry until `run` returns.
pub fn measure_during(
    qemu: Qemu,
    setup: Circuit,
    run: impl FnOnce(&mut Session) -> Result<()>,
) -> Result<CpuLoad> {
    // A deep $TMPDIR could exceed the 100 bytes that a socket's path may hold.
    let folder = tempfile::tempdir_in("/tmp")?;
    let socket = folder.path().join("qmp");
    let listener = UnixListener::bind(&socket)?;
    let qemu = qemu.args(["-qmp".into(), format!("unix:{}", socket.display())]);
    let mut session = Session::start(&qemu, setup)?;
    run(&mut session)?;

    // QEMU cannot answer while its trace is unread.
    let (monitor, _) = listener.accept()?;
    let counter = thread::spawn(move || stop_and_count(&monitor));
    while session.step()? {}
    let instructions = (counter.join()).map_err(|_| anyhow!("the QMP client panicked"))??;
    Ok(CpuLoad {
        awake: instructions * INSTRUCTION_TIME,
        // The last event is no later than the stop, so the share can only come out too high.
        elapsed: session.sim.now(),
        violations: session.sim.violation_count(),
    })
}

/// Ends QEMU, and returns how many instructions it ran.
fn stop_and_count(monitor: &UnixStream) -> Result<u64> {
    let (mut requests, mut replies) = (monitor, BufReader::new(monitor).lines());
    let mut execute = |command: &str| -> Result<Value> {
        requests.write_all(format!("{}\n", json!({ "execute": command })).as_bytes())?;
        for line in &mut replies {
            let mut reply: Value = serde_json::from_str(&line?)?;
            if let Some(error) = reply.get("error") {
                bail!("QEMU refused {command}: {error}");
            }
            if let Some(result) = reply.get_mut("return") {
                return Ok(result.take());
            }
        }
        bail!("QEMU did not answer {command}")
    };
    let state = execute("qmp_capabilities")
        .and_then(|_| execute("stop"))
        .and_then(|_| execute("query-replay"));
    // It may close the socket before it answers.
    _ = execute("quit");
    let instructions = state?["icount"].as_u64().filter(|&count| count > 0);
    instructions.context("QEMU gave no instruction count")
}
