//! The table of keys: how each is read, and how it is shown again.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{Display, Write};

use barelcd::{Controller, Geometry, Rom, Timing};

use super::wiring::LAST_GPIO;
use super::{Connection, Demo, ParallelPins, Pins, Preset, Protocol, Settings, Wiring};
use crate::message::{Cause, Quoted, cause};
use crate::names::{Names, ON_OFF, strip_prefix};

pub(super) struct Key {
    pub name: &'static str,
    /// Whether a wrong value leaves it unknown which pins are safe to drive.
    pub places_panel: bool,
    /// Applies a value, or says what would be right.
    pub read: fn(&mut Settings, &str) -> Result<(), Cause>,
    /// The value in force, if the key applies to this wiring.
    pub show: fn(&Settings) -> Option<String>,
}

pub(super) const PRESETS: Names<Preset> = Names(&[
    ("breadboard", Preset::Breadboard),
    ("mypishop", Preset::MyPiShop),
    ("pixi", Preset::Pixi),
    ("i2c", Preset::I2c),
]);
pub(crate) const CONTROLLERS: Names<Controller> = Names(&[
    ("hd44780", Controller::Hd44780),
    ("vfd", Controller::Vfd),
    ("oled", Controller::Oled),
]);
pub(crate) const ROMS: Names<Rom> = Names(&[("a00", Rom::A00), ("a02", Rom::A02)]);
const TIMINGS: Names<Timing> = Names(&[
    ("safe", Timing::Safe),
    ("fast", Timing::Fast),
    ("slow", Timing::Slow),
]);
const PROTOCOLS: Names<Protocol> = Names(&[
    ("auto", Protocol::Auto),
    ("console", Protocol::Console),
    ("matrix-orbital", Protocol::MatrixOrbital),
]);

