//! Colours, and the palette of each display technology.

use barelcd_sim::VisibleScreen;

use crate::Look;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rgb(pub u8, pub u8, pub u8);

impl Rgb {
    pub const BLACK: Self = Self(0, 0, 0);

    pub const fn hex(value: u32) -> Self {
        Self((value >> 16) as u8, (value >> 8) as u8, value as u8)
    }

    /// This colour moved `percent` of the way to `other`.
    pub fn towards(self, other: Self, percent: u32) -> Self {
        let mix = |from: u8, to: u8| {
            ((u32::from(from) * (100 - percent) + u32::from(to) * percent + 50) / 100) as u8
        };
        Self(
            mix(self.0, other.0),
            mix(self.1, other.1),
            mix(self.2, other.2),
        )
    }

    /// The nearest of xterm's colours 16 to 255. The first 16 are left out: themes redefine them.
    pub fn xterm_index(self) -> u8 {
        (16..=255)
            .min_by_key(|&index| self.distance(Self::xterm(index)))
            .unwrap_or(16)
    }

    fn xterm(index: u8) -> Self {
        const LEVELS: [u8; 6] = [0, 95, 135, 175, 215, 255];
        if index >= 232 {
            let grey = 8 + 10 * (index - 232);
            return Self(grey, grey, grey);
        }
        let cube = usize::from(index - 16);
        Self(LEVELS[cube / 36], LEVELS[cube / 6 % 6], LEVELS[cube % 6])
    }

    fn distance(self, other: Self) -> u32 {
        let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
        square(self.0, other.0) + square(self.1, other.1) + square(self.2, other.2)
    }
}

/// The colours of the screen.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Palette {
    pub background: Rgb,
    pub unlit: Rgb,
    pub lit: Rgb,
}

impl Palette {
    pub fn of(screen: &VisibleScreen, look: Look) -> Self {
        match look {
            Look::Lcd | Look::RgbLcd => {
                let background = backlit_background(screen, look);
                Self {
                    background,
                    unlit: background.towards(Rgb::BLACK, 8),
                    lit: background.towards(Rgb::hex(0x04_0C_10), 88),
                }
            }
            Look::Vfd => {
                let background = Rgb::hex(0x07_14_18);
                // Levels 0 to 3 are 100, 75, 50 and 25 % of the light, which the eye sees as
                // smaller steps.
                let strength = [100, 85, 68, 48][usize::from(screen.brightness & 3)];
                Self {
                    background,
                    unlit: Rgb::hex(0x13_28_2C),
                    lit: background.towards(Rgb::hex(0x70_FF_E6), strength),
                }
            }
            Look::Oled => Self {
                background: Rgb::hex(0x06_06_08),
                unlit: Rgb::hex(0x15_14_12),
                lit: Rgb::hex(0xFF_D8_3A),
            },
        }
    }
}

/// Interpolates between the colours of fully lit LEDs. Perceived brightness is about the square
/// root of a level.
fn backlit_background(screen: &VisibleScreen, look: Look) -> Rgb {
    let [red, green, blue] = screen
        .backlight_levels
        .map(|level| (u32::from(level) * 10_000 / 255).isqrt());
    if (red, green) == (green, blue) {
        return at_full_brightness([false; 3], look)
            .towards(at_full_brightness([true; 3], look), red);
    }
    let with_blue = |r, g| {
        at_full_brightness([r, g, false], look)
            .towards(at_full_brightness([r, g, true], look), blue)
    };
    let with_green = |r| with_blue(r, false).towards(with_blue(r, true), green);
    with_green(false).towards(with_green(true), red)
}

fn at_full_brightness([red, green, blue]: [bool; 3], look: Look) -> Rgb {
    Rgb::hex(match (red, green, blue) {
        (false, false, false) => 0x66_74_52,
        (true, true, true) if look == Look::Lcd => 0xAF_D7_2A,
        (true, true, true) => 0xE2_EA_F2,
        (true, false, false) => 0xFF_55_48,
        (false, true, false) => 0x50_E0_5C,
        (false, false, true) => 0x58_8C_FF,
        (true, true, false) => 0xF8_DC_3C,
        (false, true, true) => 0x54_E0_E8,
        (true, false, true) => 0xEE_6C_EC,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_dimmed_backlight_lies_between_the_colours_of_whole_leds() {
        let blank = VisibleScreen::blank(8, 1, barelcd_sim::Charset::A00);
        let background = |backlight_levels, look| {
            backlit_background(
                &VisibleScreen {
                    backlight_levels,
                    ..blank.clone()
                },
                look,
            )
        };
        assert_eq!(background([255; 3], Look::Lcd), Rgb(0xAF, 0xD7, 0x2A));
        assert_eq!(background([64; 3], Look::Lcd), Rgb(0x8B, 0xA6, 0x3E));
        assert_eq!(
            background([255, 64, 255], Look::RgbLcd),
            Rgb(0xE8, 0xAB, 0xEF)
        );
    }

    #[test]
    fn xterm_colours_map_to_themselves() {
        assert_eq!(Rgb(255, 0, 0).xterm_index(), 196);
        assert_eq!(Rgb(175, 215, 0).xterm_index(), 148);
        assert_eq!(Rgb(18, 18, 18).xterm_index(), 233);
    }
}
