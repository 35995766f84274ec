//! The display's lasting state, listed as the console commands that rebuild it.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Align, Overflow};
use barelcd_protocol::limits::DEFAULT_DISPLAY_TIME;
use barelcd_protocol::vocabulary::ALIGNS;

use super::pages::Page;
use super::rows::Row;
use super::{Display, Style};
use crate::marquee::STEP_TIME;

impl Display {
    /// The commands for the user's glyphs, the pages without an expiry, the live rows and the
    /// backlight. Defaults are left out, so that a line is no longer than the one that was sent.
    pub fn startup_commands(&self) -> Vec<String> {
        let mut lines: Vec<String> = (0..8).filter_map(|slot| self.glyph_command(slot)).collect();
        let pages = self.layers.pages.iter().filter_map(page_command);
        let rows = self.rows.live.iter().map(row_command);
        // Rows that are drawn after the first page join the rotation, and earlier ones are hidden.
        match self.layers.pages.includes_base() {
            true => lines.extend(pages.chain(rows)),
            false => lines.extend(rows.chain(pages)),
        }
        lines.extend(self.follows.list().iter().map(ToString::to_string));
        lines.extend(self.backlight.startup_commands());
        lines
    }

    fn glyph_command(&self, slot: u8) -> Option<String> {
        let glyph = self
            .base
            .glyph(slot)
            .filter(|_| self.base.is_user_glyph(slot))?;
        let rows = glyph.rows().map(|row| format!(" {row:02X}"));
        Some(format!("glyph {slot}{}", rows.concat()))
    }
}

fn page_command(page: &Page) -> Option<String> {
    let message = page.message.as_ref().filter(|_| page.expires.is_none())?;
    let mut line = format!("page {}{}", page.name, page_options(page));
    // Without `--`, the parser would skip leading spaces to look for an option.
    let may_be_option = message.text.trim_ascii_start().starts_with("--");
    line.extend([if may_be_option { " -- " } else { " " }, &message.text]);
    Some(line)
}

/// The options of `page`, except `--expire`, each after a space.
pub(super) fn page_options(page: &Page) -> String {
    let mut options = String::new();
    if let Some(message) = &page.message {
        options = align_option(message.layout.align);
        for (is_set, option) in [
            (message.is_live, " --live"),
            (message.layout.overflow == Overflow::WrapWords, " --wrap"),
            (message.style == Style::Scroll, " --scroll"),
            (message.style == Style::Big, " --big"),
        ] {
            options += if is_set { option } else { "" };
        }
    }
    if page.display_time != DEFAULT_DISPLAY_TIME {
        options += &format!(" --for {}", decimal(page.display_time.as_micros() as u64));
    }
    options
}

fn row_command(row: &Row) -> String {
    let scroll = match row.step_time {
        None => String::new(),
        Some(STEP_TIME) => " --scroll".into(),
        Some(step) => {
            let one = Duration::from_secs(1).as_micros() as u64;
            format!(
                " --speed {}",
                decimal(one * one / step.as_micros() as u64 / 1000 * 1000)
            )
        }
    };
    let align = align_option(row.align);
    format!("row --live{align}{scroll} {} {}", row.index, row.text)
}

fn align_option(align: Align) -> String {
    match align {
        Align::Left => String::new(),
        _ => format!(" --{}", ALIGNS.name(align)),
    }
}

/// Formats millionths without trailing zeros.
pub(super) fn decimal(millionths: u64) -> String {
    let text = format!("{}.{:06}", millionths / 1_000_000, millionths % 1_000_000);
    text.trim_end_matches('0').trim_end_matches('.').into()
}
