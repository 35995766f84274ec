//! Tests of the client between a scripted broker and a scripted display, on a virtual clock.

mod arbitrary_input;
mod drawing;
mod follows;
mod publishing;
mod session;
