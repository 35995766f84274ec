//! The core's interrupt mask, and data that is shared with interrupt handlers.

use core::arch::asm;
use core::cell::RefCell;

use aarch64_cpu::registers::{DAIF, Readable};

// Omitting `nomem` makes each `asm!` here a compiler barrier.

/// Unmasks IRQs, and SErrors so that they are reported.
pub fn unmask_interrupts() {
    // SAFETY: the vector table is installed, and all data shared with handlers is in a `CriticalSectionCell`.
    unsafe { asm!("msr daifclr, #0b0110", options(nostack, preserves_flags)) };
}

pub fn mask_interrupts() {
    // SAFETY: masking IRQs cannot break any invariant.
    unsafe { asm!("msr daifset, #0b0010", options(nostack, preserves_flags)) };
}

pub fn without_interrupts<T>(work: impl FnOnce() -> T) -> T {
    let mask = DAIF.get();
    mask_interrupts();
    let result = work();
    // SAFETY: this only puts back the mask that the caller ran with.
    unsafe { asm!("msr daif, {}", in(reg) mask, options(nostack, preserves_flags)) };
    result
}

/// A cell that is only accessed with interrupts masked, so handlers can share it.
pub struct CriticalSectionCell<T>(RefCell<T>);

// SAFETY: only core 0 runs this code, and the cell is only touched with IRQs masked. A fault can still
// occur inside `with`, and then finds the cell borrowed.
unsafe impl<T: Send> Sync for CriticalSectionCell<T> {}

impl<T> CriticalSectionCell<T> {
    pub const fn new(value: T) -> Self {
        Self(RefCell::new(value))
    }

    /// Runs `work` on the data. Returns `None` if it is already borrowed, as after a fault inside `with`.
    pub fn with<R>(&self, work: impl FnOnce(&mut T) -> R) -> Option<R> {
        without_interrupts(|| {
            self.0
                .try_borrow_mut()
                .ok()
                .map(|mut value| work(&mut value))
        })
    }
}
