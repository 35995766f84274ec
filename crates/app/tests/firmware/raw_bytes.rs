//! `cmd`, `data` and `raw` put their bytes on the bus as they are given.

use barelcd_sim::{Circuit, Fault};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn recording(settings: &str, circuit: Circuit) -> FirmwareRig {
    let mut rig = FirmwareRig::boot(settings, circuit);
    rig.show(&["msg N"]);
    rig.hardware().sim.record_transfers();
    rig
}

/// The bytes on the bus since the last call. Data is 0x100 more.
fn bus(rig: &mut FirmwareRig) -> Vec<u16> {
    rig.show(&[]);
    let transfers = rig.hardware().sim.take_transfers();
    transfers
        .iter()
        .map(|it| u16::from(it.rs) << 8 | u16::from(it.byte))
        .collect()
}

#[test]
fn the_bus_carries_exactly_the_given_bytes_on_every_kind_of_wiring() {
    for name in ["rplcd", "i2c", "adafruit-i2c", "grove"] {
        let settings = format!("lcd.wiring={name} lcd.heal=off");
        let mut rig = recording(&settings, Circuit::product(name).unwrap());
        let shown = rig.show(&["cmd 01", "data 41 42", "cmd 18"]);
        assert_eq!(shown[0].trim_end(), "B", "{name}");
        assert_eq!(bus(&mut rig), [0x01, 0x141, 0x142, 0x18], "{name}");
        assert_eq!(rig.ask("screen")[0], "|B               |");
    }
}

#[test]
fn lines_that_arrive_at_once_keep_their_order_and_their_repeats() {
    let mut rig = recording("lcd.heal=off", Circuit::default());
    rig.send("cmd 01 01\rwrite x\rdata 20 20\rraw\rC0\ra b\r02\r");
    rig.run(50 * MS);
    rig.send("\x03");
    rig.run(MS);
    let wanted = [
        0x01, 0x01, 0x178, 0x120, 0x120, 0xC0, 0x161, 0x120, 0x162, 0x02,
    ];
    assert_eq!(bus(&mut rig), wanted);
}

#[test]
fn only_a_function_set_for_the_other_width_is_held_back_with_a_note() {
    let mut rig = recording("lcd.heal=off", Circuit::default());
    let note = "38 was not sent: that function set would change the number of data lines";
    assert_eq!(rig.ask("cmd 28 38 0C"), [note, "ok"]);
    assert_eq!(bus(&mut rig), [0x28, 0x0C]);
}

#[test]
fn self_repair_keeps_the_picture_that_raw_bytes_made() {
    let mut rig = recording("", Circuit::default());
    let shown = rig.show(&["cmd 01", "data 41 42 43", "cmd 18 04"]);
    assert_eq!(shown[0].trim_end(), "BC");
    rig.hardware().sim.inject(Fault::Replug);
    rig.run(2500 * MS);
    rig.hardware().sim.take_violations();
    assert_eq!(rig.show(&[]), shown);
    assert_eq!(rig.show(&["data 44 45"])[0].trim_end(), "BED");
}

#[test]
fn bytes_beyond_the_queue_s_limit_still_change_the_picture_and_get_a_note() {
    let mut rig = recording("lcd.heal=off", Circuit::default());
    let homes = format!("cmd{}", " 2".repeat(400));
    let notes = (0..22).filter(|_| rig.ask(&homes)[0].starts_with("the bus is behind"));
    assert_eq!(notes.count(), 2);
    assert_eq!(rig.show(&["data 41"])[0].trim_end(), "A");
}

#[test]
fn text_in_raw_mode_continues_in_the_next_row_after_a_full_one() {
    let circuit = Circuit {
        geometry: barelcd_sim::Geometry::new(16, 4).unwrap(),
        ..Circuit::default()
    };
    let mut rig = recording("lcd.size=16x4", circuit);
    rig.send("raw\r01\r0123456789abcdef\rmore\r\x03");
    rig.run(50 * MS);
    assert_eq!(rig.show(&[])[1].trim_end(), "more");
}
