//! The network and the app on the host, among other computers, on a virtual clock.

mod address;
mod arbitrary_input;
mod compat;
mod console;
mod http;
mod load;
mod mdns;
mod mqtt;
mod settings;