/// Keys apply in this order, whatever their order in the file, so that each overrides its preset.
pub(super) const KEYS: &[Key] = &[
    Key {
        name: "wiring",
        places_panel: false,
        read: |settings, value| {
            PRESETS
                .parse(value)
                .map(|preset| *settings = Settings::of(preset))
        },
        show: |settings| Some(PRESETS.name(settings.preset).into()),
    },
    Key {
        name: "size",
        places_panel: false,
        read: read_size,
        show: |settings| Some(settings.panel.geometry.to_string()),
    },
    Key {
        name: "rs",
        places_panel: true,
        read: |settings, value| {
            parallel(settings).and_then(|pins| pin(value).map(|pin| pins.rs = pin))
        },
        show: |settings| Some(shown_parallel(settings)?.rs.to_string()),
    },
    Key {
        name: "e",
        places_panel: true,
        read: |settings, value| {
            parallel(settings).and_then(|pins| pin(value).map(|pin| pins.e = pin))
        },
        show: |settings| Some(shown_parallel(settings)?.e.to_string()),
    },
    Key {
        name: "e2",
        places_panel: true,
        read: |settings, value| {
            let e2 = parallel(settings)?.e2.as_mut();
            *e2.ok_or_else(|| {
                cause!("only a panel with two controllers, such as lcd.size=40x4, has it")
            })? = pin(value)?;
            Ok(())
        },
        show: |settings| Some(shown_parallel(settings)?.e2?.to_string()),
    },
    Key {
        name: "data",
        places_panel: true,
        read: |settings, value| {
            let advice = "list 4 or 8 GPIO numbers, lowest bit first, such as 25,24,23,22";
            parallel(settings)?.data = pin_list(items(value), &[4, 8], advice)?;
            Ok(())
        },
        show: |settings| Some(show_pins(&shown_parallel(settings)?.data)),
    },
    Key {
        name: "backlight",
        places_panel: false,
        read: read_backlight,
        show: |settings| {
            let Wiring {
                backlight,
                backlight_is_active_low,
                ..
            } = &settings.wiring;
            Some(show_pins(backlight) + if *backlight_is_active_low { ",low" } else { "" })
        },
    },
    Key {
        name: "buttons",
        places_panel: false,
        read: |settings, value| {
            let advice = "list up to 4 GPIO numbers, or none";
            settings.wiring.buttons = pin_list(items(value), &[0, 1, 2, 3, 4], advice)?;
            Ok(())
        },
        show: |settings| Some(show_pins(&settings.wiring.buttons)),
    },
    Key {
        name: "controller",
        places_panel: false,
        read: |settings, value| {
            CONTROLLERS
                .parse(value)
                .map(|chip| settings.panel.controller = chip)
        },
        show: |settings| Some(CONTROLLERS.name(settings.panel.controller).into()),
    },
    Key {
        name: "rom",
        places_panel: false,
        read: |settings, value| ROMS.parse(value).map(|rom| settings.panel.rom = rom),
        show: |settings| Some(ROMS.name(settings.panel.rom).into()),
    },
    Key {
        name: "timing",
        places_panel: false,
        read: |settings, value| {
            TIMINGS
                .parse(value)
                .map(|timing| settings.panel.timing = timing)
        },
        show: |settings| Some(TIMINGS.name(settings.panel.timing).into()),
    },
    Key {
        name: "address",
        places_panel: false,
        read: read_address,
        show: |settings| match settings.wiring.connection {
            Connection::I2c {
                address: Some(address),
            } => Some(format!("0x{address:02X}")),
            Connection::I2c { address: None } => Some("0x27 or 0x3F".into()),
            _ => None,
        },
    },
    Key {
        name: "swap",
        places_panel: false,
        read: |settings, value| match &mut settings.wiring.connection {
            Connection::Pixi { swap } => ON_OFF.parse(value).map(|on| *swap = on),
            _ => Err(cause!("it needs lcd.wiring=pixi")),
        },
        show: |settings| match settings.wiring.connection {
            Connection::Pixi { swap } => Some(ON_OFF.name(swap).into()),
            _ => None,
        },
    },
    Key {
        name: "baud",
        places_panel: false,
        read: |settings, value| {
            let baud = value
                .parse()
                .ok()
                .filter(|baud| (300..=921_600).contains(baud));
            settings.baud =
                baud.ok_or_else(|| cause!("use a rate from 300 to 921600, such as 115200"))?;
            Ok(())
        },
        show: |settings| Some(settings.baud.to_string()),
    },
    Key {
        name: "protocol",
        places_panel: false,
        read: |settings, value| {
            PROTOCOLS
                .parse(value)
                .map(|protocol| settings.protocol = protocol)
        },
        show: |settings| Some(PROTOCOLS.name(settings.protocol).into()),
    },
    Key {
        name: "heal",
        places_panel: false,
        read: |settings, value| ON_OFF.parse(value).map(|on| settings.heal = on),
        show: |settings| Some(ON_OFF.name(settings.heal).into()),
    },
    Key {
        name: "demo",
        places_panel: false,
        read: |settings, value| Demo::parse_list(value).map(|demos| settings.demos = demos),
        show: |settings| Some(list(settings.demos.iter().map(|demo| demo.name()), "off")),
    },
    Key {
        name: "text",
        places_panel: false,
        read: |settings, value| {
            settings.text = Some(unescape_spaces(value));
            // The text is kept, since most of it will still read right.
            if value
                .chars()
                .any(|character| character == char::REPLACEMENT_CHARACTER)
            {
                return Err(cause!("save cmdline.txt as UTF-8"));
            }
            Ok(())
        },
        show: |settings| {
            settings
                .text
                .as_deref()
                .map(|text| Quoted(text).to_string())
        },
    },
];

/// The second E of both direct presets: header pin 33, next to the breadboard's RS and E.
const PRESET_E2: u8 = 13;

fn read_size(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let geometry = size(value).ok_or_else(|| {
        cause!("use COLUMNSxROWS up to 80x1, 40x2 or 40x4, such as 20x4, or 16x1-linear")
    })?;
    let e2 = geometry.has_two_controllers().then_some(PRESET_E2);
    match parallel(settings) {
        Ok(pins) => pins.e2 = e2,
        Err(_) if e2.is_some() => {
            return Err(cause!("this bus has one E, so use at most 20x4 or 40x2"));
        }
        Err(_) => {}
    }
    settings.panel.geometry = geometry;
    Ok(())
}

