//! What QEMU cannot show of I2C: silence, a stretched clock and stuck lines.

use barelcd_sim::{Circuit, Drive, PanelWiring};

use barelcd_test_kit::firmware::board::{Hardware, SCL, SDA, SimulatedBoard};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn boot(name: &str) -> FirmwareRig {
    let settings = format!("lcd.wiring={name} lcd.text=Hello");
    FirmwareRig::boot(settings, Circuit::product(name).unwrap())
}

#[test]
fn with_no_answer_it_says_who_did_answer_and_writes_to_nobody() {
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c", Circuit::product("grove").unwrap());
    rig.hardware().sim.record_bus_bytes();
    rig.run(1000 * MS);
    assert_eq!(
        rig.take_output()
            .matches("(answering: 0x3E, 0x62); still trying")
            .count(),
        1
    );
    let bytes = rig.hardware().sim.take_bus_bytes();
    assert!(bytes.iter().all(|byte| byte.first && byte.byte & 1 == 0));
    assert_eq!(rig.hardware().sim.take_violations(), []);
}

#[test]
fn a_us2066_is_found_at_its_second_address() {
    let mut circuit = Circuit::product("us2066").unwrap();
    circuit.wiring = PanelWiring::pcf8574(0x3D);
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c lcd.controller=us2066", circuit);
    rig.run(500 * MS);
    assert!(rig.take_output().contains("# the panel answers at 0x3D"));
}

#[test]
fn a_stretched_clock_is_followed() {
    for (name, stretch) in [("i2c", 3_000), ("i2c", 20_000), ("adafruit-plate", 500)] {
        let mut rig = boot(name);
        rig.hardware().stretch = stretch;
        assert_eq!(rig.show(&[])[0].trim_end(), "Hello", "{name}, {stretch} ns");
    }
}

#[test]
fn a_line_held_low_is_named_once_and_is_never_taken_for_an_acknowledge() {
    for (lines, name) in [
        (1 << SDA, "SDA"),
        (1 << SCL, "SCL"),
        (1 << SDA | 1 << SCL, "SCL"),
    ] {
        let mut rig = boot("i2c");
        rig.show(&[]);
        rig.hardware().grounded = lines;
        rig.send("msg again\r");
        rig.run(700 * MS);
        let report = format!("{name} is held low;");
        assert_eq!(rig.take_output().matches(&format!("# {report}")).count(), 1);
        assert!(rig.ask("sync")[0].starts_with(&format!("error: {report}")));
        rig.hardware().grounded = 0;
        rig.run(300 * MS);
        assert_eq!(rig.hardware().sim.screen().text()[0].trim_end(), "again");
    }
}

#[test]
fn a_chip_that_was_cut_off_in_the_middle_of_a_read_is_clocked_free() {
    let mut rig = boot("adafruit-i2c");
    rig.show(&["backlight off", "msg Hello"]);
    {
        // A start, the address for reading, its acknowledge, and the first bit of a zero.
        let hardware = &mut *rig.hardware();
        let bits = [0, 1, 0, 0, 0, 0, 0, 1, 1, 1].map(|bit| [(SCL, 0), (SDA, bit), (SCL, 1)]);
        for &(pin, level) in [(SDA, 0)].iter().chain(bits.as_flattened()) {
            hardware.now += 5000;
            let drive = if level == 0 {
                Drive::Low
            } else {
                Drive::Released
            };
            hardware.sim.set_pin(hardware.now, pin, drive);
        }
        assert!(!hardware.sim.level(SDA));
    }
    assert_eq!(rig.show(&["msg free"])[0].trim_end(), "free");
    assert!(
        rig.ask("status")
            .contains(&"missing acknowledges: 0".to_owned())
    );
}

#[test]
fn lines_that_only_ever_read_low_are_mentioned_once_and_then_not_waited_for() {
    let board = SimulatedBoard::new(Circuit::product("i2c").unwrap());
    board.0.borrow_mut().grounded = 1 << SDA | 1 << SCL;
    let mut rig = FirmwareRig::boot_in("lcd.wiring=i2c lcd.text=Hello", board);
    let time_to_text = |rig: &mut FirmwareRig| {
        let has_text = |hardware: &Hardware| hardware.sim.screen().text()[0].trim_end() == "Hello";
        assert!(rig.run_until(100 * MS, has_text));
        rig.hardware().now
    };
    assert_eq!(time_to_text(&mut rig), time_to_text(&mut boot("i2c")));
    rig.run(2000 * MS);
    assert_eq!(rig.take_output().matches("SDA and SCL").count(), 1);
    // Once they have been seen high, they are checked.
    for grounded in [0, 1 << SDA | 1 << SCL] {
        rig.hardware().grounded = grounded;
        rig.run(1700 * MS);
    }
    assert!(rig.take_output().contains("# SCL is held low"));
}
