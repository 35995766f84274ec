//! The global allocator.

use barelcd_app::Heap;
use barelcd_kernel::{memory, mmu};
use linked_list_allocator::LockedHeap;

#[global_allocator]
static HEAP: LockedHeap = LockedHeap::empty();

/// Maps the heap and gives it to the allocator. Call once, after the MMU is on: the heap's lock needs the caches.
pub fn init() {
    let range = memory::heap();
    assert!(mmu::map_cached(range.clone()));
    // SAFETY: link.ld reserves this range for the heap, it is mapped, and `main` calls this once.
    unsafe { HEAP.lock().init(range.start as *mut u8, range.len()) };
}

pub fn usage() -> Heap {
    let heap = HEAP.lock();
    Heap {
        used: heap.used(),
        size: heap.size(),
    }
}
