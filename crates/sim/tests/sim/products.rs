//! The I2C chips and a wired R/W, against bytes from their datasheets and their vendors.

use barelcd_sim::{Circuit, Drive, Fault, Geometry, Rule, Simulator, Start};

use crate::master::I2cMaster;

const MS: u64 = 1_000_000;

fn product(name: &str) -> Circuit {
    Circuit::product(name).unwrap()
}

fn rules(sim: &mut Simulator) -> Vec<Rule> {
    let mut rules: Vec<_> = sim
        .take_violations()
        .iter()
        .map(|broken| broken.rule)
        .collect();
    rules.dedup();
    rules
}

/// Each instruction in a transfer of its own, with time for a Clear.
fn instruct(master: &mut I2cMaster, address: u8, bytes: &[u8]) {
    for &byte in bytes {
        assert!(master.write(address, &[0x00, byte]));
        master.wait(5 * MS);
    }
}

#[test]
fn a_control_byte_covers_one_byte_or_the_rest_by_its_top_bit() {
    let mut master = I2cMaster::on(product("grove"));
    // The 4-bit function set that Seeed's library sends has no effect on I2C.
    instruct(&mut master, 0x3E, &[0x28, 0x0C]);
    master.write(0x3E, &[0xC0, b'a', 0x80, 0xC1, 0x40, b'b', 0x40, b'c']);
    assert_eq!(master.rows(), ["a", " b@c"]);
    assert_eq!(master.read(0x3E, 1), None);
    assert_eq!(rules(&mut master.sim), []);
}

#[test]
fn a_busy_controller_acknowledges_a_byte_that_it_loses() {
    let mut master = I2cMaster::on(product("grove"));
    instruct(&mut master, 0x3E, &[0x38, 0x0C]);
    master.quarter = 650;
    assert!(master.write(0x3E, b"\x40abcd"));
    assert_eq!(master.rows(), ["ad", ""]);
    assert_eq!(rules(&mut master.sim), [Rule::Busy]);
}

#[test]
fn only_a_pcf8574_is_limited_to_100_khz() {
    for (name, address, quarter, is_too_fast) in [
        ("i2c", 0x27, 2400, true),
        ("adafruit-i2c", 0x20, 650, false),
        ("adafruit-i2c", 0x20, 600, true),
    ] {
        let mut master = I2cMaster::on(product(name));
        master.quarter = quarter;
        master.write(address, &[0]);
        assert_eq!(
            rules(&mut master.sim).contains(&Rule::I2cCycle),
            is_too_fast
        );
    }
}

#[test]
fn an_st7032_is_dark_without_its_follower_and_has_no_glyphs_in_its_second_table() {
    let mut master = I2cMaster::on(product("st7032"));
    instruct(&mut master, 0x3E, &[0x38, 0x0C]);
    master.write(0x3E, b"\x40hi");
    assert_eq!(master.rows(), ["", ""]);
    // The datasheet's own example.
    instruct(&mut master, 0x3E, &[0x39, 0x14, 0x78, 0x5E, 0x6A]);
    assert_eq!(
        (master.rows()[0].as_str(), master.sim.contrast()),
        ("hi", Some(0x28))
    );
    let before = master.sim.screen();
    master.write(0x3E, &[0x80, 0x40, 0x40, !before.glyphs[0][0]]);
    assert_eq!(master.sim.screen(), before);
    master.write(0x3E, &[0x80, 0x38, 0x80, 0x40, 0x40, 0x15]);
    assert_eq!(master.sim.screen().glyphs[0][0], 0x15);
}

#[test]
fn a_us2066_takes_newhavens_start_up_and_has_a_line_for_each_row() {
    let mut circuit = product("us2066");
    circuit.geometry = Geometry::new(20, 4).unwrap();
    let mut master = I2cMaster::on(circuit);
    master.write(0x3C, &[0x80, 0x2A, 0x80, 0x71, 0x40, 0x00]);
    let clock = [0x28, 0x08, 0x2A, 0x79, 0xD5, 0x70, 0x78, 0x09, 0x06, 0x72];
    instruct(&mut master, 0x3C, &clock);
    master.write(0x3C, &[0x40, 0x00]);
    let drive = [
        0x2A, 0x79, 0xDA, 0x10, 0xDC, 0x00, 0x81, 0x01, 0xD9, 0xF1, 0xDB, 0x40,
    ];
    instruct(&mut master, 0x3C, &drive);
    instruct(&mut master, 0x3C, &[0x78, 0x28, 0x01, 0x80, 0x0C]);
    for (address, letter) in [(0x80, b'a'), (0xA0, b'b'), (0xC0, b'c'), (0xE1, b'd')] {
        master.write(0x3C, &[0x80, address, 0x40, letter]);
    }
    assert_eq!(master.rows(), ["a", "b", "c", " d"]);
    assert_eq!(
        (master.sim.contrast(), rules(&mut master.sim)),
        (Some(1), vec![])
    );
}

#[test]
fn an_mcp23017s_pointer_runs_on_toggles_or_stands_still() {
    let mut master = I2cMaster::on(product("adafruit-plate"));
    let mut read = |set_up: &[u8], register| {
        master.write(0x20, set_up);
        master.write(0x20, &[register]);
        master.read(0x20, 3).unwrap()
    };
    assert_eq!(read(&[0x02, 1, 2, 3], 0x01), [0xFF, 1, 2]);
    assert_eq!(read(&[0x0A, 0x20], 0x03), [2, 1, 2]);
    assert_eq!(read(&[0x0A, 0xA0], 0x11), [2, 2, 2]);
}

#[test]
fn a_plates_buttons_need_their_pull_ups() {
    let mut master = I2cMaster::on(product("adafruit-plate"));
    master.sim.ground_backpack_pins(0b00100);
    for (pull_ups, levels) in [(0x00, 0b00000), (0x1F, 0b11011)] {
        master.write(0x20, &[0x0C, pull_ups]);
        master.write(0x20, &[0x12]);
        assert_eq!(master.read(0x20, 1), Some(vec![levels]));
    }
}

#[test]
fn a_pca9633_is_dark_until_it_is_woken_and_again_after_a_loss_of_power() {
    let mut master = I2cMaster::on(product("grove"));
    for setting in [[0x08, 0xFF], [0x04, 10], [0x03, 20], [0x02, 30]] {
        master.write(0x62, &setting);
    }
    assert_eq!(master.sim.backlight_levels(), [0; 3]);
    master.write(0x62, &[0x00, 0x00]);
    assert_eq!(master.sim.backlight_levels(), [10, 20, 30]);
    master.sim.inject(Fault::Replug);
    assert_eq!(master.sim.backlight_levels(), [0; 3]);
}

#[test]
fn a_wired_rw_must_be_low_before_any_other_line_is_driven() {
    let mut circuit = product("rplcd");
    circuit.start = Start::Running;
    for (pins, wanted) in [([24, 22], vec![]), ([22, 24], vec![Rule::ReadWriteHigh])] {
        let mut sim = Simulator::with_circuit(circuit);
        sim.set_pin(0, pins[0], Drive::Low);
        sim.set_pin(1000, pins[1], Drive::Low);
        assert_eq!(rules(&mut sim), wanted);
    }
}
