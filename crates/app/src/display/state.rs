//! The display's part of the reply to `state`, and the drawing of a `preview`.

use alloc::format;
use alloc::string::String;
use core::time::Duration;

use barelcd::{Cursor, Instant, Screen};
use barelcd_protocol::{Status, hex_colour, state};

use super::listing::{decimal, page_options};
use super::{Display, Message};

impl Display {
    /// `uptime` is the board's at present.
    pub fn state(&mut self, uptime: Duration) -> Status {
        let values = self.list_values();
        let until = |left: Option<Duration>| {
            let option = |left: Duration| {
                format!(" --until {}", decimal((uptime + left).as_micros() as u64))
            };
            left.map(option).unwrap_or_default()
        };
        let time_left = |end: Option<Instant>| end.map(|end| end.max(self.now) - self.now);

        let mut lines = Status::default();
        if let end @ Some(_) = self.layers.notices.end() {
            lines.add(
                state::OVERLAY,
                &format_args!("notice{}", until(time_left(end))),
            );
        } else if self.is_announcing() {
            lines.add(state::OVERLAY, &"announcement");
        }
        if let Some(page) = self.list_pages().iter().find(|page| page.is_showing) {
            lines.add(state::SHOWING, &page.name);
        }
        if let Some(status) = self.backlight_status() {
            let light = self.backlight.requested;
            let power = if light.is_on { "on" } else { "off" };
            let percent = ((u16::from(light.level) * 100 + 127) / 255).max(1);
            let (colour, capability) = (hex_colour(light.colour), status.capability());
            lines.add(
                state::LIGHT,
                &format_args!("{power} {percent}% {colour} {capability}"),
            );
        }
        let slots = (0..8).filter(|&slot| self.base.is_user_glyph(slot));
        let slots: String = slots.map(|slot| format!(" {slot}")).collect();
        if !slots.is_empty() {
            lines.add(state::GLYPHS, &slots.trim_ascii());
        }
        for page in self.layers.pages.iter() {
            let (options, end) = (page_options(page), until(time_left(page.expires)));
            let text = page.message.as_ref().map_or("", |message| &message.text);
            lines.add(
                state::PAGE,
                &format_args!("{}{options}{end} -- {text}", page.name),
            );
        }
        for value in values {
            let (name, end, text) = (value.name, until(value.expires_in), value.text);
            lines.add(state::VALUE, &format_args!("{name}{end} -- {text}"));
        }
        lines
    }

    /// The screen that `message` would give as a page.
    pub fn preview(&self, message: &Message) -> Screen {
        let (mut screen, _) = message.preview(&self.base, &self.live, self.now);
        (screen.look.display_on, screen.look.cursor) = (true, Cursor::default());
        screen
    }
}
