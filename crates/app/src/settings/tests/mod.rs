//! Tests of the syntax, and of wrong values.

mod compat;
mod mqtt;
mod presets;
mod typos;
mod wires;

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use super::*;

fn clean(line: &str) -> Settings {
    let (settings, problems) = Settings::parse(line.as_bytes());
    assert_eq!(problems, [], "{line}");
    settings
}

fn value(settings: &Settings, key: &str) -> String {
    settings.value(key).unwrap()
}

fn problems(line: &str) -> (Settings, Vec<String>) {
    let (settings, problems) = Settings::parse(line.as_bytes());
    (settings, problems.iter().map(ToString::to_string).collect())
}

#[test]
fn presets_have_their_pins() {
    let keys = ["size", "rs", "e", "data", "buttons"];
    assert_eq!(
        keys.map(|key| value(&clean(""), key)),
        ["16x2", "6", "5", "25,24,23,22", "none"]
    );
    let mypishop = clean("lcd.wiring=mypishop");
    assert_eq!(
        keys.map(|key| value(&mypishop, key)),
        ["20x4", "7", "8", "17,18,27,22", "4,23,10,9"]
    );
}

#[test]
fn a_key_overrides_its_preset_in_any_order() {
    let settings = clean("lcd.rs=12 lcd.size=16x4 lcd.wiring=mypishop");
    assert_eq!(
        settings,
        clean("lcd.wiring=mypishop lcd.size=16x4 lcd.rs=12")
    );
    assert_eq!(
        ["rs", "e", "size"].map(|key| value(&settings, key)),
        ["12", "8", "16x4"]
    );
}

#[test]
fn settings_are_taken_as_people_type_them() {
    let plain = clean("lcd.size=20x4 lcd.rs=12 lcd.data=16,17,18,19");
    for line in [
        "\u{FEFF}LCD.SIZE=20X4\tLcd.Rs=GPIO12 lcd.data=gpio16,17,18,19\r\n",
        "lcd.size=20×4\u{A0}lcd.rs='12' lcd.data=\"16, 17, 18, 19\"\0",
        "\"lcd.size=20x4\" lcd.rs=“12” lcd.data=16, 17, 18, 19 quiet",
        "root=\"a b lcd.size = 20x4 lcd.rs= 12 lcd.data =16,17,18,19 xlcd.rs=1 lcd=1",
        "lcd.size=40x4 lcd.size=20x4 lcd.rs=12 lcd.data=16,17,18,19",
    ] {
        assert_eq!(clean(line), plain, "{line}");
    }
}

#[test]
fn text_keeps_its_case_spaces_and_apostrophes() {
    for (line, text) in [
        ("lcd.text=\"Hello, World\" quiet", "Hello, World"),
        ("lcd.text=Hello, quiet", "Hello,"),
        (r"lcd.text=Hello\sWorld\\s", r"Hello World\\s"),
        ("lcd.text='it's 30°C'", "it's 30°C"),
        ("lcd.text=it's", "it's"),
        ("lcd.text=\" lcd.rs=99 \"", " lcd.rs=99 "),
        ("lcd.text=a=b", "a=b"),
        ("lcd.text= lcd.rom=a02", ""),
    ] {
        assert_eq!(clean(line).text.as_deref(), Some(text), "{line}");
    }
}

#[test]
fn text_in_a_code_page_is_kept_and_reported() {
    let (settings, problems) = Settings::parse(b"lcd.text=21\xB0C");
    assert_eq!(settings.text.as_deref(), Some("21\u{FFFD}C"));
    assert_eq!(
        problems[0].to_string(),
        "lcd.text=21\u{FFFD}C: save cmdline.txt as UTF-8"
    );
}

