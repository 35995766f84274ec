//! Layers are drawn over the base screen. The topmost layer that is not empty is visible.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Drawn, Instant, Screen};
use barelcd_protocol::PageEntry;

use super::Display;
use super::notices::{Announcement, Notices};
use super::overlay::{Message, Overlay};
use super::pages::{Page, Pages};
use crate::demos::DemoPlayer;

pub(super) trait Layer {
    /// Drops what has expired, and returns the next deadline.
    fn poll(&mut self, _now: Instant) -> Option<Instant> {
        None
    }

    /// Returns `None` if this layer is empty, so that the next layer is used.
    fn content(&self) -> Option<Content<'_>>;
}

pub(super) enum Content<'a> {
    Base,
    Message(&'a Message),
}

/// Brings the base screen to the front while it is set.
struct BaseInFront(bool);

impl Layer for BaseInFront {
    fn content(&self) -> Option<Content<'_>> {
        self.0.then_some(Content::Base)
    }
}

#[derive(Default)]
pub(super) struct Layers {
    notices: Notices,
    announcement: Announcement,
    pub pages: Pages,
    /// The rendered content of the visible layer.
    pub overlay: Overlay,
}

impl Layers {
    /// Brings the overlay up to date, and returns the next deadline.
    pub fn poll(&mut self, base: &Screen, demos: &DemoPlayer, now: Instant) -> Option<Instant> {
        let is_announcing = self.announcement.is_set();
        let mut front_to_back: [&mut dyn Layer; _] = [
            // The speed test times the panel, so nothing may hide it.
            &mut BaseInFront(demos.is_speed_test()),
            // Errors in the settings are shown before an announcement.
            &mut BaseInFront(demos.is_showing_settings_error() && is_announcing),
            &mut self.notices,
            &mut self.announcement,
            &mut self.pages,
        ];
        let deadlines = front_to_back.iter_mut().filter_map(|layer| layer.poll(now));
        let deadline = deadlines.min();
        let message = match front_to_back.iter().find_map(|layer| layer.content()) {
            Some(Content::Message(message)) => Some(message),
            Some(Content::Base) | None => None,
        };
        let scroll_deadline = self.overlay.update(message, base, now);
        deadline.into_iter().chain(scroll_deadline).min()
    }
}

/// Notices and pages.
impl Display {
    /// The demos go on behind a notice.
    pub fn notify(&mut self, message: Message, duration: Duration) -> Drawn {
        let (_, drawn) = message.render(&self.base);
        self.wake();
        self.layers.notices.push(message, self.now + duration);
        drawn
    }

    /// Ends the notices and the announcement. Returns whether there was any.
    pub fn end_notices(&mut self) -> bool {
        let was_announcing = self.is_announcing();
        self.announce(None);
        self.layers.notices.clear() || was_announcing
    }

    pub fn announce(&mut self, text: Option<&str>) {
        self.layers.announcement.set(text);
        if text.is_some() {
            self.wake();
        }
    }

    pub fn is_announcing(&self) -> bool {
        self.layers.announcement.is_set()
    }

    /// Adds or replaces a page. `None` if there is no room. The first page stops the demos.
    pub fn put_page(
        &mut self,
        name: String,
        message: Message,
        display_time: Duration,
        lifetime: Option<Duration>,
    ) -> Option<Drawn> {
        if !self.layers.pages.has_room_for(&name) {
            return None;
        }
        if self.layers.pages.is_empty() {
            self.stop_demos();
        }
        let (_, drawn) = message.render(&self.base);
        if !self.layers.pages.contains(&name, &message) {
            self.wake();
        }
        let page = Page {
            name,
            message,
            display_time,
            expires: lifetime.map(|lifetime| self.now + lifetime),
        };
        self.layers.pages.put(page, self.now);
        Some(drawn)
    }

    /// Returns whether there was such a page.
    pub fn remove_page(&mut self, name: &str) -> bool {
        self.layers.pages.remove(name, self.now)
    }

    pub fn remove_all_pages(&mut self) {
        self.layers.pages = Pages::default();
    }

    pub fn list_pages(&self) -> Vec<PageEntry> {
        self.layers.pages.list(self.now)
    }

    pub fn add_base_to_rotation(&mut self) {
        self.layers.pages.add_base_to_rotation(self.now);
    }
}
