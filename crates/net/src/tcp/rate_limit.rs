//! A rate limit on wrong tokens: a leaky bucket for each address, shared by all its connections.

use alloc::collections::VecDeque;
use alloc::string::String;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;

/// How long the answer to a wrong token is delayed.
const FAILURE_DELAY: Duration = Duration::from_secs(1);
/// What each wrong token adds to its bucket.
const FAILURE_COST: Duration = Duration::from_millis(500);
/// While a bucket holds more, no token from its address is checked. Otherwise a client could
/// recognise a wrong token by the delay, and disconnect without waiting.
const BURST: Duration = Duration::from_secs(4);
/// The number and the size of the wrong tokens that are remembered.
const MAX_REMEMBERED: usize = 16;
const MAX_REMEMBERED_BYTES: usize = 512;

pub const RATE_LIMIT_CAUSE: &str =
    "too many wrong tokens have come from this address; try again later";

pub struct AuthRateLimiter {
    /// Addresses are hashed to a few buckets, so that there is no table to fill.
    empty_at: [Instant; 16],
    /// Recent wrong tokens. Sending one again is not a guess, so it costs nothing.
    wrong_tokens: VecDeque<(Ipv4Addr, String)>,
    /// A browser gets this as a cookie once it has sent the right token. It exempts that browser
    /// from the rate limit, but not from the check of the token.
    pub session_id: Option<u64>,
}

impl AuthRateLimiter {
    pub fn new(session_id: Option<u64>) -> Self {
        Self {
            empty_at: Default::default(),
            wrong_tokens: VecDeque::new(),
            session_id,
        }
    }

    fn bucket(&mut self, peer: Ipv4Addr) -> &mut Instant {
        let buckets = self.empty_at.len();
        &mut self.empty_at[peer.to_bits() as usize % buckets]
    }

    /// When the next token from `peer` may be checked.
    pub fn allowed_at(&mut self, peer: Ipv4Addr, now: Instant) -> Instant {
        now + (*self.bucket(peer) - now).saturating_sub(BURST)
    }

    /// Records a failure, with all that the client offered as a token. Returns when to answer it.
    pub fn record_failure(&mut self, peer: Ipv4Addr, offered: &str, now: Instant) -> Instant {
        let failure = (peer, offered.into());
        if !self.wrong_tokens.contains(&failure) {
            let bucket = self.bucket(peer);
            *bucket = now.max(*bucket) + FAILURE_COST;
            if offered.len() <= MAX_REMEMBERED_BYTES {
                self.wrong_tokens.truncate(MAX_REMEMBERED - 1);
                self.wrong_tokens.push_front(failure);
            }
        }
        now + FAILURE_DELAY
    }
}
