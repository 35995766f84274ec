//! The GPIO block of a BCM2837 or a BCM2711, as far as it decides the level on a pin.

use std::fmt;

/// At reset GPIO0-8 are pulled up and GPIO9-27 down.
const PULLED_UP_AT_RESET: u64 = 0x1FF;
const FUNCTION_OUTPUT: u32 = 0b001;
const PULL_UP: u32 = 0b10;
/// In place of GPPUD, a BCM2711 has four registers with two bits for each pin.
const BCM2711_PULLS: u8 = 0xE4;
const BCM2711_PULL_UP: u32 = 0b01;

/// A writable GPIO register, with its number among those of its kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    Gpfsel(u8),
    Gpset(u8),
    Gpclr(u8),
    Gppud,
    Gppudclk(u8),
    /// Any other, by its offset in the block. A BCM2711's pulls are at 0xE4 to 0xF0.
    Other(u8),
}

impl Register {
    pub(crate) fn at(offset: u8) -> Self {
        match offset {
            0x00..=0x14 => Self::Gpfsel(offset / 4),
            0x1C | 0x20 => Self::Gpset((offset - 0x1C) / 4),
            0x28 | 0x2C => Self::Gpclr((offset - 0x28) / 4),
            0x94 => Self::Gppud,
            0x98 | 0x9C => Self::Gppudclk((offset - 0x98) / 4),
            _ => Self::Other(offset),
        }
    }
}

/// One store to the GPIO block. It displays as `GPSET0 0x00000020`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct GpioWrite {
    pub register: Register,
    pub value: u32,
}

impl fmt::Display for GpioWrite {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.register {
            Register::Gpfsel(n) => write!(f, "GPFSEL{n}"),
            Register::Gpset(n) => write!(f, "GPSET{n}"),
            Register::Gpclr(n) => write!(f, "GPCLR{n}"),
            Register::Gppud => write!(f, "GPPUD"),
            Register::Gppudclk(n) => write!(f, "GPPUDCLK{n}"),
            Register::Other(offset) => write!(f, "GPIO+0x{offset:02X}"),
        }?;
        write!(f, " 0x{:08X}", self.value)
    }
}

/// What the Pi does with a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Drive {
    Low,
    High,
    /// An input: its pull decides the level.
    Released,
}

/// The direction, output latch and pull of every pin, one bit each.
#[derive(Clone, Copy, Debug)]
pub struct PinState {
    pub(crate) outputs: u64,
    pub(crate) latch: u64,
    pub(crate) pulled_up: u64,
    pull_control: u32,
}

/// A pin's bit; none for a number past the block.
pub(crate) fn bit(pin: u8) -> u64 {
    1_u64.checked_shl(pin.into()).unwrap_or(0)
}

fn assign(bits: &mut u64, mask: u64, set: bool) {
    *bits = if set { *bits | mask } else { *bits & !mask };
}

impl PinState {
    pub const AT_RESET: Self = Self::pulled_to(PULLED_UP_AT_RESET);

    pub const fn pulled_to(levels: u64) -> Self {
        Self {
            outputs: 0,
            latch: 0,
            pulled_up: levels,
            pull_control: 0,
        }
    }

    pub fn driven_high(&self) -> u64 {
        self.outputs & self.latch
    }

    pub fn level(&self, pin: u8) -> bool {
        (self.driven_high() | !self.outputs & self.pulled_up) & bit(pin) != 0
    }

    pub fn set(&mut self, pin: u8, drive: Drive) {
        assign(&mut self.outputs, bit(pin), drive != Drive::Released);
        assign(&mut self.latch, bit(pin), drive == Drive::High);
    }

    pub fn write(&mut self, GpioWrite { register, value }: GpioWrite) {
        let bank = |n: u8| u64::from(value).checked_shl(32 * u32::from(n)).unwrap_or(0);
        match register {
            Register::Gpfsel(n) => {
                for field in 0..10 {
                    let pin = n.saturating_mul(10).saturating_add(field);
                    let is_output = value >> (3 * field) & 0b111 == FUNCTION_OUTPUT;
                    assign(&mut self.outputs, bit(pin), is_output);
                }
            }
            Register::Gpset(n) => self.latch |= bank(n),
            Register::Gpclr(n) => self.latch &= !bank(n),
            Register::Gppud => self.pull_control = value & 0b11,
            Register::Gppudclk(n) => {
                assign(&mut self.pulled_up, bank(n), self.pull_control == PULL_UP)
            }
            Register::Other(offset @ BCM2711_PULLS..=0xF0) => {
                for field in 0..16 {
                    let pin = (offset - BCM2711_PULLS) / 4 * 16 + field;
                    let is_up = value >> (2 * field) & 0b11 == BCM2711_PULL_UP;
                    assign(&mut self.pulled_up, bit(pin), is_up);
                }
            }
            Register::Other(_) => {}
        }
    }
}
