//! The SNTP client (RFC 4330), which sets the board's clock.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::TimeSource;
use barelcd_app::settings::NtpServer;
use barelcd_protocol::{Cause, cause};

use crate::app::AppApi;
use crate::frames::{Packet, Payload};
use crate::resolver::Lookup;
use crate::service::{Context, Service, ServiceConfig};

const STATUS_KEY: &str = "ntp";
const PORT: u16 = 123;
const MESSAGE_BYTES: usize = 48;
/// No leap warning, version 4, client mode.
const REQUEST_FLAGS: u8 = 0b00_100_011;
const SERVER_MODE: u8 = 4;
const LEAP_UNSYNCHRONISED: u8 = 3;
const MAX_STRATUM: u8 = 15;
/// The seconds from 1900 to 1970.
const UNIX_EPOCH: u32 = 2_208_988_800;

const REPLY_TIMEOUT: Duration = Duration::from_secs(4);
/// It doubles after each failure, up to the poll interval. Section 10 requires at least 15 s.
const MIN_RETRY_DELAY: Duration = Duration::from_secs(16);
/// A crystal that is 50 ppm off drifts 51 ms in this time.
const MIN_POLL_INTERVAL: Duration = Duration::from_secs(1024);
/// Each RATE kiss-o'-death doubles the poll interval, up to this.
const MAX_POLL_INTERVAL: Duration = Duration::from_secs(65_536);
const MAX_DENYING_SERVERS: usize = 8;

struct SntpClient {
    /// `None` selects DHCP's time servers, or else the gateway.
    server_name: Option<String>,
    state: SntpState,
    /// The number of failed attempts. It selects the next of several servers.
    failures: usize,
    retry_delay: Duration,
    poll_interval: Duration,
    /// The servers that sent a DENY or RSTR kiss-o'-death. They get no further request.
    denying_servers: Vec<Ipv4Addr>,
    reported: String,
}

enum SntpState {
    IdleUntil(Instant),
    Resolving(Lookup),
    AwaitingReply(SentRequest),
}

#[derive(Clone, Copy)]
struct SentRequest {
    server: Ipv4Addr,
    local_port: u16,
    /// A random transmit timestamp, which the reply must repeat.
    nonce: [u8; 8],
    sent_at: Instant,
}

pub fn start(config: &ServiceConfig, cx: &mut Context<'_>) -> Option<Box<dyn Service>> {
    let server_name = match &config.settings.ntp {
        NtpServer::Off => return None,
        NtpServer::Host(name) => Some(name.clone()),
        _ => None,
    };
    cx.app.report(STATUS_KEY, format_args!("starting"));
    Some(Box::new(SntpClient {
        server_name,
        state: SntpState::IdleUntil(cx.now),
        failures: 0,
        retry_delay: MIN_RETRY_DELAY,
        poll_interval: MIN_POLL_INTERVAL,
        denying_servers: Vec::new(),
        reported: String::new(),
    }))
}

pub fn report_no_network(app: &mut dyn AppApi) {
    app.report(STATUS_KEY, format_args!("waiting for the network"));
}

impl Service for SntpClient {
    fn receive(&mut self, packet: &Packet<'_>, cx: &mut Context<'_>) -> bool {
        let (request, payload) = match (&mut self.state, packet.payload) {
            (SntpState::Resolving(lookup), _) => return lookup.receive(packet, cx.host),
            (&mut SntpState::AwaitingReply(request), Payload::Udp(payload)) => (request, payload),
            _ => return false,
        };
        if let Some(reply) = payload.first_chunk::<MESSAGE_BYTES>()
            && packet.from == SocketAddrV4::new(request.server, PORT)
            && packet.to.port() == request.local_port
            && reply[0] & 0b111 == SERVER_MODE
            && reply[24..32] == request.nonce
            && let Err(cause) = self.apply_reply(reply, request, cx)
        {
            self.fail(&cause, cx);
        }
        packet.to.port() == request.local_port
    }

    fn poll(&mut self, cx: &mut Context<'_>) {
        if let Err(cause) = self.advance(cx) {
            self.fail(&cause, cx);
            cx.poll_again();
        }
    }
}

impl SntpClient {
    fn advance(&mut self, cx: &mut Context<'_>) -> Result<(), Cause> {
        match &mut self.state {
            &mut SntpState::IdleUntil(deadline) if cx.has_passed(deadline) => {
                if let Some(name) = &self.server_name {
                    let lookup = Lookup::start(name, "time server", self.failures, cx.host)?;
                    self.state = SntpState::Resolving(lookup);
                    return self.advance(cx);
                }
                let servers = &cx.host.options.ntp_servers;
                let index = self.failures.checked_rem(servers.len());
                let server = index.map_or(cx.host.config.gateway, |index| Some(servers[index]));
                let no_server = || cause!("there is no time server and no gateway; set lcd.ntp");
                self.send_request(server.ok_or_else(no_server)?, cx)
            }
            SntpState::Resolving(lookup) => match lookup.poll(cx) {
                Some(server) => self.send_request(server?, cx),
                None => Ok(()),
            },
            SntpState::AwaitingReply(request) if cx.has_passed(request.sent_at + REPLY_TIMEOUT) => {
                Err(cause!("{} does not answer", request.server))
            }
            _ => Ok(()),
        }
    }

