//! Tests of the presets, and of the keys that override them.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::Settings;

/// The values of `keys` that apply, then each problem, then whether no pin may be driven.
fn outcome(line: &str, keys: &[&str]) -> String {
    let (settings, problems) = Settings::parse(line.as_bytes());
    let mut parts: Vec<_> = keys.iter().filter_map(|key| settings.value(key)).collect();
    parts.extend(problems.iter().map(ToString::to_string));
    parts.extend(settings.hardware().is_none().then(|| "impossible".into()));
    parts.join(" | ")
}

#[test]
fn pin_keys_give_gpios_or_a_backpacks_pins() {
    for (line, wanted) in [
        ("lcd.wiring=rplcd", "22 | 24 | 23 | 9,25,11,8 | none"),
        (
            "lcd.wiring=rplcd lcd.rw=none lcd.rs=24",
            "24 | 23 | 9,25,11,8 | none",
        ),
        ("lcd.wiring=i2c", "none"),
        ("lcd.wiring=i2c lcd.backlight=4", "4"),
        (
            "lcd.wiring=i2c lcd.backlight=3,low",
            "P0 | P1 | P2 | P4,P5,P6,P7 | P3,low",
        ),
        (
            "lcd.wiring=i2c lcd.data=0,1,2,3 lcd.e=4 lcd.rs=6",
            "P6 | P4 | P0,P1,P2,P3 | none",
        ),
        (
            "lcd.wiring=mjkdz lcd.backlight=7",
            "P6 | P5 | P4 | P0,P1,P2,P3 | P7",
        ),
        (
            "lcd.wiring=mjkdz lcd.backlight=GPIO7",
            "P6 | P5 | P4 | P0,P1,P2,P3 | 7",
        ),
        (
            "lcd.wiring=adafruit-plate lcd.backlight=A6,low",
            "P15 | P14 | P13 | P12,P11,P10,P9 | P6,low",
        ),
    ] {
        assert_eq!(
            outcome(line, &["rs", "rw", "e", "data", "backlight"]),
            wanted,
            "{line}"
        );
    }
}

#[test]
fn pins_that_could_do_harm_are_never_driven() {
    for (line, wanted) in [
        (
            "lcd.rw=6",
            "lcd.rw: GPIO6 is also used by lcd.rs | impossible",
        ),
        (
            "lcd.rw=x",
            "lcd.rw=x: use a GPIO number from 0 to 27 | impossible",
        ),
        (
            "lcd.wiring=mjkdz lcd.rs=4",
            "lcd.e: P4 is also used by lcd.rs | impossible",
        ),
        (
            "lcd.wiring=mjkdz lcd.data=0,0,1,2",
            "lcd.data: P0 is listed twice | impossible",
        ),
        (
            "lcd.wiring=mjkdz lcd.backlight=P5",
            "lcd.backlight: P5 is also used by lcd.rw | impossible",
        ),
        (
            "lcd.wiring=adafruit-plate lcd.rs=A5",
            "lcd.rs: P5 is not on the same port as lcd.e | impossible",
        ),
    ] {
        assert_eq!(outcome(line, &[]), wanted);
    }
    assert!(outcome("lcd.wiring=adafruit-i2c lcd.e=8", &[]).ends_with("P0 to P7 | impossible"));
}

#[test]
fn gpio_numbers_left_over_on_the_common_backpack_leave_it_working() {
    for keys in [
        "lcd.rs=6 lcd.e=5 lcd.data=25,24,23,22",
        "lcd.rs=1 lcd.e=8",
        "lcd.rs=22 lcd.e=3",
    ] {
        let (settings, problems) = Settings::parse(["lcd.wiring=i2c ", keys].concat().as_bytes());
        assert_eq!(
            settings.hardware(),
            Settings::parse(b"lcd.wiring=i2c").0.hardware()
        );
        assert_ne!(problems, [], "{keys}");
    }
}

#[test]
fn a_module_has_its_controller_its_address_and_its_own_keys() {
    for (line, wanted) in [
        (
            "lcd.wiring=waveshare",
            "aip31068 | a00 | 0x3E | 400 | 0x60,0x6B",
        ),
        (
            "lcd.wiring=grove lcd.rgb=2d lcd.khz=100",
            "aip31068 | a00 | 0x3E | 100 | 0x2D",
        ),
        (
            "lcd.wiring=i2c lcd.controller=ST7032i",
            "st7032 | 0d | 0x3E | 400 | none | 50",
        ),
        (
            "lcd.wiring=us2066 lcd.controller=oled lcd.contrast=7%",
            "us2066 | 0d | 0x3C or 0x3D | 400 | none | 7",
        ),
    ] {
        assert_eq!(
            outcome(
                line,
                &["controller", "rom", "address", "khz", "rgb", "contrast"]
            ),
            wanted
        );
    }
    for (line, wanted) in [
        ("lcd.controller=st7032", "it needs lcd.wiring=st7032"),
        (
            "lcd.wiring=grove lcd.controller=vfd",
            "this wiring's controller is the aip31068",
        ),
        (
            "lcd.wiring=i2c lcd.khz=400",
            "use 25 to 100, this chip's limit",
        ),
        (
            "lcd.wiring=st7032 lcd.contrast=101",
            "use a percentage from 0 to 100",
        ),
        ("lcd.contrast=40", "other panels have a trimmer"),
        (
            "lcd.wiring=grove lcd.rgb=0x27",
            "one of 0x62,0x30,0x60,0x2D,0x6B",
        ),
    ] {
        assert!(
            outcome(line, &[]).ends_with(wanted),
            "{}",
            outcome(line, &[])
        );
    }
}

#[test]
fn the_idle_time_needs_a_backlight() {
    for (line, wanted) in [
        ("lcd.idle=5 lcd.backlight=18", "5"),
        ("lcd.wiring=i2c lcd.idle=1440", "1440"),
        ("lcd.wiring=grove lcd.idle=Off", "off"),
        (
            "lcd.wiring=i2c lcd.idle=0.5",
            "off | lcd.idle=0.5: use 1 to 1440 minutes, or off",
        ),
        (
            "lcd.wiring=us2066 lcd.idle=5",
            "lcd.idle=5: it needs a backlight that can be switched; set lcd.backlight",
        ),
    ] {
        assert_eq!(outcome(line, &["idle"]), wanted);
    }
}

#[test]
fn the_report_on_the_panel_omits_the_list_of_wirings() {
    for (line, brief) in [
        ("lcd.wiring=groove", "lcd.wiring=groove: try grove"),
        ("lcd.wiring=xyz", "lcd.wiring=xyz: no such wiring"),
    ] {
        let problem = &Settings::parse(line.as_bytes()).1[0];
        assert_eq!(problem.brief().to_string(), brief);
        assert!(problem.to_string().ends_with("adafruit or linux"));
    }
}
