//! The reply to `status`: typed values for programs, and lines for people.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;
use core::time::Duration;

use crate::BacklightStatus;
use crate::json::object;
use crate::number::Seconds;

/// The values that programs read, beside the lines that people read.
#[doc(hidden)]
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct StatusReport {
    pub version: String,
    pub uptime: Duration,
    /// A number that changes with every restart. Older firmware has none.
    pub boot_id: Option<u32>,
    /// The name of the demo, followed by ` (paused)` if it is.
    pub demo: String,
    /// `None` if the firmware cannot control it.
    pub backlight: Option<BacklightStatus>,
    /// A number that changes with the list of follows. `None` if the list is empty.
    pub follows_revision: Option<u32>,
    /// Every line, including those of the fields above.
    pub lines: Status,
}

impl StatusReport {
    /// Recovers the values from lines that came over a console. Older firmware lacks some.
    pub fn parse(lines: Status) -> Self {
        let text = |name: &str| lines.get(name).unwrap_or_default();
        Self {
            version: text(Status::VERSION).into(),
            uptime: lines.uptime().unwrap_or_default(),
            boot_id: u32::from_str_radix(text(Status::BOOT_ID), 16).ok(),
            follows_revision: text(Status::FOLLOWS_REVISION).parse().ok(),
            demo: text(Status::DEMO).into(),
            backlight: BacklightStatus::parse(text(Status::BACKLIGHT)),
            lines,
        }
    }
}

/// Names and values, in order. A name may come more than once.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Status(pub Vec<(String, String)>);

impl Status {
    pub const VERSION: &str = "version";
    pub const BACKLIGHT: &str = "backlight";
    pub const UPTIME: &str = "uptime";
    pub const DEMO: &str = "demo";
    /// Eight hex digits that differ after every restart.
    pub const FOLLOWS_REVISION: &str = "follows revision";
    pub const BOOT_ID: &str = "boot id";

    pub fn add(&mut self, name: &str, value: &dyn fmt::Display) {
        self.0.push((name.into(), value.to_string()));
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        let (_, value) = self.0.iter().find(|(known, _)| known == name)?;
        Some(value)
    }

    pub fn add_uptime(&mut self, uptime: Duration) {
        self.add(Self::UPTIME, &Seconds(uptime));
    }

    pub fn uptime(&self) -> Option<Duration> {
        Seconds::read(self.get(Self::UPTIME)?)
    }

    /// An object of strings. The values of a repeated name are joined with newlines.
    pub fn json(&self) -> String {
        let mut merged: Vec<(&str, String)> = Vec::new();
        for (name, value) in &self.0 {
            match merged.iter_mut().find(|(known, _)| known == name) {
                Some((_, values)) => values.extend(["\n", value]),
                None => merged.push((name, value.clone())),
            }
        }
        let members = merged.iter().map(|(name, value)| (*name, value as _));
        object(&Vec::from_iter(members))
    }
}
