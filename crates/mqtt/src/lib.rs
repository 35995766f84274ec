//! barelcd as a client of an MQTT broker. The firmware and `lcdctl mqtt` both run this crate, which
//! is theirs alone and no stable interface.
//!
//! ```text
//!          bytes                      +-> inbox -> topics -> Request ->+
//! broker <-------> session (Client) --+                                +- display
//!                                     +<- outlook <- Reply <-----------+
//! ```
//!
//! It does no I/O and reads no clock. Its user moves bytes between a [`Client`] and a TCP
//! connection, and runs each [`Errand`] on the display. docs/mqtt.md describes the topics.

#![no_std]

extern crate alloc;

mod client;
mod discovery;
mod inbox;
mod light;
mod outlook;
mod packet;
mod session;
mod topics;

pub use barelcd_protocol::mqtt::{Broker, Config, Password, check_login, check_name};
pub use client::{Client, Errand};
pub use inbox::INBOX_BYTES;
pub use packet::MAX_PAYLOAD;
