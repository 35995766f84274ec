//! Address conflict detection (RFC 5227): an address is probed for before use, then announced and
//! defended.

use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use barelcd_link::Link;
use smoltcp::wire::EthernetAddress;

use crate::frames::Arp;
use crate::service::NEVER;

const PROBES: u8 = 3;
/// The RFC's intervals add up to 7 s. A host on Ethernet replies within milliseconds.
const PROBE_INTERVAL: Duration = Duration::from_millis(200);
const ANNOUNCEMENTS: u8 = 2;
const ANNOUNCE_INTERVAL: Duration = Duration::from_secs(2);
const DEFEND_INTERVAL: Duration = Duration::from_secs(10);

pub struct ConflictDetector {
    mac: EthernetAddress,
    pub address: Ipv4Addr,
    /// The number of probes, and then of announcements, sent so far.
    sent: u8,
    pub deadline: Instant,
    may_defend_at: Instant,
}

impl ConflictDetector {
    pub fn new(mac: EthernetAddress, address: Ipv4Addr, start: Instant) -> Self {
        Self {
            mac,
            address,
            sent: 0,
            deadline: start,
            may_defend_at: start,
        }
    }

    /// Whether probing has ended, so that the address may be used.
    pub fn is_claimed(&self) -> bool {
        self.sent > PROBES
    }

    /// Sends the probe or the announcement that is due.
    pub fn poll(&mut self, link: &mut dyn Link, now: Instant) {
        if now < self.deadline {
            return;
        }
        self.sent += 1;
        let (sender, deadline) = match self.sent {
            ..=PROBES => (Ipv4Addr::UNSPECIFIED, now + PROBE_INTERVAL),
            sent if sent < PROBES + ANNOUNCEMENTS => (self.address, now + ANNOUNCE_INTERVAL),
            _ => (self.address, NEVER),
        };
        self.deadline = deadline;
        Arp::request(self.mac, sender, self.address).broadcast(link);
    }

    /// Returns whether `arp` shows that another device uses the address, or is about to. A claimed
    /// address is kept, and defended (section 2.4, option c).
    pub fn is_conflict(&mut self, arp: Arp, link: &mut dyn Link, now: Instant) -> bool {
        let is_probe = arp.sender.is_unspecified() && arp.target == self.address;
        let is_conflict = arp.sender_mac != self.mac
            && self.sent > 0
            && (arp.sender == self.address || is_probe && !self.is_claimed());
        if is_conflict && self.is_claimed() && now >= self.may_defend_at {
            self.may_defend_at = now + DEFEND_INTERVAL;
            Arp::request(self.mac, self.address, self.address).broadcast(link);
        }
        is_conflict
    }
}
