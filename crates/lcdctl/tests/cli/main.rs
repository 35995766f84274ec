//! lcdctl, run as its users run it.

mod card;
mod watch;
