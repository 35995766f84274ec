//! This crate is the firmware above the registers: settings, demos, console and commands.
//!
//! It reaches the hardware only through [`Board`], so the whole firmware also runs on a host,
//! against the simulator. Nothing sleeps: [`App::poll`] returns its next deadline.
//!
//! [`App`] owns four parts, and data flows through them in this order:
//!
//! | module | owns |
//! | --- | --- |
//! | [`settings`] | the `lcd.*` words of cmdline.txt |
//! | `display` | what should show: the base screen, `demos`, notices, pages and the backlight |
//! | `panel` | the pins: it paints that screen over a `bus`, and detects faults |
//! | `diagnostics` | the log, the bus trace and the error counters |
//!
//! Input comes from `buttons`, from a `console`, whose lines become `commands`, and from a
//! `matrix_orbital` client.

#![no_std]

extern crate alloc;

mod app;
mod bitstream;
mod board;
mod bus;
mod buttons;
mod commands;
mod compat;
mod console;
mod demos;
mod diagnostics;
mod display;
mod log;
mod marquee;
mod matrix_orbital;
mod panel;
mod raw_queue;
#[doc(hidden)]
pub mod saved;
mod serial;
pub mod settings;
mod time;
mod wait;

pub use app::App;
pub use bitstream::{Bitstream, BitstreamError};
pub use board::{BacklightPwm, Board, Crash, Function, Gpio, Heap, Received, command_line_in_tags};
#[expect(deprecated)]
pub use compat::{Pulses, TickRate, show_fault};
pub use console::Console;
pub use display::RemoteInput;
pub use panel::show_fault_on;
pub use time::TimeSource;
pub use wait::{Outcome, TypedOutcome, Wait};

const VERSION: &str = env!("CARGO_PKG_VERSION");

/// The usage line of each console command.
pub fn command_usages() -> impl Iterator<Item = &'static str> {
    barelcd_protocol::COMMANDS.iter().map(|spec| spec.usage)
}

#[doc(hidden)]
pub use barelcd_storage as storage;
