//! The firmware above the registers: settings, console, demos and the Matrix Orbital protocol.
//!
//! Everything here reaches the hardware through [`Board`], so the whole firmware also runs on a
//! host, against the simulator. Nothing sleeps: [`App::poll`] returns its next deadline.

#![no_std]

extern crate alloc;

mod app;
mod board;
mod boot_tags;
mod buttons;
mod console;
mod link;
mod marquees;
mod matrix_orbital;
mod message;
mod names;
mod output;
mod serial;
pub mod settings;
mod show;
mod state;
mod text;
mod tick_rate;
mod trace;

pub use app::App;
pub use board::{Board, Crash, Function, Gpio, Heap, Received};
pub use boot_tags::command_line_in_tags;
pub use console::command_usages;
pub use output::show_fault;
pub use tick_rate::TickRate;
