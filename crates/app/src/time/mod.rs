//! The date and the time of day: the wall clock, time zones, and strftime formats.
//!
//! A Pi has no battery-backed clock, so the time is unknown until a server or a command sets it.

mod clock;
mod format;
mod night;
#[cfg(test)]
mod tests;
mod zone;

pub use clock::TimeSource;
pub(crate) use clock::WallClock;
pub(crate) use format::TimeFormat;
pub(crate) use night::NightSchedule;
pub(crate) use zone::Zone;
