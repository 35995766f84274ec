//! The painter sends as little as it can.

use barelcd_sim::{Circuit, Geometry};

use barelcd_test_kit::firmware::rig::FirmwareRig;

/// The bytes that `lines`, typed all at once, cost on a 20x4 that shows `before`. Data is 0x100 more.
fn cost(before: &[&str], lines: &str) -> Vec<u16> {
    let circuit = Circuit {
        geometry: Geometry::new(20, 4).unwrap(),
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot("lcd.size=20x4 lcd.heal=off", circuit);
    rig.show(before);
    rig.hardware().sim.record_transfers();
    rig.send(format!("{lines}\r"));
    rig.run(100 * barelcd_test_kit::firmware::rig::MS);
    let transfers = rig.hardware().sim.take_transfers();
    transfers
        .iter()
        .map(|transfer| u16::from(transfer.rs) << 8 | u16::from(transfer.byte))
        .collect()
}

#[test]
fn an_unchanged_screen_costs_nothing() {
    assert_eq!(cost(&["msg 21 € ÄÖ"], "msg 21 € ÄÖ"), [0; 0]);
}

#[test]
fn a_changed_cell_costs_an_address_only_where_the_counter_is_wrong() {
    assert_eq!(cost(&["msg 12:00:00"], "msg 12:00:01"), [0x87, 0x131]);
    assert_eq!(cost(&["msg 12:00:0"], "write 1"), [0x131]);
    assert_eq!(cost(&["print 0 19 a"], "print 2 0 b"), [0x162]);
}

#[test]
fn a_changed_glyph_costs_its_changed_rows() {
    let before = ["glyph 1 0 1 2 3 4 5 6 7", r"msg \x01"];
    assert_eq!(
        cost(&before, "glyph 1 0 1 1F 1E 4 5 6 7"),
        [0x4A, 0x11F, 0x11E]
    );
}

#[test]
fn clear_is_used_only_where_it_is_cheaper() {
    assert_eq!(cost(&["msg ab"], "clear"), [0x80, 0x120, 0x120]);
    assert_eq!(
        cost(&[&format!("msg {}", "x".repeat(80))], "msg a"),
        [0x01, 0x80, 0x161]
    );
}

#[test]
fn the_newest_of_a_burst_wins() {
    assert_eq!(cost(&["msg 0"], "msg 1\rmsg 2\rmsg 3"), [0x80, 0x133]);
}

#[test]
fn a_shift_is_painted_and_never_sent() {
    assert_eq!(
        cost(&["msg ab"], "shift right"),
        [0x162, 0x80, 0x120, 0x161]
    );
}
