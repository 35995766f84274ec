//! The USB drivers against the models of the controller, the hubs and the Ethernet chips.

pub mod invariants;
pub mod rig;
