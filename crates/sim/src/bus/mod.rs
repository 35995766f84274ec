//! The buses between the Pi's pins and the panel's: GPIO, the PiXi's SPI, and I2C.

mod fpga;
mod i2c;
mod pixi;
mod spi;

pub(crate) use self::i2c::I2c;
pub(crate) use self::pixi::Pixi;
use crate::gpio::{PinState, bit};
use crate::panel::{Lines, Panel};

use crate::{BacklightPins, Circuit, DataPins, PanelWiring, Rule, Time};

#[derive(Clone, Debug)]
pub(crate) enum Bus {
    Direct(Direct),
    Pixi(Pixi),
    I2c(I2c),
}

impl Bus {
    pub fn new(circuit: &Circuit, pins: &PinState) -> Self {
        match circuit.wiring {
            PanelWiring::Gpio {
                rs,
                rw,
                e,
                e2,
                data,
            } => Self::Direct(Direct {
                rs,
                e,
                e2,
                data,
                rw,
                has_contention: false,
            }),
            PanelWiring::Pixi {
                swapped,
                blank_fpga,
            } => Self::Pixi(Pixi::new(swapped, blank_fpga, circuit.start, pins)),
            PanelWiring::I2c {
                address,
                chip,
                led_chip,
                pins: lines,
            } => Self::I2c(I2c::new(
                lines,
                address,
                chip,
                led_chip,
                circuit.start,
                pins,
            )),
        }
    }

    /// The panel's inputs before anything has happened.
    pub fn idle_lines(&self, pins: &PinState) -> Lines {
        match self {
            Self::Direct(direct) => direct.lines(pins),
            Self::Pixi(_) => Lines::default(),
            Self::I2c(i2c) => i2c.lines(),
        }
    }

    pub fn on_pin_change(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        match self {
            Self::Direct(direct) => direct.on_pin_change(time, pins, panel),
            Self::Pixi(pixi) => pixi.on_pin_change(time, pins, panel),
            Self::I2c(i2c) => i2c.on_pin_change(time, pins, panel),
        }
    }

    /// The Pi was reset, and its pins went back to their pulls.
    pub fn on_host_reset(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        match self {
            Self::Direct(direct) => panel.set_lines_without_timing_checks(time, direct.lines(pins)),
            Self::Pixi(pixi) => pixi.on_host_reset(pins),
            Self::I2c(i2c) => i2c.on_host_reset(pins),
        }
    }

    /// Red, green and blue, from 0 to 255.
    pub fn backlight_levels(&self, wiring: BacklightPins, pins: &PinState) -> [u8; 3] {
        let (colours, active_low) = match (wiring, self) {
            (BacklightPins::One { pin, active_low }, _) => ([pin; 3], active_low),
            (BacklightPins::Rgb { pins, active_low }, _) => (pins, active_low),
            (BacklightPins::None, Self::I2c(i2c)) => return i2c.backlight_levels(),
            (BacklightPins::None, _) => return [u8::MAX; 3],
        };
        colours.map(|pin| u8::MAX * u8::from(pins.level(pin) != active_low))
    }
}

/// A wire from a GPIO to each input of the panel.
#[derive(Clone, Debug)]
pub(crate) struct Direct {
    rs: u8,
    e: u8,
    e2: Option<u8>,
    data: DataPins,
    rw: Option<u8>,
    /// Bus contention is possible: the Pi drives a line while R/W is not held low.
    has_contention: bool,
}

impl Direct {
    fn on_pin_change(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        // The panel's pull-up on R/W is about as strong as the Pi's pull-down, so R/W must be
        // driven.
        if let Some(rw) = self.rw.filter(|_| !panel.log.is_capture()) {
            let is_output = |pin: u8| pins.outputs & bit(pin) != 0;
            let mut lines = [self.rs, self.e]
                .into_iter()
                .chain(self.data.pins().iter().copied());
            let has_contention = lines.any(is_output) && (!is_output(rw) || pins.level(rw));
            if !std::mem::replace(&mut self.has_contention, has_contention) && has_contention {
                panel.log.report(Rule::ReadWriteHigh, time);
            }
        }
        panel.drive(time, self.lines(pins));
    }

    fn lines(&self, pins: &PinState) -> Lines {
        // Lines come in from the top, so an unwired DB0-DB3 keeps the ones: the panel pulls them up.
        let shift_in = |data: u8, &pin: &u8| data >> 1 | u8::from(pins.level(pin)) << 7;
        Lines {
            rs: pins.level(self.rs),
            e: [
                pins.level(self.e),
                self.e2.is_some_and(|pin| pins.level(pin)),
            ],
            data: self.data.pins().iter().fold(0xFF, shift_in),
        }
    }
}
