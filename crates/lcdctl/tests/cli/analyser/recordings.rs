//! Recordings of the image that ships.

use std::process::Command;
use std::time::{Duration, Instant};
use std::{fs, thread};

use super::{WorkFolder, assert_has, assert_refused, success};

#[test]
fn a_recording_decodes_by_its_own_settings() {
    let folder = WorkFolder::new();
    folder.record(
        "lcd.size=20x4 lcd.demo=off lcd.heal=off",
        &[
            "--send",
            "clear",
            "--send",
            "print 2 0 $Nx",
            "--duration",
            "1ms",
        ],
    );
    let report = success(folder.lcdctl(&["decode", "run.vcd"]));
    assert_has(&report, "1  0100 1110  0x4E  write 'N' at 0x15");
    assert_has(&report, "$Nx                 ");
    assert_has(&report, "(E idled high)");

    success(folder.lcdctl(&["diagram", "run.vcd", "n.svg", "--character", "N"]));
    assert_has(&folder.read("n.svg"), ">1110<");
}

#[test]
fn the_default_start_up_decodes_without_a_loss_and_its_diagram_has_visible_pulses() {
    let folder = WorkFolder::new();
    folder.record("", &["--duration", "100ms"]);
    let report = success(folder.lcdctl(&["decode", "run.vcd"]));
    assert!(
        !report.contains("lost") && !report.contains("lose"),
        "{report}"
    );
    assert_has(
        &report,
        "Timing: fine at 270 kHz and at 190 kHz; for the slowest panels, set lcd.timing=slow.",
    );

    success(folder.lcdctl(&[
        "diagram",
        "run.vcd",
        "start.svg",
        "--from",
        "30ms",
        "--to",
        "48ms",
    ]));
    let svg = folder.read("start.svg");
    // A nibble is only labelled where its pulse is far enough from the next.
    assert_eq!(svg.matches(">0011<").count(), 3, "{svg}");
    assert_has(&svg, ">4.11 ms<");
    let lanes =
        ["RS", "E", "DB7", "DB6", "DB5", "DB4"].map(|line| svg.find(&format!(">{line}<")).unwrap());
    assert!(lanes.is_sorted(), "{lanes:?}");
}

#[test]
fn a_recording_is_read_in_its_own_rom() {
    for (rom, text, write) in [
        ("cyrillic", "Жизнь", "0xA3  write 'Ж'"),
        ("0b", "λξψ", "0xE9  write 'λ'"),
    ] {
        let folder = WorkFolder::new();
        folder.record(
            &format!("lcd.rom={rom} lcd.text={text}"),
            &["--duration", "100ms"],
        );
        let report = success(folder.lcdctl(&["decode", "run.vcd"]));
        assert_has(&report, write);
        assert_has(&report, &format!("│{text} "));
    }
}

#[test]
fn a_recording_leaves_the_token_out_and_decodes_without_a_warning() {
    let folder = WorkFolder::new();
    let settings = "lcd.net=dhcp lcd.token=A-token-for-this-test lcd.text=Hello";
    folder.record(settings, &["--duration", "100ms"]);
    assert_has(
        &folder.read("run.vcd"),
        "lcd.net=dhcp lcd.token=*** lcd.text=Hello",
    );
    let decoded = folder.lcdctl(&["decode", "run.vcd"]);
    assert_eq!(String::from_utf8_lossy(&decoded.stderr), "");
    assert_has(&success(decoded), "Hello");
}

/// With its settings, and on I2C also as someone else's capture, which has none.
fn records_and_decodes(product: &str) {
    let folder = WorkFolder::new();
    let settings = format!(r"lcd.wiring={product} lcd.text=Hello,\sthere\nall\sis\sin\sorder");
    folder.record(&settings, &["--duration", "300ms"]);
    let screen = "│Hello, there    │\n│all is in order │";
    let report = success(folder.lcdctl(&["decode", "run.vcd", "--summary"]));
    assert_has(&report, screen);
    assert!(!report.contains("Another may be"), "{report}");

    let recording = folder.read("run.vcd");
    if recording.contains(" SDA ") {
        let (note, _) = recording.split_once("$end").unwrap();
        assert_has(note, "lcd.wiring");
        fs::write(
            folder.path("foreign.vcd"),
            recording.replacen(note, "$comment ", 1),
        )
        .unwrap();
        let report = success(folder.lcdctl(&["decode", "foreign.vcd", "--summary"]));
        assert_has(&report, screen);
        match product {
            "i2c" => assert!(!report.contains("suggest lcd.wiring"), "{report}"),
            "dfrobot" | "waveshare" => assert_has(&report, "lcd.wiring=grove."),
            _ => assert_has(&report, &format!("lcd.wiring={product}.")),
        }
    }
}

