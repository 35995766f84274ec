//! The network and the app on the host, among other computers, on a virtual clock.

mod address;
mod arbitrary_input;
mod arp;
mod compat;
mod console;
mod dhcp;
mod hooks;
mod http;
mod lcdproc;
mod load;
mod mdns;
mod mqtt;
mod over_usb;
mod page;
mod settings;
mod sntp;
