//! What can be said to a barelcd, and what it answers. The firmware and lcdctl both speak through
//! this crate, which is theirs alone and no stable interface.
//!
//! ```text
//! arguments, JSON, a form -> Request -> console line -> Command -> firmware -> Reply -> lines, JSON
//! ```
//!
//! [`COMMANDS`] is the one table that all of those come from.
//!
//! ```
//! use barelcd_protocol::json::{Value, text_field};
//! use barelcd_protocol::{Request, Spec};
//!
//! let scroll = ("scroll".into(), Value::Bool(true));
//! let fields = [text_field("row", "1"), text_field("text", r"C:\new"), scroll];
//! let request = Request::new(Spec::named("row").unwrap(), &fields).unwrap();
//! assert_eq!(request.line(), r"row --scroll 1 C:\\new");
//! ```

#![no_std]

extern crate alloc;

mod command;
mod complete;
pub mod framing;
mod help;
pub mod json;
mod light;
pub mod limits;
pub mod message;
pub mod mqtt;
pub mod names;
mod number;
mod reply;
mod request;
mod snapshot;
pub mod text;
pub mod vocabulary;
pub mod web;

pub use command::{Access, Answer, COMMANDS, Command, Form, Group, Param, Spec};
pub use complete::completions;
pub use help::help;
pub use light::{Light, hex_colour};
pub use message::Cause;
pub use number::{Share, seconds};
pub use reply::{Button, PageEntry, Remark, Reply, Status};
pub use request::Request;
pub use snapshot::{Snapshot, character};
