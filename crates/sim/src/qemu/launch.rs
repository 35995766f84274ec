//! Builds QEMU's command line and starts it.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, Read};
use std::net::SocketAddr;
use std::os::unix::net::UnixListener;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::{Arc, Mutex};

use super::card::CardImage;
use super::lan::Lan;
use super::machine::Machine;
use super::model::Model;
use super::process::{ERROR_FILE, Process, Streams};
use super::program::find_qemu;
use super::restart;
use super::trace::{EVENTS, Trace};

const PROGRAM: &str = "qemu-system-aarch64";

/// When it skips idle time, QEMU jumps to its next timer. During a reset that can be an expired one,
/// set for the end of time, and the guest never runs again. A filter on an unconnected hub port is a
/// way to have a timer every 100 ms that the guest cannot see.
const HEARTBEAT: [&str; 4] = [
    "-netdev",
    "hubport,id=heartbeat,hubid=0",
    "-object",
    "filter-buffer,id=heartbeat-timer,netdev=heartbeat,interval=100000",
];

#[derive(Debug, thiserror::Error)]
pub enum QemuError {
    #[error(
        "{PROGRAM} is not installed or not on PATH. Install QEMU: `sudo apt install qemu-system-arm`, \
         `brew install qemu`, or `make run` in barelcd's source"
    )]
    NotInstalled,
    #[error("cannot use the image {}: {cause}; `make` builds kernel8.img", path.display())]
    Image { path: PathBuf, cause: io::Error },
    #[error("QEMU ended ({status}){}{message}", if message.is_empty() { "" } else { ": " })]
    Ended {
        status: std::process::ExitStatus,
        message: String,
    },
    #[error("QEMU did not answer")]
    NoAnswer,
    #[error("QEMU was started without {0}")]
    NotEnabled(&'static str),
    #[error("cannot run QEMU: {0}")]
    Io(io::Error),
}

impl From<io::Error> for QemuError {
    fn from(error: io::Error) -> Self {
        Self::Io(error)
    }
}

/// How to run an image in QEMU, at 4 ns an instruction.
#[derive(Clone, Debug)]
pub struct Qemu {
    image: PathBuf,
    card: Option<CardImage>,
    model: Model,
    append: String,
    counter_hz: u32,
    real_time: bool,
    buttons: bool,
    screenshots: bool,
    pty: bool,
    lan: Option<Lan>,
    needs: Vec<&'static str>,
    extra: Vec<OsString>,
}

impl Qemu {
    /// The nearest rate to the board's 19.2 MHz whose period is a whole number of nanoseconds that
    /// divides a microsecond. QEMU truncates any other period.
    pub const COUNTER_HZ: u32 = 20_000_000;

    pub fn new(image: impl AsRef<Path>) -> Self {
        Self {
            image: image.as_ref().to_owned(),
            card: None,
            model: Model::default(),
            append: String::new(),
            counter_hz: Self::COUNTER_HZ,
            real_time: false,
            buttons: false,
            screenshots: false,
            pty: false,
            lan: None,
            needs: Vec::new(),
            extra: Vec::new(),
        }
    }

    /// Inserts this card, and boots its kernel8.img and cmdline.txt in place of the image and the
    /// settings. Both are read again after each reset.
    #[doc(hidden)]
    pub fn card(self, card: CardImage) -> Self {
        let card = Some(card);
        Self { card, ..self }
    }

    /// A Pi 3B by default.
    pub fn model(self, model: Model) -> Self {
        Self { model, ..self }
    }

    /// The contents of cmdline.txt.
    pub fn append(self, settings: &str) -> Self {
        Self {
            append: settings.to_owned(),
            ..self
        }
    }

    pub fn counter_hz(self, counter_hz: u32) -> Self {
        Self { counter_hz, ..self }
    }

    /// Whether the guest's idle time passes in real time. By default it is skipped.
    pub fn real_time(self, real_time: bool) -> Self {
        Self { real_time, ..self }
    }

    /// Allows [`Machine::set_input`].
    pub fn buttons(self) -> Self {
        Self {
            buttons: true,
            ..self
        }
    }

    /// Allows [`Machine::screenshot`].
    pub fn screenshots(self) -> Self {
        Self {
            screenshots: true,
            ..self
        }
    }

    /// Puts the UART on a pseudo-terminal, [`Machine::pty_path`], in place of [`Machine::uart`].
    /// QEMU drops output until that is opened, and takes up to a second to notice.
    pub fn pty(self) -> Self {
        Self { pty: true, ..self }
    }

    /// Plugs the guest into a network, and allows [`Machine::forwarded`]. A Pi 4 has no driver for it.
    pub fn lan(self, lan: Lan) -> Self {
        let lan = Some(lan);
        Self { lan, ..self }
    }

    /// Asks for a QEMU that offers this machine or device, such as `usb-redir`. Not all do.
    pub fn needs(mut self, name: &'static str) -> Self {
        self.needs.push(name);
        self
    }

    /// The QEMU that [`launch`](Self::launch) starts.
    pub fn program(&self) -> Result<PathBuf, QemuError> {
        let is_pi_4 = self.model == Model::Pi4B;
        let mut needs = self.needs.clone();
        needs.extend(is_pi_4.then(|| self.model.machine()));
        find_qemu(PROGRAM, &needs).ok_or_else(|| match find_qemu(PROGRAM, &[]) {
            None => QemuError::NotInstalled,
            Some(_) => {
                let mut cause = format!("no {PROGRAM} here offers {}", needs.join(" and "));
                if is_pi_4 {
                    cause += "; a Pi 4 needs QEMU 9 or later";
                }
                io::Error::new(io::ErrorKind::Unsupported, cause).into()
            }
        })
    }

