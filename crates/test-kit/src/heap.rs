//! Holds firmware that runs on the host to the board's heap budget.
//!
//! The host's own heap has no practical limit, so it would hide an allocation that crashes a board.

use allocation_counter::{measure, opt_out};

/// Half of the board's heap. The other half allows for fragmentation.
pub const HEAP_BUDGET_BYTES: i64 = 4 * 1024 * 1024;

/// Adds up what the firmware allocates and frees on this thread.
#[derive(Default)]
pub struct HeapMeter {
    used_bytes: i64,
    peak_bytes: i64,
}

impl HeapMeter {
    /// Runs firmware code. Panics if the firmware held more than the budget at any moment of it.
    #[track_caller]
    pub fn run<T>(&mut self, firmware: impl FnOnce() -> T) -> T {
        let mut result = None;
        let change = measure(|| result = Some(firmware()));
        self.peak_bytes = (self.peak_bytes).max(self.used_bytes + change.bytes_max as i64);
        self.used_bytes += change.bytes_current;
        assert!(
            self.peak_bytes <= HEAP_BUDGET_BYTES,
            "the firmware held {} bytes, and the heap's budget is {HEAP_BUDGET_BYTES}",
            self.peak_bytes
        );
        result.expect("measure calls its closure")
    }

    pub fn peak_bytes(&self) -> i64 {
        self.peak_bytes
    }
}

/// Runs simulated hardware that the firmware has called, without charging the firmware for it.
pub fn uncounted<T>(hardware: impl FnOnce() -> T) -> T {
    let mut result = None;
    opt_out(|| result = Some(hardware()));
    result.expect("opt_out calls its closure")
}

#[cfg(test)]
mod tests {
    use std::hint::black_box;

    use super::*;

    const THIRD: usize = HEAP_BUDGET_BYTES as usize / 3;

    #[test]
    #[should_panic(expected = "the firmware held 4194305 bytes")]
    fn a_brief_allocation_counts_on_top_of_what_earlier_calls_kept() {
        let mut heap = HeapMeter::default();
        let _kept = heap.run(|| vec![0u8; 2 * THIRD]);
        heap.run(|| drop(black_box(vec![0u8; THIRD + 2])));
    }

    #[test]
    fn freed_memory_and_the_hardware_are_not_charged() {
        let mut heap = HeapMeter::default();
        for _ in 0..4 {
            heap.run(|| drop(black_box(vec![0u8; THIRD])));
            heap.run(|| uncounted(|| black_box(vec![0u8; 4 * THIRD])));
        }
        assert_eq!(heap.peak_bytes(), THIRD as i64);
    }
}
