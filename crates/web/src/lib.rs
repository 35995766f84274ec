//! barelcd's web site: the page, the routes and access control, with no I/O. The firmware and
//! `lcdctl serve` share this crate, which is not a stable interface. Each has its own HTTP server,
//! which does this for every request:
//!
//! 1. [`Guard::check`] the [`RequestHead`], before reading the body.
//! 2. [`route`] the request, and carry out the resulting [`Action`].
//! 3. Pass the result to [`ResponseContext::finish`], and send that response.

#![no_std]

extern crate alloc;

mod batch;
mod body;
mod guard;
mod hook;
mod html;
mod http;
mod origin;
mod page;
mod problems;
mod routes;
mod sign_in;
mod state;
mod state_request;
mod view;

pub use batch::Batch;
pub use guard::{Guard, ResponseContext, offered_tokens};
pub use http::{HttpError, RequestHead, Response};
pub use routes::{Action, ReplyFormat, ViewFormat, route};
pub use state::BoardState;
pub use state_request::{MAX_WATCH_TIME, StateRequest};
pub use view::{View, pixels};
