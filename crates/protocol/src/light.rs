//! The backlight: the argument of `backlight`, and its line in `status`.

use alloc::format;
use alloc::string::String;
use core::fmt;

use barelcd::{Colour, Rgb};

use crate::names::Names;
use crate::number::scaled_percentage;
use crate::vocabulary::COLOURS;
use crate::{Cause, cause};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Light {
    /// These LEDs, fully lit.
    Named(Colour),
    /// The same hue, with its brightest LED at this level out of 255.
    Level(u8),
    Mixed(Rgb),
}

impl Light {
    /// The `#` may be left out, since a shell takes it for a comment.
    pub fn parse(word: &str) -> Result<Self, Cause> {
        let mixed = read_hex_colour(word).map(Self::Mixed);
        match mixed.or_else(|| scaled_percentage(word).map(Self::Level)) {
            Some(light) => Ok(light),
            None => COLOURS
                .parse(word)
                .map(Self::Named)
                .map_err(|names| cause!("{names}, or 0% to 100%, or #RRGGBB")),
        }
    }
}

/// The argument of `backlight`.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LightChange {
    Set(Light),
    /// A bare `1`, which is 1 %, though its sender may have meant on.
    BareOne,
    /// On, with the last colour and level.
    Restore,
    /// Off if it is lit, and otherwise [`Self::Restore`].
    Toggle,
}

impl LightChange {
    pub(crate) fn parse(word: &str) -> Result<Self, Cause> {
        const WORDS: Names<LightChange> = Names(&[
            ("restore", LightChange::Restore),
            ("toggle", LightChange::Toggle),
            ("true", LightChange::Set(Light::Named(Colour::WHITE))),
            ("false", LightChange::Set(Light::Named(Colour::OFF))),
            ("1", LightChange::BareOne),
        ]);
        let light = |_| Light::parse(word).map(Self::Set);
        WORDS
            .parse(word)
            .or_else(light)
            .map_err(|advice| cause!("{advice}, or restore or toggle"))
    }
}

/// The backlight's present output, and what its hardware can do.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BacklightStatus {
    pub light: Rgb,
    pub has_colours: bool,
    pub dims: bool,
}

/// By whether it has colours, and whether it dims.
const CAPABILITIES: Names<(bool, bool)> = Names(&[
    ("switches", (false, false)),
    ("dims", (false, true)),
    ("colours", (true, false)),
    ("mixes", (true, true)),
]);

impl BacklightStatus {
    /// The light, in the shortest form that `backlight` accepts.
    pub fn value(&self) -> String {
        match self.light.colour() {
            colour if self.light == Rgb::FULL.within(colour) => COLOURS.name(colour).into(),
            _ if self.has_colours => hex_colour(self.light),
            _ => self.percentage(),
        }
    }

    /// What the hardware can do: `switches`, `dims`, `colours` or `mixes`.
    pub fn capability(&self) -> &'static str {
        CAPABILITIES.name((self.has_colours, self.dims))
    }

    /// The level of a single-colour backlight that is on, such as `40%`.
    pub fn percentage(&self) -> String {
        format!(
            "{}%",
            ((u16::from(self.light.red) * 100 + 127) / 255).max(1)
        )
    }

    /// The reverse of `Display`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let (value, capability) = text.split_once(", ")?;
        let (has_colours, dims) = CAPABILITIES.parse(capability).unwrap_or_default();
        let light = match Light::parse(value).ok()? {
            Light::Named(colour) => Rgb::FULL.within(colour),
            Light::Level(level) => Rgb::new(level, level, level),
            Light::Mixed(light) => light,
        };
        Some(Self {
            light,
            has_colours,
            dims,
        })
    }
}

impl fmt::Display for BacklightStatus {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, {}", self.value(), self.capability())
    }
}

/// `#RRGGBB`.
pub fn hex_colour(Rgb { red, green, blue }: Rgb) -> String {
    format!("#{red:02X}{green:02X}{blue:02X}")
}

pub(crate) fn read_hex_colour(word: &str) -> Option<Rgb> {
    let digits = word.strip_prefix('#').unwrap_or(word);
    (digits.len() == 6 && digits.bytes().all(|digit| digit.is_ascii_hexdigit())).then_some(())?;
    let [_, red, green, blue] = u32::from_str_radix(digits, 16).ok()?.to_be_bytes();
    Some(Rgb::new(red, green, blue))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_light_is_a_name_a_percentage_or_six_hex_digits() {
        for (word, light) in [
            ("Off", Light::Named(Colour::OFF)),
            ("0%", Light::Level(0)),
            ("0.01%", Light::Level(1)),
            ("50%", Light::Level(128)),
            ("100", Light::Level(255)),
            ("#ff8001", Light::Mixed(Rgb::new(255, 128, 1))),
            ("000050", Light::Mixed(Rgb::new(0, 0, 0x50))),
        ] {
            assert_eq!(Light::parse(word), Ok(light), "{word}");
        }
        for word in [
            "101%", "-1%", "%", "#50", "#F80", "#+F8000", "#FF80001", "é8000",
        ] {
            assert!(Light::parse(word).is_err(), "{word}");
        }
    }
}
