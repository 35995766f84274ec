//! The emulated UART on a pseudo-terminal, where other programs can open it as a serial port.
//!
//! Output is dropped while no program has the port open, as on a real one. A client that came
//! later would otherwise take the boot log for replies or key presses.

use std::ffi::OsString;
use std::fs;
use std::io::{ErrorKind, Write};
use std::os::fd::OwnedFd;
use std::os::unix::ffi::OsStringExt;
use std::os::unix::net::UnixStream;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{self, OptionalActions, QueueSelector};

/// No event tells that a pseudo-terminal has been opened, so it is asked this often.
const OPEN_POLL: Duration = Duration::from_millis(20);

pub struct Pty {
    master: Arc<OwnedFd>,
    device: PathBuf,
    link: Option<PathBuf>,
}

/// The end of the pseudo-terminal that takes the UART's output.
pub struct Output(Arc<OwnedFd>);

impl Pty {
    /// Opens a pseudo-terminal whose input goes to `uart`, with a symbolic link to it if asked.
    pub fn open(link: Option<&Path>, uart: UnixStream) -> Result<Self> {
        let (master, device) = open_raw().context("cannot open a pseudo-terminal")?;
        if let Some(link) = link {
            make_link(link, &device)?;
        }
        let master = Arc::new(master);
        let (reader, path) = (Arc::clone(&master), device.clone());
        thread::spawn(move || forward_input(&reader, &path, uart));
        Ok(Self {
            master,
            device,
            link: link.map(Path::to_owned),
        })
    }

    pub fn output(&self) -> Output {
        Output(Arc::clone(&self.master))
    }

    pub fn notice(&self) -> String {
        let device = self.device.display();
        match &self.link {
            Some(link) => format!("The serial port is {} ({device})", link.display()),
            None => format!("The serial port is {device}"),
        }
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        let is_ours = |link: &&PathBuf| fs::read_link(link).is_ok_and(|to| to == self.device);
        if let Some(link) = self.link.as_ref().filter(is_ours) {
            let _ = fs::remove_file(link);
        }
    }
}

impl Output {
    /// Passes bytes to the client, unless there is none or it has stopped reading.
    pub fn send(&self, mut bytes: &[u8]) {
        let timeout = Timespec {
            tv_sec: 0,
            tv_nsec: 20_000_000,
        };
        while !bytes.is_empty() && events(&self.0, PollFlags::OUT, &timeout) == PollFlags::OUT {
            let Ok(count) = rustix::io::write(&self.0, bytes) else {
                return;
            };
            bytes = &bytes[count..];
        }
    }
}

fn open_raw() -> rustix::io::Result<(OwnedFd, PathBuf)> {
    let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY)?;
    pty::grantpt(&master)?;
    pty::unlockpt(&master)?;
    rustix::io::ioctl_fionbio(&master, true)?;
    let device = PathBuf::from(OsString::from_vec(pty::ptsname(&master, [])?.into_bytes()));
    // Left as it is, the terminal would echo the firmware's output back to it.
    let port = open_port(&device)?;
    let mut modes = termios::tcgetattr(&port)?;
    modes.make_raw();
    termios::tcsetattr(&port, OptionalActions::Now, &modes)?;
    Ok((master, device))
}

fn open_port(device: &Path) -> rustix::io::Result<OwnedFd> {
    rustix::fs::open(
        device,
        OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC,
        Mode::empty(),
    )
}

fn make_link(link: &Path, device: &Path) -> Result<()> {
    // A run that was killed leaves a link to a terminal that is gone, or that is now this one.
    let is_stale = |to: PathBuf| to == device || to.parent() == device.parent() && !to.exists();
    if fs::read_link(link).is_ok_and(is_stale) {
        fs::remove_file(link).with_context(|| format!("cannot replace {}", link.display()))?;
    }
    match std::os::unix::fs::symlink(device, link) {
        Err(error) if error.kind() == ErrorKind::AlreadyExists => {
            bail!(
                "{} exists already; remove it or give --pty another name",
                link.display()
            )
        }
        result => result.with_context(|| format!("cannot make the link {}", link.display())),
    }
}

fn forward_input(master: &OwnedFd, device: &Path, mut uart: UnixStream) {
    let mut buffer = [0; 1024];
    let mut had_client = false;
    loop {
        let events = events(
            master,
            PollFlags::IN,
            &Timespec {
                tv_sec: 1,
                tv_nsec: 0,
            },
        );
        match rustix::io::read(master, &mut buffer) {
            Ok(count @ 1..) if uart.write_all(&buffer[..count]).is_err() => return,
            Ok(1..) => had_client = true,
            _ if !events.contains(PollFlags::HUP) => had_client = true,
            _ if std::mem::take(&mut had_client) => {
                // What the last client left unread is not for the next.
                let _ = open_port(device)
                    .and_then(|port| termios::tcflush(port, QueueSelector::IFlush));
            }
            _ => thread::sleep(OPEN_POLL),
        }
    }
}

fn events(master: &OwnedFd, wanted: PollFlags, timeout: &Timespec) -> PollFlags {
    let mut polled = [PollFd::new(master, wanted)];
    poll(&mut polled, Some(timeout)).map_or(PollFlags::empty(), |_| polled[0].revents())
}
