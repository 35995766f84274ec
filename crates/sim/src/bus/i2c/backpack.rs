//! A port expander and its wiring to the panel. All of a port's outputs change together.
//!
//! A PCF8574's outputs power up high, so the first byte that lowers E strobes the panel. An MCP's
//! pins power up as inputs: the panel then pulls up RS, R/W and the data, and E is taken as low.

use super::mcp::Mcp;
use crate::panel::{Lines, Panel};

use crate::{BackpackPins, I2cChip, Rule, Start, Time};

#[derive(Clone, Debug)]
enum Expander {
    Pcf8574 { outputs: u8 },
    Mcp(Mcp),
}

#[derive(Clone, Debug)]
pub(crate) struct Backpack {
    expander: Expander,
    pins: BackpackPins,
    /// False until the first byte of a capture that begins mid-stream.
    outputs_known: bool,
    /// The pins that a button holds to ground.
    pub grounded: u16,
}

impl Backpack {
    /// `None` unless `chip` is a port expander.
    pub fn of(chip: I2cChip, start: Start) -> Option<Self> {
        let (I2cChip::Pcf8574(pins) | I2cChip::Mcp23008(pins) | I2cChip::Mcp23017(pins)) = chip
        else {
            return None;
        };
        let is_running = start == Start::Running;
        let leds = pins.leds.into_iter().flatten();
        let lit = if pins.leds_are_active_low {
            0
        } else {
            mask(leds)
        };
        let expander = match chip {
            I2cChip::Mcp23008(_) => Expander::Mcp(Mcp::new(1, is_running.then_some(lit))),
            I2cChip::Mcp23017(_) => Expander::Mcp(Mcp::new(2, is_running.then_some(lit))),
            _ => Expander::Pcf8574 {
                outputs: if is_running { lit as u8 } else { u8::MAX },
            },
        };
        Some(Self {
            expander,
            pins,
            outputs_known: !is_running,
            grounded: 0,
        })
    }

    pub fn reset(&mut self) {
        match &mut self.expander {
            Expander::Pcf8574 { outputs } => *outputs = u8::MAX,
            Expander::Mcp(mcp) => mcp.reset(),
        }
    }

    /// The level that the expander gives a pin, unless it leaves it floating.
    fn drive(&self, pin: u8) -> Option<bool> {
        match &self.expander {
            Expander::Pcf8574 { outputs } => Some(u16::from(*outputs) & mask([pin]) != 0),
            Expander::Mcp(mcp) => mcp.drive(pin),
        }
    }

    pub fn lines(&self) -> Lines {
        let pulled_up = |pin| self.drive(pin).unwrap_or(true);
        let shift_in = |data: u8, pin| data >> 1 | u8::from(pulled_up(pin)) << 7;
        Lines {
            rs: pulled_up(self.pins.rs),
            e: [self.drive(self.pins.e) == Some(true), false],
            data: self.pins.data.into_iter().fold(0xFF, shift_in),
        }
    }

    fn rw_is_high(&self) -> bool {
        self.pins
            .rw
            .is_some_and(|pin| self.drive(pin) != Some(false))
    }

    pub fn backlight_levels(&self) -> [u8; 3] {
        let is_lit = |pin| self.drive(pin) == Some(!self.pins.leds_are_active_low);
        let level = |pin| if is_lit(pin) { u8::MAX } else { 0 };
        self.pins.leds.map_or([u8::MAX; 3], |pins| pins.map(level))
    }

    /// `is_first` marks the byte straight after the address.
    pub fn write(&mut self, time: Time, is_first: bool, byte: u8, panel: &mut Panel) {
        let before = (self.rw_is_high(), self.lines().e[0]);
        match &mut self.expander {
            Expander::Pcf8574 { outputs } => *outputs = byte,
            Expander::Mcp(mcp) if is_first => return mcp.point_at(byte),
            Expander::Mcp(mcp) => mcp.write(byte),
        }
        let (rw_is_high, lines) = (self.rw_is_high(), self.lines());
        if panel.log.is_capture() {
            // A capture's driver may read the panel. The firmware must not.
            panel.reads.rw_is_high = rw_is_high;
        } else if rw_is_high && (!before.0 || lines.e[0] && !before.1) {
            // R/W may stay high from power-on while E is lowered, as long as no new strobe begins.
            panel.log.report(Rule::ReadWriteHigh, time);
        }
        if std::mem::replace(&mut self.outputs_known, true) {
            panel.drive(time, lines);
        } else {
            panel.set_lines_without_timing_checks(time, lines);
        }
    }

    pub fn read(&mut self) -> u8 {
        match &mut self.expander {
            Expander::Pcf8574 { outputs } => *outputs & !self.grounded as u8,
            Expander::Mcp(mcp) => mcp.read(self.grounded),
        }
    }
}

fn mask(pins: impl IntoIterator<Item = u8>) -> u16 {
    let bit = |pin: u8| 1_u16.checked_shl(pin.into()).unwrap_or(0);
    pins.into_iter().fold(0, |mask, pin| mask | bit(pin))
}
