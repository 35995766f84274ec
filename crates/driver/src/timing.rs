//! Busy times: how long a controller takes to execute a byte.
//!
//! The busy flag is never read, so every wait is timed. A busy time runs from the fall of E that
//! completes a byte to the next rise of E.

/// How slow a panel the busy times allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Timing {
    /// The slowest rated oscillator, 190 kHz.
    #[default]
    Safe,
    /// An HD44780U at its nominal 270 kHz or above.
    Fast,
    /// An SPLC780D over its whole temperature range.
    Slow,
}

/// A controller's busy times, in microseconds.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BusyTimes {
    pub instruction: u16,
    /// Longer than an instruction's, since the address counter moves after the write (tADD).
    pub data: u16,
    /// Of Clear and of Return Home.
    pub clear: u16,
}

impl BusyTimes {
    pub const fn new(instruction: u16, data: u16, clear: u16) -> Self {
        Self {
            instruction,
            data,
            clear,
        }
    }

    /// The busy time of the instruction `byte`.
    pub const fn of_instruction(&self, byte: u8) -> u16 {
        match byte {
            ..=0x03 => self.clear,
            _ => self.instruction,
        }
    }
}

/// A controller's busy times for each [`Timing`].
pub(crate) struct TimingProfiles {
    pub safe: BusyTimes,
    pub fast: BusyTimes,
    pub slow: BusyTimes,
}

impl TimingProfiles {
    /// `fast` is table 6 of the HD44780U's datasheet. Its times scale with the oscillator.
    pub const HD44780: Self = Self {
        safe: BusyTimes::new(53, 61, 4100),
        fast: BusyTimes::new(37, 41, 1520),
        slow: BusyTimes::new(100, 110, 6200),
    };

    pub const fn get(&self, timing: Timing) -> BusyTimes {
        match timing {
            Timing::Safe => self.safe,
            Timing::Fast => self.fast,
            Timing::Slow => self.slow,
        }
    }
}
