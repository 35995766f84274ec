//! The image in QEMU, with a simulated panel that follows its trace.

use std::io::{self, Write};
use std::net::SocketAddr;
use std::os::unix::net::UnixStream;
use std::sync::mpsc::{self, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use anyhow::{Context, Result, bail};
use barelcd_sim::{Circuit, EventKind, Qemu, Simulator, Trace};

/// On the host's clock. It only ends a run that would never end.
const TIMEOUT: Duration = Duration::from_secs(600);

pub struct Session {
    pub sim: Simulator,
    /// All that the UART has sent.
    pub console: String,
    /// Where the board's page is, if it is on a network.
    pub page: Option<SocketAddr>,
    trace: Trace,
    uart: UnixStream,
    stop: Sender<()>,
    /// Owns QEMU, and gives its error output if it ended by itself.
    keeper: Option<JoinHandle<Option<String>>>,
}

impl Session {
    pub fn start(qemu: &Qemu, setup: impl Into<Circuit>) -> Result<Self> {
        let mut machine = qemu.launch()?;
        let trace = machine.take_trace().context("QEMU has no trace")?;
        let (uart, mut output) = (machine.uart()?, machine.uart()?);
        thread::spawn(move || io::copy(&mut output, &mut io::sink()));
        let page = machine.forwarded(80);
        let (stop, stopped) = mpsc::channel();
        let keeper = thread::spawn(move || match stopped.recv_timeout(TIMEOUT) {
            Ok(()) => machine.check().err().map(|error| error.to_string()),
            Err(_) => Some(format!("nothing came of it in {TIMEOUT:?}")),
        });
        Ok(Self {
            sim: Simulator::with_circuit(setup.into()),
            console: String::new(),
            page,
            trace,
            uart,
            stop,
            keeper: Some(keeper),
        })
    }

    pub fn send(&mut self, line: &str) -> Result<()> {
        Ok(write!(self.uart, "{line}\r")?)
    }

    /// Follows one event, and returns whether there was one.
    pub fn step(&mut self) -> Result<bool> {
        let Some(event) = self.trace.next().transpose()? else {
            return Ok(false);
        };
        self.sim.apply(&event);
        match event.kind {
            EventKind::Uart(byte) => self.console.push(byte.into()),
            EventKind::Reset => bail!("the board restarted, after:\n{}", self.console),
            _ => {}
        }
        Ok(true)
    }

    /// Follows the trace until `is_done`. `what` names that for the error.
    pub fn run_until(
        &mut self,
        what: &str,
        mut is_done: impl FnMut(&mut Self) -> bool,
    ) -> Result<()> {
        while !is_done(self) {
            if !self.step()? {
                let cause = self.end().unwrap_or_else(|| "QEMU ended".into());
                bail!("while waiting for {what}: {cause}");
            }
        }
        Ok(())
    }

    fn end(&mut self) -> Option<String> {
        _ = self.stop.send(());
        self.keeper.take()?.join().ok()?
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.end();
    }
}
