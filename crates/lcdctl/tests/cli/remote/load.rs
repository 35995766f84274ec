//! Tests of `lcdctl load` and `lcdctl update`.

use std::fs;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use barelcd_loader::header;
use barelcd_tests::{Card, repository};

use super::board::EmulatedBoard;
use super::{image, lcdctl, run, wait_for};

fn program(name: &str) -> String {
    let mut make = Command::new("make");
    make.current_dir(repository()).env_remove("MAKEFLAGS");
    assert!(
        make.arg(format!("PROGRAM={name}"))
            .output()
            .unwrap()
            .status
            .success()
    );
    format!("{}/target/programs/{name}.img", repository().display())
}

/// Writes the shipped firmware, with a name in `status` changed, into `folder`.
fn new_firmware(folder: &std::path::Path) -> (PathBuf, Vec<u8>) {
    let mut bytes = fs::read(image()).unwrap();
    let at = bytes.windows(9).position(|text| text == b"heap peak");
    bytes[at.unwrap()..][..9].copy_from_slice(b"heap PEAK");
    header::seal(&mut bytes);
    fs::write(folder.join("new.img"), &bytes).unwrap();
    (folder.join("new.img"), bytes)
}

#[test]
fn an_invalid_file_is_rejected_before_the_port_is_opened() {
    let (folder, good) = (tempfile::tempdir().unwrap(), fs::read(image()).unwrap());
    let mut corrupt = good.clone();
    corrupt[100_000] ^= 0x10;
    let path = folder.path().join("image");
    for (contents, cause) in [
        (&good[..100_000], "has 100000 bytes, but its header says"),
        (&corrupt, "checksum is wrong"),
        (&good.repeat(4), "larger than 1536 KiB"),
        (b"", "not a barelcd image"),
        (b"\x7FELF", "ELF file"),
    ] {
        fs::write(&path, contents).unwrap();
        for command in ["load", "update"] {
            let no_port = lcdctl("--port", folder.path().join("absent"));
            run(no_port, &[command, path.to_str().unwrap()], b"").failed_with(cause);
        }
    }
}

#[test]
fn a_program_loads_over_a_noisy_cable_into_the_firmware_and_into_a_program() {
    let (board, lab) = (EmulatedBoard::running(), program("lab"));
    run(board.lcdctl(), &["update", &lab], b"").failed_with("a small program cannot");
    for _ in 0..2 {
        board.damage_bytes(&[1500, 9000]);
        let result = run(board.lcdctl(), &["load", &lab], b"");
        assert!(result.errors.contains("100 %"), "{}", result.errors);
        assert!(result.output().contains("running from RAM"));
        board.shows(["Ada Lovelace", ""]);
    }
    run(board.lcdctl(), &["msg", "x"], b"").failed_with("runs a small program");
}

#[test]
#[ignore = "slow: sends the whole firmware"]
fn slow_load_over_tcp_needs_lcd_update_and_the_new_firmware_is_on_the_network() {
    const TOKEN: &str = "a-token-for-this-test";
    let folder = tempfile::tempdir().unwrap();
    let (new, _) = new_firmware(folder.path());
    let load = ["--token", TOKEN, "load", new.to_str().unwrap()];
    let (board, port) = EmulatedBoard::on_network(TOKEN);
    run(lcdctl("--port", port), &load, b"").failed_with("requires lcd.update=on");
    drop(board);

    let (_board, port) = EmulatedBoard::on_network_with(TOKEN, "lcd.update=on");
    run(lcdctl("--port", &port), &load, b"").output();
    let status = run(lcdctl("--port", &port), &["--token", TOKEN, "status"], b"");
    assert!(status.output().contains("heap PEAK"));
}

#[test]
#[ignore = "slow: sends the whole firmware"]
fn slow_update_replaces_the_image_on_a_card() {
    let card = Card::new("lcd.text=Card");
    let link = card.path().with_file_name("port");
    let (new, bytes) = new_firmware(card.path().parent().unwrap());
    let mut emulator = lcdctl("--card", card.path());
    emulator
        .args(["run", "--pty"])
        .arg(&link)
        .stdout(Stdio::null());
    let mut emulator = emulator.spawn().unwrap();
    wait_for(|| link.exists(), |&exists| exists);

    let result = run(
        lcdctl("--port", &link),
        &["update", new.to_str().unwrap()],
        b"",
    );
    let reboot = run(lcdctl("--port", &link), &["reboot"], b"");
    let status = run(lcdctl("--port", &link), &["status"], b"");
    let process = rustix::process::Pid::from_child(&emulator);
    rustix::process::kill_process(process, rustix::process::Signal::TERM).unwrap();
    assert!(emulator.wait().unwrap().success());
    assert!(
        result
            .output()
            .contains("kernel8.img on the card is replaced")
    );
    reboot.output();
    assert!(status.output().contains("heap PEAK"));
    assert!(card.read("kernel8.img") == Some(bytes));
}
