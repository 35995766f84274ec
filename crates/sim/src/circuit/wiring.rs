//! How the panel and its backlight are wired to the Pi. Pin numbers are GPIO numbers.

pub(crate) const CE0: u8 = 8;
pub(crate) const MISO: u8 = 9;
pub(crate) const MOSI: u8 = 10;
pub(crate) const SCLK: u8 = 11;

/// The bus between the Pi and the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum PanelWiring {
    Gpio {
        rs: u8,
        /// `None` if R/W is grounded.
        rw: Option<u8>,
        e: u8,
        /// The enable line of a 40x4's second controller.
        e2: Option<u8>,
        data: DataPins,
    },
    /// The PiXi FPGA on SPI.
    Pixi {
        /// The module's header is on its other side.
        swapped: bool,
        /// The FPGA, if it is unconfigured at time zero.
        blank_fpga: Option<Spartan>,
    },
    I2c {
        /// The 7-bit address of `chip`.
        address: u8,
        chip: I2cChip,
        /// The address of the backlight's LED driver, which also identifies its type.
        led_chip: Option<u8>,
        pins: I2cPins,
    },
}

/// The GPIOs of an I2C bus. Both have pull-up resistors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct I2cPins {
    pub sda: u8,
    pub scl: u8,
}

impl I2cPins {
    /// The header's own I2C pins.
    pub const I2C1: Self = Self { sda: 2, scl: 3 };
}

impl PanelWiring {
    pub const BREADBOARD: Self = Self::four_bit(6, 5, [25, 24, 23, 22]);
    pub const MYPISHOP: Self = Self::four_bit(7, 8, [17, 18, 27, 22]);

    /// One controller on DB4 to DB7, with R/W grounded.
    pub const fn four_bit(rs: u8, e: u8, data: [u8; 4]) -> Self {
        Self::Gpio {
            rs,
            rw: None,
            e,
            e2: None,
            data: DataPins::Four(data),
        }
    }

    /// A PiXi whose FPGA is configured.
    pub const fn pixi(swapped: bool) -> Self {
        Self::Pixi {
            swapped,
            blank_fpga: None,
        }
    }

    /// A chip on I2C, with no separate LED driver.
    pub const fn i2c(address: u8, chip: I2cChip) -> Self {
        Self::I2c {
            address,
            chip,
            led_chip: None,
            pins: I2cPins::I2C1,
        }
    }

    /// The common PCF8574 backpack.
    pub const fn pcf8574(address: u8) -> Self {
        Self::i2c(address, I2cChip::Pcf8574(BackpackPins::COMMON))
    }

    /// The name and GPIO of each line that carries instructions and data.
    pub fn lines(self) -> Vec<(&'static str, u8)> {
        const DATA: [&str; 8] = ["DB0", "DB1", "DB2", "DB3", "DB4", "DB5", "DB6", "DB7"];
        match self {
            Self::Gpio {
                rs, e, e2, data, ..
            } => {
                let mut lines = vec![("RS", rs), ("E", e)];
                lines.extend(e2.map(|pin| ("E2", pin)));
                let names = &DATA[DATA.len() - data.pins().len()..];
                lines.extend(names.iter().copied().zip(data.pins().iter().copied()));
                lines
            }
            Self::Pixi { .. } => vec![("CE0", CE0), ("SCLK", SCLK), ("MOSI", MOSI)],
            Self::I2c { pins, .. } => vec![("SCL", pins.scl), ("SDA", pins.sda)],
        }
    }

    /// The pinout of the I2C backpack, if there is one.
    pub fn backpack_pins(self) -> Option<BackpackPins> {
        match self.i2c_chip()? {
            I2cChip::Pcf8574(pins) | I2cChip::Mcp23008(pins) | I2cChip::Mcp23017(pins) => {
                Some(pins)
            }
            _ => None,
        }
    }

    /// The controller, if it is on the I2C bus itself and not behind a backpack.
    pub fn i2c_controller(self) -> Option<I2cChip> {
        self.i2c_chip().filter(|_| self.backpack_pins().is_none())
    }

    /// The I2C address of the backlight's LED driver, if there is one.
    pub fn led_chip(self) -> Option<u8> {
        match self {
            Self::I2c { led_chip, .. } => led_chip,
            _ => None,
        }
    }

    /// Whether the controller receives whole bytes, not nibbles.
    pub(crate) fn has_eight_data_lines(self) -> bool {
        match self {
            Self::Gpio { data, .. } => matches!(data, DataPins::Eight(_)),
            Self::Pixi { .. } => true,
            Self::I2c { .. } => self.i2c_controller().is_some(),
        }
    }

    fn i2c_chip(self) -> Option<I2cChip> {
        match self {
            Self::I2c { chip, .. } => Some(chip),
            _ => None,
        }
    }
}

/// The data lines, lowest bit first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DataPins {
    /// DB4 to DB7.
    Four([u8; 4]),
    /// DB0 to DB7.
    Eight([u8; 8]),
}

impl DataPins {
    pub(crate) fn pins(&self) -> &[u8] {
        match self {
            Self::Four(pins) => pins,
            Self::Eight(pins) => pins,
        }
    }
}

/// The GPIOs that switch the backlight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BacklightPins {
    /// Always lit, or switched over I2C.
    None,
    One {
        pin: u8,
        active_low: bool,
    },
    Rgb {
        pins: [u8; 3],
        active_low: bool,
    },
}

/// A PiXi's FPGA.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Spartan {
    /// On version 1 of the board.
    Xc3s200a,
    /// On version 2.
    Xc6slx9,
}

/// A port expander on a backpack, or a display controller with its own I2C interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum I2cChip {
    Pcf8574(BackpackPins),
    Mcp23008(BackpackPins),
    Mcp23017(BackpackPins),
    Aip31068,
    St7032,
    Us2066,
}

/// The expander pin of each panel signal on a backpack. An MCP23017's B0 is pin 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct BackpackPins {
    pub rs: u8,
    pub rw: Option<u8>,
    pub e: u8,
    /// DB4 to DB7.
    pub data: [u8; 4],
    /// Red, green and blue. A single-colour backlight has one pin for all three.
    pub leds: Option<[u8; 3]>,
    pub leds_are_active_low: bool,
}

impl BackpackPins {
    pub(crate) const COMMON: Self = Self::new(0, 2, [4, 5, 6, 7]).with(Some(1), [3; 3], false);

    /// A pinout with R/W grounded and the backlight always lit.
    pub const fn new(rs: u8, e: u8, data: [u8; 4]) -> Self {
        Self {
            rs,
            rw: None,
            e,
            data,
            leds: None,
            leds_are_active_low: false,
        }
    }

    pub(super) const fn with(
        self,
        rw: Option<u8>,
        leds: [u8; 3],
        leds_are_active_low: bool,
    ) -> Self {
        Self {
            rw,
            leds: Some(leds),
            leds_are_active_low,
            ..self
        }
    }
}
