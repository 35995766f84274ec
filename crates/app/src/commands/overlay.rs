//! These commands manage notices, pages and the values that they show.

use alloc::string::String;
use core::time::Duration;

use barelcd::{Align, Layout, Overflow};
use barelcd_protocol::limits::MAX_PAGES;
use barelcd_protocol::{Cause, Remark, Reply, cause};

use super::draw::remarks;
use crate::display::{Display, Message, Notice, Rendering, Style, check_template};

/// The options that `notify` and `page` share.
pub(crate) struct TextOptions {
    pub align: Align,
    pub wrap: bool,
    pub live: bool,
    pub scroll: bool,
    pub big: bool,
}

impl TextOptions {
    pub fn message(self, text: String) -> Result<Message, Cause> {
        let style = match (self.scroll, self.big, self.wrap) {
            (true, true, _) | (true, _, true) => {
                return Err(cause!("--scroll cannot be combined with --big or --wrap"));
            }
            (true, ..) => Style::Scroll,
            (_, true, _) => Style::Big,
            _ => Style::Plain,
        };
        if self.live {
            check_template(&text)?;
        }
        let overflow = if self.wrap {
            Overflow::WrapWords
        } else {
            Overflow::Wrap
        };
        Ok(Message {
            text: text.into(),
            layout: Layout {
                align: self.align,
                overflow,
            },
            style,
            is_live: self.live,
        })
    }
}

/// A notice without text ends all notices.
pub(crate) fn notify(
    display: &mut Display,
    notice: Notice,
    is_queued: bool,
) -> Result<Reply, Cause> {
    if notice.message.text.is_empty() {
        display.end_notices();
        return Ok(Reply::DONE);
    }
    let needs_light = (notice.alert).is_some_and(|alert| alert.flashes || alert.light.is_some());
    let reply = reply(display.notify(notice, is_queued)?);
    Ok(match needs_light && display.backlight_status().is_none() {
        true => reply.with_note("the backlight is not wired to a pin, so it stays as it is"),
        false => reply,
    })
}

pub(crate) fn page(
    display: &mut Display,
    name: String,
    message: Message,
    display_time: Duration,
    lifetime: Option<Duration>,
) -> Result<Reply, Cause> {
    let rendering = display.put_page(name, message, display_time, lifetime);
    rendering.map(reply).ok_or_else(|| {
        cause!("there are {MAX_PAGES} pages already; see pages, and remove one with unpage")
    })
}

fn reply(rendering: Rendering) -> Reply {
    match (remarks(rendering.drawn), rendering.is_too_big) {
        (reply, true) => reply.with_note("big digits do not fit, so the text has its normal size"),
        (reply, false) => reply,
    }
}

/// A page may have expired by itself, so its absence is no error.
pub(crate) fn unpage(display: &mut Display, name: Option<&str>) -> Reply {
    match name {
        Some(name) if !display.remove_page(name) => {
            return Reply::note(format_args!("there was no page {name}"));
        }
        Some(_) => {}
        None => display.remove_all_pages(),
    }
    Reply::DONE
}

pub(crate) fn show(display: &mut Display, name: &str) -> Result<Reply, Cause> {
    let is_shown = display.show_page(name);
    (is_shown.then_some(Reply::DONE)).ok_or_else(|| cause!("there is no page {name}; see pages"))
}

pub(crate) fn value(
    display: &mut Display,
    name: String,
    text: &str,
    lifetime: Option<Duration>,
) -> Result<Reply, Cause> {
    let cut = display.set_value(name, text, lifetime)?;
    Ok(Reply::Remarks(
        (cut > 0)
            .then_some(Remark::DidNotFit(cut))
            .into_iter()
            .collect(),
    ))
}
