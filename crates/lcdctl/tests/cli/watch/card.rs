//! `run --card`, and the exit status of `run --pty`.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::fs::OpenOptionsExt;
use std::process::{Command, Stdio};

use barelcd_tests::Card;
use rustix::fs::OFlags;
use rustix::process::Signal;

use super::{ChildProcess, run_and_capture};

fn run_card(card: &std::path::Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    command.args(["run", "--card"]).arg(card);
    command
}

#[test]
fn after_a_panic_the_card_is_booted_again_and_a_signal_then_exits_with_1() {
    let card = Card::new("console=tty1 lcd.text=First");
    let link = card.path().with_file_name("port");
    let mut command = run_card(card.path());
    let mut child = command
        .arg("--pty")
        .arg(&link)
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let output = child.stdout.take().unwrap();
    let mut lcdctl = ChildProcess::new(child, output);
    lcdctl.wait_for_text("│First           │");

    card.write("cmdline.txt", "lcd.size=8x2 lcd.wiring=i2c lcd.text=Second");
    let flags = OFlags::NOCTTY.bits() as i32;
    let mut port = File::options()
        .write(true)
        .custom_flags(flags)
        .open(link)
        .unwrap();
    port.write_all(b"crash panic\r").unwrap();
    lcdctl.wait_for_text("│Second  │");
    assert!(!lcdctl.text().contains("violation"), "{}", lcdctl.text());
    lcdctl.signal(Signal::TERM);
    assert_eq!(lcdctl.wait_for_exit().code(), Some(1));
}

#[test]
fn an_unusable_card_is_refused_with_the_cause() {
    let card = Card::new("");
    let assert_refused = |cause: &str| {
        let (succeeded, _, stderr) = run_and_capture(run_card(card.path()));
        assert!(!succeeded && stderr.contains(cause), "{stderr}");
    };
    card.write("kernel8.img", "");
    assert_refused("its kernel8.img is missing or empty");
    File::options()
        .write(true)
        .open(card.path())
        .unwrap()
        .set_len(65 << 20)
        .unwrap();
    assert_refused("truncate -s 128M");
    fs::write(card.path(), "not a card").unwrap();
    assert_refused("no partition table");
}
