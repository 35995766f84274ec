//! Tests of how wrong settings reach the user.

use barelcd_sim::Circuit;

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn shows(rig: &mut FirmwareRig, within: u64, row: usize, text: &str) -> bool {
    (0..within / (100 * MS)).any(|_| {
        rig.run(100 * MS);
        rig.hardware().sim.screen().text()[row].contains(text)
    })
}

#[test]
fn a_key_like_no_other_leaves_the_panel_in_seconds_and_the_uart_lists_the_keys() {
    let line = "lcd.zoom=\"as large as it can possibly be\" lcd.text=Ready";
    let mut rig = FirmwareRig::boot(line, Circuit::default());
    assert!(shows(&mut rig, 200 * MS, 1, "lcd.zoom"));
    assert!(shows(&mut rig, 4000 * MS, 1, "no such key"));
    assert!(shows(&mut rig, 2500 * MS, 0, "Ready"));
    assert!(rig.take_output().contains("no such key; use wiring, size,"));
}

#[test]
fn a_typo_is_explained_on_the_panel_and_the_uart() {
    let mut rig = FirmwareRig::boot("console=tty1 size=20x4 rootwait", Circuit::default());
    assert!(shows(&mut rig, 10_000 * MS, 1, "lcd.size=20x4"));
    let output = rig.take_output();
    assert!(output.contains("# wrong setting: size=20x4: try lcd.size=20x4\r\n"));
    assert_eq!(output.matches("wrong setting").count(), 1);
}
