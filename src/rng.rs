//! The BCM2837's random number generator. No manual describes it; Linux's `bcm2835-rng` does.

use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::register_structs;
use tock_registers::registers::{ReadOnly, ReadWrite};

use crate::chip::Chip;
use crate::mmio::Block;

const ENABLE: u32 = 1 << 0;
/// This many of the first numbers are thrown away, as they are less random.
const WARM_UP: u32 = 0x4_0000;

register_structs! {
    Registers {
        (0x00 => control: ReadWrite<u32>),
        /// The top byte counts the words that are ready.
        (0x04 => status: ReadWrite<u32>),
        (0x08 => data: ReadOnly<u32>),
        (0x0C => @END),
    }
}

pub struct Rng(Block<Registers>);

impl Rng {
    /// None on a Pi 4, which has another kind.
    pub fn start() -> Option<Self> {
        (Chip::current() == Chip::Bcm2837).then(|| {
            // SAFETY: on this chip the generator is at bus address 0x7E10_4000.
            let registers = unsafe { Block::<Registers>::peripheral(0x10_4000) };
            registers.with(|rng| {
                if rng.control.get() & ENABLE == 0 {
                    rng.status.set(WARM_UP);
                    rng.control.set(ENABLE);
                }
            });
            Self(registers)
        })
    }

    /// Never waits: a word that is not ready reads as zero.
    pub fn read(&self) -> u64 {
        self.0.with(|rng| {
            let word = || match rng.status.get() >> 24 {
                0 => 0,
                _ => u64::from(rng.data.get()),
            };
            word() << 32 | word()
        })
    }
}
