//! Checks that what users stored with the releases dee67e3 and 856d308 still opens whole.
//!
//! Each release's own lcdctl wrote the cards, the recording and its listing. Short texts stood in
//! for the kernels. A failure here is fixed in the product, never in those files.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use barelcd_app::settings::Settings;
use barelcd_mqtt::Password;
use tempfile::TempDir;

/// Each card, and the files of `card/original` that it had before the install. No wiring takes
/// every key, so it takes several to hold them all. The first three are from dee67e3.
const CARDS: [(&str, &[&str]); 7] = [
    ("gpio", &["kernel8.img", "config.txt", "cmdline.txt"]),
    ("pixi", &["kernel8.img", "config.txt"]),
    ("i2c", &[]),
    ("bitstream", &["kernel8.img", "config.txt"]),
    ("network", &["kernel8.img", "config.txt"]),
    ("rw", &["kernel8.img", "config.txt"]),
    ("st7032", &["kernel8.img", "config.txt"]),
];
const FIRMWARE: [&str; 4] = [
    "bootcode.bin",
    "start.elf",
    "fixup.dat",
    "bcm2710-rpi-zero-2-w.dtb",
];
const NEW_KERNEL: &[u8] = b"A stand-in for today's image of barelcd";

type Files = BTreeMap<PathBuf, Vec<u8>>;

fn stored(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests/released")
        .join(name)
}

fn files_in(folder: &Path) -> Files {
    let mut files = Files::new();
    for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
        let name = PathBuf::from(entry.file_name());
        if entry.path().is_dir() {
            let inner = files_in(&entry.path()).into_iter();
            files.extend(inner.map(|(path, bytes)| (name.join(path), bytes)));
        } else {
            files.insert(name, fs::read(entry.path()).unwrap());
        }
    }
    files
}

fn folder_with(files: Files) -> TempDir {
    let folder = TempDir::new().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }
    folder
}

fn with_firmware(mut files: Files) -> Files {
    files.extend(FIRMWARE.map(|name| (name.into(), name.into())));
    files
}

/// Runs lcdctl beside today's boot files. It must succeed without a warning.
fn lcdctl(subcommand: &str, path: &Path) -> String {
    let release = folder_with(Files::from([
        ("kernel8.img".into(), NEW_KERNEL.into()),
        (
            "config.txt".into(),
            include_bytes!("../../../../config.txt").into(),
        ),
        (
            "cmdline.txt".into(),
            include_bytes!("../../../../boot/cmdline.txt").into(),
        ),
    ]));
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    let command = command.current_dir(&release).arg(subcommand).arg(path);
    let output = command.output().unwrap();
    let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    assert!(
        output.status.success() && !printed.contains("warning"),
        "{printed}"
    );
    printed
}

#[test]
fn a_card_is_uninstalled_to_its_original_bytes_with_or_without_an_upgrade() {
    for (name, originals) in CARDS {
        let mut original = files_in(&stored("card/original"));
        original.retain(|path, _| originals.iter().any(|name| path == Path::new(name)));
        for upgrades in 0..=2 {
            let card = folder_with(with_firmware(files_in(&stored("card").join(name))));
            for _ in 0..upgrades {
                lcdctl("install", card.path());
            }
            lcdctl("uninstall", card.path());
            assert_eq!(
                files_in(card.path()),
                with_firmware(original.clone()),
                "{name}"
            );
            assert!(!card.path().join("barelcd-backup").exists());
        }
    }
}

#[test]
fn an_upgrade_keeps_the_settings_and_the_added_lines() {
    for (name, _) in CARDS {
        let before = files_in(&stored("card").join(name));
        let card = folder_with(with_firmware(before.clone()));
        lcdctl("install", card.path());
        let after = files_in(card.path());
        let [kernel, config, cmdline] = ["kernel8.img", "config.txt", "cmdline.txt"].map(Path::new);
        assert_eq!(after[kernel], NEW_KERNEL);
        assert_eq!(after[cmdline], before[cmdline], "{name}");
        let bitstream = Path::new("barelcd-pixi.bin");
        assert_eq!(after.get(bitstream), before.get(bitstream), "{name}");
        let config = String::from_utf8_lossy(&after[config]);
        assert_eq!(
            config.contains("\ninitramfs barelcd-pixi.bin 0x02000000\n"),
            name == "bitstream"
        );
        assert_eq!(
            config.lines().any(|line| line == "disable_splash=1"),
            name == "gpio"
        );
    }
}

#[test]
fn every_released_key_keeps_its_value() {
    let mut keys = Vec::new();
    for (name, _) in CARDS {
        let line = fs::read_to_string(stored("card").join(name).join("cmdline.txt")).unwrap();
        let (settings, problems) = Settings::parse(line.as_bytes());
        assert!(problems.is_empty(), "{problems:?}");
        let values: BTreeMap<_, _> = settings.values().collect();
        for word in line
            .split_whitespace()
            .filter_map(|word| word.strip_prefix("lcd."))
        {
            let (key, value) = word.split_once('=').unwrap();
            let value = match key {
                "text" => r"Grün, world\nrow 2",
                "token" | "password" => "***",
                _ => value,
            };
            assert_eq!(values[key], value, "{key}");
            keys.push(key.to_owned());
        }
    }
    keys.sort();
    keys.dedup();
    assert_eq!(keys.len(), 30);
}

#[test]
fn released_secrets_keep_their_values() {
    let line = fs::read(stored("card/network/cmdline.txt")).unwrap();
    let network = Settings::parse(&line).0.network().unwrap();
    assert!(network.token.unwrap().is("Correct-Horse_0123"));
    let password = network.mqtt.unwrap().password.unwrap();
    assert_eq!(password, Password::new("two words").unwrap());
}

/// The size and the ROM show in the screen, and at the default timing there would be violations.
#[test]
fn a_recording_decodes_whole_with_the_settings_noted_in_it() {
    let printed = lcdctl("decode", &stored("recording.vcd"));
    let released = fs::read_to_string(stored("recording.txt")).unwrap();
    assert!(printed.contains(&released), "{printed}");
    assert!(printed.contains("13 bytes, 0 violations"), "{printed}");
}
