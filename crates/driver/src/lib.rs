//! A driver for HD44780 character displays.

#![no_std]

mod glyph;

pub use glyph::Glyph;
