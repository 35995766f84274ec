//! Boots the `kernel8.img` that ships in QEMU, with a simulated panel on its pins.
//!
//! This package does not link the firmware, so a test states its hardware ([`barelcd_sim::Circuit`]) and its
//! expected values itself. Times are nanoseconds on QEMU's virtual clock.

mod boot;
mod card;
mod client;
mod debugger;
mod guest;
mod history;
mod model;
mod mosquitto;
mod pipes;
mod program;
mod uart;

pub use boot::{Boot, image, repository};
pub use card::Card;
pub use client::{TcpConsole, curl};
pub use debugger::Debugger;
pub use guest::Guest;
pub use history::History;
pub use model::{model, on, peripheral};
pub use mosquitto::{Mosquitto, Subscriber};
pub use program::{Program, Running};
pub use uart::{LogLine, Reply};

use barelcd_sim::{Circuit, Geometry};

pub const US: u64 = 1_000;
pub const MS: u64 = 1_000_000;
pub const SECOND: u64 = 1_000_000_000;

/// A cold HD44780 of this size on the breadboard pins, with ROM A00 and the slowest oscillator.
pub fn panel(columns: usize, rows: usize) -> Circuit {
    Circuit {
        geometry: Geometry::new(columns, rows).expect("a size that a controller can address"),
        ..Circuit::default()
    }
}
