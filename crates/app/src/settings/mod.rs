//! The `lcd.*` settings of cmdline.txt.
//!
//! ```
//! use barelcd_app::settings::Settings;
//!
//! let (settings, problems) = Settings::parse(b"console=tty1 LCD.Size=20X4 lcd.rom=a01");
//! assert_eq!(settings.module().geometry.rows(), 4);
//! assert_eq!(problems[0].to_string(), "lcd.rom=a01: use a00, a02, cyrillic, 0b or 0d");
//! ```

// Start at `parse`. Each module imports only from the groups above its own.

// Syntax, and the Pi's header.
mod header;
mod problem;
mod words;

// What the settings describe.
mod compat;
mod hardware;
mod model;
mod presets;
mod wires;
pub(crate) mod wiring;

// The table of keys, and the checks that involve several keys.
mod keys;
mod validate;

// Advice on typing mistakes, and masking of secrets even when they are mistyped.
mod secrets;
mod typos;

// Reading a whole line: at boot, and for `set`.
mod amend;
mod parse;

#[cfg(test)]
mod tests;

pub(crate) use amend::decides_reachability;
pub use barelcd_protocol::vocabulary::Demo;
pub use compat::Pins;
pub(crate) use hardware::BacklightFeatures;
pub use hardware::{Hardware, I2cChip, I2cDevice};
pub(crate) use keys::MASK;
pub use model::{Addressing, DEFAULT_BAUD, NetworkSettings, NtpServer, Protocol, Settings};
pub use parse::MAX_COMMAND_LINE;
pub use problem::Problem;
pub use secrets::conceal;
pub use wires::{Part, Signal, Source, Wire};
pub use wiring::{Connection, GpioList, ParallelPins, Wiring};
pub use words::{Word, words};
