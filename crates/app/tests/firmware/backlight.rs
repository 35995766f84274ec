//! Dimming, and the idle time, by the light that the simulator sees.

use barelcd_sim::{BacklightPins, Circuit, Fault};

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const MINUTE: u64 = 60_000 * MS;
const DARK: [u8; 3] = [0; 3];
const FULL: [u8; 3] = [255; 3];

fn on_gpio(settings: &str, backlight: BacklightPins) -> FirmwareRig {
    let circuit = Circuit {
        backlight,
        ..Circuit::default()
    };
    FirmwareRig::boot(settings, circuit)
}

fn one_led(more: &str) -> FirmwareRig {
    let (pin, active_low) = (18, false);
    let settings = format!("lcd.backlight=18 {more}");
    on_gpio(&settings, BacklightPins::One { pin, active_low })
}

fn three_leds() -> FirmwareRig {
    let (pins, active_low) = ([17, 27, 18], true);
    let settings = "lcd.backlight=17,27,18,low";
    on_gpio(settings, BacklightPins::Rgb { pins, active_low })
}

fn product(name: &str) -> FirmwareRig {
    let mut rig = FirmwareRig::boot(
        format!("lcd.wiring={name}"),
        Circuit::product(name).unwrap(),
    );
    rig.run(100 * MS);
    rig
}

fn light_after(rig: &mut FirmwareRig, nanos: u64) -> [u8; 3] {
    rig.run(nanos);
    assert_eq!(rig.hardware().sim.take_violations(), []);
    rig.hardware().sim.backlight_levels()
}

/// The reply's remarks, the light that follows, and what `status` says of it.
fn ask_for(rig: &mut FirmwareRig, light: &str) -> (String, [u8; 3], String) {
    let mut reply = rig.ask(format!("backlight {light}"));
    assert_eq!(reply.pop().unwrap(), "ok", "{light}");
    let levels = light_after(rig, 100 * MS);
    let status = rig.ask("status");
    let report = status
        .iter()
        .find_map(|line| line.strip_prefix("backlight: "));
    (reply.concat(), levels, report.unwrap_or_default().into())
}

#[test]
fn three_leds_mix_and_keep_their_hue_on_gpio_and_on_a_chip() {
    for mut rig in [three_leds(), product("grove"), product("dfrobot")] {
        for (light, levels, value) in [
            ("50%", [128; 3], "#808080"),
            ("#FF8001", [255, 128, 1], "#FF8001"),
            ("1%", [3, 2, 1], "#030201"),
            ("0%", DARK, "off"),
            ("100%", [255, 128, 1], "#FF8001"),
            ("204060", [32, 64, 96], "#204060"),
            ("cyan", [0, 255, 255], "cyan"),
            ("#000000", DARK, "off"),
            ("on", FULL, "on"),
        ] {
            let wanted = (String::new(), levels, format!("{value}, mixes"));
            assert_eq!(ask_for(&mut rig, light), wanted, "{light}");
        }
    }
}

#[test]
fn a_backlight_that_cannot_give_the_light_says_so() {
    let one_colour = "this backlight has one colour, so it is 25%";
    let (on, yellow) = (
        "this backlight only switches, so it is on",
        "this backlight only switches, so it is yellow",
    );
    for (mut rig, light, remark, levels, report) in [
        (one_led(""), "25%", "", [64; 3], "25%, dims"),
        (one_led(""), "#004020", one_colour, [64; 3], "25%, dims"),
        (product("i2c"), "1%", on, FULL, "on, switches"),
        (product("i2c"), "#FF0000", on, FULL, "on, switches"),
        (product("i2c"), "0%", "", DARK, "off, switches"),
        (
            product("adafruit-plate"),
            "#403010",
            yellow,
            [255, 255, 0],
            "yellow, colours",
        ),
    ] {
        let wanted = (remark.into(), levels, report.into());
        assert_eq!(ask_for(&mut rig, light), wanted);
    }
    let plain = crate::products::grove(None);
    let mut rig = FirmwareRig::boot("lcd.wiring=grove", plain);
    rig.run(100 * MS);
    assert_eq!(rig.ask("backlight 5%"), ["no backlight chip answers", "ok"]);
}

