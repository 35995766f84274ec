//! The interface between the driver and the hardware.

use core::task::Poll;

/// An SD host controller (SDHCI) and a timer.
pub trait Host {
    /// Powers the controller and connects it to the card at 3.3 V. It is called until it is ready,
    /// and then returns the controller's base clock in hertz, or `None` if that failed.
    fn power_on(&mut self) -> Poll<Option<u32>>;

    /// Reads the 32-bit register at `offset`.
    fn read(&mut self, offset: usize) -> u32;

    /// Writes the 32-bit register at `offset`.
    fn write(&mut self, offset: usize, value: u32);

    /// The time in microseconds, from any start.
    fn now_micros(&mut self) -> u64;

    /// Blocks for at least `micros`, which is always under 100.
    fn delay_micros(&mut self, micros: u32);
}
