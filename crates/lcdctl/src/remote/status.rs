//! The reply to `status`.

use std::collections::BTreeMap;

use barelcd_picture::{Look, Style};
use barelcd_sim::Frame;

use super::fault::Fault;
use super::link::Link;
use super::request::Request;

#[derive(Clone, serde::Serialize)]
pub struct Status(BTreeMap<String, String>);

impl Status {
    pub fn read(link: &mut Link) -> Result<Self, Fault> {
        let reply = link.ask(&Request::fixed("status"))?;
        let pairs = reply.iter().filter_map(|line| line.split_once(':'));
        let pairs = pairs.map(|(key, value)| (key.into(), value.trim().into()));
        Ok(Self(pairs.collect()))
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.get(key).map(String::as_str)
    }

    pub fn uptime_seconds(&self) -> Option<f64> {
        self.get("uptime")?.trim_end_matches(" s").parse().ok()
    }

    /// A PNG of `frame` on the kind of glass that the settings name.
    pub fn picture(&self, frame: &Frame) -> Vec<u8> {
        let backlight = self.get("lcd.backlight").unwrap_or_default();
        let look = match self.get("lcd.controller") {
            Some("vfd") => Look::Vfd,
            Some("oled") => Look::Oled,
            _ if backlight.split(',').count() >= 3 => Look::RgbLcd,
            _ => Look::Lcd,
        };
        let style = Style {
            look,
            ..Style::default()
        };
        barelcd_picture::png(frame, style)
    }
}
