//! [`Hardware`]: the panel, the pins that it uses, and the chips in between.

use alloc::vec::Vec;

use barelcd::Module;
use barelcd::bus::{LedChip, Pinout};

use super::wiring::{
    Connection, I2C_SCL, I2C_SDA, Role, SPI_CE0, SPI_MISO, SPI_MOSI, SPI_SCLK, Wiring,
};

/// What is attached, and how. It holds nothing on the heap, so a fault handler can keep a copy.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hardware {
    /// The Pi's pins.
    pub wiring: Wiring,
    /// The GPIO that holds a directly wired panel's R/W low, if that is not grounded.
    pub rw: Option<u8>,
    /// The device on I2C. It is ignored unless the connection is [`Connection::I2c`].
    pub i2c: I2cDevice,
    /// The panel.
    pub module: Module,
}

/// A backpack or a module on I2C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct I2cDevice {
    /// The chip at that address.
    pub chip: I2cChip,
    /// The one or two addresses that are tried unless another is set.
    pub usual_addresses: &'static [u8],
    /// The maximum I2C clock rate.
    pub hertz: u32,
    /// The GPIO of the data line.
    pub sda: u8,
    /// The GPIO of the clock line.
    pub scl: u8,
}

/// The chip that answers on I2C.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum I2cChip {
    /// The expander of the common backpack.
    Pcf8574(Pinout),
    /// An expander of 8 pins.
    Mcp23008(Pinout),
    /// An expander of 16 pins.
    Mcp23017(Pinout),
    /// The panel's own controller, with the backlight chips to probe, in order.
    BuiltIn(&'static [LedChip]),
}

/// What a controllable backlight can do besides switching on and off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BacklightFeatures {
    pub has_colours: bool,
    pub dims: bool,
}

impl I2cDevice {
    pub(super) const COMMON: Self = Self::new(I2cChip::Pcf8574(Pinout::COMMON), &[0x27, 0x3F]);

    /// Creates a device that runs at the chip's maximum clock rate.
    pub(super) const fn new(chip: I2cChip, usual_addresses: &'static [u8]) -> Self {
        Self {
            chip,
            usual_addresses,
            hertz: chip.max_hertz(),
            sda: I2C_SDA,
            scl: I2C_SCL,
        }
    }

    /// Whether the user must add pull-up resistors. The Pi has them only on GPIO2 and GPIO3.
    pub(crate) fn needs_pull_ups(self) -> bool {
        !(has_pull_up(self.sda) && has_pull_up(self.scl))
    }
}

impl I2cChip {
    /// The expander's pinout, if this is a backpack.
    pub fn pinout(mut self) -> Option<Pinout> {
        self.pinout_mut().copied()
    }

    pub(super) fn pinout_mut(&mut self) -> Option<&mut Pinout> {
        match self {
            Self::Pcf8574(pinout) | Self::Mcp23008(pinout) | Self::Mcp23017(pinout) => Some(pinout),
            Self::BuiltIn(_) => None,
        }
    }

    pub(super) const fn max_hertz(self) -> u32 {
        match self {
            Self::Pcf8574(_) => 100_000,
            _ => 400_000,
        }
    }

    pub(super) fn max_pin(self) -> u8 {
        if matches!(self, Self::Mcp23017(_)) {
            15
        } else {
            7
        }
    }
}

impl Hardware {
    /// Creates hardware with R/W grounded, and with the common backpack if `wiring` is on I2C.
    pub fn new(wiring: Wiring, module: Module) -> Self {
        Self {
            wiring,
            rw: None,
            i2c: I2cDevice::COMMON,
            module,
        }
    }

    /// The I2C addresses to try, in order. Other connections have none.
    pub fn addresses(&self) -> heapless::Vec<u8, 2> {
        let addresses = match &self.wiring.connection {
            Connection::I2c { address: None } => self.i2c.usual_addresses,
            Connection::I2c { address } => address.as_slice(),
            _ => &[],
        };
        addresses.iter().copied().take(2).collect()
    }