    /// Further arguments for QEMU.
    pub fn args(mut self, args: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.extra.extend(args.into_iter().map(Into::into));
        self
    }

    pub fn launch(&self) -> Result<Machine, QemuError> {
        let (process, mut streams) = self.spawn(&[])?;
        let process = Arc::new(Mutex::new(Ok(process)));
        if self.card.is_some() {
            streams = restart::supervise(self.clone(), Arc::clone(&process), streams)?;
        }
        Ok(Machine {
            process,
            trace: Some(Trace::new(streams.trace, self.counter_hz)),
            uart: streams.uart,
            pty: streams.pty,
        })
    }

    /// Starts one process. `forwards` are the previous boot's ports.
    pub(super) fn spawn(
        &self,
        forwards: &[(u16, SocketAddr)],
    ) -> Result<(Process, Streams), QemuError> {
        let folder = private_folder()?;
        let mut command = self.command(&self.program()?, forwards);
        command.args(self.boot_args(folder.path())?);
        command.stderr(File::create(folder.path().join(ERROR_FILE))?);
        let mut listen = |option: &str, name: &str| -> io::Result<UnixListener> {
            let path = folder.path().join(name);
            // QEMU reads a doubled comma as a comma.
            command.args([
                option,
                &format!("unix:{}", path.to_string_lossy().replace(',', ",,")),
            ]);
            UnixListener::bind(path)
        };
        let uart = (!self.pty).then(|| listen("-serial", "uart")).transpose()?;
        let qtest = self
            .buttons
            .then(|| listen("-qtest", "qtest"))
            .transpose()?;
        let qmp = (self.screenshots || self.lan.is_some())
            .then(|| listen("-qmp", "qmp"))
            .transpose()?;
        let child = command.args(&self.extra).spawn()?;
        let (mut process, streams) = Process::adopt(child, folder, self.model, uart, qtest, qmp)?;
        process.exits_on_reset = self.card.is_some();
        if self.lan.is_some() {
            process.find_forwards_and_start()?;
        }
        Ok((process, streams))
    }

    /// The arguments that name the kernel, its settings and the card. A card's kernel is copied into `folder`.
    fn boot_args(&self, folder: &Path) -> Result<Vec<OsString>, QemuError> {
        let Some(card) = &self.card else {
            self.check_image().map_err(|cause| QemuError::Image {
                path: self.image.clone(),
                cause,
            })?;
            return Ok(vec![
                "-kernel".into(),
                self.image.clone().into(),
                "-append".into(),
                self.append.clone().into(),
            ]);
        };
        let kernel = folder.join("kernel8.img");
        let read = || {
            std::fs::write(&kernel, card.kernel()?)?;
            card.command_line()
        };
        let path = card.path().to_string_lossy();
        let settings = read()
            .map_err(|cause| io::Error::other(format!("cannot boot the card {path}: {cause}")))?;
        // Naming the driver stops QEMU from reading a colon in the path as a protocol.
        let drive = format!(
            "if=sd,format=raw,file.driver=file,file.filename={}",
            path.replace(',', ",,")
        );
        let rest = ["-append", &settings, "-drive", &drive, "-no-reboot"].map(OsString::from);
        Ok(["-kernel".into(), kernel.into()]
            .into_iter()
            .chain(rest)
            .collect())
    }

    fn check_image(&self) -> io::Result<()> {
        let metadata = self.image.metadata()?;
        if !metadata.is_file() || metadata.len() == 0 {
            return Err(io::Error::other("it is empty or not a file"));
        }
        let mut start = Vec::new();
        File::open(&self.image)?.take(4).read_to_end(&mut start)?;
        // QEMU would start that on every core at EL3, unlike a board, and the kernel would park.
        if start == b"\x7FELF" {
            return Err(io::Error::other("it is an ELF file, which is only for gdb"));
        }
        Ok(())
    }

    fn command(&self, program: &Path, forwards: &[(u16, SocketAddr)]) -> Command {
        let sleep = if self.real_time { "on" } else { "off" };
        let mut command = Command::new(program);
        command.args(["-M", self.model.machine()]);
        command.args(["-accel", "tcg", "-display", "none", "-monitor", "none"]);

        command.args(["-icount", &format!("shift=2,sleep={sleep}")]);
        command.args([
            "-global",
            &format!("{}.cntfrq={}", self.model.cpu(), self.counter_hz),
        ]);
        command
            .args(EVENTS.iter().flat_map(|event| ["-trace", event]))
            .args(["-D", "/dev/stdout"]);
        if !self.real_time {
            command.args(HEARTBEAT);
        }
        if self.pty {
            command.args(["-serial", "pty"]);
        }
        if let Some(lan) = &self.lan {
            // Halted, since QEMU cannot say which ports it has got once the unread trace is full.
            command.arg("-S").args(lan.args(forwards));
        }
        if self.buttons {
            command.args(["-qtest-log", "none"]);
        }
        // In a group of its own, so that Ctrl-C reaches only the program that cleans up.
        command
            .stdin(Stdio::null())
            .stdout(Stdio::piped())
            .process_group(0);
        command
    }
}

/// A socket's path may hold only about 100 bytes, which a deep $TMPDIR can use up.
fn private_folder() -> io::Result<tempfile::TempDir> {
    use std::os::unix::fs::PermissionsExt;
    let usual = std::env::temp_dir();
    let parent = if usual.as_os_str().len() < 70 {
        usual
    } else {
        PathBuf::from("/tmp")
    };
    let owner_only = std::fs::Permissions::from_mode(0o700);
    tempfile::Builder::new()
        .prefix("barelcd-")
        .permissions(owner_only)
        .tempdir_in(parent)
}
