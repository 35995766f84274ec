//! The ways to reach a panel. A bus knows edges and their spacing, and nothing of instructions.

mod parallel;
mod pcf8574;
mod pixi;

use core::time::Duration;

use crate::{Clock, Colour, Instant};
pub use parallel::{Parallel, Pins, Port};
pub use pcf8574::Pcf8574;
pub use pixi::Pixi;

/// The level of RS.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Register {
    /// RS low.
    Instruction,
    /// RS high.
    Data,
}

/// Whose E pulses. Only a panel of more than 80 cells has a second controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
pub enum Width {
    /// DB4 to DB7. A byte takes two pulses, high nibble first.
    Four,
    /// DB0 to DB7.
    Eight,
}

/// One write to the panel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Transfer {
    /// Who receives it.
    pub chips: Chips,
    /// Instruction or data.
    pub register: Register,
    /// The byte.
    pub byte: u8,
    /// Whether a four-line bus sends only the high nibble, as start-up needs.
    pub is_lone_nibble: bool,
}

/// Something that can write to a panel.
pub trait Bus {
    /// Why a write failed.
    type Error;

    /// How many data lines reach the panel.
    fn width(&self) -> Width;

    /// About how long a byte takes, without the panel's busy time.
    fn byte_time(&self) -> Duration;

    /// How long after power the bus itself is ready.
    fn power_on_time(&self) -> Duration {
        Duration::ZERO
    }

    /// Sends `transfer`, with E rising no earlier than `not_before`, and returns a time by which
    /// the panel has latched it.
    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, Self::Error>;

    /// Switches the backlight, where the bus controls it.
    fn set_backlight(&mut self, _colour: Colour) -> Result<(), Self::Error> {
        Ok(())
    }
}
