//! Layers are drawn over the base screen. The topmost layer that is not empty is visible.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Instant, Screen};
use barelcd_protocol::{Cause, PageEntry};

use super::Display;
use super::live::LiveData;
use super::notices::{Announcement, Notice, Notices};
use super::overlay::{Message, Overlay, Rendering};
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
    /// The remote client's screen.
    Remote,
}

/// What the layers are drawn from.
pub(super) struct Inputs<'a> {
    pub base: &'a Screen,
    pub remote: Option<&'a Screen>,
    pub data: &'a LiveData,
    /// Whether live text is out of date.
    pub has_new_data: bool,
    pub now: Instant,
}

/// Brings the base screen to the front while it is set.
struct BaseInFront(bool);

impl Layer for BaseInFront {
    fn content(&self) -> Option<Content<'_>> {
        self.0.then_some(Content::Base)
    }
}

#[derive(Clone, Default)]
pub(super) struct Layers {
    pub notices: Notices,
    announcement: Announcement,
    pub pages: Pages,
    /// The rendered content of the visible layer.
    pub overlay: Overlay,
    pub shows_remote: bool,
}

impl Layers {
    /// Brings the overlay up to date, and returns the next deadline.
    pub fn poll(&mut self, inputs: &Inputs<'_>, demos: &DemoPlayer) -> Option<Instant> {
        let now = inputs.now;
        if !demos.is_running() || !self.pages.is_empty() {
            self.announcement.start_timeout(now);
        }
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
        let content = front_to_back.iter().find_map(|layer| layer.content());
        self.shows_remote = matches!(content, Some(Content::Remote));
        let scroll_deadline = self
            .overlay
            .update(content.unwrap_or(Content::Base), inputs);
        deadline.into_iter().chain(scroll_deadline).min()
    }
}

/// Notices and pages.
impl Display {
    /// Shows a notice, at once or after the others. The demos keep running behind it.
    pub fn notify(&mut self, notice: Notice, is_queued: bool) -> Result<Rendering, Cause> {
        let (_, rendering) = notice.message.preview(&self.base, &self.live, self.now);
        match is_queued {
            true => self.layers.notices.enqueue(notice)?,
            false => self.layers.notices.push(notice, self.now),
        }
        self.wake();
        Ok(rendering)
    }

    /// Ends the announcement and all notices, including the queued ones.
    pub fn end_notices(&mut self) {
        self.announce(None);
        self.layers.notices = Notices::default();
    }

    /// Ends the announcement and the notices that have started. Returns whether there were any.
    pub(super) fn dismiss_notices(&mut self) -> bool {
        let was_announcing = self.is_announcing();
        self.announce(None);
        self.layers.notices.end_active() || was_announcing
    }

    pub fn announce(&mut self, text: Option<&str>) {
        self.layers.announcement = Announcement::new(text);
        if text.is_some() {
            self.wake();
        }
    }

    pub fn is_announcing(&self) -> bool {
        self.layers.announcement.is_set()
    }

    /// Adds or replaces a page. Returns `None` if the page limit is reached.
    pub fn put_page(
        &mut self,
        name: String,
        message: Message,
        display_time: Duration,
        lifetime: Option<Duration>,
    ) -> Option<Rendering> {
        if !self.layers.pages.has_room_for(&name) {
            return None;
        }
        let (_, rendering) = message.preview(&self.base, &self.live, self.now);
        if !self.layers.pages.contains(&name, Some(&message)) {
            self.wake();
        }
        self.add_page(Page {
            name,
            message: Some(message),
            display_time,
            expires: lifetime.map(|lifetime| self.now + lifetime),
        });
        Some(rendering)
    }

    /// Adds or replaces a page. The first page stops the demos.
    pub(super) fn add_page(&mut self, page: Page) {
        if self.layers.pages.is_empty() {
            self.stop_demos();
        }
        self.layers.pages.put(page, self.now);
    }

    /// Jumps to a page. Returns whether there is one of that name.
    pub fn show_page(&mut self, name: &str) -> bool {
        let is_shown = self.layers.pages.show(name, self.now);
        if is_shown {
            self.wake();
        }
        is_shown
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
