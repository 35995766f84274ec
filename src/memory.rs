//! The memory map, the permissions of each part, and the heap. Virtual addresses equal physical ones.
//!
//! ```text
//! 0x0000_0000  boot stub, spin table, tag list   unmapped, so null pointers fault
//! 0x0008_0000  code                              read, execute
//!              constants                         read
//!              data                              read, write
//!              buffers for the GPU and for DMA   read, write, uncached
//!              BSS                               read, write
//!              guard page                        unmapped
//!              stack                             read, write
//!              guard page                        unmapped
//!              exception stack                   read, write
//! 0x0040_0000  heap                              read, write
//! 0x0200_0000  a PiXi's bitstream, if needed     read, write, uncached
//! below 1 GiB  the GPU's frame buffer            read, write, uncached
//! 0x3F00_0000  a Pi 3's devices, or
//! 0xFE00_0000  a Pi 4's                          device
//! ```
//!
//! Constants that share a page with code or data have that page's permissions.

use core::ops::Range;

use barelcd_app::{Bitstream, Heap};
use linked_list_allocator::LockedHeap;

use crate::cpu::mmu::{self, Access, PAGE};
use crate::soc::chip;

/// The boot stub and its spin table end here.
const STUB_END: usize = 0x100;

/// The address of a symbol of link.ld.
macro_rules! address_of {
    ($symbol:ident) => {{
        unsafe extern "C" {
            static $symbol: u8;
        }
        (&raw const $symbol) as usize
    }};
}

#[global_allocator]
static HEAP: LockedHeap = LockedHeap::empty();

/// Turns on the MMU and the caches, and then the heap, whose lock needs them.
pub fn start() {
    let heap = address_of!(__heap_start)..address_of!(__heap_end);
    let uncached = address_of!(__bss_start)..address_of!(__uncached_end);
    let ram = [
        (
            address_of!(__text_start)..address_of!(__text_end),
            Access::Execute,
        ),
        (
            address_of!(__text_end)..address_of!(__data_start),
            Access::Read,
        ),
        (address_of!(__data_start)..uncached.start, Access::Write),
        (uncached.clone(), Access::Share),
        (uncached.end..address_of!(__bss_end), Access::Write),
        (
            address_of!(__stack_start)..address_of!(__stack_end),
            Access::Write,
        ),
        (
            address_of!(__exception_stack_start)..address_of!(__exception_stack_end),
            Access::Write,
        ),
    ];
    // SAFETY: `main` calls this once. The ranges hold every section and stack of link.ld, and
    // `devices` every register block.
    unsafe { mmu::enable(&ram, chip::current().devices.clone()) };
    assert!(mmu::map_cached(heap.clone()));
    // SAFETY: link.ld sets this range aside for the heap alone, and this runs once.
    unsafe { HEAP.lock().init(heap.start as *mut u8, heap.len()) };
}

pub fn heap() -> Heap {
    let heap = HEAP.lock();
    Heap {
        used: heap.used(),
        size: heap.size(),
    }
}

/// Where a boot loader may leave a tag list.
pub fn below_kernel() -> Range<usize> {
    STUB_END..address_of!(__text_start)
}

/// Where the boot firmware leaves a PiXi's bitstream, if config.txt names one.
pub fn bitstream() -> &'static [u8] {
    if !mmu::map_uncached(Bitstream::ADDRESS..Bitstream::ADDRESS + Bitstream::MOST_BYTES) {
        return &[];
    }
    // SAFETY: the range is mapped, and is RAM of the cores on every board. It is far from the
    // kernel's and from the GPU's, so nothing writes to it, and any content is valid as bytes.
    unsafe { core::slice::from_raw_parts(Bitstream::ADDRESS as *const u8, Bitstream::MOST_BYTES) }
}

pub fn is_stack_guard(address: usize) -> bool {
    let stacks = [
        address_of!(__stack_start),
        address_of!(__exception_stack_start),
    ];
    stacks
        .into_iter()
        .any(|stack| (stack - PAGE..stack).contains(&address))
}
