//! This crate moves an image into a running board's RAM, as lines of console text.
//!
//! The host sends the image in [`line`](mod@line)s, and a [`Receiver`] collects them and checks its [`header`].
//! The firmware travels compressed, as a [`packed`] image. docs/loading.md describes the format.
//!
//! Small programs contain the receiver too, so it has no heap and no code that can panic: a possible
//! panic would add 3 KiB of formatting to each of them.

#![cfg_attr(not(feature = "sender"), no_std)]

mod crc;
pub mod header;
pub mod line;
mod lzma;
pub mod packed;
mod receiver;
#[cfg(feature = "sender")]
pub mod sender;

pub use receiver::{Action, Error, Receiver, STAGING_BYTES, staged_image};
