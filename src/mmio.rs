//! Access to a peripheral's memory-mapped registers.

use core::marker::PhantomData;

use aarch64_cpu::asm::barrier::{SY, dsb};

use crate::chip::Chip;

/// One peripheral's registers.
pub struct Block<T> {
    address: usize,
    registers: PhantomData<fn() -> T>,
}

impl<T> Clone for Block<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Block<T> {}

impl<T> Block<T> {
    /// # Safety
    ///
    /// Registers laid out as `T` must be at `address` whenever the block is used.
    pub const unsafe fn at(address: usize) -> Self {
        Self {
            address,
            registers: PhantomData,
        }
    }

    /// # Safety
    ///
    /// Registers laid out as `T` must be at bus address 0x7E00_0000 + `offset`.
    pub unsafe fn peripheral(offset: usize) -> Self {
        // SAFETY: that is where the cores see this bus address.
        unsafe { Self::at(Chip::current().devices().start + offset) }
    }

    /// Runs `access` between two barriers. The bus can reorder reads from different peripherals
    /// (BCM2835 ARM Peripherals, section 1.3).
    #[inline(always)]
    pub fn with<R>(self, access: impl FnOnce(&T) -> R) -> R {
        dsb(SY);
        // SAFETY: the caller of `at` guarantees registers here. They are device memory with the MMU on or off,
        // and their types only make volatile accesses.
        let result = access(unsafe { &*(self.address as *const T) });
        dsb(SY);
        result
    }
}
