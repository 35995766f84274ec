//! The keys that assign pins: GPIO numbers or, on a backpack, the pins of its expander.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::bus::{BacklightPins, Pinout};
use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::names::strip_prefix;
use barelcd_protocol::vocabulary::items;

use super::value::{is_none_keyword, join_or_default};
use crate::settings::hardware::{Hardware, I2cChip, pins_with};
use crate::settings::header::{self, MAX_GPIO};
use crate::settings::model::Settings;
use crate::settings::wiring::{Connection, GpioList, I2C_SCL, I2C_SDA, Role};
use crate::settings::words::comma_list;

/// Sets the pins of RS, R/W, E, E2 or the data lines.
pub(super) fn set(settings: &mut Settings, role: Role, value: &str) -> Result<(), Cause> {
    let hardware = &mut settings.hardware;
    if hardware.pinout().is_some() && role != Role::E2 {
        return set_on_backpack(hardware, role, value);
    }
    let Connection::Parallel(pins) = &mut hardware.wiring.connection else {
        return Err(cause!("it needs lcd.wiring=breadboard or mypishop"));
    };
    match role {
        Role::Rs => pins.rs = parse_gpio(value)?,
        Role::E => pins.e = parse_gpio(value)?,
        Role::E2 => {
            let e2 = Some(parse_gpio(value)?);
            if pins.e2.is_none() {
                return Err(cause!(
                    "only a panel with two controllers, such as lcd.size=40x4, has it"
                ));
            }
            pins.e2 = e2;
        }
        Role::Data => {
            let advice = "list 4 or 8 GPIO numbers, lowest bit first, such as 25,24,23,22";
            pins.data = parse_gpios(items(value), &[4, 8], advice)?;
        }
        _ if is_none_keyword(value) => hardware.rw = None,
        _ => hardware.rw = Some(parse_gpio(value)?),
    }
    Ok(())
}

/// A pin that the preset used for R/W or the backlight is taken from them, so that a custom pinout
/// needs only the keys that its user knows.
fn set_on_backpack(hardware: &mut Hardware, role: Role, value: &str) -> Result<(), Cause> {
    let chip = hardware.i2c.chip;
    let pins: Option<Vec<u8>> = items(value)
        .map(|item| parse_expander_pin(chip, item))
        .collect();
    let pins = pins.unwrap_or_default();
    let Some(pinout) = hardware.i2c.chip.pinout_mut() else {
        return Ok(());
    };
    match (role, &pins[..]) {
        (Role::Rs, &[pin]) => pinout.rs = pin,
        (Role::E, &[pin]) => pinout.e = pin,
        (Role::Rw, &[pin]) => pinout.rw = Some(pin),
        (Role::Rw, _) if is_none_keyword(value) => pinout.rw = None,
        (Role::Data, &[db4, db5, db6, db7]) => pinout.data = [db4, db5, db6, db7],
        _ => {
            let (what, order) = match role {
                Role::Data => ("4 pins", ", DB4 first"),
                _ => ("pin", ""),
            };
            let max_pin = chip.max_pin();
            return Err(cause!(
                "it needs lcd.wiring=breadboard or mypishop, or a backpack's {what} from P0 to P{max_pin}{order}"
            ));
        }
    }
    pinout
        .rw
        .take_if(|rw| role != Role::Rw && pins.contains(rw));
    if (pinout.backlight.pins().iter()).any(|pin| pins.contains(pin)) {
        pinout.backlight = BacklightPins::None;
    }
    Ok(())
}

/// The pins that have `role`. The common backpack's are not shown.
pub(super) fn format(settings: &Settings, role: Role) -> Option<String> {
    let hardware = &settings.hardware;
    let mut list = comma_list(pins_with(role, &hardware.gpio_pins()));
    if list.is_empty() && hardware.pinout() != Some(Pinout::COMMON) {
        let pins = pins_with(role, &hardware.expander_pins());
        list = comma_list(pins.iter().map(|pin| format!("P{pin}")));
    }
    (!list.is_empty()).then_some(list)
}

/// Sets the GPIO of SDA or SCL.
pub(super) fn set_i2c_line(settings: &mut Settings, role: Role, value: &str) -> Result<(), Cause> {
    if settings.i2c().is_none() || settings.plugs_on() {
        return Err(cause!(
            "it needs a wiring on I2C that does not plug onto the header"
        ));
    }
    let device = &mut settings.hardware.i2c;
    let pin = if role == Role::Sda {
        &mut device.sda
    } else {
        &mut device.scl
    };
    parse_gpio(value).map(|gpio| *pin = gpio)
}