    /// Whether pins 0 to 4 of an MCP23017 are free for the buttons of Adafruit's plate.
    pub(crate) fn has_plate_buttons(&self) -> bool {
        matches!(self.i2c.chip, I2cChip::Mcp23017(_))
            && self.expander_pins().iter().all(|&(_, pin)| pin > 4)
    }

    /// Whether this is an ST7032 whose SDA has the Pi's 1.8 kΩ pull-up, which it often cannot pull low.
    #[doc(hidden)]
    pub fn has_weak_acknowledge(&self) -> bool {
        self.module.family == barelcd::Family::ST7032 && has_pull_up(self.i2c.sda)
    }

    pub(super) fn i2c_device(&self) -> Option<I2cDevice> {
        matches!(self.wiring.connection, Connection::I2c { .. }).then_some(self.i2c)
    }

    /// The backpack's pinout, if the panel is on one.
    pub(super) fn pinout(&self) -> Option<Pinout> {
        self.i2c_device()?.chip.pinout()
    }

    /// The backlight chips to try, if the panel's own controller is on I2C.
    pub(super) fn led_chips(&self) -> Option<&'static [LedChip]> {
        match self.i2c_device()?.chip {
            I2cChip::BuiltIn(chips) => Some(chips),
            _ => None,
        }
    }

    /// Returns `None` if nothing controls the backlight. One on GPIO takes precedence over one on I2C.
    pub(super) fn backlight_features(&self) -> Option<BacklightFeatures> {
        let (leds, dims) = match (self.wiring.backlight.len(), self.led_chips()) {
            (0, Some(chips)) => (3 * chips.len().min(1), true),
            (0, None) => (self.pinout()?.backlight.pins().len(), false),
            (pins, _) => (pins, true),
        };
        let has_colours = leds == 3;
        (leds > 0).then_some(BacklightFeatures { has_colours, dims })
    }

    /// Each use of a GPIO.
    pub(super) fn gpio_pins(&self) -> Vec<(Role, u8)> {
        let mut uses = Vec::new();
        let mut add = |role, pins: &[u8]| uses.extend(pins.iter().map(|&pin| (role, pin)));
        match &self.wiring.connection {
            Connection::Parallel(pins) => {
                add(Role::Rs, &[pins.rs]);
                add(Role::E, &[pins.e]);
                add(Role::E2, pins.e2.as_slice());
                add(Role::Data, &pins.data);
            }
            Connection::Pixi { .. } => add(Role::Bus, &[SPI_CE0, SPI_MISO, SPI_MOSI, SPI_SCLK]),
            Connection::I2c { .. } => {
                for (role, pin, default) in [
                    (Role::Sda, self.i2c.sda, I2C_SDA),
                    (Role::Scl, self.i2c.scl, I2C_SCL),
                ] {
                    add(if pin == default { Role::Bus } else { role }, &[pin]);
                }
            }
        }
        add(Role::Rw, self.rw.as_slice());
        add(Role::Backlight, &self.wiring.backlight);
        add(Role::Buttons, &self.wiring.buttons);
        uses
    }

    /// Each use of a pin of the backpack's expander.
    pub(super) fn expander_pins(&self) -> Vec<(Role, u8)> {
        let mut uses = Vec::new();
        let mut add = |role, pins: &[u8]| uses.extend(pins.iter().map(|&pin| (role, pin)));
        if let Some(pinout) = self.pinout() {
            add(Role::Rs, &[pinout.rs]);
            add(Role::Rw, pinout.rw.as_slice());
            add(Role::E, &[pinout.e]);
            add(Role::Data, &pinout.data);
            add(Role::Backlight, pinout.backlight.pins());
        }
        uses
    }
}

/// The pins in `uses` that have this role.
pub(super) fn pins_with(role: Role, uses: &[(Role, u8)]) -> Vec<u8> {
    let matching = uses.iter().filter(|&&(other, _)| other == role);
    matching.map(|&(_, pin)| pin).collect()
}

pub(super) fn has_pull_up(gpio: u8) -> bool {
    [I2C_SDA, I2C_SCL].contains(&gpio)
}
