//! What QEMU cannot show of the buses and buttons: a missing acknowledge, and bouncing contacts.

use barelcd_sim::{Circuit, Fault, PanelWiring};

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn backpack(settings: &str, address: u8) -> FirmwareRig {
    let mut rig = FirmwareRig::boot(
        format!("lcd.wiring=i2c lcd.text=Hello {settings}"),
        Circuit {
            wiring: PanelWiring::pcf8574(address),
            ..Circuit::default()
        },
    );
    rig.run(500 * MS);
    rig
}

#[test]
fn a_backpack_at_0x3f_is_found() {
    let mut rig = backpack("", 0x3F);
    assert!(rig.take_output().contains("# the backpack answers at 0x3F"));
    assert_eq!(rig.show(&[])[0], "Hello           ");
}

#[test]
fn a_set_address_is_the_only_one_tried_and_its_silence_is_reported_once() {
    let mut rig = backpack("lcd.address=0x27", 0x3F);
    rig.run(3000 * MS);
    assert_eq!(
        rig.take_output()
            .matches("# no acknowledge from I2C address 0x27;")
            .count(),
        1
    );
    assert_eq!(rig.hardware().sim.strobes(), 0);
    for command in ["sync", "timetest"] {
        assert!(rig.ask(command)[0].starts_with("error: no acknowledge from I2C address 0x27;"));
    }
}

#[test]
fn a_backpack_that_is_plugged_in_again_is_started_again() {
    let mut rig = backpack("", 0x27);
    rig.hardware().sim.inject(Fault::Unplug);
    rig.run(3000 * MS);
    assert!(
        rig.take_output()
            .contains("# no acknowledge from I2C address 0x27 or 0x3F;")
    );
    rig.ask("msg 5 €");
    rig.hardware().sim.inject(Fault::Replug);
    rig.run(500 * MS);
    assert_eq!(rig.hardware().sim.screen().text()[0], "5 ⓪             ");
    assert!(
        !rig.ask("status")
            .iter()
            .any(|line| line.starts_with("bus fault"))
    );
}

#[test]
fn a_bouncing_press_counts_once_and_a_glitch_not_at_all() {
    let mut rig = FirmwareRig::boot("lcd.buttons=4,17,27,26 lcd.text=x", Circuit::default());
    assert_eq!(
        rig.hardware().pulled_up,
        1 << 4 | 1 << 17 | 1 << 27 | 1 << 26
    );
    rig.run(100 * MS);
    let mut play = |millis: &[u64]| {
        for (index, millis) in millis.iter().enumerate() {
            rig.hardware().grounded = u32::from(index % 2 == 0) << 26;
            rig.run(millis * MS);
        }
        rig.hardware().sim.screen().display_on
    };
    assert!(play(&[12, 100]));
    assert!(!play(&[3, 4, 5, 2, 3, 1, 200, 4, 6, 3, 5, 100]));
    assert!(play(&[60, 100]));
}
