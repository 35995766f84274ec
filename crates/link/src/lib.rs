//! The interface between the network stack and an Ethernet driver, so that neither depends on the
//! other. `barelcd-net` uses a [`Link`], and `barelcd-usb` implements one.

#![no_std]
#![warn(missing_docs)]

mod status;

use barelcd::Instant;

pub use status::{Cause, Chip, Failure, FailureDetails, Status, UsbStage};

/// The longest frame, from its destination address to the end of its payload.
pub const MAX_FRAME: usize = 1514;

/// An Ethernet port. No method blocks.
pub trait Link {
    /// Does pending work, and returns the next deadline. Call it sooner after an interrupt, and
    /// after receiving or sending a frame.
    fn poll(&mut self, now: Instant) -> Instant;

    /// Whether frames can flow, or why not.
    fn status(&self) -> Status;

    /// The port's own address. It is known whenever the link is up.
    fn mac_address(&self) -> Option<[u8; 6]>;

    /// Copies the next received frame, if any, and returns its length.
    fn receive(&mut self, buffer: &mut [u8; MAX_FRAME]) -> Option<usize>;

    /// Whether the link is up and the transmit queue has room.
    fn can_send(&self) -> bool;

    /// Queues a frame. It is dropped if the queue is full.
    fn send(&mut self, frame: &[u8]);

    /// Diagnostics for the log, while the status is a failure.
    #[doc(hidden)]
    fn failure_details(&self) -> Option<FailureDetails> {
        None
    }
}
