//! The two supported SoCs. Both have the BCM2835's peripherals, at the same offsets. Beyond the
//! values here, they differ only in their interrupt controllers and their GPIO pull resistors.

use core::num::NonZeroU32;
use core::ops::Range;

use aarch64_cpu::registers::{MIDR_EL1, Readable};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Chip {
    /// The Pi 3 and the Zero 2 W.
    Bcm2837,
    /// The Pi 4B, the 400 and the CM4, in the "low peripheral" mode that the boot firmware chooses
    /// unless config.txt has `arm_peri_high`.
    Bcm2711,
}

impl Chip {
    /// The kind of core identifies the SoC. entry.s has parked any other kind.
    pub fn current() -> Self {
        if MIDR_EL1.read(MIDR_EL1::PartNum) == Self::Bcm2711.core() {
            Self::Bcm2711
        } else {
            Self::Bcm2837
        }
    }

    /// The cores' part number in MIDR_EL1: a Cortex-A53's or a Cortex-A72's.
    pub const fn core(self) -> u64 {
        match self {
            Self::Bcm2837 => 0xD03,
            Self::Bcm2711 => 0xD08,
        }
    }

    /// Starts with the peripherals, and includes the interrupt controller.
    pub const fn devices(self) -> Range<usize> {
        match self {
            Self::Bcm2837 => 0x3F00_0000..0x4020_0000,
            Self::Bcm2711 => 0xFE00_0000..0xFFA0_0000,
        }
    }

    /// The frequency of the generic timer's counter.
    pub const fn crystal_hertz(self) -> NonZeroU32 {
        match self {
            Self::Bcm2837 => const { NonZeroU32::new(19_200_000).unwrap() },
            Self::Bcm2711 => const { NonZeroU32::new(54_000_000).unwrap() },
        }
    }
}
