//! lcdctl, run as its users run it.

mod analyser;
mod card;
mod remote;
mod watch;
