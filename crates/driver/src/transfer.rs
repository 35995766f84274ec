//! One write to a panel, as every bus receives it.

use core::time::Duration;

pub(crate) const NO_SECOND_ENABLE: &str = "the panel has two controllers, and this bus has one E";

/// The level of RS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Register {
    /// RS low.
    Instruction,
    /// RS high.
    Data,
}

/// Which controller gets the pulse of E. Only a panel of more than 80 cells has a second controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Chips {
    /// The only controller, or that of the upper half.
    First,
    /// The controller of the lower half.
    Second,
    /// Both at once.
    Both,
}

/// How many data lines are wired.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Width {
    /// DB4 to DB7. A byte takes two pulses, high nibble first.
    Four,
    /// DB0 to DB7.
    Eight,
}

/// One write to the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Transfer {
    /// The controllers that receive it.
    pub chips: Chips,
    /// Instruction or data.
    pub register: Register,
    /// The byte.
    pub byte: u8,
    /// Whether a four-line bus sends only the high nibble, as start-up needs.
    pub is_lone_nibble: bool,
}

impl Transfer {
    pub(crate) const fn instruction(chips: Chips, byte: u8) -> Self {
        Self {
            chips,
            register: Register::Instruction,
            byte,
            is_lone_nibble: false,
        }
    }

    pub(crate) const fn data(chips: Chips, byte: u8) -> Self {
        Self {
            register: Register::Data,
            ..Self::instruction(chips, byte)
        }
    }

    /// One pulse of E with RS low, however wide the bus is.
    pub(crate) const fn pulse(chips: Chips, byte: u8, width: Width) -> Self {
        Self {
            is_lone_nibble: matches!(width, Width::Four),
            ..Self::instruction(chips, byte)
        }
    }
}

/// A transfer, and how long the panel is busy after it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct TimedTransfer {
    /// What to send.
    pub transfer: Transfer,
    pub(crate) busy_micros: u32,
    /// Whether only this family of controllers understands it.
    pub(crate) is_extension: bool,
}

impl TimedTransfer {
    pub(crate) fn new(transfer: Transfer, busy_micros: u32) -> Self {
        Self {
            transfer,
            busy_micros,
            is_extension: false,
        }
    }

    /// From the fall of E that completes the transfer to the earliest next rise.
    pub fn busy(self) -> Duration {
        Duration::from_micros(self.busy_micros.into())
    }
}
