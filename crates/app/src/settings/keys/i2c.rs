//! The keys that only apply to a panel on I2C.

use alloc::format;
use alloc::string::String;

use barelcd::bus::LedChip;
use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::names::strip_prefix;

use super::value::{is_none_keyword, join_or_default};
use crate::settings::hardware::I2cChip;
use crate::settings::model::Settings;
use crate::settings::presets::LED_CHIPS;
use crate::settings::wiring::Connection;

const MIN_KHZ: u32 = 25;

/// Parses an address. It is hexadecimal even without 0x, as i2cdetect prints it.
fn parse_address(value: &str) -> Option<u8> {
    u8::from_str_radix(strip_prefix(value, "0x").unwrap_or(value), 16).ok()
}

pub(super) fn set_address(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let Connection::I2c { address } = &mut settings.hardware.wiring.connection else {
        return Err(cause!("it needs lcd.wiring=i2c"));
    };
    *address = Some(match parse_address(value) {
        // I2C reserves all other addresses.
        Some(number @ 0x08..=0x77) => number,
        // Datasheets often give the first byte on the wire: the address, then the write bit.
        Some(byte @ 0x78..=0xEE) if byte % 2 == 0 => {
            let address_7bit = byte / 2;
            return Err(cause!(
                "use the 7-bit address, from 0x08 to 0x77; try 0x{address_7bit:02X}"
            ));
        }
        _ => {
            return Err(cause!(
                "use a hexadecimal address from 0x08 to 0x77, such as 0x27"
            ));
        }
    });
    Ok(())
}

pub(super) fn format_address(settings: &Settings) -> Option<String> {
    let addresses = settings.hardware.addresses();
    let addresses = addresses.iter().map(|address| format!("0x{address:02X}"));
    addresses.reduce(|first, second| first + " or " + &second)
}

pub(super) fn set_khz(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let Some(device) = settings.i2c() else {
        return Err(cause!("it needs a wiring on I2C"));
    };
    let max_khz = device.chip.max_hertz() / 1000;
    settings.hardware.i2c.hertz = match value.parse::<u32>() {
        Ok(khz) if (MIN_KHZ..=max_khz).contains(&khz) => 1000 * khz,
        _ => return Err(cause!("use {MIN_KHZ} to {max_khz}, this chip's limit")),
    };
    Ok(())
}

pub(super) fn set_rgb(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    if settings.hardware.led_chips().is_none() {
        return Err(cause!("it needs a module such as lcd.wiring=grove"));
    }
    let matches_address = |chip: &&LedChip| Some(chip.address()) == parse_address(value);
    settings.hardware.i2c.chip = I2cChip::BuiltIn(match LED_CHIPS.iter().find(matches_address) {
        Some(chip) => core::slice::from_ref(chip),
        None if is_none_keyword(value) => &[],
        None => {
            let known = format_led_chips(LED_CHIPS);
            return Err(cause!(
                "use none, or the backlight chip's address: one of {known}"
            ));
        }
    });
    Ok(())
}

pub(super) fn format_led_chips(chips: &[LedChip]) -> String {
    join_or_default(
        "none",
        chips.iter().map(|chip| format!("0x{:02X}", chip.address())),
    )
}
