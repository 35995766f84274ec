//! The interface between the TCP server and the protocol on each connection.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use barelcd_web::{BoardState, Guard};

use super::Socket;
use super::rate_limit::AuthRateLimiter;
use crate::app::AppApi;
use crate::service::Wakeup;

pub struct TcpService {
    pub port: u16,
    /// Makes the handler of a connection whose handshake is done.
    pub open: fn(&mut ConnectionContext<'_>) -> Box<dyn Handler>,
}

/// The protocol on one connection.
pub trait Handler {
    fn poll(&mut self, socket: &mut Socket, cx: &mut ConnectionContext<'_>) -> ConnectionAction;

    /// The bytes that it holds of the server's shared memory budget.
    fn memory(&self) -> usize;

    /// Whether it counts towards the limit on consoles.
    fn is_console(&self) -> bool {
        false
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ConnectionAction {
    Keep,
    /// Close it once its socket has sent everything.
    Close,
    Reset,
}

/// How long a client may take: normally, and while others wait for a connection or for memory.
#[derive(Clone, Copy)]
pub struct Timeouts {
    pub normal: Duration,
    pub overloaded: Duration,
}

impl Timeouts {
    pub const fn new(normal_seconds: u64, overloaded_milliseconds: u64) -> Self {
        Self {
            normal: Duration::from_secs(normal_seconds),
            overloaded: Duration::from_millis(overloaded_milliseconds),
        }
    }
}

/// The state that the connections share while each is polled once.
pub struct ConnectionContext<'a> {
    pub now: Instant,
    /// The client of the connection that is being polled.
    pub peer: Ipv4Addr,
    pub app: &'a mut dyn AppApi,
    pub guard: &'a Guard,
    pub rate_limiter: &'a mut AuthRateLimiter,
    /// The last reading for the web page, and its time.
    pub board_state: &'a mut Option<(BoardState, Instant)>,
    pub is_overloaded: bool,
    pub open_consoles: usize,
    pub(super) free_memory: usize,
    pub(super) is_out_of_memory: bool,
    /// The index of the connection that is being polled, and of the one that has used the app.
    pub(super) index: usize,
    pub(super) app_user: Option<usize>,
    pub(super) wakeup: &'a mut Wakeup,
}

impl ConnectionContext<'_> {
    /// Whether `deadline` has passed. If not, the connection is polled again by then.
    pub fn has_passed(&mut self, deadline: Instant) -> bool {
        if deadline > self.now {
            self.wakeup.at(deadline);
        }
        deadline <= self.now
    }

    pub fn has_timed_out(&mut self, timeouts: Timeouts, since: Instant) -> bool {
        let Timeouts { normal, overloaded } = timeouts;
        self.has_passed(
            since
                + if self.is_overloaded {
                    overloaded
                } else {
                    normal
                },
        )
    }

    pub fn poll_again(&mut self) {
        self.wakeup.at(self.now);
    }

    /// Whether the peer's token may not be checked yet. If so, the connection is polled when it may.
    pub fn is_rate_limited(&mut self) -> bool {
        let allowed_at = self.rate_limiter.allowed_at(self.peer, self.now);
        !self.has_passed(allowed_at)
    }

    /// Whether `bytes` more may be allocated. If not, ask again at the next poll.
    pub fn has_memory(&mut self, bytes: usize) -> bool {
        self.is_out_of_memory |= bytes >= self.free_memory;
        bytes < self.free_memory
    }

    /// Only one connection may use the app in each poll, so that the panel never waits long.
    pub fn claim_app(&mut self) -> bool {
        *self.app_user.get_or_insert(self.index) == self.index
    }
}

/// Moves received bytes to `input`, up to a length of `limit`. Returns whether there were any.
pub fn receive(socket: &mut Socket, input: &mut Vec<u8>, limit: usize) -> bool {
    let (start, room) = (input.len(), limit.saturating_sub(input.len()));
    let count = socket.recv_queue().min(room);
    if count > 0 {
        input.reserve_exact(room);
        input.resize(start + count, 0);
        socket.recv_slice(&mut input[start..]).ok();
    }
    count > 0
}