#[test]
fn a_wrong_word_is_named_and_changes_nothing() {
    for (line, message) in [
        (
            "lcd.timing=quick",
            "lcd.timing=quick: use safe, fast or slow",
        ),
        ("lcd.sise=20x4", "lcd.sise=20x4: no such key; try lcd.size"),
        ("lcd.ADDR=27", "lcd.ADDR=27: no such key; try lcd.address"),
        ("lcd.zoom=4", "lcd.zoom=4: no such key; use wiring, size, "),
        ("lcd.size=41x2", "lcd.size=41x2: use COLUMNSxROWS"),
        ("lcd.size", "lcd.size: use COLUMNSxROWS"),
        ("lcd.text=\"a b", "lcd.text=\"a: close the quote"),
        (
            "lcd.address=0x3f",
            "lcd.address=0x3f: it needs lcd.wiring=i2c",
        ),
        ("lcd.e2=12", "lcd.e2=12: only a panel with two controllers"),
        ("lcd.backlight=on", "lcd.backlight=on: use one GPIO number"),
        (
            "lcd.demo=charset,batery",
            "lcd.demo=charset,batery: use all, off, or a list of charset,",
        ),
        ("lcd.baud=0", "lcd.baud=0: use a rate"),
    ] {
        let (settings, problems) = problems(line);
        assert!(
            problems.len() == 1 && problems[0].starts_with(message),
            "{problems:?}"
        );
        assert_eq!(settings, clean(""), "{line}");
    }
}

#[test]
fn a_misspelt_wiring_is_reported_and_keeps_to_its_own_pins() {
    for (line, meant) in [
        ("lcd.wiring=mypishp", "lcd.wiring=mypishop"),
        ("lcd.wirng=MyPiShop", "lcd.wiring=mypishop"),
        (
            "lcd.wiring=pixie lcd.swap=on",
            "lcd.wiring=pixi lcd.swap=on",
        ),
        ("lcd.wiring=\"i2c", "lcd.wiring=i2c"),
        ("lcd.wiring=i2c lcd.wiring=pixy", "lcd.wiring=i2c"),
        ("lcd.wiring=parallel", ""),
        ("lcd.bus=pixi", ""),
    ] {
        let (settings, problems) = problems(line);
        assert_eq!((settings, problems.len()), (clean(meant), 1), "{line}");
    }
}

#[test]
fn impossible_wiring_names_its_keys() {
    for (line, message) in [
        ("lcd.rs=5", "lcd.e: GPIO5 is also used by lcd.rs"),
        ("lcd.e=14", "lcd.e: GPIO14 belongs to the UART"),
        (
            "lcd.buttons=28",
            "lcd.buttons: there is no GPIO28; use 0 to 27",
        ),
        ("lcd.rs=six", "lcd.rs=six: use a GPIO number from 0 to 27"),
        ("lcd.data=1,2,3,3", "lcd.data: GPIO3 is listed twice"),
        ("lcd.data=1,2,3", "lcd.data=1,2,3: list 4 or 8"),
        (
            "lcd.wiring=i2c lcd.backlight=GPIO3",
            "lcd.backlight: GPIO3 is also used by lcd.wiring",
        ),
    ] {
        let (settings, problems) = problems(line);
        assert!(
            problems.len() == 1 && problems[0].starts_with(message),
            "{problems:?}"
        );
        assert_eq!(settings.wiring(), None, "{line}");
    }
}

#[test]
fn only_direct_wiring_has_a_second_e() {
    assert_eq!(value(&clean("lcd.size=40x4"), "e2"), "13");
    assert_eq!(value(&clean("lcd.e2=12 lcd.size=40x4"), "e2"), "12");
    assert!(problems("lcd.wiring=i2c lcd.size=40x4").1[0].contains("this bus has one E"));
}

#[test]
fn settings_with_different_values_are_unequal() {
    for word in
        "wiring=i2c size=8x1 rs=4 heal=full heal=off baud=300 hdmi=off text= name=a".split(' ')
    {
        assert_ne!(clean(&["lcd.", word].concat()), clean(""), "{word}");
    }
}
