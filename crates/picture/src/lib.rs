//! Draws the simulator's screens: as a PNG, as an animated GIF, or as text for a terminal.

mod colour;
mod compat;
mod dots;
mod gif_file;
mod png_file;
mod raster;
mod style;
pub mod terminal;

#[allow(deprecated)]
pub use compat::{blinks, png, png_of_sight};
pub use gif_file::Gif;
pub use png_file::encode_png;
#[cfg(unix)]
pub use png_file::png_of_monitor;
pub use style::{Look, Style, blink_phase};
