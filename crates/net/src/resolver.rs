//! The name resolver, for any service that connects to a host.
//!
//! A name under `.local` is resolved by a one-shot mDNS query (RFC 6762, section 5.1), and any other
//! by DHCP's DNS servers, with its search domains.

use alloc::collections::VecDeque;
use alloc::format;
use alloc::string::String;
use core::net::{Ipv4Addr, SocketAddrV4};
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::{Cause, cause};

use crate::dns::{self, MDNS_GROUP, Message, Section, Writer};
use crate::frames::{Packet, Payload};
use crate::host::Host;
use crate::service::Context;

const DNS_PORT: u16 = 53;
const RETRY_INTERVAL: Duration = Duration::from_secs(2);
const MAX_QUERIES_PER_NAME: usize = 5;

/// The lookup of one name. Its owner passes it each packet, and polls it.
pub struct Lookup {
    /// The full names still to try. The first is being queried.
    candidates: VecDeque<String>,
    /// Decided by the name as given, since a search domain such as `corp.local` belongs to DNS.
    is_mdns: bool,
    result: Option<Ipv4Addr>,
    /// It selects the first DNS server. Each retry uses the next.
    attempt: usize,
    port: u16,
    id: u16,
    queries_sent: usize,
    retry_at: Instant,
}

impl Lookup {
    /// `name` may be an address. `attempt` counts from 0. `what` names the server in an error.
    pub fn start(name: &str, what: &str, attempt: usize, host: &mut Host) -> Result<Self, Cause> {
        let (name, result) = (name.to_ascii_lowercase(), name.parse().ok());
        let bare = name.trim_end_matches('.');
        let is_mdns = bare.ends_with(".local");
        let mut candidates = VecDeque::new();
        if bare == name && !is_mdns {
            candidates
                .extend((host.options.domains.iter()).map(|domain| format!("{bare}.{domain}")));
        }
        // As in glibc, a name with a dot is first tried as it stands.
        candidates.insert(
            if bare.contains('.') {
                0
            } else {
                candidates.len()
            },
            bare.into(),
        );
        candidates.retain(|name| dns::is_valid_name(name));
        if result.is_none() && !is_mdns && dns_server(host, 0).is_none() {
            return Err(cause!("there is no DNS server; give the {what}'s address"));
        }
        Ok(Self {
            candidates,
            is_mdns,
            result,
            attempt,
            port: host.ephemeral_port(),
            id: host.random.next() as u16,
            queries_sent: 0,
            retry_at: Instant::default(),
        })
    }

    /// Sends the query that is due. Returns the result once there is one.
    pub fn poll(&mut self, cx: &mut Context<'_>) -> Option<Result<Ipv4Addr, Cause>> {
        if let Some(address) = self.result {
            return Some(Ok(address));
        } else if !cx.has_passed(self.retry_at) {
            return None;
        }
        // If no server replies at all, the other candidates would fail too.
        let name = (self.candidates.front()).filter(|_| self.queries_sent < MAX_QUERIES_PER_NAME);
        let query = name.and_then(|name| match self.is_mdns {
            true => Some((name, MDNS_GROUP, 0)),
            false => {
                let server = dns_server(cx.host, self.attempt + self.queries_sent)?;
                Some((
                    name,
                    SocketAddrV4::new(server, DNS_PORT),
                    dns::RECURSION_DESIRED,
                ))
            }
        });
        let Some((name, server, flags)) = query else {
            return Some(Err(cause!("no address was found for that name")));
        };
        let mut message = Writer::new(self.id, flags);
        message.entry(Section::Question, name, dns::A, dns::CLASS_IN);
        cx.host.send_udp(self.port, server, &message.0, cx.now);
        self.queries_sent += 1;
        self.retry_at = cx.now + RETRY_INTERVAL;
        cx.wakeup.at(self.retry_at);
        None
    }

    /// Returns whether `packet` was addressed to this lookup.
    pub fn receive(&mut self, packet: &Packet<'_>, host: &Host) -> bool {
        let Payload::Udp(payload) = packet.payload else {
            return false;
        };
        let is_ours = packet.to == SocketAddrV4::new(host.address(), self.port);
        if is_ours {
            self.handle_response(payload, packet.from, host);
        }
        is_ours
    }

    fn handle_response(&mut self, payload: &[u8], from: SocketAddrV4, host: &Host) -> Option<()> {
        let (response, mut name) = (Message::parse(payload)?, self.candidates.front()?.clone());
        let is_expected = match self.is_mdns {
            true => from.port() == MDNS_GROUP.port() && host.is_neighbour(*from.ip()),
            false => {
                let mut queried =
                    (0..self.queries_sent).map(|n| dns_server(host, self.attempt + n));
                from.port() == DNS_PORT
                    && queried.any(|server| server == Some(*from.ip()))
                    && response.questions.first()?.name == name
            }
        };
        (is_expected && response.id == self.id && response.flags & dns::RESPONSE != 0)
            .then_some(())?;
        for record in &response.answers {
            if record.name == name {
                self.result = self.result.or(record.address());
                if record.kind == dns::CNAME {
                    name = record.target()?;
                }
            }
        }
        if self.result.is_none() && !self.is_mdns {
            self.candidates.pop_front();
            (self.queries_sent, self.retry_at) = (0, Instant::default());
        }
        Some(())
    }
}

/// One of DHCP's DNS servers, or else the gateway, since a home router is usually one too.
fn dns_server(host: &Host, index: usize) -> Option<Ipv4Addr> {
    let servers = &host.options.dns_servers;
    (index.checked_rem(servers.len())).map_or(host.config.gateway, |index| Some(servers[index]))
}
