//! The interface of a network service. `services/mod.rs` lists the implementations.

use barelcd::Instant;
use barelcd_app::settings::NetworkSettings;

use crate::app::AppApi;
use crate::frames::Packet;
use crate::host::Host;

pub const NEVER: Instant = Instant::from_nanos(u64::MAX);

/// What a service is started with.
pub struct ServiceConfig {
    pub settings: NetworkSettings,
    /// A random number that nothing else on the network is derived from, if there is entropy.
    pub secret: Option<u64>,
}

/// A protocol that runs on the board's address. It lives as long as that address, as do its sockets.
pub trait Service {
    /// Sees each packet before smoltcp does. Returns whether it consumed the packet.
    fn receive(&mut self, _packet: &Packet<'_>, _cx: &mut Context<'_>) -> bool {
        false
    }

    /// Does a bounded amount of work, with at most one command, and sets its next deadline.
    fn poll(&mut self, cx: &mut Context<'_>);

    /// Called when the sockets have sent all that they can.
    fn after_transmit(&mut self, _cx: &mut Context<'_>) {}
}

/// Everything that a service may use during one step.
pub struct Context<'a> {
    pub now: Instant,
    pub host: &'a mut Host,
    pub app: &'a mut dyn AppApi,
    pub wakeup: Wakeup,
}

impl Context<'_> {
    /// Whether `deadline` has passed. If not, the service is polled again by then.
    pub fn has_passed(&mut self, deadline: Instant) -> bool {
        if deadline > self.now {
            self.wakeup.at(deadline);
        }
        deadline <= self.now
    }

    pub fn poll_again(&mut self) {
        self.wakeup.at(self.now);
    }
}

/// When the next poll is needed.
#[derive(Clone, Copy)]
pub struct Wakeup {
    pub due: Instant,
    /// The app was given work, so it must be polled at once.
    pub app_is_due: bool,
}

impl Wakeup {
    pub const NONE: Self = Self {
        due: NEVER,
        app_is_due: false,
    };

    pub fn merge(&mut self, other: Self) {
        self.at(other.due);
        self.app_is_due |= other.app_is_due;
    }

    pub fn at(&mut self, due: Instant) {
        self.due = self.due.min(due);
    }
}
