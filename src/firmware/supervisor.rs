//! Feeds the hardware watchdog from the main loop.
//!
//! It is always fed, because config.txt can make the boot firmware leave it running.

use core::time::Duration;

use barelcd::Instant;
use barelcd_kernel::watchdog;

/// A quarter of the watchdog's timeout.
const FEED_INTERVAL: Duration = Duration::from_secs(4);

#[derive(Default)]
pub struct Supervisor {
    next_feed: Instant,
}

impl Supervisor {
    /// Takes the deadline of all other work, and returns the earlier of that and the next feed.
    #[inline(always)]
    pub fn poll(&mut self, now: Instant, due: Option<Instant>) -> Option<Instant> {
        if now >= self.next_feed {
            watchdog::feed();
            self.next_feed = now + FEED_INTERVAL;
        }
        Some(due.map_or(self.next_feed, |due| due.min(self.next_feed)))
    }
}
