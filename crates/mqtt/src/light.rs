//! The backlight's state, as the `light` topic and Home Assistant need it.

use alloc::string::String;

use barelcd::Colour;
use barelcd_protocol::{BacklightStatus, hex_colour};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LightKind {
    OnOff,
    Dimmable,
    Rgb,
}

/// The kind of backlight, and its payload in the one format that suits that kind.
pub(crate) fn state(backlight: BacklightStatus) -> (LightKind, String) {
    let (kind, payload) = match (backlight.has_colours, backlight.dims) {
        (true, _) => (LightKind::Rgb, hex_colour(backlight.light)),
        (false, true) => (LightKind::Dimmable, backlight.percentage()),
        (false, false) => (LightKind::OnOff, "on".into()),
    };
    match backlight.light.colour() {
        Colour::OFF => (kind, "off".into()),
        _ => (kind, payload),
    }
}
