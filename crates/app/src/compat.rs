//! Deprecated aliases, kept for backward compatibility.

#![allow(deprecated)]

use core::num::NonZeroU32;

use barelcd::{Clock, Panel, Screen};

pub use crate::board::BacklightPwm as Pulses;
use crate::settings::{Hardware, Wiring};
use crate::{App, Bitstream, Board, Console, Gpio, show_fault_on};

/// [`show_fault_on`], for hardware that a [`Wiring`] and a [`Panel`] describe.
#[deprecated = "use `show_fault_on`"]
pub fn show_fault(
    gpio: impl Gpio,
    clock: impl Clock + Clone,
    wiring: &Wiring,
    panel: Panel,
    text: &str,
) {
    let hardware = Hardware::new(wiring.clone(), panel.into());
    show_fault_on(gpio, clock, &hardware, text);
}

impl Bitstream<'_> {
    #[deprecated = "use `MAX_BYTES`"]
    pub const MOST_BYTES: usize = Self::MAX_BYTES;
}

impl<B: Board> App<B> {
    #[deprecated = "use `feed_console`"]
    pub fn converse(&mut self, console: &mut Console, input: &[u8]) -> usize {
        self.feed_console(console, input)
    }

    #[deprecated = "use `visible_screen`"]
    pub fn glass(&self) -> &Screen {
        self.visible_screen()
    }

    #[deprecated = "use `has_shown_first_text`"]
    pub fn is_past_first_text(&self) -> bool {
        self.has_shown_first_text()
    }
}

const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A counter's frequency in hertz.
#[deprecated = "the kernel library converts its own ticks; see `barelcd_kernel::timer`"]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TickRate(pub NonZeroU32);

impl TickRate {
    /// Converts nanoseconds to ticks, rounding up.
    #[inline(always)]
    pub fn ticks(self, nanos: u64) -> u64 {
        scale(nanos, self.0.get().into(), NANOS_PER_SECOND)
    }

    /// Converts ticks to nanoseconds, rounding up.
    #[inline(always)]
    pub fn nanos(self, ticks: u64) -> u64 {
        scale(ticks, NANOS_PER_SECOND, self.0.get().into())
    }
}

/// Computes `value * numerator / denominator`, rounded up. It divides first to avoid overflow.
#[inline(always)]
fn scale(value: u64, numerator: u64, denominator: u64) -> u64 {
    (value / denominator)
        .saturating_mul(numerator)
        .saturating_add((value % denominator * numerator).div_ceil(denominator))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PI: TickRate = TickRate(NonZeroU32::new(19_200_000).unwrap());

    #[test]
    fn waits_round_up_at_the_boards_rate() {
        assert_eq!(
            [0, 1, 52, 53, 460, 1200, 53_000].map(|nanos| PI.ticks(nanos)),
            [0, 1, 1, 2, 9, 24, 1018]
        );
        assert_eq!(
            [1, 12, 19_200_000].map(|ticks| PI.nanos(ticks)),
            [53, 625, 1_000_000_000]
        );
    }
}
