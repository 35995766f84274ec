//! Every address, the permissions of each part, and the heap. Virtual addresses equal physical ones.
//!
//! ```text
//! 0x0000_0000  boot stub, spin table, tag list   unmapped, so null pointers fault
//! 0x0008_0000  code                              read, execute
//!              constants                         read
//!              data, BSS, heap                   read, write
//!              guard page                        unmapped
//!              stack                             read, write
//!              guard page                        unmapped
//!              exception stack                   read, write
//! 0x3F00_0000  BCM2837 peripherals               device
//! 0x4000_0000  the cores' local peripherals      device
//! ```
//!
//! Constants that share a page with code or data have that page's permissions.

use core::ops::Range;

use barelcd_app::Heap;
use linked_list_allocator::LockedHeap;

use crate::cpu::mmu::{self, Access, PAGE};

pub const INTERRUPT_CONTROLLER: usize = 0x3F00_B200;
pub const MAILBOX: usize = 0x3F00_B880;
pub const POWER_MANAGER: usize = 0x3F10_0000;
pub const GPIO: usize = 0x3F20_0000;
pub const PL011: usize = 0x3F20_1000;
pub const LOCAL_PERIPHERALS: usize = 0x4000_0000;
const DEVICES: Range<usize> = 0x3F00_0000..0x4020_0000;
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
    let ram = [
        (
            address_of!(__text_start)..address_of!(__text_end),
            Access::Execute,
        ),
        (
            address_of!(__text_end)..address_of!(__data_start),
            Access::Read,
        ),
        (address_of!(__data_start)..heap.end, Access::Write),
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
    // `DEVICES` every register block.
    unsafe { mmu::enable(&ram, DEVICES) };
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

pub fn is_stack_guard(address: usize) -> bool {
    let stacks = [
        address_of!(__stack_start),
        address_of!(__exception_stack_start),
    ];
    stacks
        .into_iter()
        .any(|stack| (stack - PAGE..stack).contains(&address))
}
