//! The parts of the kernel that only the full firmware uses.

pub mod board;
pub mod command_line;
pub mod fault;
#[cfg(feature = "hdmi")]
mod framebuffer;
#[cfg_attr(not(feature = "hdmi"), path = "hdmi_disabled.rs")]
mod hdmi;
pub mod heap;
mod led;
#[cfg_attr(not(feature = "net"), path = "network_disabled.rs")]
pub mod network;
pub mod pins;
pub mod reload;
mod sd_host;
pub mod serial;
pub mod status_outputs;
pub mod supervisor;
#[cfg(feature = "net")]
mod usb;
