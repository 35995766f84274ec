//! Checks that what the releases dee67e3 and 856d308 offered to programs and scripts still works.
//!
//! These files stand for users' code, so a failure here is fixed in the product, never here.
//! crates/lcdctl/tests/released does the same for what users stored.
#![allow(deprecated, reason = "released programs use the released names")]

mod board;
mod console;
mod network;
mod program;
