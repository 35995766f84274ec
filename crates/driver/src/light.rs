//! The colour and the brightness of a backlight.

/// Which LEDs of the backlight are lit. A plain backlight is on for any colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Colour {
    /// The red LED.
    pub red: bool,
    /// The green LED.
    pub green: bool,
    /// The blue LED.
    pub blue: bool,
}

impl Colour {
    /// Dark.
    pub const OFF: Self = Self {
        red: false,
        green: false,
        blue: false,
    };
    /// Everything lit.
    pub const WHITE: Self = Self {
        red: true,
        green: true,
        blue: true,
    };
}

/// How bright each LED of a backlight is, from 0 to 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rgb {
    /// The red LED.
    pub red: u8,
    /// The green LED.
    pub green: u8,
    /// The blue LED.
    pub blue: u8,
}

impl Rgb {
    /// Everything as bright as it goes.
    pub const FULL: Self = Self::new(255, 255, 255);

    /// These levels.
    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self { red, green, blue }
    }

    /// The LEDs that are lit at all.
    pub const fn colour(self) -> Colour {
        Colour {
            red: self.red > 0,
            green: self.green > 0,
            blue: self.blue > 0,
        }
    }

    /// These levels on the LEDs of `colour`, and the others dark.
    pub const fn within(self, colour: Colour) -> Self {
        Self::new(
            self.red * colour.red as u8,
            self.green * colour.green as u8,
            self.blue * colour.blue as u8,
        )
    }
}
