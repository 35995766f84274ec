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

#[test]
fn i2c_runs_on_the_pins_of_lcd_sda_and_lcd_scl_and_on_no_others() {
    for name in ["st7032", "i2c"] {
        let mut circuit = Circuit::product(name).unwrap();
        let barelcd_sim::PanelWiring::I2c { pins, .. } = &mut circuit.wiring else {
            panic!("{name} is on I2C");
        };
        (pins.sda, pins.scl) = (23, 24);
        let settings = format!("lcd.wiring={name} lcd.sda=23 lcd.scl=GPIO24 lcd.buttons=2");
        let mut rig = FirmwareRig::boot(settings, circuit);
        assert_eq!(rig.show(&["msg Moved"])[0].trim(), "Moved");
        for (command, outputs) in [("hold SDA low", 1 << 23), ("hold SDA high", 0)] {
            rig.ask(command);
            let hardware = rig.hardware();
            assert_eq!((hardware.outputs, hardware.latches), (outputs, 0));
        }
    }
}

#[test]
fn invalid_i2c_pins_are_never_driven() {
    for (settings, error) in [
        ("lcd.wiring=i2c lcd.sda=x", "use a GPIO number"),
        (
            "lcd.wiring=st7032 lcd.scl=14",
            "lcd.scl: GPIO14 belongs to the UART",
        ),
        (
            "lcd.wiring=st7032 lcd.sda=3",
            "GPIO3 is also used by lcd.sda",
        ),
    ] {
        let (settings, problems) = barelcd_app::settings::Settings::parse(settings.as_bytes());
        assert!(problems[0].to_string().contains(error), "{problems:?}");
        assert_eq!(settings.hardware(), None);
    }
}

#[test]
fn an_st7032_that_does_not_acknowledge_on_the_usual_pins_suggests_others() {
    let mut rig = FirmwareRig::boot("lcd.wiring=st7032", Circuit::product("i2c").unwrap());
    rig.run(1000 * MS);
    assert!(
        rig.app
            .bus_fault()
            .unwrap()
            .as_str()
            .contains("lcd.sda and lcd.scl")
    );
}
