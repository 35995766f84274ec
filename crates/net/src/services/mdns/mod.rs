//! The multicast DNS responder for `NAME.local` (RFC 6762). It has one record: the IPv4 address.
//!
//! The name is probed for before it is used. If another device has it, `NAME-2` is tried, and so on.

mod message;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::NetworkSettings;
use smoltcp::wire::EthernetAddress;

use crate::frames::{self, Endpoint, Packet};
use crate::host::Host;
use crate::service::{Context, NEVER, Service};
use message::{Summary, TTL};

const PORT: u16 = 5353;
const GROUP: Ipv4Addr = Ipv4Addr::new(224, 0, 0, 251);
const GROUP_MAC: EthernetAddress = EthernetAddress([0x01, 0x00, 0x5E, 0, 0, 251]);

const PROBES: u8 = 3;
const PROBE_INTERVAL: Duration = Duration::from_millis(250);
const ANNOUNCEMENTS: u8 = 2;
/// Also the least time between two multicast answers, but for those to a probe.
const ANNOUNCE_INTERVAL: Duration = Duration::from_secs(1);
/// After this many conflicts, each further try waits (section 8.1).
const MAX_QUICK_PROBES: u32 = 15;
const SLOW_PROBE_DELAY: Duration = Duration::from_secs(5);
const MAX_LABEL: usize = 63;

struct Responder {
    own: Endpoint,
    /// `lcd.name`. The name in use is [`Host::name`].
    base_name: String,
    conflicts: u32,
    /// How many probes, and then announcements, have gone out for this name.
    sent: u8,
    due: Instant,
    last_answer: Instant,
}

pub fn start(settings: &NetworkSettings, cx: &mut Context<'_>) -> Option<Box<dyn Service>> {
    cx.host.interface.join_multicast_group(GROUP).ok();
    (cx.host.name, cx.host.renames) = (settings.name.clone(), 0);
    // Boards that share a power switch must not probe in step.
    let delay = PROBE_INTERVAL / 256 * cx.host.mac.0[5].into();
    Some(Box::new(Responder {
        own: cx.host.endpoint(PORT),
        base_name: settings.name.clone(),
        conflicts: 0,
        sent: 0,
        due: cx.now + delay,
        last_answer: cx.now,
    }))
}

impl Service for Responder {
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        let &Packet::Udp { from, to, payload } = packet else {
            return false;
        };
        let is_local = *to.ip() == self.own.address() && cx.host.is_on_subnet(from.address());
        if to.port() == PORT && (*to.ip() == GROUP || is_local) {
            self.handle_message(from, *to.ip(), payload, cx);
        }
        to.port() == PORT
    }

    /// Sends the probe, announcement or multicast answer that is due.
    fn poll(&mut self, cx: &mut Context<'_>) {
        if !cx.link.can_send() || !cx.has_passed(self.due) {
            return;
        }
        let now = cx.now;
        let address = self.own.address();
        let message = if self.sent < PROBES {
            self.due = now + PROBE_INTERVAL;
            message::probe(&cx.host.name, address)
        } else {
            let is_last = self.sent >= PROBES + ANNOUNCEMENTS - 1;
            self.due = if is_last {
                NEVER
            } else {
                now + ANNOUNCE_INTERVAL
            };
            self.last_answer = now;
            message::answer(&cx.host.name, address)
        };
        self.sent = self.sent.saturating_add(1);
        let everyone = Endpoint::new(GROUP_MAC, GROUP, PORT);
        cx.link.send(&frames::udp(self.own, everyone, &message));
        cx.wakeup.at(self.due);
    }
}

impl Responder {
    fn is_probing(&self) -> bool {
        self.sent <= PROBES
    }

    fn handle_message(
        &mut self,
        from: Endpoint,
        to: Ipv4Addr,
        message: &[u8],
        cx: &mut Context<'_>,
    ) {
        let now = cx.now;
        let address = self.own.address();
        let Some(summary) = Summary::parse(message, &cx.host.name, address) else {
            return;
        };
        let is_mdns = from.socket.port() == PORT;
        if summary.is_response {
            if is_mdns && summary.other_address.is_some() {
                self.resolve_conflict(cx.host, now);
            }
        } else if self.is_probing() {
            // Of two that probe at once, the higher address goes on (section 8.2).
            if summary.is_probe && summary.other_address > Some(address) {
                (self.sent, self.due) = (0, now + ANNOUNCE_INTERVAL);
            }
        } else if let Some(question) = summary.question.filter(|_| !summary.knows_answer) {
            let wants_unicast = question.wants_unicast || to != GROUP;
            let mut reply = |message: &[u8]| cx.link.send(&frames::udp(self.own, from, message));
            if !is_mdns {
                return reply(&message::legacy_answer(
                    &cx.host.name,
                    address,
                    summary.id,
                    question,
                ));
            } else if wants_unicast {
                reply(&message::answer(&cx.host.name, address));
            }
            let is_stale = (now - self.last_answer).as_secs() > (TTL / 4).into();
            if summary.is_probe {
                self.due = self.due.min(self.last_answer + PROBE_INTERVAL);
            } else if !wants_unicast || is_stale {
                self.due = self.due.min(self.last_answer + ANNOUNCE_INTERVAL);
            }
        }
    }

    /// A name in use is probed for again, and only given up if that is answered (section 9).
    fn resolve_conflict(&mut self, host: &mut Host, now: Instant) {
        if self.is_probing() {
            // Before the first probe, this may be the rest of what caused the last conflict.
            if self.sent == 0 {
                return;
            }
            host.renames = host.renames.saturating_add(1);
            let suffix = format!("-{}", u64::from(host.renames) + 1);
            let kept = self.base_name.len().min(MAX_LABEL - suffix.len());
            host.name = [&self.base_name[..kept], &suffix].concat();
        }
        self.conflicts = self.conflicts.saturating_add(1);
        let pause = match self.conflicts {
            ..MAX_QUICK_PROBES => PROBE_INTERVAL,
            _ => SLOW_PROBE_DELAY,
        };
        (self.sent, self.due) = (0, now + pause);
    }
}
