//! A driver for HD44780 character displays.

#![no_std]

mod charset;
mod glyph;

pub use charset::Rom;
pub use glyph::Glyph;
