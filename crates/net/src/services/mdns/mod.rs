//! The multicast DNS responder (RFC 6762), for `NAME.local` and the web page's service.
//!
//! The name is probed for before it is used. If another device has it, `NAME-2` is tried, and so on.

mod records;

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::time::Duration;

use barelcd::Instant;

use crate::dns::{self, MAX_LABEL, MDNS_GROUP, Message};
use crate::frames::{Packet, Payload};
use crate::service::{Context, NEVER, Service, ServiceConfig};
use records::{ANNOUNCED, CLASS_TOP_BIT, RecordSet, TTL, Zone};

const PORT: u16 = MDNS_GROUP.port();
const PROBES: u8 = 3;
const PROBE_INTERVAL: Duration = Duration::from_millis(250);
const ANNOUNCEMENTS: u8 = 2;
/// Also the minimum time between two multicast responses, except for those to a probe.
const ANNOUNCE_INTERVAL: Duration = Duration::from_secs(1);
/// After this many conflicts, each further probe is delayed (section 8.1).
const MAX_QUICK_PROBES: u32 = 15;
const SLOW_PROBE_DELAY: Duration = Duration::from_secs(5);

struct Responder {
    /// `lcd.name`. The name in use is `Host::name`.
    base_name: String,
    zone: Zone,
    conflicts: u32,
    /// The number of probes, and then of announcements, sent for this name.
    sent: u8,
    /// The records for the next multicast response.
    pending: RecordSet,
    deadline: Instant,
    last_multicast_at: Instant,
}

pub fn start(config: &ServiceConfig, cx: &mut Context<'_>) -> Option<Box<dyn Service>> {
    cx.host
        .interface
        .join_multicast_group(*MDNS_GROUP.ip())
        .ok();
    // Boards that share a power switch must not probe at the same moment.
    let delay = PROBE_INTERVAL / 256 * cx.host.mac.0[5].into();
    Some(Box::new(Responder {
        base_name: config.settings.name.clone(),
        zone: Zone::new(&cx.host.name, cx.host.address()),
        conflicts: 0,
        sent: 0,
        pending: 0,
        deadline: cx.now + delay,
        last_multicast_at: cx.now,
    }))
}

impl Service for Responder {
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        let (Payload::Udp(payload), PORT) = (packet.payload, packet.to.port()) else {
            return false;
        };
        let is_local =
            *packet.to.ip() == cx.host.address() && cx.host.is_neighbour(*packet.from.ip());
        if (packet.to == MDNS_GROUP || is_local)
            && let Some(message) = Message::parse(payload)
            && message.flags & (dns::OPCODE | dns::RCODE) == 0
        {
            self.handle_message(&message, packet, cx);
        }
        true
    }

    /// Sends the probe, announcement or multicast response that is due.
    fn poll(&mut self, cx: &mut Context<'_>) {
        if !cx.has_passed(self.deadline) {
            return;
        }
        self.sent = self.sent.saturating_add(1);
        let message = if self.is_probing() {
            self.deadline = cx.now + PROBE_INTERVAL;
            self.zone.probe()
        } else {
            let last_announcement = PROBES + ANNOUNCEMENTS;
            if self.sent <= last_announcement {
                self.pending |= ANNOUNCED;
            }
            self.deadline = if self.sent < last_announcement {
                cx.now + ANNOUNCE_INTERVAL
            } else {
                NEVER
            };
            self.last_multicast_at = cx.now;
            self.zone.response(core::mem::take(&mut self.pending))
        };
        cx.host.send_udp(PORT, MDNS_GROUP, &message, cx.now);
        cx.wakeup.at(self.deadline);
    }
}

impl Responder {
    fn is_probing(&self) -> bool {
        self.sent <= PROBES
    }

    fn handle_message(&mut self, message: &Message<'_>, packet: &Packet<'_>, cx: &mut Context<'_>) {
        let zone = &self.zone;
        if message.flags & dns::RESPONSE != 0 {
            let mut records = message.answers.iter().chain(&message.additionals);
            if packet.from.port() == PORT && records.any(|record| zone.conflicts_with(record)) {
                self.resolve_conflict(cx);
            }
        } else if self.is_probing() {
            // Of two devices that probe at once, the one with the higher address wins (section 8.2).
            let mut claims = message
                .authorities
                .iter()
                .filter(|record| zone.conflicts_with(record));
            if claims.any(|record| record.address() > Some(cx.host.address())) {
                (self.sent, self.deadline) = (0, cx.now + ANNOUNCE_INTERVAL);
            }
        } else if packet.from.port() == PORT {
            self.answer_query(message, packet, cx);
        } else if let Some(question) = message.questions.iter().find(|it| zone.answers(it) != 0) {
            let response = zone.legacy_response(message.id, question);
            cx.host.reply_udp(packet, &response);
        }
    }

    fn answer_query(&mut self, query: &Message<'_>, packet: &Packet<'_>, cx: &mut Context<'_>) {
        let known =
            (query.answers.iter()).fold(0, |set, record| set | self.zone.known_answer(record));
        let (mut unicast, mut multicast) = (0, 0);
        for question in &query.questions {
            let mut answers = self.zone.answers(question);
            // A known address does not say that there is no record of another type.
            if matches!(question.kind, dns::A | dns::PTR | dns::SRV | dns::TXT) {
                answers &= !known;
            }
            match question.class & CLASS_TOP_BIT != 0 || packet.to != MDNS_GROUP {
                true => unicast |= answers,
                false => multicast |= answers,
            }
        }
        if unicast != 0 {
            cx.host.reply_udp(packet, &self.zone.response(unicast));
        }
        let is_probe = !query.authorities.is_empty();
        if is_probe || (cx.now - self.last_multicast_at).as_secs() > (TTL / 4).into() {
            multicast |= unicast;
        }
        if multicast != 0 {
            self.pending |= multicast;
            let interval = if is_probe {
                PROBE_INTERVAL
            } else {
                ANNOUNCE_INTERVAL
            };
            self.deadline = self.deadline.min(self.last_multicast_at + interval);
        }
    }

    /// A name in use is probed for again, and only changed if that probe is answered (section 9).
    fn resolve_conflict(&mut self, cx: &mut Context<'_>) {
        if self.is_probing() {
            // Before the first probe, this may be a repeat of what caused the last conflict.
            if self.sent == 0 {
                return;
            }
            let host = &mut *cx.host;
            host.renames = host.renames.saturating_add(1);
            let suffix = format!("-{}", u64::from(host.renames) + 1);
            let kept = self.base_name.len().min(MAX_LABEL - suffix.len());
            host.name = [&self.base_name[..kept], &suffix].concat();
            self.zone = Zone::new(&host.name, host.address());
        }
        self.conflicts = self.conflicts.saturating_add(1);
        let delay = if self.conflicts < MAX_QUICK_PROBES {
            PROBE_INTERVAL
        } else {
            SLOW_PROBE_DELAY
        };
        (self.sent, self.deadline) = (0, cx.now + delay);
    }
}
