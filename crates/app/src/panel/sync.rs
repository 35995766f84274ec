//! [`Syncs`] tracks the `sync` commands that wait for the panel.
//!
//! Other connections may draw faster than the bus, and the panel would never be up to date. So a
//! `sync` freezes a copy of the screen, and that is painted before anything newer.

use barelcd::{Instant, Screen};

/// How many frozen screens must have been painted before a `sync` is answered.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SyncTicket(u64);

#[derive(Default)]
pub(crate) struct Syncs {
    frozen: Option<Screen>,
    requested: u64,
    painted: u64,
    /// When the panel finishes the last frozen screen that was sent.
    painted_at: Instant,
}

impl Syncs {
    pub(super) fn request(&mut self) -> SyncTicket {
        self.requested = self.painted + 1 + u64::from(self.is_painting());
        SyncTicket(self.requested)
    }

    /// When the panel finishes the screen of `ticket`, once that has been sent.
    pub fn painted_at(&self, ticket: SyncTicket) -> Option<Instant> {
        (self.painted >= ticket.0).then_some(self.painted_at)
    }

    pub fn is_painting(&self) -> bool {
        self.frozen.is_some()
    }

    /// What to paint, given the visible screen.
    pub(super) fn target<'a>(&'a self, visible: &'a Screen) -> &'a Screen {
        self.frozen.as_ref().unwrap_or(visible)
    }

    fn is_due(&self) -> bool {
        !self.is_painting() && self.requested > self.painted
    }

    pub(super) fn freeze_if_requested(&mut self, screen: &Screen) {
        if self.is_due() {
            self.frozen = Some(screen.clone());
        }
    }

    /// The frozen screen was for another panel. Those who wait get the next one.
    pub(super) fn discard_frozen(&mut self) {
        self.frozen = None;
    }

    pub(super) fn finish(&mut self, painted_at: Instant) {
        (self.frozen, self.painted_at) = (None, painted_at);
        self.painted += 1;
    }

    pub fn deadline(&self, now: Instant) -> Option<Instant> {
        let answer = (self.painted_at > now).then_some(self.painted_at);
        self.is_due().then_some(now).or(answer)
    }
}
