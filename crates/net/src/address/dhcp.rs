//! The DHCP client (RFC 2131, section 4.4).
//!
//! smoltcp's is not used: it restarts at once on any server's NAK, drops late offers, and can neither
//! decline a lease nor read the search list.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use smoltcp::wire::EthernetAddress;

use super::dhcp_message::{
    ACK, ClientMessage, DECLINE, DISCOVER, NAK, OFFER, REQUEST, ServerMessage,
};
use crate::host::{IpConfig, LeaseOptions};
use crate::random::Random;

pub const SERVER_PORT: u16 = 67;
pub const CLIENT_PORT: u16 = 68;

/// The interval stays short for two minutes, since after a power cut the router boots more slowly.
const DISCOVER_INTERVAL: Duration = Duration::from_secs(4);
const MAX_FAST_DISCOVERS: u32 = 30;
const SLOW_DISCOVER_INTERVAL: Duration = Duration::from_secs(16);
/// It doubles with each retry.
const REQUEST_INTERVAL: Duration = Duration::from_secs(2);
const MAX_REQUESTS: u32 = 3;
/// The delay after a NAK or an unanswered REQUEST. It doubles until a lease is granted.
const MIN_RESTART_DELAY: Duration = Duration::from_secs(1);
const MAX_RESTART_DELAY: Duration = Duration::from_secs(64);
const MIN_RENEW_INTERVAL: Duration = Duration::from_secs(60);

pub struct DhcpClient {
    mac: EthernetAddress,
    host_name: String,
    random: Random,
    state: DhcpState,
    /// Retransmissions keep it, so a late reply is still accepted.
    transaction_id: u32,
    transaction_start: Instant,
    /// The number of messages sent in this state.
    sent: u32,
    pub deadline: Instant,
    restart_delay: Duration,
}

enum DhcpState {
    Selecting,
    Requesting { address: Ipv4Addr, server: Ipv4Addr },
    Bound(Lease),
}

pub struct Lease {
    pub config: IpConfig,
    pub options: LeaseOptions,
    server: Ipv4Addr,
    rebind_at: Instant,
    expires_at: Instant,
}

/// A message, and the address to send it to.
pub type Outgoing = (Vec<u8>, Ipv4Addr);

impl DhcpClient {
    pub fn new(mac: EthernetAddress, host_name: &str, mut random: Random, now: Instant) -> Self {
        Self {
            mac,
            host_name: host_name.into(),
            transaction_id: random.next() as u32,
            random,
            state: DhcpState::Selecting,
            transaction_start: now,
            sent: 0,
            deadline: now,
            restart_delay: MIN_RESTART_DELAY,
        }
    }

    pub fn lease(&self) -> Option<&Lease> {
        match &self.state {
            DhcpState::Bound(lease) => Some(lease),
            _ => None,
        }
    }

    /// Returns the message that is due, if any.
    pub fn poll(&mut self, now: Instant) -> Option<Outgoing> {
        if now < self.deadline {
            return None;
        }
        let (unspecified, broadcast) = (Ipv4Addr::UNSPECIFIED, Ipv4Addr::BROADCAST);
        let (message, to, interval) = match self.state {
            DhcpState::Selecting => {
                let is_fast = self.sent < MAX_FAST_DISCOVERS;
                let interval = if is_fast {
                    DISCOVER_INTERVAL
                } else {
                    SLOW_DISCOVER_INTERVAL
                };
                // The jitter separates boards that were powered together.
                let jitter = Duration::from_millis(self.random.next() % 500);
                (
                    self.message(DISCOVER, unspecified, None, now),
                    broadcast,
                    interval - jitter,
                )
            }
            DhcpState::Requesting { address, server } if self.sent < MAX_REQUESTS => {
                let message = self.message(REQUEST, unspecified, Some((address, server)), now);
                (message, broadcast, REQUEST_INTERVAL * (1 << self.sent))
            }
            DhcpState::Bound(ref lease) if now < lease.expires_at => {
                let (to, limit) = match now < lease.rebind_at {
                    true => (lease.server, lease.rebind_at),
                    false => (broadcast, lease.expires_at),
                };
                // Section 4.4.5: half of the remaining time, but at least a minute.
                let interval = ((limit - now) / 2).max(MIN_RENEW_INTERVAL).min(limit - now);
                (
                    self.message(REQUEST, lease.config.subnet.address(), None, now),
                    to,
                    interval,
                )
            }
            _ => {
                self.restart_with_backoff(now);
                return None;
            }
        };
        (self.sent, self.deadline) = (self.sent.saturating_add(1), now + interval);
        Some((message, to))
    }

