//! Strict models of a Pi 3's USB controller, hubs and Ethernet chips, for testing a driver.
//!
//! They share no code or constant with the driver. **A model panics when a rule is broken**, with a
//! message that names the rule. [`Noise`] and [`Fault`] inject the errors that a correct driver
//! must survive. Times are nanoseconds.
//!
//! A [`Device`] goes into a [`UsbPort`] of the [`Controller`] or of a [`Hub`]. Or it goes into QEMU, by
//! [`redirect`], where other drivers can use it too.

mod chips;
mod compat;
mod controller;
mod descriptors;
mod device;
mod hub;
#[cfg(unix)]
pub mod redirect;
mod scripted;

pub use chips::{Cable, Ecm, Lan7800, Lan9514, Wire};
pub use compat::*;
pub use controller::{Controller, Memory, Noise};
pub use device::{Device, Fault, Function, SetupPacket, Speed, UsbPort};
pub use hub::Hub;
pub use scripted::ScriptedFunction;

pub const US: u64 = 1_000;
pub const MS: u64 = 1_000_000;
pub const SECOND: u64 = 1_000_000_000;

fn bit(word: u32, number: u32) -> bool {
    word >> number & 1 == 1
}

/// Bits `high` down to `low`, as a datasheet writes them.
fn field(word: u32, high: u32, low: u32) -> u32 {
    word >> low & u32::MAX >> (31 - high + low)
}
