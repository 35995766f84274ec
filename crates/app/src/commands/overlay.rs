//! These commands add and remove notices and pages.

use alloc::string::String;
use core::time::Duration;

use barelcd::{Layout, Symbol};
use barelcd_protocol::limits::MAX_PAGES;
use barelcd_protocol::{Cause, Reply, cause};

use super::draw::remarks;
use crate::display::{Display, Message};

/// A notice without text ends all notices.
pub(crate) fn notify(
    display: &mut Display,
    layout: Layout,
    text: &[Symbol],
    duration: Duration,
) -> Reply {
    if text.is_empty() {
        display.end_notices();
        return Reply::DONE;
    }
    remarks(display.notify(Message::new(layout, text), duration))
}

pub(crate) fn page(
    display: &mut Display,
    name: String,
    message: Message,
    display_time: Duration,
    lifetime: Option<Duration>,
) -> Result<Reply, Cause> {
    let drawn = display.put_page(name, message, display_time, lifetime);
    drawn.map(remarks).ok_or_else(|| {
        cause!("there are {MAX_PAGES} pages already; see pages, and remove one with unpage")
    })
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
