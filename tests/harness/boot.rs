//! `Boot`: the options for starting a guest.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use barelcd_sim::{Circuit, Qemu};

use crate::{Card, Guest, model};

pub fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

pub fn image() -> PathBuf {
    repository().join("kernel8.img")
}

/// A builder for a [`Guest`]: the contents of cmdline.txt, and the simulated hardware.
#[derive(Clone, Debug)]
pub struct Boot {
    qemu: Qemu,
    settings: String,
    circuit: Circuit,
    skips_idle_time: bool,
}

impl Boot {
    /// Creates a builder in real-time mode: while the guest is idle, virtual time follows the wall
    /// clock.
    pub fn new(settings: &str, circuit: impl Into<Circuit>) -> Self {
        Self {
            qemu: Qemu::new(image()).model(model()).append(settings),
            settings: settings.to_owned(),
            circuit: circuit.into(),
            skips_idle_time: false,
        }
    }

    /// Boots the kernel8.img and cmdline.txt on `card`, and reads them again after each restart.
    /// Dropping the guest kills QEMU, which is a power cut.
    pub fn from_card(card: &Card, circuit: Circuit) -> Self {
        let settings = card.image.command_line().expect("a readable card");
        Self::new(&settings, circuit).with(|qemu| qemu.card(card.image.clone()))
    }

    /// Boots another image in place of kernel8.img.
    pub fn image(self, path: &Path) -> Self {
        self.qemu_args(["-kernel".as_ref(), path.as_os_str()])
    }

    /// Makes every wait exact, as tests of timing need: in real time a sleep overshoots.
    /// The drawback is that any amount of virtual time may pass before input arrives.
    pub fn skip_idle_time(self) -> Self {
        Self {
            skips_idle_time: true,
            ..self
        }
    }

    pub fn counter_hz(self, counter_hz: u32) -> Self {
        self.with(|qemu| qemu.counter_hz(counter_hz))
    }

    /// Allows [`Guest::set_input`], in real time only.
    pub fn buttons(self) -> Self {
        self.with(Qemu::buttons)
    }

    /// Allows [`Guest::screenshot`], in real time only.
    pub fn screenshots(self) -> Self {
        self.with(Qemu::screenshots)
    }

    /// Connects the UART's input to the PTY at [`Guest::pty_path`]. The harness still records the
    /// output.
    pub fn pty(self) -> Self {
        self.with(Qemu::pty)
    }

    /// Allows [`Guest::forwarded`]. The settings must turn the network on.
    pub fn lan(self, lan: barelcd_sim::Lan) -> Self {
        self.with(|qemu| qemu.lan(lan))
    }

    /// Chooses a QEMU that has this device. If none has, this warns and returns `None`, so that the
    /// test is skipped; in CI it fails.
    pub fn needing(self, device: &'static str) -> Option<Self> {
        Some(self.with(|qemu| qemu.needs(device))).filter(|boot| model::is_available(&boot.qemu))
    }

    pub fn qemu_args(self, args: impl IntoIterator<Item = impl Into<OsString>>) -> Self {
        self.with(|qemu| qemu.args(args))
    }

    /// Returns once the console shows its prompt.
    #[track_caller]
    pub fn start(self) -> Guest {
        let mut board = self.launch();
        board.wait_for_prompt();
        board
    }

    /// Returns at once, at virtual time zero.
    #[track_caller]
    pub fn launch(self) -> Guest {
        match self.qemu.real_time(!self.skips_idle_time).launch() {
            Ok(machine) => Guest::new(machine, self.settings, self.circuit, self.skips_idle_time),
            Err(cause) => panic!("{cause}"),
        }
    }

    fn with(self, change: impl FnOnce(Qemu) -> Qemu) -> Self {
        Self {
            qemu: change(self.qemu),
            ..self
        }
    }
}
