//! Converts between a counter's ticks and nanoseconds, always rounding up.

use core::num::NonZeroU32;

const NANOS_PER_SECOND: u64 = 1_000_000_000;

/// A counter's frequency in hertz.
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

/// Computes `value * numerator / denominator`, rounded up. It divides first, since the product
/// would overflow after 16 minutes at 19.2 MHz.
#[inline(always)]
fn scale(value: u64, numerator: u64, denominator: u64) -> u64 {
    (value / denominator)
        .saturating_mul(numerator)
        .saturating_add((value % denominator * numerator).div_ceil(denominator))
}

#[cfg(test)]
mod tests {
    use super::*;

    const PI_3_RATE: TickRate = TickRate(NonZeroU32::new(19_200_000).unwrap());

    #[test]
    fn conversions_round_up_at_19_2_mhz() {
        assert_eq!(
            [0, 1, 52, 53, 460, 1200, 53_000].map(|nanos| PI_3_RATE.ticks(nanos)),
            [0, 1, 1, 2, 9, 24, 1018]
        );
        assert_eq!(
            [1, 12, 19_200_000].map(|ticks| PI_3_RATE.nanos(ticks)),
            [53, 625, 1_000_000_000]
        );
    }

    #[test]
    fn a_century_of_uptime_stays_exact() {
        let century = 100 * 365 * 86_400 * NANOS_PER_SECOND;
        for hertz in [
            1_000_000,
            19_200_000,
            54_000_000,
            62_500_000,
            1_000_000_000,
            u32::MAX,
        ] {
            let rate = TickRate(NonZeroU32::new(hertz).unwrap());
            for nanos in [century / 100 + 1, century - 1, century + 460] {
                let ticks = (u128::from(nanos) * u128::from(hertz)).div_ceil(1_000_000_000);
                assert_eq!(u128::from(rate.ticks(nanos)), ticks);
                assert_eq!(
                    u128::from(rate.nanos(ticks as u64)),
                    (ticks * 1_000_000_000).div_ceil(hertz.into())
                );
            }
        }
        assert_eq!(TickRate(NonZeroU32::MAX).ticks(u64::MAX), u64::MAX);
    }
}