    /// Handles a datagram to [`CLIENT_PORT`].
    pub fn receive(&mut self, payload: &[u8], from: Ipv4Addr, now: Instant) {
        let Some(reply) = ServerMessage::parse(payload, self.mac) else {
            return;
        };
        if reply.transaction_id != self.transaction_id || self.sent == 0 {
            return;
        }
        let server = reply.server().unwrap_or(from);
        let (is_our_server, is_rebinding) = match &self.state {
            DhcpState::Selecting => (false, false),
            DhcpState::Requesting { server: chosen, .. } => (server == *chosen, false),
            DhcpState::Bound(lease) => (server == lease.server, now >= lease.rebind_at),
        };
        match (reply.kind, reply.config()) {
            (OFFER, Some(_)) if matches!(self.state, DhcpState::Selecting) => {
                let address = reply.your_address;
                self.state = DhcpState::Requesting { address, server };
                (self.sent, self.deadline) = (0, now);
            }
            (ACK, Some(config)) if is_our_server || is_rebinding => {
                let times = reply.lease_times();
                let lease = Lease {
                    config,
                    options: reply.lease_options(),
                    server,
                    rebind_at: now + times.rebind,
                    expires_at: now + times.expire,
                };
                self.begin_transaction(DhcpState::Bound(lease), now + times.renew);
                self.restart_delay = MIN_RESTART_DELAY;
            }
            // An authoritative server also sends a NAK for a request that was not addressed to it.
            (NAK, _) if is_our_server => self.restart_with_backoff(now),
            _ => {}
        }
    }

    /// Gives up a lease whose address is in use, and starts again at `retry_at`.
    pub fn decline(&mut self, retry_at: Instant) -> Option<Outgoing> {
        let offer = self
            .lease()
            .map(|lease| (lease.config.subnet.address(), lease.server))?;
        let message = self.message(
            DECLINE,
            Ipv4Addr::UNSPECIFIED,
            Some(offer),
            self.transaction_start,
        );
        self.begin_transaction(DhcpState::Selecting, retry_at);
        Some((message, Ipv4Addr::BROADCAST))
    }

    fn restart_with_backoff(&mut self, now: Instant) {
        self.begin_transaction(DhcpState::Selecting, now + self.restart_delay);
        self.restart_delay = MAX_RESTART_DELAY.min(2 * self.restart_delay);
    }

    fn begin_transaction(&mut self, state: DhcpState, start: Instant) {
        (self.state, self.transaction_id) = (state, self.random.next() as u32);
        (self.sent, self.deadline, self.transaction_start) = (0, start, start);
    }

    fn message(
        &self,
        kind: u8,
        client_address: Ipv4Addr,
        offer: Option<(Ipv4Addr, Ipv4Addr)>,
        now: Instant,
    ) -> Vec<u8> {
        let seconds = (now - self.transaction_start).as_secs();
        let message = ClientMessage {
            kind,
            transaction_id: self.transaction_id,
            seconds_elapsed: seconds.try_into().unwrap_or(u16::MAX),
            mac: self.mac,
            host_name: &self.host_name,
            client_address,
            offer,
        };
        message.to_bytes()
    }
}
