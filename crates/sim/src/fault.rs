//! The hardware faults that tests can inject.

/// A fault of the panel, of which the firmware is not told.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// The controller misses its next strobe.
    LostPulse,
    /// A glitch on E latches whatever is on the lines.
    ExtraPulse,
    /// This many strobes of random RS and data. Each takes effect, busy or not.
    Noise {
        seed: u64,
        strobes: u32,
    },
    ScrambleCgram {
        seed: u64,
    },
    /// The module and its backpack lose power until [`Fault::Replug`].
    Unplug,
    /// Power returns, with a power-on reset. On its own it is a brief loss of power.
    Replug,
}

/// When a scheduled fault occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum When {
    /// Just before the strobe of this index, counted from 0 as in [`crate::Simulator::strobes`].
    Strobe(u64),
    /// At this time, in nanoseconds.
    Time(u64),
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Scheduled {
    pub when: When,
    pub fault: Fault,
    /// `None` affects every controller.
    pub controller: Option<usize>,
}
