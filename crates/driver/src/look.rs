//! The display settings that are not content: cursor, backlight, brightness and contrast.

use crate::{Colour, Cursor, Rgb};

/// How bright a VFD is. The values are those of its brightness byte.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Brightness {
    /// 100 %.
    #[default]
    Full = 0,
    /// 75 %.
    ThreeQuarters = 1,
    /// 50 %.
    Half = 2,
    /// 25 %.
    Quarter = 3,
}

impl Brightness {
    /// The brightness that the low two bits of `byte` select.
    pub fn from_byte(byte: u8) -> Self {
        [Self::Full, Self::ThreeQuarters, Self::Half, Self::Quarter][usize::from(byte & 3)]
    }
}

/// The settings of a display, apart from its content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Look {
    /// Whether the content shows.
    pub display_on: bool,
    /// How the cursor is drawn.
    pub cursor: Cursor,
    /// The backlight.
    pub backlight: Colour,
    /// A VFD's brightness. Other panels ignore it.
    pub brightness: Brightness,
    /// How bright each LED of the backlight is while it is lit, where the bus can dim it.
    pub levels: Rgb,
    /// The contrast in percent, on a controller that sets its own. Other panels ignore it.
    pub contrast: u8,
}

impl Look {
    /// What the backlight gives: [`Self::levels`], on the LEDs that [`Self::backlight`] lights.
    pub const fn light(self) -> Rgb {
        self.levels.within(self.backlight)
    }
}
