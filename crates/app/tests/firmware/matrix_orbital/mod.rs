//! The Matrix Orbital protocol on the virtual clock. The QEMU tests have the real clients.

mod stream;
mod widgets;

use barelcd_sim::{Backlight, BacklightPins, Charset, Circuit, Geometry, VisibleScreen};

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn boot() -> FirmwareRig {
    let circuit = Circuit {
        backlight: BacklightPins::One {
            pin: 18,
            active_low: false,
        },
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot("lcd.backlight=18 lcd.heal=off", circuit);
    rig.run(100 * MS);
    rig
}

fn panel(columns: usize, rows: usize, rom: Charset) -> FirmwareRig {
    let circuit = Circuit {
        geometry: Geometry::new(columns, rows).unwrap(),
        charset: rom,
        ..Circuit::default()
    };
    let settings = format!("lcd.size={columns}x{rows} lcd.rom={rom:?} lcd.heal=off");
    let mut rig = FirmwareRig::boot(settings, circuit);
    rig.run(100 * MS);
    rig.take_output();
    rig
}

fn draw(rig: &mut FirmwareRig, bytes: &[u8]) -> VisibleScreen {
    rig.send(bytes);
    rig.run(50 * MS);
    assert_eq!(rig.hardware().sim.take_violations(), []);
    rig.hardware().sim.screen()
}

/// The rows without their trailing spaces, joined by `|`, without trailing empty rows.
fn text(frame: &VisibleScreen) -> String {
    let rows = frame.text();
    let rows: Vec<_> = rows.iter().map(|row| row.trim_end()).collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

fn is_lit_after(rig: &mut FirmwareRig, bytes: &[u8], seconds: u64) -> bool {
    rig.send(bytes);
    rig.run(seconds * 1000 * MS);
    rig.hardware().sim.screen().backlight() == Backlight::ON
}

#[test]
fn the_backlight_lasts_for_its_minutes_unless_a_later_command_overrules_them() {
    let rig = &mut boot();
    assert!(is_lit_after(rig, b"\xFE\x42\x02", 119));
    assert!(!is_lit_after(rig, b"", 2));
    assert!(is_lit_after(rig, b"\xFE\x42\x01\xFE\x42\x00", 20_000));
    assert!(is_lit_after(rig, b"\xFE\x42\x01\xFE\x99\xFF", 61));
    assert!(is_lit_after(rig, b"\xFE\x42\x01\xFE\xD0\xFF\x00\x00", 61));
    assert!(is_lit_after(rig, b"\xFE\x42\x01\x18\x18\x18\r", 61));
}

#[test]
fn a_command_waits_250_ms_for_each_byte() {
    for (pause, wanted) in [(249, "X"), (251, "GabX")] {
        let mut rig = boot();
        rig.send(b"\xFE\x58");
        for byte in b"\xFEGabX" {
            rig.send([*byte]);
            rig.run(pause * MS);
        }
        assert_eq!(rig.hardware().sim.screen().text().concat().trim(), wanted);
    }
}
