//! Test rigs that the crates' tests, the benchmarks and the fuzz targets share. Each runs one part
//! of the firmware on the host, on a virtual clock.
//!
//! Each rig is a Cargo feature, so that a crate's tests compile only the one that they use.

#[cfg(feature = "firmware")]
pub mod firmware;
pub mod heap;
#[cfg(feature = "mqtt")]
pub mod mqtt;
#[cfg(feature = "net")]
pub mod net;
#[cfg(feature = "usb")]
pub mod usb;
#[cfg(feature = "web")]
pub mod web;
