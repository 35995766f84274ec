//! The client between a scripted broker and a scripted display, on a virtual clock.

mod arbitrary_input;
mod config;
mod drawing;
mod publishing;
mod session;
