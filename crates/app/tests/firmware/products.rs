//! Each product that `lcd.wiring` names, on the simulator's own description of it.

use barelcd_sim::{
    Backlight, BackpackPins, Circuit, Fault, Geometry, I2cChip, PanelWiring, Speed, Start, When,
    longest_mismatch,
};

use crate::repair::assert_repairs_every_fault_at_every_strobe;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn product(name: &str) -> Circuit {
    Circuit::product(name).unwrap()
}

/// A Grove module whose backlight chip is at `address`.
pub fn grove(address: Option<u8>) -> Circuit {
    let mut circuit = product("grove");
    let PanelWiring::I2c { led_chip, .. } = &mut circuit.wiring else {
        panic!("a Grove is on I2C")
    };
    *led_chip = address;
    circuit
}

fn boot(name: &str, more: &str) -> FirmwareRig {
    FirmwareRig::boot(
        format!("lcd.wiring={name} lcd.demo=off {more}"),
        product(name),
    )
}

#[test]
fn each_product_shows_text_from_cold_and_warm_at_each_timing() {
    for name in Circuit::products() {
        for (timing, speed, start) in [
            ("safe", Speed::Safe, Start::Cold),
            ("fast", Speed::Fast, Start::HalfByte(0)),
            ("slow", Speed::Slow, Start::EightBit),
        ] {
            let mut circuit = product(name);
            (circuit.speed, circuit.start) = (speed, start);
            circuit.geometry = Geometry::new(20, 4).unwrap();
            let settings = format!("lcd.wiring={name} lcd.size=20x4 lcd.timing={timing}");
            let mut rig = FirmwareRig::boot(&settings, circuit);
            let text = "The quick brown fox jumps over 13 lazy dogs, then over 42 more of them: 5 ";
            let rows = rig.show(&["glyph 2 1 2 3 4 5 6 7 8", &format!(r"msg {text}\x02")]);
            assert_eq!(rows.concat().trim_end(), format!("{text}②"), "{settings}");
            assert_eq!(
                rig.hardware().sim.screen().glyphs[2],
                [1, 2, 3, 4, 5, 6, 7, 8]
            );
            assert_eq!(
                rig.hardware().sim.screen().backlight(),
                Backlight::ON,
                "{settings}"
            );
        }
    }
}

#[test]
fn a_repair_cannot_be_seen_on_any_product() {
    for name in Circuit::products() {
        let mut rig = boot(name, "");
        rig.show(&["msg 5 €"]);
        let (wanted, strobes) = {
            let sim = &mut rig.hardware().sim;
            sim.record_screens();
            (sim.screen(), sim.strobes())
        };
        rig.run(1100 * MS);
        let sim = &mut rig.hardware().sim;
        assert!(sim.strobes() > strobes + 40, "{name} had no pass");
        assert!(
            longest_mismatch(&sim.take_screens(), sim.now(), &wanted) <= MS / 2,
            "{name}"
        );
        assert_eq!(sim.take_violations(), [], "{name}");
    }
}

fn recovers(name: &str, more: &[&str]) {
    let mut circuit = product(name);
    circuit.geometry = Geometry::new(8, 1).unwrap();
    assert_repairs_every_fault_at_every_strobe(
        &format!("lcd.wiring={name} lcd.size=8x1"),
        circuit,
        more,
    );
}

#[test]
fn a_grove_recovers_with_its_colour() {
    recovers("grove", &["backlight cyan"]);
}

#[test]
fn an_st7032_recovers() {
    recovers("st7032", &[]);
}

#[test]
fn a_us2066_recovers() {
    recovers("us2066", &[]);
}

#[test]
#[ignore = "slow: replays a pass for each fault at each of its strobes"]
fn slow_the_other_backpacks_recover() {
    recovers("mjkdz", &["backlight off"]);
    recovers("adafruit-i2c", &[]);
}

/// The firmware reads a plate, so a recording of its pins would not do.
#[test]
fn a_plate_recovers_and_a_loss_of_power_presses_no_button() {
    for strobe in [0, 25, 50, 75] {
        let noise = Fault::Noise {
            seed: strobe,
            strobes: 20,
        };
        for fault in [Fault::LostPulse, Fault::ExtraPulse, noise, Fault::Replug] {
            let mut rig = boot("adafruit-plate", "");
            rig.show(&["msg 5 €", "backlight blue"]);
            let (wanted, first) = {
                let sim = &rig.hardware().sim;
                (sim.screen(), sim.strobes())
            };
            rig.hardware()
                .sim
                .schedule(When::Strobe(first + strobe), fault);
            assert!(rig.run_until(1000 * MS, |hardware| hardware.sim.strobes()
                > first + strobe));
            rig.run(1990 * MS);
            assert!(
                rig.hardware().sim.screen().looks_like(&wanted),
                "{fault:?} at {strobe}"
            );
        }
    }
}

