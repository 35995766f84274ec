//! The network stack and the app on a simulated LAN.

pub mod invariants;
pub mod lan;
pub mod rig;
pub mod router;