pub(super) fn set_backlight(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let is_low = |item: &str| item.eq_ignore_ascii_case("low");
    let is_level = |item: &str| is_low(item) || item.eq_ignore_ascii_case("high");
    let names = || items(value).filter(|item| !is_level(item));
    let is_active_low = items(value).any(is_low);
    let hardware = &mut settings.hardware;

    // On the common backpack a bare number is a GPIO, unless I2C itself uses that GPIO.
    let (chip, is_on_i2c) = (hardware.i2c.chip, hardware.i2c_device().is_some());
    let is_gpio = |name: &str| {
        chip == I2cChip::Pcf8574(Pinout::COMMON)
            && (name.parse()).is_ok_and(|gpio| ![I2C_SDA, I2C_SCL].contains(&gpio))
    };
    let expander_pins: Option<Vec<u8>> = names()
        .map(|name| parse_expander_pin(chip, name).filter(|_| is_on_i2c && !is_gpio(name)))
        .collect();
    let on_expander = match expander_pins.as_deref() {
        Some(&[pin]) => Some(BacklightPins::One(pin)),
        Some(&[red, green, blue]) => Some(BacklightPins::Rgb([red, green, blue])),
        _ => None,
    };
    if let Some((pins, pinout)) = on_expander.zip(hardware.i2c.chip.pinout_mut()) {
        (pinout.backlight, pinout.backlight_is_active_low) = (pins, is_active_low);
        return Ok(());
    }
    let advice = "use one GPIO number, or three for red, green and blue; add ,low if active low";
    hardware.wiring.backlight = parse_gpios(names(), &[0, 1, 3], advice)?;
    hardware.wiring.backlight_is_active_low = is_active_low;
    Ok(())
}

pub(super) fn format_backlight(settings: &Settings) -> Option<String> {
    let (wiring, pins) = (&settings.hardware.wiring, format(settings, Role::Backlight));
    let is_active_low = match settings.hardware.pinout() {
        Some(pinout) if pins.is_some() && wiring.backlight.is_empty() => {
            pinout.backlight_is_active_low
        }
        _ => wiring.backlight_is_active_low,
    };
    Some(join_or_default("none", pins) + if is_active_low { ",low" } else { "" })
}

pub(super) fn set_buttons(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let advice = "list up to 4 GPIO numbers, or none";
    settings.hardware.wiring.buttons = parse_gpios(items(value), &[0, 1, 2, 3, 4], advice)?;
    Ok(())
}

/// Parses a GPIO number. Whether it exists is checked later, with the rest of the wiring.
fn parse_gpio(value: &str) -> Result<u8, Cause> {
    let digits = strip_prefix(value, "gpio")
        .or_else(|| strip_prefix(value, "bcm"))
        .unwrap_or(value);
    digits.trim_ascii().parse().map_err(|_| {
        let position = ["pin", "board", "phys", "p1", "j8"]
            .iter()
            .find_map(|name| strip_prefix(value, name))
            .and_then(|number| number.trim_matches(['-', '_', ' ']).parse().ok());
        let hint = header::physical_pin_hint(position.as_slice()).unwrap_or_default();
        cause!("use a GPIO number from 0 to {MAX_GPIO}{hint}")
    })
}

/// Parses a list of GPIO numbers, whose length must be one of `counts`.
fn parse_gpios<'a>(
    items: impl Iterator<Item = &'a str>,
    counts: &[usize],
    advice: &str,
) -> Result<GpioList, Cause> {
    let pins: Option<Vec<u8>> = items
        .filter(|item| !is_none_keyword(item))
        .map(|item| parse_gpio(item).ok())
        .collect();
    pins.filter(|pins| counts.contains(&pins.len()))
        .map(GpioList::from_iter)
        .ok_or_else(|| cause!("{advice}"))
}

/// Parses `P3` or `3`, or an MCP23017's `A3` or `B3`.
fn parse_expander_pin(chip: I2cChip, name: &str) -> Option<u8> {
    let prefixes = ["gpa", "gpb", "gp", "p", "a", "b", ""];
    let (prefix, digits) =
        (prefixes.iter()).find_map(|prefix| Some((prefix, strip_prefix(name, prefix)?)))?;
    let first: u8 = if prefix.ends_with('b') { 8 } else { 0 };
    (first.checked_add(digits.parse().ok()?)).filter(|&pin| pin <= chip.max_pin())
}
