//! The MQTT client between a scripted broker and a scripted display.

pub mod invariants;
pub mod rig;
