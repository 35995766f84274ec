//! The start-up sequence, shared by [`Direct`](crate::Direct) and the [`Painter`](crate::Painter).
//!
//! The controller's own power-on reset only works if the supply rises quickly, and does not happen
//! at all when only the processor restarts. So the driver assumes nothing about the panel's state.

use crate::instruction::{Direction, Instruction};
use crate::timing::BusyTimes;
use crate::transfer::Width;

/// How long an HD44780 needs after its supply reaches 2.7 V, before the sequence may begin.
pub(crate) const POWER_ON_MILLIS: u16 = 40;

/// Display control with the display, the cursor and blinking off.
pub(crate) const DISPLAY_OFF: u8 = 0x08;

/// Entry mode: the address counts up, and the display does not shift.
pub(crate) const LEFT_TO_RIGHT: Instruction = Instruction::EntryMode {
    advance: Direction::Right,
    shift: false,
};

/// "Initializing by Instruction": figure 24 of the HD44780U's datasheet for four data lines, and
/// figure 23 for eight. It leaves the display blank and off.
pub(crate) fn initialize_by_instruction<T: InitTarget>(lcd: &mut T) -> Result<(), T::Error> {
    lcd.set_interface()?;
    lcd.send_instruction(DISPLAY_OFF)?;
    lcd.set_character_mode()?;
    lcd.send_instruction(Instruction::Clear.encode())?;
    lcd.send_instruction(LEFT_TO_RIGHT.encode())
}

/// The top of those figures. Three function sets reach 8-bit mode from 8-bit mode, from 4-bit mode
/// and from halfway through a byte. On four data lines, a fourth then selects 4-bit mode.
///
/// `pulse` makes one pulse of E with RS low, and then waits so many microseconds. Four data lines
/// carry only the high nibble of its byte.
#[inline(always)]
pub(crate) fn reset_interface<E>(
    width: Width,
    function_set: u8,
    busy: BusyTimes,
    mut pulse: impl FnMut(u8, u16) -> Result<(), E>,
) -> Result<(), E> {
    const EIGHT_BIT_MODE: u8 = 0x30;
    const FOUR_BIT_MODE: u8 = 0x20;
    // Eight lines carry the whole function set, so that a working panel never leaves two-line mode.
    let byte = match width {
        Width::Four => EIGHT_BIT_MODE,
        Width::Eight => function_set,
    };
    // "Wait for more than 4.1 ms". Halfway through a byte, this pulse can complete a Return Home.
    pulse(byte, busy.clear.max(4100))?;
    // "Wait for more than 100 µs".
    pulse(byte, busy.instruction.max(100))?;
    pulse(byte, busy.instruction)?;
    if width == Width::Four {
        pulse(FOUR_BIT_MODE, busy.instruction)?;
    }
    Ok(())
}

/// The function set for a bus of this `width`, with the 5x8 font.
pub(crate) fn function_set(width: Width, two_lines: bool) -> u8 {
    let instruction = Instruction::FunctionSet {
        eight_bit: width == Width::Eight,
        two_lines,
        tall_font: false,
    };
    instruction.encode()
}

/// Receives the sequence, and either sends it at once or queues it.
pub(crate) trait InitTarget {
    type Error;

    /// A whole instruction for every controller, and then its busy time.
    fn send_instruction(&mut self, byte: u8) -> Result<(), Self::Error>;

    /// On an HD44780, [`reset_interface`] and then the [`function_set`]. Other controllers differ.
    fn set_interface(&mut self) -> Result<(), Self::Error>;

    /// Leaves graphics mode, which an HD44780 does not have.
    fn set_character_mode(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }
}
