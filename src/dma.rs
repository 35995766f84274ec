//! Memory that the GPU or a device reads and writes too.
//!
//! They do not see the cores' caches, so these buffers lie in pages that are never cached. The
//! barriers around each register access order them against the device.

use core::sync::atomic::{AtomicU32, Ordering};

/// RAM as the bus sees it without the GPU's L2 cache.
const UNCACHED_ALIAS: u32 = 0xC000_0000;

/// The cores' address of the RAM at a bus address, in any of its aliases.
pub fn physical_address(bus_address: u32) -> usize {
    (bus_address & !UNCACHED_ALIAS) as usize
}

/// Makes a [`Buffer`] of so many words, zero at boot. Each use of the macro is one static buffer.
#[doc(hidden)]
#[macro_export]
macro_rules! dma_buffer {
    ($words:expr) => {{
        use core::sync::atomic::AtomicU32;
        use $crate::dma::{Aligned, Buffer};
        #[unsafe(link_section = ".bss.uncached")]
        static UNCACHED: Aligned<[AtomicU32; $words]> =
            Aligned([const { AtomicU32::new(0) }; $words]);
        Buffer::of_uncached(&UNCACHED.0)
    }};
}
#[doc(inline)]
pub use dma_buffer as buffer;

/// The mailbox needs 16 bytes, and USB 4.
#[repr(C, align(16))]
pub struct Aligned<T>(pub T);

/// The words are atomic because a device changes them. They are only loaded and
/// stored, which works without a cache.
#[derive(Clone, Copy)]
pub struct Buffer(&'static [AtomicU32]);

impl Buffer {
    /// Only [`buffer`] calls this.
    pub const fn of_uncached(words: &'static [AtomicU32]) -> Self {
        Self(words)
    }

    pub fn bus_address(self) -> u32 {
        self.0.as_ptr().expose_provenance() as u32 | UNCACHED_ALIAS
    }

    /// The word at `index`, if the buffer is that long.
    pub fn get(self, index: usize) -> Option<u32> {
        self.0.get(index).map(|word| word.load(Ordering::Relaxed))
    }

    pub fn set(self, index: usize, word: u32) {
        self.0[index].store(word, Ordering::Relaxed);
    }
}
