//! lcdctl, run as its users run it.

mod analyser;
mod card;
mod embedded;
mod remote;
mod tutorials;
mod watch;
mod wiring;