fn size(value: &str) -> Option<Geometry> {
    let mut parts = value
        .split(['x', 'X', '×', '*', '-'].as_slice())
        .map(str::trim_ascii);
    match (
        parts.next()?.parse().ok()?,
        parts.next()?.parse().ok()?,
        parts.next(),
        parts.next(),
    ) {
        (columns, rows, None, _) => Geometry::new(columns, rows),
        (columns, 1, Some(kind), None) if kind.eq_ignore_ascii_case("linear") => {
            Geometry::linear(columns)
        }
        _ => None,
    }
}

/// Turns each `\s` into a space, and leaves the console's own escapes, `\\s` among them.
fn unescape_spaces(value: &str) -> String {
    let (mut text, mut is_escaped) = (String::new(), false);
    for character in value.chars() {
        let is_space = is_escaped && character == 's';
        if is_space {
            text.pop();
        }
        text.push(if is_space { ' ' } else { character });
        is_escaped = character == '\\' && !is_escaped;
    }
    text
}

fn read_backlight(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let is_low = |item: &str| item.eq_ignore_ascii_case("low");
    let is_level = |item: &str| is_low(item) || item.eq_ignore_ascii_case("high");
    let advice = "use one GPIO number, or three for red, green and blue; add ,low if active low";
    settings.wiring.backlight = pin_list(
        items(value).filter(|item| !is_level(item)),
        &[0, 1, 3],
        advice,
    )?;
    settings.wiring.backlight_is_active_low = items(value).any(is_low);
    Ok(())
}

fn read_address(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let Connection::I2c { address } = &mut settings.wiring.connection else {
        return Err(cause!("it needs lcd.wiring=i2c"));
    };
    // Hexadecimal even without 0x, as i2cdetect prints it. I2C reserves the addresses outside.
    let digits = strip_prefix(value, "0x").unwrap_or(value);
    let number = u8::from_str_radix(digits, 16)
        .ok()
        .filter(|number| (0x08..=0x77).contains(number));
    *address = Some(
        number
            .ok_or_else(|| cause!("use a hexadecimal address from 0x08 to 0x77, such as 0x27"))?,
    );
    Ok(())
}

fn parallel(settings: &mut Settings) -> Result<&mut ParallelPins, Cause> {
    match &mut settings.wiring.connection {
        Connection::Parallel(pins) => Ok(pins),
        _ => Err(cause!("it needs lcd.wiring=breadboard or mypishop")),
    }
}

fn shown_parallel(settings: &Settings) -> Option<&ParallelPins> {
    match &settings.wiring.connection {
        Connection::Parallel(pins) => Some(pins),
        _ => None,
    }
}

pub(super) fn items(list: &str) -> impl Iterator<Item = &str> {
    list.split([',', ';', ' ', '\t'].as_slice())
        .filter(|item| !item.is_empty())
}

/// A pin's number. Whether the pin exists is checked with the rest of the wiring.
fn pin(value: &str) -> Result<u8, Cause> {
    let digits = strip_prefix(value, "gpio")
        .or_else(|| strip_prefix(value, "bcm"))
        .unwrap_or(value);
    digits
        .trim_ascii()
        .parse()
        .map_err(|_| cause!("use a GPIO number from 0 to {LAST_GPIO}"))
}

fn pin_list<'a>(
    items: impl Iterator<Item = &'a str>,
    counts: &[usize],
    advice: &str,
) -> Result<Pins, Cause> {
    let is_none =
        |item: &str| item.eq_ignore_ascii_case("none") || item.eq_ignore_ascii_case("off");
    let pins: Option<Vec<u8>> = items
        .filter(|item| !is_none(item))
        .map(|item| pin(item).ok())
        .collect();
    pins.filter(|pins| counts.contains(&pins.len()))
        .map(Pins::from_iter)
        .ok_or_else(|| cause!("{advice}"))
}

fn show_pins(pins: &[u8]) -> String {
    list(pins, "none")
}

fn list(items: impl IntoIterator<Item = impl Display>, if_empty: &str) -> String {
    let mut list = String::new();
    for item in items {
        write!(list, "{}{item}", if list.is_empty() { "" } else { "," }).ok();
    }
    if list.is_empty() {
        if_empty.into()
    } else {
        list
    }
}
