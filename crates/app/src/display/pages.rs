//! Pages are shown in rotation, each for its own display time.
//!
//! The base screen joins the rotation once somebody draws on it, so that a script that knows
//! nothing of pages is still seen.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Direction, Instant};
use barelcd_protocol::PageEntry;
use barelcd_protocol::limits::{DEFAULT_DISPLAY_TIME, MAX_PAGES};

use super::Message;
use super::layers::{Content, Layer};

#[derive(Clone)]
pub(super) struct Page {
    pub name: String,
    /// `None` for the remote client's screen.
    pub message: Option<Message>,
    pub display_time: Duration,
    pub expires: Option<Instant>,
}

#[derive(Clone, Default)]
pub(super) struct Pages {
    all: Vec<Page>,
    includes_base: bool,
    /// The index of the page that shows. One past the last is the base screen.
    current: usize,
    shown_since: Instant,
    is_paused: bool,
}

impl Pages {
    pub fn is_empty(&self) -> bool {
        self.all.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &Page> {
        self.all.iter()
    }

    pub fn includes_base(&self) -> bool {
        self.includes_base
    }

    /// Jumps to a page. Returns whether there is one of that name.
    pub fn show(&mut self, name: &str, now: Instant) -> bool {
        self.position(name)
            .inspect(|&index| self.go_to(index, now))
            .is_some()
    }

    pub fn position(&self, name: &str) -> Option<usize> {
        self.all.iter().position(|page| page.name == name)
    }

    pub fn contains(&self, name: &str, message: Option<&Message>) -> bool {
        self.position(name)
            .is_some_and(|index| self.all[index].message.as_ref() == message)
    }

    pub fn has_room_for(&self, name: &str) -> bool {
        self.iter().filter(|page| page.message.is_some()).count() < MAX_PAGES
            || self.position(name).is_some()
    }

    /// Adds or replaces a page. A replaced page keeps its place and its timer.
    pub fn put(&mut self, page: Page, now: Instant) {
        match self.position(&page.name) {
            Some(index) => self.all[index] = page,
            None => {
                if self.is_empty() {
                    *self = Self::default();
                } else if self.current == self.all.len() {
                    self.current += 1;
                }
                // A lone page shows for ever, so its time counts from when there is another.
                if self.rotation_length() <= 1 {
                    self.shown_since = now;
                }
                self.all.push(page);
            }
        }
    }

    /// Returns whether there was such a page.
    pub fn remove(&mut self, name: &str, now: Instant) -> bool {
        let index = self.position(name);
        index.inspect(|&index| self.remove_at(index, now)).is_some()
    }

    fn remove_at(&mut self, index: usize, now: Instant) {
        self.all.remove(index);
        if index < self.current {
            self.current -= 1;
        } else if index == self.current {
            self.go_to(index, now);
        }
    }

    /// Adds the base screen to the rotation, and shows it at once if it was not included.
    pub fn add_base_to_rotation(&mut self, now: Instant) {
        if !core::mem::replace(&mut self.includes_base, true) {
            self.go_to(self.all.len(), now);
        }
    }

    pub fn remove_base_from_rotation(&mut self, now: Instant) {
        self.includes_base = false;
        if self.current == self.all.len() {
            self.go_to(0, now);
        }
    }

    pub fn step(&mut self, direction: Direction, now: Instant) {
        match direction {
            Direction::Right => self.go_to(self.current + 1, now),
            Direction::Left => self.go_to(
                (self.current + self.rotation_length()).saturating_sub(1),
                now,
            ),
        }
    }

    pub fn toggle_pause(&mut self, now: Instant) {
        self.is_paused ^= true;
        self.shown_since = now;
    }

    fn rotation_length(&self) -> usize {
        self.all.len() + usize::from(self.includes_base)
    }

    fn go_to(&mut self, index: usize, now: Instant) {
        self.current = index % self.rotation_length().max(1);
        self.shown_since = now;
    }

    fn next_change(&self) -> Option<Instant> {
        let display_time = self
            .all
            .get(self.current)
            .map_or(DEFAULT_DISPLAY_TIME, |page| page.display_time);
        (self.rotation_length() > 1 && !self.is_paused).then(|| self.shown_since + display_time)
    }

    pub fn list(&self, now: Instant) -> Vec<PageEntry> {
        let entry = |(index, page): (usize, &Page)| PageEntry {
            name: page.name.clone(),
            turn: page.display_time,
            expires_in: page.expires.map(|time| time.max(now) - now),
            is_showing: index == self.current,
        };
        self.all.iter().enumerate().map(entry).collect()
    }
}

impl Layer for Pages {
    fn poll(&mut self, now: Instant) -> Option<Instant> {
        let is_due = |time: Option<Instant>| time.is_some_and(|time| time <= now);
        while let Some(index) = self.all.iter().position(|page| is_due(page.expires)) {
            self.remove_at(index, now);
        }
        if is_due(self.next_change()) {
            self.step(Direction::Right, now);
        }
        let expiries = self.all.iter().filter_map(|page| page.expires);
        expiries.chain(self.next_change()).min()
    }

    fn content(&self) -> Option<Content<'_>> {
        let page = self.all.get(self.current)?;
        Some(
            page.message
                .as_ref()
                .map_or(Content::Remote, Content::Message),
        )
    }
}
