//! An HD44780 seen from its pins.

mod frame;
#[allow(dead_code)]
mod geometry;
mod rom;
mod setup;

pub use frame::{Backlight, Cursor, Frame, LowerHalf, Pixels};
pub use geometry::Geometry;
pub use rom::Rom;
pub use setup::{BacklightPins, Controller, DataPins, Setup, Speed, Start, WhileBusy, Wiring};
