//! The presets that `lcd.wiring` can name: products, and the wirings of well-known guides.

use barelcd::bus::{LedChip, Pinout};
use barelcd::{Family, Geometry, Module};
use barelcd_protocol::names::Names;

use super::hardware::I2cChip::{self, BuiltIn, Mcp23008, Mcp23017, Pcf8574};
use super::hardware::{Hardware, I2cDevice};
use super::wiring::{Connection, GpioList, ParallelPins, Wiring};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Preset {
    pub interface: Interface,
    pub family: Family,
    has_sequential_segments: bool,
    columns: u8,
    rows: u8,
    buttons: &'static [u8],
    /// Whether it is a board that sits on the header.
    pub plugs_on: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Interface {
    /// `data` is DB4 to DB7.
    Gpio {
        rs: u8,
        rw: Option<u8>,
        e: u8,
        data: [u8; 4],
    },
    Pixi,
    I2c(I2cDevice),
}

/// The default wiring, in GPIO numbers. R/W is grounded.
pub(super) const BREADBOARD: Preset = preset(Interface::Gpio {
    rs: 6,
    rw: None,
    e: 5,
    data: [25, 24, 23, 22],
});

/// `lcd.wiring=i2c`.
pub(super) const COMMON_BACKPACK: Preset = preset(Interface::I2c(I2cDevice::COMMON));

#[rustfmt::skip]
pub(super) const PRESETS: Names<Preset> = Names(&[
    ("breadboard", BREADBOARD),
    ("mypishop", Preset {
        columns: 20,
        rows: 4,
        buttons: &[4, 23, 10, 9],
        ..preset(Interface::Gpio { rs: 7, rw: None, e: 8, data: [17, 18, 27, 22] })
    }),
    ("pixi", Preset { plugs_on: true, ..preset(Interface::Pixi) }),
    ("i2c", COMMON_BACKPACK),
    ("mjkdz", backpack(Pcf8574(Pinout::MJKDZ), &[0x20, 0x27])),
    ("adafruit-i2c", backpack(Mcp23008(Pinout::ADAFRUIT), &[0x20])),
    ("adafruit-plate", Preset { plugs_on: true, ..backpack(Mcp23017(Pinout::ADAFRUIT_PLATE), &[0x20]) }),
    ("grove", module(Family::AIP31068, &[0x3E], LED_CHIPS)),
    ("dfrobot", module(Family::AIP31068, &[0x3E], DFROBOT_LED_CHIPS)),
    ("waveshare", module(Family::AIP31068, &[0x3E], &[LedChip::WAVESHARE, LedChip::WAVESHARE_ONE_COLOUR])),
    ("st7032", module(Family::ST7032, &[0x3E], &[])),
    ("us2066", module(Family::US2066, &[0x3C, 0x3D], &[])),
    ("nhd-0216", Preset { has_sequential_segments: true, ..module(Family::US2066, &[0x3C, 0x3D], &[]) }),
    ("rplcd", preset(Interface::Gpio { rs: 22, rw: Some(24), e: 23, data: [9, 25, 11, 8] })),
    ("raspi-spy", preset(Interface::Gpio { rs: 7, rw: None, e: 8, data: [25, 24, 23, 18] })),
    ("adafruit", preset(Interface::Gpio { rs: 22, rw: None, e: 17, data: [25, 24, 23, 18] })),
    ("linux", preset(Interface::Gpio { rs: 20, rw: None, e: 21, data: [6, 13, 19, 26] })),
]);

/// Every supported backlight chip, in the order in which `grove` probes them.
pub(super) const LED_CHIPS: &[LedChip] = &[
    LedChip::GROVE,
    LedChip::GROVE_V5,
    LedChip::WAVESHARE,
    LedChip::DFROBOT_V2,
    LedChip::DFROBOT_V1_1,
];
const DFROBOT_LED_CHIPS: &[LedChip] = &[
    LedChip::DFROBOT_V2,
    LedChip::WAVESHARE,
    LedChip::DFROBOT_V1_1,
    LedChip::GROVE_V5,
];

/// A 16x2 HD44780 with no buttons.
const fn preset(interface: Interface) -> Preset {
    Preset {
        interface,
        family: Family::HD44780,
        has_sequential_segments: false,
        columns: 16,
        rows: 2,
        buttons: &[],
        plugs_on: false,
    }
}

const fn backpack(chip: I2cChip, addresses: &'static [u8]) -> Preset {
    preset(Interface::I2c(I2cDevice::new(chip, addresses)))
}

/// A module whose controller is on the I2C bus itself.
const fn module(family: Family, addresses: &'static [u8], leds: &'static [LedChip]) -> Preset {
    Preset {
        family,
        ..backpack(BuiltIn(leds), addresses)
    }
}

impl Preset {
    pub fn hardware(self) -> Hardware {
        let (connection, rw, i2c) = match self.interface {
            Interface::Gpio { rs, rw, e, data } => {
                let (e2, data) = (None, data.into());
                let pins = ParallelPins { rs, e, e2, data };
                (Connection::Parallel(pins), rw, I2cDevice::COMMON)
            }
            Interface::Pixi => (Connection::Pixi { swap: false }, None, I2cDevice::COMMON),
            Interface::I2c(device) => (Connection::I2c { address: None }, None, device),
        };
        let geometry = Geometry::new(self.columns, self.rows).unwrap_or_default();
        let mut module = Module::new(geometry, self.family);
        module.has_sequential_segments = self.has_sequential_segments;
        Hardware {
            wiring: Wiring {
                connection,
                backlight: GpioList::new(),
                backlight_is_active_low: false,
                buttons: self.buttons.iter().copied().collect(),
            },
            rw,
            i2c,
            module,
        }
    }
}