#[test]
fn a_plate_and_a_module_are_recorded_and_decoded() {
    ["adafruit-plate", "grove"]
        .into_iter()
        .for_each(records_and_decodes);
}

#[test]
#[ignore = "slow: boots QEMU for each product"]
fn slow_every_product_is_recorded_and_decoded() {
    barelcd_sim::Circuit::products().for_each(records_and_decodes);
}

#[test]
fn a_recording_with_its_lines_exchanged_names_them() {
    let folder = WorkFolder::new();
    folder.record("lcd.demo=off", &["--send", "msg N", "--duration", "10ms"]);
    for (channels, cause) in [
        ("DB6=DB7,DB7=DB6", "DB6 and DB7 are swapped"),
        ("RS=E,E=RS", "RS and E are swapped"),
        ("DB4=DB7,DB5=DB6,DB6=DB5,DB7=DB4", "reversed"),
    ] {
        assert_refused(
            folder.lcdctl(&["decode", "run.vcd", "--channel", channels]),
            cause,
        );
    }
}

#[test]
fn the_firmware_and_decode_agree_on_address_0x28() {
    let folder = WorkFolder::new();
    let commands = [
        "--send",
        "cmd A8",
        "--send",
        "data 68 69",
        "--duration",
        "10ms",
    ];
    folder.record("lcd.demo=off", &commands);
    assert_has(
        &success(folder.lcdctl(&["decode", "run.vcd"])),
        "│\n│hi              │",
    );
}

#[test]
fn a_wrong_setting_is_named() {
    let folder = WorkFolder::new();
    let recorder = folder.recorder("lcd.sise=20x4", &["--duration", "60ms"]);
    let decoder = folder.command(&["decode", "run.vcd", "--args", "lcd.size=21x9"]);
    for (mut command, setting) in [(recorder, "lcd.sise=20x4"), (decoder, "lcd.size=21x9")] {
        let output = command.output().unwrap();
        assert_has(&String::from_utf8_lossy(&output.stderr), setting);
        success(output);
    }
}

#[test]
fn a_crowded_diagram_is_refused() {
    let folder = WorkFolder::new();
    folder.record("", &["--duration", "4s"]);
    assert_refused(
        folder.lcdctl(&["diagram", "run.vcd", "all.svg"]),
        "narrow it",
    );
}

#[test]
fn a_refused_command_keeps_the_older_file() {
    let folder = WorkFolder::new();
    fs::write(folder.path("run.vcd"), "older").unwrap();
    assert_refused(
        folder
            .recorder("", &["--send", "goto 9 9"])
            .output()
            .unwrap(),
        "refused `goto 9 9`",
    );
    assert_eq!(
        (folder.files(), folder.read("run.vcd")),
        (vec!["run.vcd".to_owned()], "older".to_owned())
    );
}

#[test]
fn qemu_does_not_outlive_a_killed_lcdctl() {
    let folder = WorkFolder::new();
    // Over I2C, the start-up alone fills the write buffer, so the file grows at once.
    let marker = format!(
        "lcd.wiring=i2c lcd.demo=off lcd.heal=off lcd.text={}",
        folder.path("qemu").display()
    );
    let qemu_runs = || {
        let processes = success(
            Command::new("ps")
                .args(["-A", "-ww", "-o", "args="])
                .output()
                .unwrap(),
        );
        processes
            .lines()
            .any(|line| line.contains("raspi3b") && line.contains(&marker))
    };
    let wait_for = |what: &str, condition: &dyn Fn() -> bool| {
        let start = Instant::now();
        while !condition() {
            assert!(
                start.elapsed() < Duration::from_secs(120),
                "timed out waiting for {what}"
            );
            thread::sleep(Duration::from_millis(20));
        }
    };
    let mut lcdctl = folder
        .recorder(&marker, &["--send", "ping", "--duration", "120s"])
        .spawn()
        .unwrap();
    let has_recorded = || {
        folder
            .files()
            .iter()
            .any(|name| folder.path(name).metadata().unwrap().len() > 0)
    };
    wait_for("the recording to begin", &has_recorded);
    assert!(qemu_runs());
    lcdctl.kill().unwrap();
    lcdctl.wait().unwrap();
    wait_for("QEMU to end", &|| !qemu_runs());
}