#[test]
fn a_plates_five_buttons_have_their_roles() {
    let mut rig = boot("adafruit-plate", "");
    rig.run(100 * MS);
    let mut press = |pin: u8| {
        for mask in [1 << pin, 0] {
            rig.hardware().sim.ground_backpack_pins(mask);
            rig.run(60 * MS);
        }
        let frame = rig.hardware().sim.screen();
        (frame.display_on, frame.backlight())
    };
    assert_eq!(press(3), (false, Backlight::ON));
    assert_eq!(press(2), (false, Backlight::OFF));
    for pin in [0, 1, 1, 4, 4, 4] {
        press(pin);
    }
    let wanted = [
        ("next", 1, 2),
        ("previous", 4, 3),
        ("pause", 0, 1),
        ("display", 3, 1),
        ("backlight", 2, 1),
    ];
    for (line, (role, pin, presses)) in rig.ask("buttons").iter().zip(wanted) {
        assert!(
            line.starts_with(role)
                && line.contains(&format!("P{pin}"))
                && line.contains(&format!(" {presses}")),
            "{line}"
        );
    }
    assert_eq!(rig.hardware().sim.take_violations(), []);
}

#[test]
fn grove_finds_the_backlight_of_each_module() {
    for led_chip in [0x62, 0x30, 0x60, 0x2D, 0x6B] {
        let circuit = grove(Some(led_chip));
        let mut rig = FirmwareRig::boot("lcd.wiring=grove", circuit);
        for (colour, levels) in [
            ("red", [255, 0, 0]),
            ("cyan", [0, 255, 255]),
            ("green", [0, 255, 0]),
        ] {
            rig.show(&[&format!("backlight {colour}")]);
            // The modules with a chip at 0x6B have one colour.
            let levels = if led_chip == 0x6B { [255; 3] } else { levels };
            assert_eq!(
                rig.hardware().sim.backlight_levels(),
                levels,
                "{led_chip:#X}"
            );
        }
    }
}

#[test]
fn a_grove_without_a_backlight_chip_works_and_lcd_rgb_keeps_others_untouched() {
    let plain = grove(None);
    let mut rig = FirmwareRig::boot("lcd.wiring=grove", plain);
    assert_eq!(rig.show(&["msg hi"])[0].trim_end(), "hi");
    let mut rig = boot("grove", "lcd.rgb=0x30");
    rig.show(&[]);
    assert_eq!(rig.hardware().sim.backlight_levels(), [0; 3]);
}

#[test]
fn contrast_is_a_setting_and_a_command_and_outlives_a_loss_of_power() {
    for (name, usual, set, full) in [("st7032", 32, 13, 63), ("us2066", 127, 51, 255)] {
        let mut rig = boot(name, "");
        rig.show(&[]);
        assert_eq!(rig.hardware().sim.contrast(), Some(usual));
        let mut rig = boot(name, "lcd.contrast=20");
        rig.show(&[]);
        assert_eq!(rig.hardware().sim.contrast(), Some(set));
        rig.show(&["contrast 100"]);
        assert_eq!(rig.hardware().sim.contrast(), Some(full));
        assert!(rig.ask("contrast 101")[0].starts_with("error: "));
        rig.hardware().sim.inject(Fault::Replug);
        rig.run(2000 * MS);
        assert_eq!(rig.hardware().sim.contrast(), Some(full));
    }
    assert!(boot("grove", "").ask("contrast 50")[0].contains("trimmer"));
}

#[test]
fn the_pin_keys_describe_any_other_backpack() {
    let mut lcdxio = BackpackPins::new(4, 6, [0, 1, 2, 3]);
    (lcdxio.rw, lcdxio.leds, lcdxio.leds_are_active_low) = (Some(5), Some([7; 3]), true);
    let mut elecfreaks = BackpackPins::new(7, 6, [5, 4, 3, 2]);
    elecfreaks.leds = Some([1; 3]);
    for (name, keys, chip) in [
        (
            "i2c",
            "lcd.rs=4 lcd.e=6 lcd.data=0,1,2,3 lcd.backlight=7,low",
            I2cChip::Pcf8574(lcdxio),
        ),
        ("mjkdz", "lcd.rs=P4 lcd.e=P6", I2cChip::Pcf8574(lcdxio)),
        (
            "adafruit-i2c",
            "lcd.rs=7 lcd.e=6 lcd.data=5,4,3,2 lcd.backlight=GP1",
            I2cChip::Mcp23008(elecfreaks),
        ),
    ] {
        let mut circuit = product(name);
        let PanelWiring::I2c { chip: fitted, .. } = &mut circuit.wiring else {
            panic!("{name} is on I2C")
        };
        *fitted = chip;
        let mut rig = FirmwareRig::boot(format!("lcd.wiring={name} {keys}"), circuit);
        assert_eq!(rig.show(&["msg hi"])[0].trim_end(), "hi", "{keys}");
        assert_eq!(rig.hardware().sim.screen().backlight(), Backlight::ON);
        rig.show(&["backlight off"]);
        assert_eq!(rig.hardware().sim.screen().backlight(), Backlight::OFF);
    }
}
