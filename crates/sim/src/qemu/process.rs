//! `Process`: one run of QEMU, with its control sockets.

use std::io::{self, BufRead, BufReader, Write};
use std::net::SocketAddr;
use std::os::unix::net::{UnixListener, UnixStream};
use std::os::unix::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::screenshot::Screenshot;
use super::trace::GPIO_BLOCK;
use super::{Model, QemuError, lan, qmp};

pub(super) const ERROR_FILE: &str = "stderr";
pub(super) const TIMEOUT: Duration = Duration::from_secs(60);
pub(super) const POLL: Duration = Duration::from_millis(2);

/// Kills QEMU and removes its folder when standard input closes, which happens however this process
/// ends.
const CLEANUP_SCRIPT: &str = r#"read -r _; kill -9 "$1"; rm -rf -- "$2""#;

/// The guest's outputs. The UART is on a socket or on a pseudo-terminal.
pub(super) struct Streams {
    pub trace: BufReader<ChildStdout>,
    pub uart: Option<UnixStream>,
    pub pty: Option<PathBuf>,
}

/// A QEMU process. It is killed on drop, and also if this process is.
#[derive(Debug)]
pub(super) struct Process {
    qemu: Child,
    cleanup: Option<Child>,
    folder: TempDir,
    model: Model,
    /// A reset makes QEMU exit, so that the card can be booted again.
    pub exits_on_reset: bool,
    qtest: Option<BufReader<UnixStream>>,
    qmp: Option<BufReader<UnixStream>>,
    has_negotiated_qmp: bool,
    pub forwards: Vec<(u16, SocketAddr)>,
}

impl Process {
    /// Without a `uart` listener, QEMU is expected to announce a pseudo-terminal.
    pub(super) fn adopt(
        mut qemu: Child,
        folder: TempDir,
        model: Model,

        uart: Option<UnixListener>,
        qtest: Option<UnixListener>,
        qmp: Option<UnixListener>,
    ) -> Result<(Self, Streams), QemuError> {
        let output = qemu.stdout.take();
        let mut process = Self {
            qemu,
            cleanup: None,
            folder,
            model,
            exits_on_reset: false,
            qtest: None,
            qmp: None,
            has_negotiated_qmp: false,
            forwards: Vec::new(),
        };
        process.cleanup = Some(process.spawn_cleanup()?);
        let mut output = BufReader::with_capacity(1 << 16, output.ok_or(QemuError::NoAnswer)?);
        let (uart, pty) = match uart {
            Some(listener) => (Some(process.accept(&listener)?), None),
            None => (None, Some(process.announced_pty(&mut output)?)),
        };
        let mut connect = |listener: UnixListener| -> Result<_, QemuError> {
            let stream = process.accept(&listener)?;
            stream.set_read_timeout(Some(TIMEOUT))?;
            Ok(BufReader::new(stream))
        };
        let qtest = qtest.map(&mut connect).transpose()?;
        let qmp = qmp.map(&mut connect).transpose()?;
        (process.qtest, process.qmp) = (qtest, qmp);
        Ok((
            process,
            Streams {
                trace: output,
                uart,
                pty,
            },
        ))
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

    pub fn id(&self) -> u32 {
        self.qemu.id()
    }

    /// Whether QEMU exited because of a reset. After a signal it also exits with 0, but says so.
    pub fn has_exited_to_restart(&mut self) -> bool {
        self.exits_on_reset
            && matches!(self.check(), Err(QemuError::Ended { status, message }) if status.success() && !message.contains("terminating on signal"))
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

impl Drop for Process {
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
