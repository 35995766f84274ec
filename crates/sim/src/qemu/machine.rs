//! A running QEMU.

use std::io::{self, BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::screenshot::Screenshot;
use super::trace::GPIO_BLOCK;
use super::{Model, QemuError, Trace, lan, qmp};

pub(super) const ERROR_FILE: &str = "stderr";
const TIMEOUT: Duration = Duration::from_secs(60);
const POLL: Duration = Duration::from_millis(2);

/// Kills QEMU and removes its folder when standard input closes, which happens however this process
/// ends.
const CLEANUP_SCRIPT: &str = r#"read -r _; kill -9 "$1"; rm -rf -- "$2""#;

/// A running QEMU. It is killed on drop, and also if this process is.
///
/// The trace and the UART are pipes: QEMU pauses while either is full, so keep reading both.
#[derive(Debug)]
pub struct Machine {
    qemu: Child,
    cleanup: Option<Child>,
    folder: TempDir,
    model: Model,
    trace: Option<Trace>,
    uart: Option<UnixStream>,
    pty: Option<PathBuf>,
    qtest: Option<BufReader<UnixStream>>,
    qmp: Option<BufReader<UnixStream>>,
    has_negotiated_qmp: bool,
    forwards: Vec<(u16, SocketAddr)>,
}

impl Machine {
    /// Without a `uart` listener, QEMU is expected to announce a pseudo-terminal.
    pub(super) fn adopt(
        mut qemu: Child,
        folder: TempDir,
        model: Model,
        counter_hz: u32,
        uart: Option<UnixListener>,
        qtest: Option<UnixListener>,
        qmp: Option<UnixListener>,
    ) -> Result<Self, QemuError> {
        let output = qemu.stdout.take();
        let mut machine = Self {
            qemu,
            cleanup: None,
            folder,
            model,
            trace: None,
            uart: None,
            pty: None,
            qtest: None,
            qmp: None,
            has_negotiated_qmp: false,
            forwards: Vec::new(),
        };
        machine.cleanup = Some(machine.spawn_cleanup()?);
        let mut output = BufReader::with_capacity(1 << 16, output.ok_or(QemuError::NoAnswer)?);
        match uart {
            Some(listener) => machine.uart = Some(machine.accept(&listener)?),
            None => machine.pty = Some(machine.announced_pty(&mut output)?),
        }
        let mut connect = |listener: UnixListener| -> Result<_, QemuError> {
            let stream = machine.accept(&listener)?;
            stream.set_read_timeout(Some(TIMEOUT))?;
            Ok(BufReader::new(stream))
        };
        let qtest = qtest.map(&mut connect).transpose()?;
        let qmp = qmp.map(&mut connect).transpose()?;
        (machine.qtest, machine.qmp) = (qtest, qmp);
        machine.trace = Some(Trace::new(output, counter_hz));
        Ok(machine)
    }

    fn spawn_cleanup(&self) -> io::Result<Child> {
        let mut command = Command::new("/bin/sh");
        command
            .args(["-c", CLEANUP_SCRIPT, "sh", &self.qemu.id().to_string()])
            .arg(self.folder.path());
        command
            .stdin(Stdio::piped())
            .stdout(Stdio::null())
            .stderr(Stdio::null());
        command.process_group(0).spawn()
    }

    fn accept(&mut self, listener: &UnixListener) -> Result<UnixStream, QemuError> {
        listener.set_nonblocking(true)?;
        let start = Instant::now();
        while start.elapsed() < TIMEOUT {
            match listener.accept() {
                Ok((stream, _)) => {
                    stream.set_nonblocking(false)?;
                    return Ok(stream);
                }
                Err(error) if error.kind() == io::ErrorKind::WouldBlock => self.check()?,
                Err(error) => return Err(error.into()),
            }
            std::thread::sleep(POLL);
        }
        Err(QemuError::NoAnswer)
    }

    fn announced_pty(&mut self, output: &mut BufReader<ChildStdout>) -> Result<PathBuf, QemuError> {
        let mut line = String::new();
        if output.read_line(&mut line)? == 0 {
            return Err(self.wait_for_exit());
        }
        let path = line.split(' ').find(|word| word.starts_with("/dev/"));
        path.map(PathBuf::from).ok_or(QemuError::NoAnswer)
    }

    /// Another handle on the guest's serial port, for reading and writing.
    pub fn uart(&self) -> io::Result<UnixStream> {
        let stream = self.uart.as_ref();
        stream
            .ok_or_else(|| io::Error::other("the UART is on a pseudo-terminal"))?
            .try_clone()
    }

    pub fn pty_path(&self) -> Option<&Path> {
        self.pty.as_deref()
    }

    /// The trace, which can be taken once. It ends when QEMU does.
    pub fn take_trace(&mut self) -> Option<Trace> {
        self.trace.take()
    }

    /// Sets the level that the guest reads on an input. Inputs start low, as if held by a button.
    ///
    /// Another thread must be reading the trace, since QEMU cannot answer while that is full.
    pub fn set_input(&mut self, gpio: u8, high: bool) -> Result<(), QemuError> {
        // In QEMU, GPSET and GPCLR change GPLEV even for inputs.
        let block = self.model.peripherals() + GPIO_BLOCK;
        let register = block + if high { 0x1C } else { 0x28 } + 4 * u64::from(gpio / 32);
        let qtest = self
            .qtest
            .as_mut()
            .ok_or(QemuError::NotEnabled("buttons"))?;
        let request = format!("writel {register:#x} {:#x}\n", 1_u32 << (gpio % 32));
        let mut reply = String::new();
        let exchange = qtest
            .get_mut()
            .write_all(request.as_bytes())
            .and_then(|()| qtest.read_line(&mut reply));
        if exchange.is_ok() && reply.starts_with("OK") {
            return Ok(());
        }
        self.check().and(Err(QemuError::NoAnswer))
    }

    /// What the HDMI monitor shows. As for [`Self::set_input`], the trace must be kept moving.
    pub fn screenshot(&mut self) -> Result<Screenshot, QemuError> {
        let path = self.folder.path().join("hdmi.ppm");
        Ok(Screenshot::take(self.qmp()?, &path)?)
    }

    fn qmp(&mut self) -> Result<&mut BufReader<UnixStream>, QemuError> {
        let qmp = (self.qmp.as_mut()).ok_or(QemuError::NotEnabled("screenshots"))?;
        if !std::mem::replace(&mut self.has_negotiated_qmp, true) {
            qmp::execute(qmp, "qmp_capabilities", "{}")?;
        }
        Ok(qmp)
    }

    pub(super) fn find_forwards_and_start(&mut self) -> Result<(), QemuError> {
        let mut ask = || -> Result<_, QemuError> {
            let qmp = self.qmp()?;
            let forwards = lan::forwards(qmp)?;
            qmp::execute(qmp, "cont", "{}")?;
            Ok(forwards)
        };
        // QEMU opens its sockets before it validates its other arguments.
        self.forwards = ask().map_err(|_| self.wait_for_exit())?;
        Ok(())
    }

    /// The address on loopback that leads to the guest's port 80 or 2323, if it is on a [`Lan`].
    ///
    /// [`Lan`]: crate::Lan
    pub fn forwarded(&self, guest_port: u16) -> Option<SocketAddr> {
        let mut forwards = self.forwards.iter();
        forwards.find_map(|&(port, address)| (port == guest_port).then_some(address))
    }

    pub fn process_id(&self) -> u32 {
        self.qemu.id()
    }

    /// Fails, with QEMU's error output, once QEMU has exited.
    pub fn check(&mut self) -> Result<(), QemuError> {
        let Some(status) = self.qemu.try_wait()? else {
            return Ok(());
        };
        // The process ID may now be reused, so the script must not kill it.
        self.stop_cleanup();
        let message = std::fs::read(self.folder.path().join(ERROR_FILE)).unwrap_or_default();
        let message = String::from_utf8_lossy(&message);
        let errors: Vec<_> = message
            .lines()
            .filter(|line| !line.contains(": warning: "))
            .collect();
        Err(QemuError::Ended {
            status,
            message: errors.join("\n"),
        })
    }

    /// Waits for QEMU to exit, and returns the reason. Call it once the trace or the UART has
    /// closed.
    pub fn wait_for_exit(&mut self) -> QemuError {
        let start = Instant::now();
        while start.elapsed() < TIMEOUT {
            if let Err(cause) = self.check() {
                return cause;
            }
            std::thread::sleep(POLL);
        }
        QemuError::NoAnswer
    }

    fn stop_cleanup(&mut self) {
        if let Some(mut cleanup) = self.cleanup.take() {
            kill_and_wait(&mut cleanup);
        }
    }
}

impl Drop for Machine {
    fn drop(&mut self) {
        _ = self.qemu.kill();
        self.stop_cleanup();
        kill_and_wait(&mut self.qemu);
    }
}

/// An error only means that the process has already exited.
fn kill_and_wait(child: &mut Child) {
    _ = child.kill();
    _ = child.wait();
}
