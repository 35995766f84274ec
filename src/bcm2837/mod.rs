//! The BCM2837's peripherals. They are those of the BCM2835, and of the BCM2836 for the cores.

pub mod gpio;
pub mod interrupts;
pub mod mailbox;
pub mod pl011;
pub mod watchdog;

use core::marker::PhantomData;

use aarch64_cpu::asm::barrier::{SY, dsb};

/// One peripheral's registers.
struct Block<T> {
    address: usize,
    registers: PhantomData<fn() -> T>,
}

impl<T> Block<T> {
    /// # Safety
    ///
    /// Registers laid out as `T` must be at `address`.
    const unsafe fn at(address: usize) -> Self {
        Self {
            address,
            registers: PhantomData,
        }
    }

    /// Runs `access` between two barriers. The bus can reorder reads from different peripherals
    /// (BCM2835 ARM Peripherals, section 1.3).
    #[inline(always)]
    fn with<R>(&self, access: impl FnOnce(&T) -> R) -> R {
        dsb(SY);
        // SAFETY: `at` was promised registers here. They are device memory with the MMU on or off,
        // and their types only make volatile accesses.
        let result = access(unsafe { &*(self.address as *const T) });
        dsb(SY);
        result
    }
}
