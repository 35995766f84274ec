//! barelcd's commands and replies. The firmware and lcdctl share this crate. It is not a stable
//! interface, except for the types that the other crates' public items name.
//!
//! ```text
//! JSON, a form, lcdctl's arguments -> Request --+                               +-> JSON
//!                                               +-> Command -> firmware -> Reply
//! a console line -------------------------------+                               +-> console lines
//! ```
//!
//! [`COMMANDS`] is the one table that defines all of these forms.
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

pub mod calendar;
mod command;
mod compat;
mod complete;
pub mod follow;
pub mod framing;
mod help;
pub mod json;
pub mod json_path;
mod light;
pub mod limits;
pub mod message;
pub mod mqtt;
pub mod names;
mod number;
mod reply;
mod request;
mod snapshot;
pub mod state;
mod status;
pub mod template;
pub mod text;
mod token;
pub mod values;
pub mod vocabulary;

pub use command::{Access, Answer, COMMANDS, Command, Form, Group, Param, Permit, Spec};
pub use compat::web;
pub use complete::completions;
pub use help::help;
pub use light::{BacklightStatus, Light, LightChange, hex_colour};
pub use message::Cause;
pub use number::{ClampedLevel, seconds};
pub use reply::{Button, PageEntry, Remark, Reply, TypedReply};
pub use request::Request;
pub use snapshot::{Snapshot, character};
pub use status::{Status, StatusReport};
pub use token::Token;
