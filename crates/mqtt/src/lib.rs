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
mod inbox;
mod light;
mod packet;
mod publisher;
mod session;
mod topics;

pub use barelcd_protocol::mqtt::{Broker, Config, Password, check_login, check_name};
pub use client::{Client, PendingCommand};
pub use inbox::MAX_INBOX_BYTES;
pub use packet::MAX_PAYLOAD;

impl Client {
    pub fn errand(&mut self, now: barelcd::Instant) -> Option<PendingCommand> {
        self.next_command(now)
    }
    pub fn errand_due(&self) -> Option<barelcd::Instant> {
        self.next_command_due()
    }
    pub fn finish(
        &mut self,
        command: PendingCommand,
        result: Result<barelcd_protocol::Reply, barelcd_protocol::Cause>,
        now: barelcd::Instant,
    ) {
        self.complete(
            command,
            result.map(barelcd_protocol::TypedReply::parse),
            now,
        )
    }
    pub fn news(&mut self, now: barelcd::Instant) -> Option<alloc::string::String> {
        self.take_log_line(now)
    }
    pub fn standing(&self) -> &impl core::fmt::Display {
        self.connection_state()
    }
}
