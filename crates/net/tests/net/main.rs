//! The network and the app on the host, among other computers, on a virtual clock.

mod address;
mod arbitrary_input;
mod console;
mod crowds;
mod http;
mod mdns;
mod mqtt;
mod settings;
