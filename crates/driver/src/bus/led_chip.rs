//! The chips that dim the RGB backlight of an I2C module.
//!
//! None is ever reset, because a repair pass sets it up again while it is lit.

use super::i2c::{Write, Writes};
use crate::Rgb;

/// A register and its value.
type Setting = [u8; 2];

/// The chip behind a module's backlight, at its address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct LedChip {
    address: u8,
    set_up: &'static [Setting],
    /// The registers of red, green and blue.
    levels: [u8; 3],
    /// The write that applies new levels, if the chip needs one.
    commit: Option<Setting>,
    /// The module has one LED, which gets the brightest of the three levels.
    is_one_colour: bool,
}

impl LedChip {
    /// The PCA9633 of Seeed's Grove before version 5.
    pub const GROVE: Self = Self {
        address: 0x62,
        // Awake, open drain, and each LED on its own level.
        set_up: &[[0x00, 0x00], [0x01, 0x00], [0x08, 0xAA]],
        levels: [0x04, 0x03, 0x02],
        commit: None,
        is_one_colour: false,
    };

    /// The chip of Seeed's Grove from version 5.
    pub const GROVE_V5: Self = Self {
        address: 0x30,
        // All three LEDs steadily on.
        set_up: &[[0x04, 0x15]],
        levels: [0x06, 0x07, 0x08],
        commit: None,
        is_one_colour: false,
    };

    /// The PCA9633 of Waveshare's LCD1602 RGB, and of DFRobot's version 1.0.
    pub const WAVESHARE: Self = Self {
        address: 0x60,
        ..Self::GROVE
    };

    /// The chip of DFRobot's RGB module, version 2.0.
    pub const DFROBOT_V2: Self = Self {
        address: 0x2D,
        set_up: &[],
        levels: [0x01, 0x02, 0x03],
        commit: None,
        is_one_colour: false,
    };

    /// The chip of DFRobot's one-colour module, version 1.1.
    pub const DFROBOT_V1_1: Self = Self {
        address: 0x6B,
        set_up: &[[0x00, 0x20], [0x01, 0x00], [0x02, 0x01], [0x03, 0x04]],
        levels: [0x06, 0x05, 0x04],
        commit: Some([0x07, 0xFF]),
        is_one_colour: true,
    };

    /// The SN3193 of Waveshare's one-colour LCD1602 I2C module.
    pub const WAVESHARE_ONE_COLOUR: Self = Self {
        // Awake, not breathing, and the current that Waveshare's library sets.
        set_up: &[[0x00, 0x20], [0x02, 0x00], [0x03, 0x00]],
        ..Self::DFROBOT_V1_1
    };

    /// Its 7-bit address.
    pub const fn address(self) -> u8 {
        self.address
    }

    /// The writes that show `light`, with the chip's set-up before them if `with_set_up`.
    pub(super) fn writes(self, light: Rgb, with_set_up: bool) -> Writes {
        let [red, green, blue] = self.levels;
        let max = light.red.max(light.green).max(light.blue);
        let light = if self.is_one_colour {
            Rgb::new(max, max, max)
        } else {
            light
        };
        let set_up = if with_set_up { self.set_up } else { &[] };
        let levels = [[red, light.red], [green, light.green], [blue, light.blue]];
        let all = set_up.iter().chain(&levels).chain(&self.commit);
        all.copied().map(Write::Register).collect()
    }
}
