//! Outputs are read back, to find a line that is shorted.

use core::time::Duration;

use barelcd::Clock;

use crate::board::Gpio;

/// A pad that gives 8 mA moves 10 nF, a hundred times any ribbon cable, within a fifth of this.
pub(super) const SETTLING_TIME: Duration = Duration::from_micros(20);

/// The result of reading outputs back. Each field is a mask of GPIOs.
#[derive(Clone, Copy, Default)]
pub(crate) struct LineReading {
    /// Those that were read.
    pub pins: u32,
    /// Those that are driven high.
    pub high: u32,
    /// Those that read at the other level.
    pub wrong: u32,
}

impl LineReading {
    /// Reads `pins`. A line that reads wrong is read again, in case it is only slow.
    pub(super) fn take<G: Gpio>(gpio: &G, clock: &mut impl Clock, pins: u32, high: u32) -> Self {
        if !G::READS_OUTPUTS || pins == 0 {
            return Self::default();
        }
        let mut wrong = (gpio.levels() ^ high) & pins;
        if wrong != 0 {
            clock.delay(SETTLING_TIME);
            wrong &= gpio.levels() ^ high;
        }
        Self { pins, high, wrong }
    }
}
