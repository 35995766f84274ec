//! The drivers against strict models of the controller, hubs and chips, on a virtual clock.

mod arbitrary_input;
mod faults;
mod mistakes;
mod search;
mod traffic;
