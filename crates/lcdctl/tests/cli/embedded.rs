//! Tests of which image is used when none is named. A development build uses the checkout's in place of an
//! embedded one; `make check-packages` tries the builds that users get.

use std::fs;
use std::path::Path;
use std::process::Command;

pub const ROOT: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");

/// Its standard output, or else its standard error.
pub fn lcdctl(folder: &Path, arguments: &[&str]) -> Result<String, String> {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    let output = command
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap();
    match output.status.success() {
        true => Ok(String::from_utf8(output.stdout).unwrap()),
        false => Err(String::from_utf8(output.stderr).unwrap()),
    }
}

fn shipped(name: &str) -> Vec<u8> {
    fs::read(Path::new(ROOT).join(name)).unwrap()
}

#[test]
fn the_emulator_takes_the_named_image_then_the_current_folders_then_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let run = |arguments| lcdctl(folder.path(), arguments);
    assert!(
        run(&["--emulate", "msg", "Hello"])
            .unwrap()
            .contains("Hello")
    );

    fs::write(folder.path().join("kernel8.img"), b"\x7FELF").unwrap();
    for arguments in [&["--emulate", "status"][..], &["run"], &["record", "a.vcd"]] {
        let refusal = run(arguments).unwrap_err();
        assert!(refusal.contains("./kernel8.img: it is an ELF"), "{refusal}");
    }
    let refusal = run(&["--emulate", "--qemu", "named.img", "status"]).unwrap_err();
    assert!(refusal.contains("the image named.img"), "{refusal}");
}

#[test]
fn a_card_gets_the_current_folders_image_but_never_its_own() {
    let folder = tempfile::tempdir().unwrap();
    let card = folder.path().join("card");
    fs::create_dir(&card).unwrap();
    for name in ["bootcode.bin", "start.elf", "fixup.dat"] {
        fs::write(card.join(name), name).unwrap();
    }
    let on_card = |name| fs::read(card.join(name)).unwrap();

    fs::write(folder.path().join("kernel8.img"), "another barelcd").unwrap();
    lcdctl(folder.path(), &["install", "card"]).unwrap();
    assert_eq!(on_card("kernel8.img"), b"another barelcd");
    assert_eq!(on_card("config.txt"), shipped("config.txt"));
    assert_eq!(on_card("cmdline.txt"), shipped("boot/cmdline.txt"));

    lcdctl(&card, &["install", "."]).unwrap();
    assert!(on_card("kernel8.img") == shipped("kernel8.img"));
}
