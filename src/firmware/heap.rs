//! The global allocator, which also records the heap's peak use.

use core::alloc::{GlobalAlloc, Layout};
use core::ptr::{self, NonNull};
use core::sync::atomic::{AtomicUsize, Ordering};

use barelcd_app::Heap;
use barelcd_kernel::{memory, mmu};
use linked_list_allocator::LockedHeap;

struct Allocator {
    heap: LockedHeap,
    peak_bytes: AtomicUsize,
}

#[global_allocator]
static ALLOCATOR: Allocator = Allocator {
    heap: LockedHeap::empty(),
    peak_bytes: AtomicUsize::new(0),
};

// SAFETY: every call is passed on to `linked_list_allocator`, which meets the trait's contract.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let mut heap = self.heap.lock();
        let block = heap.allocate_first_fit(layout);
        if heap.used() > peak_bytes() {
            self.peak_bytes.store(heap.used(), Ordering::Relaxed);
        }
        block.map_or(ptr::null_mut(), NonNull::as_ptr)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller guarantees that `alloc` returned this block for this layout.
        unsafe { self.heap.dealloc(block, layout) };
    }
}

/// Maps the heap and gives it to the allocator. Call once, after the MMU is on: its lock needs the caches.
pub fn init() {
    let range = memory::heap();
    assert!(mmu::map_cached(range.clone()));
    let mut heap = ALLOCATOR.heap.lock();
    // SAFETY: link.ld reserves this range for the heap, it is mapped, and `main` calls this once.
    unsafe { heap.init(range.start as *mut u8, range.len()) };
}

pub fn usage() -> Heap {
    let heap = ALLOCATOR.heap.lock();
    Heap {
        used: heap.used(),
        size: heap.size(),
    }
}

pub fn peak_bytes() -> usize {
    ALLOCATOR.peak_bytes.load(Ordering::Relaxed)
}
