//! Notices hide the screen for a time. The firmware's own announcement lasts until somebody draws.

use alloc::vec::Vec;

use barelcd::{Instant, Layout, Overflow, Text};

use super::Message;
use super::layers::{Content, Layer};

/// The most notices that are kept, with those that newer ones hide.
const MAX_NOTICES: usize = 8;

/// Each notice with its end, the newest last. That one ends first, and the one before it returns.
#[derive(Default)]
pub(super) struct Notices(Vec<(Message, Instant)>);

impl Notices {
    pub fn push(&mut self, message: Message, end: Instant) {
        self.0.retain(|&(_, other_end)| other_end > end);
        if self.0.len() == MAX_NOTICES {
            self.0.remove(0);
        }
        self.0.push((message, end));
    }

    /// Returns whether there was any.
    pub fn clear(&mut self) -> bool {
        !core::mem::take(&mut self.0).is_empty()
    }
}

impl Layer for Notices {
    fn poll(&mut self, now: Instant) -> Option<Instant> {
        self.0.retain(|&(_, end)| end > now);
        self.0.last().map(|&(_, end)| end)
    }

    fn content(&self) -> Option<Content<'_>> {
        self.0.last().map(|(message, _)| Content::Message(message))
    }
}

#[derive(Default)]
pub(super) struct Announcement(Option<Message>);

impl Announcement {
    /// Text that does not fit scrolls: an address must be read whole, even on eight cells.
    pub fn set(&mut self, text: Option<&str>) {
        let layout = Layout {
            overflow: Overflow::WrapWords,
            ..Layout::default()
        };
        let message = |text| Message::new(layout, &Vec::from_iter(Text::from(text))).scrolling();
        self.0 = text.map(message);
    }

    pub fn is_set(&self) -> bool {
        self.0.is_some()
    }
}

impl Layer for Announcement {
    fn content(&self) -> Option<Content<'_>> {
        self.0.as_ref().map(Content::Message)
    }
}
