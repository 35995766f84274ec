//! The Raspberry Pi models, and the blink patterns of their green LED.

#![no_std]

mod model;
mod pattern;

pub use model::{Led, Model};
pub use pattern::{Blinker, Pattern};
