//! A rate limit on wrong tokens: a leaky bucket for each address, shared by all its connections.

use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;

/// How long the answer to a wrong token is delayed.
const FAILURE_DELAY: Duration = Duration::from_secs(1);
/// What each wrong token adds to its bucket. A forgotten page, which polls every two seconds, never
/// fills it.
const FAILURE_COST: Duration = Duration::from_millis(500);
/// While a bucket holds more, no token from its address is checked. Otherwise a client could
/// recognise a wrong token by the delay, and disconnect without waiting.
const BURST: Duration = Duration::from_secs(4);

/// Addresses are hashed to a few buckets, so that there is no table to fill.
#[derive(Default)]
pub struct AuthRateLimiter {
    empty_at: [Instant; 16],
}

impl AuthRateLimiter {
    fn bucket(&mut self, peer: Ipv4Addr) -> &mut Instant {
        let buckets = self.empty_at.len();
        &mut self.empty_at[peer.to_bits() as usize % buckets]
    }

    /// When the next token from `peer` may be checked.
    pub fn allowed_at(&mut self, peer: Ipv4Addr, now: Instant) -> Instant {
        now + (*self.bucket(peer) - now).saturating_sub(BURST)
    }

    /// Records a wrong token, and returns when to answer it.
    pub fn record_failure(&mut self, peer: Ipv4Addr, now: Instant) -> Instant {
        let bucket = self.bucket(peer);
        *bucket = now.max(*bucket) + FAILURE_COST;
        now + FAILURE_DELAY
    }
}
