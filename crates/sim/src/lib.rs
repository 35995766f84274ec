//! An HD44780 seen from its pins.

mod rom;

pub use rom::Rom;
