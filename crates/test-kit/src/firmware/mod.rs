//! The app and the driver on a simulated board, with a simulated panel on its pins.

pub mod board;
pub mod invariants;
pub mod rig;
