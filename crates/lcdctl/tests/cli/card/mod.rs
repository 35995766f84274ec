//! Tests of `install`, `uninstall` and `sdcard`, on folders that stand in for cards.

mod boards;
mod download;
mod image;
mod install;
mod layouts;
mod overlay;
mod pixi;
mod settings;
mod startup;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

const KERNEL: &str = "barelcd, first release";
const CONFIG: &str = include_str!("../../../../../config.txt");
const CMDLINE: &str = include_str!("../../../../../boot/cmdline.txt");
const FIRMWARE: [&str; 4] = [
    "bootcode.bin",
    "start.elf",
    "fixup.dat",
    "bcm2710-rpi-zero-2-w.dtb",
];
const LINUX_KERNEL: &[u8] = b"\x1f\x8b\x08\x00Linux";
const LINUX_CONFIG: &str = "dtparam=audio=on\r\narm_64bit=1\r\n[all]";
const LINUX_CMDLINE: &str = "console=tty1 root=PARTUUID=1234-02 rootwait";

/// Every file under a folder, and every folder as `None`.
type Tree = BTreeMap<PathBuf, Option<Vec<u8>>>;

/// A card's boot partition, and a release to install from.
struct Card {
    scratch: TempDir,
    boot: PathBuf,
    release: PathBuf,
}

impl Card {
    fn with_firmware_only() -> Self {
        let scratch = TempDir::new().unwrap();
        let (boot, release) = (
            scratch.path().join("NO NAME's $boot"),
            scratch.path().join("a release"),
        );
        fs::create_dir(&boot).unwrap();
        fs::create_dir(&release).unwrap();
        let card = Self {
            scratch,
            boot,
            release,
        };
        for name in FIRMWARE {
            card.write(name, name);
        }
        card.ship("kernel8.img", KERNEL);
        card.ship("config.txt", CONFIG);
        card.ship("cmdline.txt", CMDLINE);
        card
    }

    fn with_linux() -> Self {
        let card = Self::with_firmware_only();
        card.write("kernel8.img", LINUX_KERNEL);
        card.write("config.txt", LINUX_CONFIG);
        card.write("cmdline.txt", LINUX_CMDLINE);
        card
    }

    fn installed() -> Self {
        let card = Self::with_linux();
        card.install().unwrap();
        card
    }

    fn ship(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::write(self.release.join(name), contents).unwrap();
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        let path = self.boot.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.boot.join(name)).unwrap()
    }

    fn tree(&self) -> Tree {
        tree(&self.boot)
    }

    fn install(&self) -> Result<String, String> {
        self.lcdctl("install", &[])
    }

    fn uninstall(&self) -> Result<String, String> {
        self.lcdctl("uninstall", &[])
    }

    /// Runs a subcommand on this card from the release's folder, and returns all that it printed.
    fn lcdctl(&self, subcommand: &str, options: &[&str]) -> Result<String, String> {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
        let output = command
            .current_dir(&self.release)
            .arg(subcommand)
            .arg(&self.boot)
            .args(options)
            .output()
            .unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        match output.status.code() {
            Some(0) => Ok(printed),
            Some(1) => Err(printed),
            _ => panic!("lcdctl ended with {}: {printed}", output.status),
        }
    }

    #[track_caller]
    fn assert_refuses(&self, subcommand: &str, options: &[&str], cause: &str) {
        let before = tree(self.scratch.path());
        assert_says(&self.lcdctl(subcommand, options).unwrap_err(), cause);
        assert_eq!(tree(self.scratch.path()), before);
    }
}

fn tree(folder: &Path) -> Tree {
    let mut found = Tree::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            found.extend(
                tree(&entry.path())
                    .into_iter()
                    .map(|(path, contents)| (name.join(path), contents)),
            );
        }
        found.insert(name, fs::read(entry.path()).ok());
    }
    found
}

#[track_caller]
fn assert_says(printed: &str, words: &str) {
    assert!(printed.contains(words), "`{words}` is not in:\n{printed}");
}
