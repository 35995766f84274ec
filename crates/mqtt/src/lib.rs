//! barelcd's MQTT client. The firmware and `lcdctl mqtt` share this crate, which is not a stable
//! interface.
//!
//! ```text
//!          bytes                      +-> inbox -> topics -> Request ->+
//! broker <-------> session (Client) --+                                +- display
//!                                     +<- publisher <- reply <---------+
//! ```
//!
//! It does no I/O and reads no clock. The caller moves bytes between a [`Client`] and a TCP
//! connection, and runs each [`PendingCommand`] on the display. docs/mqtt.md describes the topics.

#![no_std]

extern crate alloc;

mod client;
mod discovery;
mod follows;
mod inbox;
mod light;
mod name_conflict;
mod packet;
mod publisher;
mod session;
mod topics;

pub use barelcd_protocol::mqtt::{Broker, Config, Password, check_login, check_name};
pub use client::{Client, PendingCommand};
pub use inbox::MAX_INBOX_BYTES;
pub use packet::MAX_PAYLOAD;
