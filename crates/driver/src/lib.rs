#![doc = include_str!("../README.md")]
#![no_std]
#![deny(missing_docs)]

// The modules, from the lowest layer to the highest.

// The HD44780 itself.
mod error;
mod geometry;
mod glyph;
mod init;
mod instruction;
mod light;
mod time;
mod timing;
mod transfer;

// Its relatives, and their character sets.
mod charset;
mod family;
mod look;
mod module;
mod queue;

// The buses, and the write-through driver.
pub mod bus;
mod direct;

// The screen buffer, and the drivers that send it.
pub mod asynch;
mod lcd;
mod painter;
mod screen;

mod compat;

pub use charset::Charset;
#[allow(deprecated)]
pub use compat::{Controller, Panel, Rom};
pub use direct::Direct;
pub use error::{DirectError, DrawError};
pub use family::{Family, Repair};
pub use geometry::{Geometry, Position};
pub use glyph::Glyph;
pub use instruction::{Cursor, Direction, Instruction};
pub use lcd::Lcd;
pub use light::{Colour, Rgb};
pub use look::{Brightness, Look};
pub use module::Module;
pub use painter::{Painter, Progress, Sent};
pub use screen::{Align, BigSize, Drawn, Layout, Level, Overflow, Screen, Symbol, Text};
pub use time::{Clock, DelayClock, Instant};
pub use timing::Timing;
