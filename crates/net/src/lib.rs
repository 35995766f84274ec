//! The board's network stack: an IPv4 address, and the services that run on it.
//!
//! ```text
//! Link -> Network -> Stack -+- address     DHCP or static, and conflict detection
//!                           +- host        ARP, routing and ping; smoltcp does TCP
//!                           +- services -+- TCP server -+- http      port 80
//!                                        |              +- console   port 2323
//!                                        +- mqtt        client of a broker
//!                                        +- lcdproc     port 2425
//!                                        +- sntp        client of a time server
//!                                        +- mdns        NAME.local
//! ```
//!
//! `services/mod.rs` holds the two tables of services. A new service is one module and one entry.
//!
//! Nothing here blocks or touches hardware, so all of it also runs on a host.

#![no_std]

extern crate alloc;

mod address;
mod app;
mod arp;
mod device;
mod dns;
mod frames;
mod host;
mod network;
mod random;
mod resolver;
mod service;
mod services;
mod stack;
mod status;
mod tcp;

pub use barelcd_link::{Chip, Link, MAX_FRAME, Status};
pub use network::Network;
pub use status::report_unsupported;
