//! The firmware above the registers: settings, console, demos and the Matrix Orbital protocol.

#![no_std]

extern crate alloc;

mod names;
pub mod settings;
