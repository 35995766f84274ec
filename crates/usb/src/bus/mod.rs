//! USB devices and hubs: control requests, descriptors and ports.

pub mod descriptors;
pub mod device;
pub mod hub;
