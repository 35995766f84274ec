//! lcdctl, run as its users run it.

mod card;
mod remote;
mod watch;
