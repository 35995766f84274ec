//! The interface to the board, and the layout of the DMA memory.

use core::ops::Range;
use core::task::Poll;

/// DMA memory that is cached must start on a cache line, which may be up to this long.
pub const DMA_ALIGNMENT: usize = 64;
/// The bytes of DMA memory. They are whole cache lines.
pub const DMA_SIZE: usize = outgoing(OUTGOING_FRAMES).start;

/// A DWC2 controller, and [`DMA_SIZE`] bytes of memory that only the driver and the controller use.
pub trait Hardware {
    /// Asks for the controller's power, without waiting. It is called again every few milliseconds
    /// until it tells whether the power is on. No register is touched before that.
    fn power_on(&mut self) -> Poll<bool>;

    /// The board's own address. A Pi's LAN chip has no EEPROM to hold one. It is only asked for
    /// once the power is on.
    fn mac_address(&mut self) -> Option<[u8; 6]>;

    /// Reads the register at `offset` bytes from the controller's base.
    fn read(&mut self, offset: usize) -> u32;

    /// Writes the register at `offset` bytes from the controller's base.
    fn write(&mut self, offset: usize, value: u32);

    /// Copies `bytes` into the DMA memory, through any cache. `offset` is a multiple of 4, and the
    /// rest of the last word may be overwritten.
    fn store(&mut self, offset: usize, bytes: &[u8]);

    /// Fills `bytes` from the DMA memory, through any cache.
    fn load(&mut self, offset: usize, bytes: &mut [u8]);

    /// Cleans and invalidates each cache line that holds a part of `range` of the DMA memory.
    fn flush(&mut self, range: Range<usize>);

    /// Where the controller sees the start of the DMA memory.
    fn bus_address(&self) -> u32;
}

// Each buffer is whole cache lines, or writing one back would overwrite what DMA put in the next.
pub(crate) const SETUP: Range<usize> = 0..64;
pub(crate) const CONTROL: Range<usize> = after(SETUP, 512);
pub(crate) const NOTIFICATION: Range<usize> = after(CONTROL, 64);
pub(crate) const INCOMING: Range<usize> = after(NOTIFICATION, 2048);
pub(crate) const OUTGOING_FRAMES: usize = 8;

pub(crate) const fn outgoing(slot: usize) -> Range<usize> {
    const SIZE: usize = 1536;
    let start = INCOMING.end + slot * SIZE;
    start..start + SIZE
}

const fn after(previous: Range<usize>, size: usize) -> Range<usize> {
    assert!(size.is_multiple_of(DMA_ALIGNMENT));
    previous.end..previous.end + size
}
