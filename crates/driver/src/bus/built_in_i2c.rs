//! A controller with I2C of its own: the AiP31068, the ST7032i and the US2066.
//!
//! Bytes go whole, each kind after a control byte that gives RS. With its top bit set, a control
//! byte covers one byte; with it clear, the rest of the transfer. An acknowledge says nothing of
//! the busy flag, so the bytes' own time has to cover the busy time.

use core::time::Duration;

use super::i2c::{Encoder, I2cBus, Message, clock_nanos, forward_to_i2c_bus};
use super::{Capabilities, Chips, LedChip, Register, TimedTransfer, Width};
use crate::Module;
use crate::transfer::NO_SECOND_ENABLE;

const ONE_BYTE: u8 = 0x80;
const DATA: u8 = 0x40;
/// The address, a control byte and eight more bits come before the controller has anything.
const CLOCKS_TO_FIRST_BYTE: u32 = 26;
const RATED_CLOCK_NANOS: u32 = 2500;
const MAX_RUN: usize = 32;

/// A module whose controller is on the I2C bus itself, with the chip that dims its backlight.
#[derive(Debug)]
pub struct BuiltInI2c<I>(I2cBus<I, ControlByteEncoder>);

forward_to_i2c_bus!(BuiltInI2c);

/// The clock rate at which a byte takes just as long as `module` is busy with a character, or else
/// the rated 400 kHz. A [`BuiltInI2c`] is no quicker on a faster bus.
pub fn best_i2c_rate(module: Module) -> u32 {
    let nanos = (u32::from(module.busy_times().data) * 1000).div_ceil(9);
    1_000_000_000 / nanos.max(RATED_CLOCK_NANOS)
}

impl<I> BuiltInI2c<I> {
    /// A controller at `address`, on a bus that runs at `hertz` or slower.
    pub fn new(i2c: I, address: u8, hertz: u32) -> Self {
        let clock_nanos = clock_nanos(hertz);
        Self(I2cBus::new(
            i2c,
            address,
            ControlByteEncoder { clock_nanos },
        ))
    }

    /// Drives the backlight through the first of `led_chips` that answers. It is no error if none does.
    pub fn with_backlight(mut self, led_chips: &'static [LedChip]) -> Self {
        self.0.led_chips = led_chips;
        self
    }

    /// The backlight's chip, once one has answered.
    pub fn led_chip(&self) -> Option<LedChip> {
        self.0.led_chip
    }
}

#[derive(Debug)]
struct ControlByteEncoder {
    clock_nanos: u32,
}

impl Encoder for ControlByteEncoder {
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            takes_runs: true,
            ..Capabilities::new(Width::Eight, Duration::new(0, 9 * self.clock_nanos))
        }
    }

    fn lead_time_nanos(&self) -> u32 {
        CLOCKS_TO_FIRST_BYTE * self.clock_nanos
    }

    fn encode(&mut self, run: &[TimedTransfer], message: &mut Message) -> usize {
        let is_done_within = |timed: &TimedTransfer, bytes: u32| {
            timed.busy_micros * 1000 <= bytes * 9 * self.clock_nanos
        };
        let control = |timed: &TimedTransfer| match timed.transfer.register {
            Register::Instruction => 0,
            Register::Data => DATA,
        };
        let last = run.len().min(MAX_RUN) - 1;
        let last = (0..last)
            .find(|&at| !is_done_within(&run[at], 2))
            .unwrap_or(last);
        let needs_control = |timed: &TimedTransfer| {
            control(timed) != control(&run[last]) || !is_done_within(timed, 1)
        };
        let stream = run[..last]
            .iter()
            .rposition(needs_control)
            .map_or(0, |at| at + 1);
        for (at, timed) in run[..=last].iter().enumerate() {
            assert!(
                timed.transfer.chips != Chips::Second,
                "{}",
                NO_SECOND_ENABLE
            );
            if at <= stream {
                message.extend([control(timed) | if at < stream { ONE_BYTE } else { 0 }]);
            }
            message.extend([timed.transfer.byte]);
        }
        last + 1
    }
}