#[test]
fn a_chip_has_its_levels_again_after_a_loss_of_power() {
    let mut rig = product("waveshare");
    rig.show(&["backlight #102030"]);
    rig.hardware().sim.inject(Fault::Replug);
    rig.run(2000 * MS);
    assert_eq!(rig.hardware().sim.backlight_levels(), [16, 32, 48]);
}

#[test]
fn screen_hex_gives_the_levels_only_while_they_are_dimmed() {
    let mut rig = three_leds();
    for (light, line) in [("#FF8000", Some("light #FF8000")), ("red", None)] {
        rig.show(&[&format!("backlight {light}")]);
        let lines = rig.ask("screen hex");
        let found = lines.iter().find(|line| line.starts_with("light"));
        assert_eq!(found.map(String::as_str), line);
    }
}

#[test]
fn matrix_orbitals_brightness_scales_its_colour() {
    let mut rig = three_leds();
    for (bytes, levels) in [
        (&b"\xFE\x99\x40"[..], [64; 3]),
        (b"\xFE\xD0\xFF\x7F\x00", [64, 32, 0]),
        (b"\xFE\x98\x00", DARK),
        (b"\xFE\x42\x00", [64, 32, 0]),
        (b"\xFE\x98\xFF", [255, 127, 0]),
    ] {
        rig.send(bytes);
        assert_eq!(light_after(&mut rig, 100 * MS), levels, "{bytes:02X?}");
    }
}

#[test]
fn an_idle_backlight_sleeps_until_there_is_new_text() {
    let mut rig = one_led("lcd.idle=2 lcd.heal=off");
    assert_eq!(light_after(&mut rig, 2 * MINUTE - 100 * MS), FULL);
    // The demos have been drawing all the while.
    assert_eq!(light_after(&mut rig, 200 * MS), DARK);
    for (line, wakes) in [
        ("status", false),
        ("msg 21 °C", true),
        ("msg 21 °C", false),
        ("print 0 1 2", true),
        ("scroll 1 a text that moves by itself", true),
        ("scroll 1 a text that moves by itself", false),
        ("notify door", true),
        ("page a one", true),
        ("page a one", false),
        ("page b two", true),
        ("backlight on", true),
        ("backlight off", false),
        ("msg more", false),
    ] {
        rig.show(&[line]);
        let wanted = if wakes { FULL } else { DARK };
        assert_eq!(light_after(&mut rig, 100 * MS), wanted, "{line}");
        assert_eq!(light_after(&mut rig, 2 * MINUTE), DARK, "{line}");
    }
}

#[test]
fn a_press_after_the_idle_timeout_only_restores_the_light() {
    let mut rig = one_led("lcd.idle=1 lcd.buttons=4,17,27,26 lcd.text=x lcd.heal=off");
    rig.show(&["backlight 25%"]);
    assert_eq!(light_after(&mut rig, MINUTE + 100 * MS), DARK);
    for display_on in [true, false] {
        for grounded in [1 << 26, 0] {
            rig.hardware().grounded = grounded;
            assert_eq!(light_after(&mut rig, 100 * MS), [64; 3]);
        }
        assert_eq!(rig.hardware().sim.screen().display_on, display_on);
    }
}

#[test]
fn a_client_that_repeats_itself_leaves_the_light_asleep() {
    let mut rig = one_led("lcd.idle=1 lcd.heal=off");
    rig.send(b"\xFE\x99\xFF\xFE\x48one");
    assert_eq!(light_after(&mut rig, MINUTE + 100 * MS), DARK);
    for (bytes, levels) in [
        (b"\xFE\x99\xFF\xFE\x48one", DARK),
        (b"\xFE\x99\xFF\xFE\x48two", FULL),
    ] {
        rig.send(bytes);
        assert_eq!(light_after(&mut rig, 100 * MS), levels);
    }
}

#[test]
fn restore_and_toggle_bring_back_the_last_colour_and_level() {
    let mut rig = three_leds();
    rig.show(&["backlight red", "backlight 20%"]);
    let words = ["off", "restore", "toggle", "TOGGLE", "false", "true"];
    let lights = words.map(|word| ask_for(&mut rig, word).1);
    assert_eq!(lights, [DARK, [51, 0, 0], DARK, [51, 0, 0], DARK, FULL]);
    let (remark, light, _) = ask_for(&mut rig, "1");
    assert_eq!(
        (&*remark, light),
        ("1 means 1%; use on for full light", [3; 3])
    );
}
