//! A driver for HD44780 character displays.

#![no_std]

mod charset;
mod geometry;
mod glyph;
mod panel;

pub use charset::Rom;
pub use geometry::{Geometry, Position};
pub use glyph::Glyph;
pub use panel::{Controller, Panel, Timing};
