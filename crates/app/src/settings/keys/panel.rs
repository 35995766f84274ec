//! The keys for the panel and for what it shows.

use alloc::string::{String, ToString};
use alloc::vec::Vec;

use barelcd::{Charset, Family, Geometry, Module, Timing};
use barelcd_protocol::message::{Cause, cause};
use barelcd_protocol::names::{Names, one_of, strip_prefix};

use super::value::is_none_keyword;
use crate::settings::compat::generic_family;
use crate::settings::hardware::I2cDevice;
use crate::settings::model::Settings;
use crate::settings::presets::PRESETS;
use crate::settings::wiring::Connection;

/// The default second E: header pin 33, next to the breadboard's RS and E.
const DEFAULT_E2: u8 = 13;
const MAX_IDLE_MINUTES: u16 = 24 * 60;

pub(super) const TIMINGS: Names<Timing> = Names(&[
    ("safe", Timing::Safe),
    ("fast", Timing::Fast),
    ("slow", Timing::Slow),
]);
/// Whether to repair, and whether fully on every controller.
const REPAIR_MODES: Names<(bool, bool)> = Names(&[
    ("on", (true, false)),
    ("off", (false, false)),
    ("full", (true, true)),
]);
/// What is printed on a panel's chip or in its datasheet, without the revision letter.
const CHIPS: &[(Family, &str)] = &[
    (
        Family::HD44780,
        "hd44780 ks0066 s6a0069 splc780 st7066 aip31066 nt3881 sed1278",
    ),
    (Family::WS0010, "ws0010 rs0010"),
    (Family::VFD, "cu-u"),
    (Family::AIP31068, "aip31068"),
    (Family::ST7032, "st7032"),
    (Family::US2066, "us2066 ssd1311"),
];

pub(super) fn set_size(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let geometry = parse_size(value).ok_or_else(|| {
        cause!("use COLUMNSxROWS up to 80x1, 40x2 or 40x4, such as 20x4, or 16x1-linear")
    })?;
    let e2 = geometry.has_two_controllers().then_some(DEFAULT_E2);
    match &mut settings.hardware.wiring.connection {
        Connection::Parallel(pins) => pins.e2 = e2,
        _ if e2.is_some() => return Err(cause!("this bus has one E, so use at most 20x4 or 40x2")),
        _ => {}
    }
    settings.hardware.module.geometry = geometry;
    Ok(())
}

pub fn parse_size(value: &str) -> Option<Geometry> {
    let parts: Vec<&str> = value
        .split(['x', 'X', '×', '*', '-'])
        .map(str::trim_ascii)
        .collect();
    let (columns, rows) = (parts.first()?.parse().ok()?, parts.get(1)?.parse().ok()?);
    match parts[2..] {
        [] => Geometry::new(columns, rows),
        [kind] if rows == 1 && kind.eq_ignore_ascii_case("linear") => Geometry::linear(columns),
        _ => None,
    }
}

pub(super) fn set_controller(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    // A longer suffix names a ROM, which would be silently ignored.
    let is_revision = |suffix: &str| {
        matches!(
            suffix.as_bytes(),
            [] | [b'A'..=b'Z' | b'a'..=b'z'] | [b'A'..=b'Z' | b'a'..=b'z', b'0'..=b'9']
        )
    };
    let is_named = |name: &str| strip_prefix(value, name).is_some_and(is_revision);
    let family = match CHIPS
        .iter()
        .find(|(_, names)| names.split(' ').any(is_named))
    {
        Some(&(family, _)) => family,
        None => by_name(
            &[Family::HD44780, Family::VFD, Family::WS0010],
            Family::name,
            value,
        )?,
    };
    let hardware = &mut settings.hardware;
    let current = hardware.module.family;
    if family == current {
        return Ok(());
    }
    let product = (PRESETS.0.iter())
        .find(|(_, preset)| preset.family == family && preset.hardware().led_chips().is_some());
    if let Some((name, product)) = product {
        // `lcd.wiring=i2c` only says that the panel is on I2C, so a controller with its own I2C
        // port may replace the backpack.
        if hardware.i2c_device() != Some(I2cDevice::COMMON) {
            return Err(cause!("it needs lcd.wiring={name}"));
        }
        hardware.i2c = product.hardware().i2c;
    } else if hardware.led_chips().is_some() {
        return match family == generic_family(hardware.module) {
            true => Ok(()),
            false => Err(cause!("this wiring's controller is the {}", current.name())),
        };
    }
    let has_sequential_segments = hardware.module.has_sequential_segments;
    hardware.module = Module::new(hardware.module.geometry, family);
    hardware.module.has_sequential_segments = has_sequential_segments;
    Ok(())
}

pub(super) fn set_rom(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let (module, named) = (
        &mut settings.hardware.module,
        by_name(Charset::ALL, Charset::name, value)?,
    );
    // A controller can have its own variant of a ROM, under the same name.
    let own = Module::new(module.geometry, module.family).charset;
    module.charset = if own == named { own } else { named };
    Ok(())
}

fn by_name<T: Copy>(all: &[T], name: fn(T) -> &'static str, value: &str) -> Result<T, Cause> {
    let mut items = all.iter().copied();
    let named = items.find(|&item| name(item).eq_ignore_ascii_case(value));
    named.ok_or_else(|| one_of("use", all.len(), &|index| name(all[index])))
}

pub(super) fn set_contrast(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let module = &mut settings.hardware.module;
    if !module.family.has_contrast() {
        return Err(cause!(
            "it needs lcd.wiring=st7032 or us2066; other panels have a trimmer"
        ));
    }
    module.contrast = match value.trim_end_matches('%').parse() {
        Ok(percent @ ..=100) => percent,
        _ => return Err(cause!("use a percentage from 0 to 100")),
    };
    Ok(())
}

pub(super) fn format_contrast(settings: &Settings) -> Option<String> {
    let module = settings.module();
    (module.family.has_contrast()).then(|| module.contrast.to_string())
}

pub(super) fn set_idle(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    let minutes = if is_none_keyword(value) {
        Ok(0)
    } else {
        value.parse()
    };
    settings.options.idle_minutes = match minutes {
        Ok(1..) if settings.backlight_features().is_none() => {
            return Err(cause!(
                "it needs a backlight that can be switched; set lcd.backlight"
            ));
        }
        Ok(minutes @ ..=MAX_IDLE_MINUTES) => minutes,
        _ => return Err(cause!("use 1 to {MAX_IDLE_MINUTES} minutes, or off")),
    };
    Ok(())
}

pub(super) fn format_idle(settings: &Settings) -> Option<String> {
    settings.backlight_features()?;
    Some(match settings.options.idle_minutes {
        0 => "off".into(),
        minutes => minutes.to_string(),
    })
}

pub(super) fn set_repair(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    (settings.heal, settings.options.repairs_fully) = REPAIR_MODES.parse(value)?;
    Ok(())
}

pub(super) fn format_repair(settings: &Settings) -> Option<String> {
    let is_full = settings.heal && settings.options.repairs_fully;
    Some(REPAIR_MODES.name((settings.heal, is_full)).into())
}

/// Text that is not UTF-8 is reported but kept, since most of it will still be readable.
pub(super) fn set_text(settings: &mut Settings, value: &str) -> Result<(), Cause> {
    settings.text = Some(unescape_spaces(value));
    match value.contains(char::REPLACEMENT_CHARACTER) {
        true => Err(cause!("save cmdline.txt as UTF-8")),
        false => Ok(()),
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
