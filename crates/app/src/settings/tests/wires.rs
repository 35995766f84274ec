//! Tests of the list of wires.

use alloc::format;
use alloc::string::String;

use super::*;

/// Each wire to a GPIO, as panel pin, signal, GPIO and header pin.
fn table(line: &str) -> String {
    let wires = Settings::parse(line.as_bytes()).0.wires();
    let rows = wires.iter().filter_map(|wire| {
        let Source::Gpio(gpio) = wire.source else {
            return None;
        };
        let pin = wire
            .panel_pin
            .map_or(String::new(), |pin| format!("{pin} "));
        Some(format!(
            "{pin}{} {gpio} {}",
            wire.signal,
            wire.source.header_pin()?
        ))
    });
    rows.collect::<Vec<_>>().join(", ")
}

#[test]
fn each_wiring_lists_its_wires() {
    for (line, wires) in [
        (
            "",
            "4 RS 6 31, 6 E 5 29, 11 DB4 25 22, 12 DB5 24 18, 13 DB6 23 16, 14 DB7 22 15",
        ),
        (
            "lcd.size=40x4",
            "RS 6 31, E 5 29, E2 13 33, DB4 25 22, DB5 24 18, DB6 23 16, DB7 22 15",
        ),
        (
            "lcd.wiring=i2c lcd.buttons=12,16",
            "SDA 2 3, SCL 3 5, next 12 32, previous 16 36",
        ),
        (
            "lcd.wiring=pixi",
            "CE0 8 24, MISO 9 21, MOSI 10 19, SCLK 11 23",
        ),
        ("lcd.rs=14", ""),
    ] {
        assert_eq!(table(line), wires);
    }
    let wide = table("lcd.data=12,16,20,21,25,24,23,22 lcd.backlight=17,27,18");
    assert!(
        wide.contains("6 E 5 29, 7 DB0 12 32, 8 DB1 16 36"),
        "{wide}"
    );
    assert!(
        wide.ends_with("14 DB7 22 15, 16 red 17 11, 17 green 27 13, 18 blue 18 12"),
        "{wide}"
    );
}

#[test]
fn no_gpio_meets_5_v() {
    let of = |line: &str, signal| {
        let wires = Settings::parse(line.as_bytes()).0.wires();
        let wire = wires.iter().find(|wire| wire.signal == signal).unwrap();
        (wire.source, wire.part)
    };
    assert_eq!(of("lcd.backlight=18", "K").1, Some(Part::Transistor));
    assert_eq!(of("lcd.backlight=18,low", "A").0, Source::ThreeVolts);
    assert_eq!(of("lcd.wiring=grove", "SDA").1, Some(Part::LevelShifter));
    assert_eq!(of("lcd.wiring=st7032", "VCC").0, Source::ThreeVolts);
}

#[test]
fn a_signal_has_one_colour_in_every_wiring_and_an_led_has_its_own() {
    let wires = |line: &str| Settings::parse(line.as_bytes()).0.wires();
    let crowded = wires("lcd.data=12,16,20,21,25,24,23,22 lcd.backlight=17,27,18 lcd.rw=4");
    let colour = |kind| {
        crowded
            .iter()
            .find(|wire| wire.kind == kind)
            .unwrap()
            .colour
    };
    for wire in wires("lcd.backlight=17,27,18")
        .iter()
        .filter(|wire| wire.kind != Signal::Rw)
    {
        assert_eq!(wire.colour, colour(wire.kind), "{}", wire.signal);
    }
    for (channel, kind) in [(1, Signal::Red), (2, Signal::Green), (3, Signal::Blue)] {
        let bytes = colour(kind).to_be_bytes();
        assert_eq!(bytes.iter().max(), Some(&bytes[channel]));
    }
}
