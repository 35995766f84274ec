//! The memory map, and the permissions of each part. Virtual addresses equal physical ones.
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
//! 0x0040_0000  the firmware's heap               read, write
//! 0x0100_0000  staging area for a loaded image   read, write
//! 0x0200_0000  a PiXi's bitstream, if needed     read, write, uncached
//! below 1 GiB  the GPU's frame buffer            read, write, uncached
//! 0x3F00_0000  a Pi 3's devices, or
//! 0xFE00_0000  a Pi 4's                          device
//! ```
//!
//! Constants that share a page with code or data have that page's permissions.

use core::ops::Range;

use crate::chip::Chip;
use crate::mmu::{self, Access, PAGE};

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

/// Turns on the MMU and the caches, unless they are on.
pub fn enable_mmu() {
    if mmu::is_enabled() {
        return;
    }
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
        (uncached.clone(), Access::Uncached),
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
    // SAFETY: the MMU is off. The ranges hold every section and stack of link.ld, and `devices`
    // every register block.
    unsafe { mmu::enable(&ram, staging(), Chip::current().devices()) };
}

/// The RAM that is reserved for a heap. Its user must map it.
pub fn heap() -> Range<usize> {
    address_of!(__heap_start)..address_of!(__heap_end)
}

pub(crate) fn staging() -> Range<usize> {
    address_of!(__staging_start)..address_of!(__staging_end)
}

/// Where a boot loader may leave a tag list.
pub fn below_kernel() -> Range<usize> {
    STUB_END..address_of!(__text_start)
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