    fn send_request(&mut self, server: Ipv4Addr, cx: &mut Context<'_>) -> Result<(), Cause> {
        cx.host.check_route(server)?;
        if self.denying_servers.contains(&server) {
            return Err(denied(server));
        }
        let (local_port, nonce) = (
            cx.host.ephemeral_port(),
            cx.host.random.next().to_be_bytes(),
        );
        let mut message = [0; MESSAGE_BYTES];
        message[0] = REQUEST_FLAGS;
        message[40..].copy_from_slice(&nonce);
        (cx.host).send_udp(
            local_port,
            SocketAddrV4::new(server, PORT),
            &message,
            cx.now,
        );
        self.state = SntpState::AwaitingReply(SentRequest {
            server,
            local_port,
            nonce,
            sent_at: cx.now,
        });
        cx.wakeup.at(cx.now + REPLY_TIMEOUT);
        Ok(())
    }

    /// Sets the clock from a reply that is known to answer `request`.
    fn apply_reply(
        &mut self,
        reply: &[u8; MESSAGE_BYTES],
        request: SentRequest,
        cx: &mut Context<'_>,
    ) -> Result<(), Cause> {
        let (server, leap, stratum) = (request.server, reply[0] >> 6, reply[1]);
        // In a kiss-o'-death, the stratum is 0 and the reference id is a code (section 8).
        match (stratum, &reply[12..16]) {
            (0, b"DENY" | b"RSTR") => {
                self.denying_servers.truncate(MAX_DENYING_SERVERS - 1);
                self.denying_servers.insert(0, server);
                return Err(denied(server));
            }
            (0, b"RATE") => {
                self.retry_delay = self.poll_interval;
                self.poll_interval = MAX_POLL_INTERVAL.min(2 * self.poll_interval);
                return Err(cause!("{server} asks for fewer requests"));
            }
            _ => {}
        }
        let is_synchronised = leap != LEAP_UNSYNCHRONISED && (1..=MAX_STRATUM).contains(&stratum);
        let (true, Some(received), Some(sent)) = (
            is_synchronised,
            unix_time(&reply[32..]),
            unix_time(&reply[40..]),
        ) else {
            return Err(cause!("{server} does not know the time"));
        };
        let round_trip = (cx.now - request.sent_at).saturating_sub(sent.saturating_sub(received));
        cx.app
            .set_time(sent + round_trip / 2, cx.now, TimeSource::Ntp(server));
        cx.wakeup.app_is_due = true;
        self.state = SntpState::IdleUntil(cx.now + self.poll_interval);
        self.retry_delay = MIN_RETRY_DELAY;
        self.report(format!("synchronised with {server}"), cx);
        Ok(())
    }

    fn fail(&mut self, cause: &Cause, cx: &mut Context<'_>) {
        self.state = SntpState::IdleUntil(cx.now + self.retry_delay);
        self.retry_delay = self.poll_interval.min(2 * self.retry_delay);
        self.failures = self.failures.wrapping_add(1);
        self.report(format!("retrying: {cause}"), cx);
    }

    /// Sets the line of `status`, and logs it if it has changed.
    fn report(&mut self, text: String, cx: &mut Context<'_>) {
        if text != self.reported {
            cx.app.log(format_args!("ntp: {text}"));
            cx.app.report(STATUS_KEY, format_args!("{text}"));
            (self.reported, cx.wakeup.app_is_due) = (text, true);
        }
    }
}

fn denied(server: Ipv4Addr) -> Cause {
    cause!("{server} denies access")
}

/// Converts the NTP timestamp at the start of `bytes`. Zero means that it is unknown.
///
/// Its seconds wrap in 2036. Subtracting modulo 2³² gives the right time from 1970 to 2106.
fn unix_time(bytes: &[u8]) -> Option<Duration> {
    let timestamp = Some(u64::from_be_bytes(*bytes.first_chunk()?)).filter(|&it| it != 0)?;
    let seconds = ((timestamp >> 32) as u32).wrapping_sub(UNIX_EPOCH);
    let nanos = ((timestamp & 0xFFFF_FFFF) * 1_000_000_000) >> 32;
    Some(Duration::new(seconds.into(), nanos as u32))
}
