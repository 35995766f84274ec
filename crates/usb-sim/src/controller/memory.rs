//! RAM behind a write-back cache that the controller does not see.
//!
//! The model assumes the worst case: it may write a dirty line back at any time, and may have fetched
//! any line just before DMA changed it.

use std::ops::Range;

const LINE: usize = 64;
/// Without this alias, DMA goes through the GPU's cache, which the cores of a BCM2837 do not.
const UNCACHED_ALIAS: u32 = 0xC000_0000;

#[derive(Clone, Copy, Default)]
struct CacheLine {
    is_dirty: bool,
    is_stale: bool,
}

/// The part of RAM that is set aside for DMA. Offsets count from its start.
pub struct Memory {
    address: usize,
    bytes: Vec<u8>,
    lines: Vec<CacheLine>,
    /// What each channel is using, and whether it writes there.
    dma_buffers: [Option<(Range<usize>, bool)>; 8],
}

impl Memory {
    pub fn new(address: u32, size: usize) -> Self {
        Self {
            address: address as usize,
            bytes: vec![0xA5; size],
            lines: vec![CacheLine::default(); size / LINE + 2],
            dma_buffers: Default::default(),
        }
    }

    fn lines_of(&self, range: &Range<usize>) -> Range<usize> {
        let skew = self.address % LINE;
        if range.is_empty() {
            return 0..0;
        }
        (range.start + skew) / LINE..(range.end + skew).div_ceil(LINE)
    }

    pub fn store(&mut self, offset: usize, bytes: &[u8]) {
        let range = offset..offset + bytes.len();
        let lines = self.lines_of(&range);
        for (dma_buffers, is_written) in self.dma_buffers.iter().flatten() {
            assert!(
                !overlap(&range, dma_buffers),
                "a buffer changed during its transfer"
            );
            assert!(
                !(*is_written && overlap(&lines, &self.lines_of(dma_buffers))),
                "a store shares a cache line with a buffer that DMA fills"
            );
        }
        self.bytes[range].copy_from_slice(bytes);
        for line in &mut self.lines[lines] {
            line.is_dirty = true;
        }
    }

    pub fn load(&self, offset: usize, bytes: &mut [u8]) {
        let range = offset..offset + bytes.len();
        assert!(
            !self.lines[self.lines_of(&range)]
                .iter()
                .any(|line| line.is_stale),
            "a stale cache line was read after DMA"
        );
        bytes.copy_from_slice(&self.bytes[range]);
    }

    /// Cleans and invalidates.
    pub fn flush(&mut self, range: Range<usize>) {
        let lines = self.lines_of(&range);
        self.lines[lines].fill(CacheLine::default());
    }

    /// Returns the offset of `bus_address`.
    pub(super) fn begin_dma(
        &mut self,
        channel: usize,
        bus: u32,
        size: usize,
        is_in: bool,
    ) -> usize {
        assert!(
            bus & UNCACHED_ALIAS == UNCACHED_ALIAS,
            "the DMA address {bus:#x} lacks the uncached alias"
        );
        assert!(bus.is_multiple_of(4), "a DMA address is not on a word");
        let start = ((bus - UNCACHED_ALIAS) as usize).checked_sub(self.address);
        let start = start.filter(|start| start + size <= self.bytes.len());
        let start = start.expect("DMA was aimed outside its memory");
        let range = start..start + size;
        assert!(
            !self.lines[self.lines_of(&range)]
                .iter()
                .any(|line| line.is_dirty),
            "DMA began on a dirty cache line"
        );
        self.dma_buffers[channel] = Some((range, is_in));
        start
    }

    pub(super) fn end_dma(&mut self, channel: usize) {
        self.dma_buffers[channel] = None;
    }

    pub(super) fn dma_read(&self, range: Range<usize>) -> Vec<u8> {
        self.bytes[range].to_vec()
    }

    pub(super) fn dma_write(&mut self, offset: usize, bytes: &[u8]) {
        let range = offset..offset + bytes.len();
        let lines = self.lines_of(&range);
        self.bytes[range].copy_from_slice(bytes);
        for line in &mut self.lines[lines] {
            line.is_stale = true;
        }
    }
}

fn overlap(a: &Range<usize>, b: &Range<usize>) -> bool {
    a.start.max(b.start) < a.end.min(b.end)
}
