//! lcdctl, run as its users run it.

mod analyser;
mod card;
mod embedded;
mod remote;
mod watch;
mod wiring;
