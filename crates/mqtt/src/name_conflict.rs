//! Detects another display that uses the same name on the same broker.
//!
//! Each display publishes its client identifier on `barelcd/NAME/client` when it connects. One that
//! receives a different identifier publishes its own at once, and again every minute while the
//! conflict lasts. These messages are not retained, so a board that was replaced causes no warning.

use core::time::Duration;

use barelcd::Instant;

const REPEAT_INTERVAL: Duration = Duration::from_secs(60);
/// The conflict ends when the other display has missed two repeats.
const CONFLICT_TIMEOUT: Duration = Duration::from_secs(150);

#[derive(Default)]
pub(crate) struct NameConflict {
    /// `None` if there is no conflict.
    expires_at: Option<Instant>,
    next_publish: Option<Instant>,
}

impl NameConflict {
    pub fn is_active(&self) -> bool {
        self.expires_at.is_some()
    }

    pub fn on_connected(&mut self, now: Instant) {
        self.next_publish = Some(now);
    }

    pub fn on_other_identifier(&mut self, now: Instant) {
        if self.expires_at.replace(now + CONFLICT_TIMEOUT).is_none() {
            self.next_publish = Some(now);
        }
    }

    /// Ends an expired conflict, and returns whether to publish the identifier now.
    pub fn poll(&mut self, now: Instant) -> bool {
        self.expires_at.take_if(|time| *time <= now);
        let is_due = self.next_publish.take_if(|time| *time <= now).is_some();
        if is_due && self.is_active() {
            self.next_publish = Some(now + REPEAT_INTERVAL);
        }
        is_due
    }

    pub fn next_due(&self) -> Option<Instant> {
        self.next_publish.into_iter().chain(self.expires_at).min()
    }
}
