//! The network stack and the app on a simulated LAN.

pub mod invariants;
pub mod lan;
pub mod ntp;
pub mod page;
pub mod rig;
pub mod router;
pub mod usb_link;
pub mod workloads;
