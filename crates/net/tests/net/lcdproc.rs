//! LCDproc's ethlcd protocol on port 2425.

use barelcd_app::settings::Settings;
use barelcd_net::Status;
use barelcd_test_kit::net::lan::StreamId;
use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND};

const SETTING: &str = "lcd.lcdproc=192.168.1.20";

/// LCDd's start-up instructions, and then `text` on the first row.
fn commands(text: &[u8]) -> Vec<u8> {
    let instructions = [0x28, 0x08, 0x01, 0x06, 0x02, 0x0C, 0x80].map(|byte| [1, byte]);
    instructions
        .into_iter()
        .chain(text.iter().map(|&byte| [2, byte]))
        .flatten()
        .collect()
}

fn connect(rig: &mut NetworkRig, text: &str) -> StreamId {
    let stream = rig.open(LAPTOP, 2425, commands(text.as_bytes()));
    assert!(
        rig.run_until(20 * SECOND, |rig| rig.rows()[0] == text),
        "{:?}",
        rig.rows()
    );
    rig.run(20 * MS);
    rig.lan.stream(stream).received.clear();
    stream
}

fn exchange(rig: &mut NetworkRig, stream: StreamId, bytes: &[u8]) -> Vec<u8> {
    rig.send(stream, bytes);
    rig.run(2 * MS);
    std::mem::take(&mut rig.lan.stream(stream).received)
}

#[test]
fn the_port_is_closed_without_the_setting_and_to_other_addresses() {
    for (setting, host) in [("", LAPTOP), (SETTING, LAPTOP + 1)] {
        let mut rig = NetworkRig::online("none", setting);
        rig.type_line("msg Mine");
        let stream = rig.open(host, 2425, commands(b"Theirs"));
        assert_eq!(rig.until_end(stream), "");
        assert_eq!(rig.rows(), ["Mine", ""]);
    }
}

#[test]
fn each_command_is_acknowledged_once_it_is_complete() {
    let rig = &mut NetworkRig::online("none", SETTING);
    let stream = connect(rig, "CPU");
    for (command, reply) in [
        (&[2][..], &[][..]),
        (b"!", &[2]),
        (&[1, 0xC0, 2, b'x'], &[1, 2]),
        (&[3], &[3, 0xFF]),
        (&[4, 3], &[4]),
        (&[0x55], &[0x0A]),
    ] {
        assert_eq!(exchange(rig, stream, command), reply);
    }
    assert_eq!(rig.rows(), ["CPU!", "x"]);
    assert_eq!(rig.status("lcdproc"), "connected to 192.168.1.20");
}

#[test]
fn the_screen_rotates_with_other_pages() {
    let rig = &mut NetworkRig::online("none", SETTING);
    rig.type_line("page other Weather");
    connect(rig, "CPU");
    for text in ["Weather", "CPU"] {
        assert!(rig.run_until(11 * SECOND, |rig| rig.rows()[0] == text));
    }
}

#[test]
fn the_page_is_removed_however_the_connection_ends() {
    let endings: [fn(&mut NetworkRig, StreamId); 4] = [
        |rig, stream| rig.lan.stream(stream).closes = true,
        |rig, stream| rig.send(stream, [9]),
        |rig, _| rig.lan.drops_frame = Box::new(|| true),
        |rig, _| rig.set_link(Status::Starting),
    ];
    for end in endings {
        let rig = &mut NetworkRig::online("none", SETTING);
        rig.type_line("row 0 Mine");
        let stream = connect(rig, "CPU");
        end(rig, stream);
        rig.run(75 * SECOND);
        assert_eq!(rig.rows()[0], "Mine");
        assert!(!rig.type_line("pages").contains("lcdproc"));
        assert_eq!(rig.status("lcdproc"), "waiting for 192.168.1.20");
    }
}

#[test]
fn a_restarted_client_replaces_the_old_one_and_a_port_scan_does_not() {
    let rig = &mut NetworkRig::online("none", SETTING);
    let first = connect(rig, "First");
    let scan = rig.open(LAPTOP, 2425, "");
    rig.lan.stream(scan).closes = true;
    rig.run(10 * MS);
    assert_eq!(exchange(rig, first, &[3]), [3, 0xFF]);
    connect(rig, "Second");
}

#[test]
fn a_press_is_reported_once_and_is_followed_by_a_release() {
    let rig = &mut NetworkRig::online("none", &format!("{SETTING} lcd.buttons=12,16,20,21"));
    let stream = connect(rig, "Menu");
    for pin in [16, 16, 21] {
        rig.press_button(pin);
    }
    let states = [(); 7].map(|()| exchange(rig, stream, &[3])[1]);
    assert_eq!(states, [0xFD, 0xFF, 0xFD, 0xFF, 0xF7, 0xFF, 0xFF]);
}

#[test]
fn random_bytes_change_only_the_clients_page() {
    let rig = &mut NetworkRig::online("none", SETTING);
    rig.type_line("row 0 Mine");
    let mut random = fastrand::Rng::with_seed(2425);
    let bytes: Vec<u8> = (0..5000)
        .flat_map(|_| [random.u8(1..=2), random.u8(..)])
        .collect();
    let stream = rig.open(LAPTOP, 2425, bytes);
    rig.run(2 * SECOND);
    assert_eq!(rig.lan.stream(stream).received.len(), 5000);
    rig.lan.stream(stream).closes = true;
    rig.run(SECOND);
    assert_eq!(rig.rows()[0], "Mine");
}

#[test]
fn the_setting_must_be_one_computers_address() {
    for value in ["nas.local", "0.0.0.0", "224.0.0.1", "192.168.1.0/24", "on"] {
        let problems = Settings::parse(format!("lcd.lcdproc={value}").as_bytes()).1;
        assert!(
            problems[0].to_string().contains("such as 192.168.1.20"),
            "{value}"
        );
    }
}
