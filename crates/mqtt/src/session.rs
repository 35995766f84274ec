//! The connection to the broker: its handshake, its keep-alive, and reconnection with backoff.

use alloc::format;
use alloc::string::String;
use core::fmt;
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::{Cause, cause};

use crate::Config;
use crate::name_conflict::NameConflict;
use crate::packet::{FAILED_SUBSCRIPTION, FIRST_PACKET_ID, Packet, Writer};
use crate::topics::{self, CLIENT, OFFLINE, STATUS};

/// In seconds. The broker publishes the will after one and a half times this of silence.
const KEEP_ALIVE: u8 = 30;
const PING_INTERVAL: Duration = Duration::from_secs(KEEP_ALIVE as u64 / 2);
/// A broker that has sent nothing for so long has left two pings unanswered.
const RECEIVE_TIMEOUT: Duration = Duration::from_secs(KEEP_ALIVE as u64 * 4 / 3);
/// From the DNS lookup to the end of the handshake. A board's resolver gives up after 10 s.
const HANDSHAKE_TIMEOUT: Duration = Duration::from_secs(20);
/// The backoff doubles after each failure. The wait is random, from half of it to all of it.
const MIN_BACKOFF: Duration = Duration::from_secs(1);
const MAX_BACKOFF: Duration = Duration::from_secs(32);
/// A connection must last this long to reset the backoff.
const STABLE_TIME: Duration = Duration::from_secs(10);

#[derive(Clone, Copy, PartialEq, Eq)]
enum SessionState {
    Disconnected,
    Connecting,
    Subscribing,
    Online,
}

pub(crate) struct Session {
    pub config: Config,
    /// It stays the same over a restart, so that the broker ends the connection from before, and
    /// publishes its will before our `online` rather than after.
    id: String,
    state: SessionState,
    /// When to reconnect, or when the connection times out.
    due: Instant,
    next_ping: Instant,
    stable_at: Instant,
    backoff: Duration,
    random: u64,
    /// Why the last attempt ended, or what is wrong with this one.
    error: Option<Cause>,
    name_conflict: NameConflict,
    /// Whether its `Display` text may have changed.
    pub has_changed: bool,
    pub attempts: u64,
    pub output: Writer,
}

impl Session {
    pub fn new(config: Config, identity: &[u8], seed: u64) -> Self {
        let hash = (config.name.as_bytes().iter().chain(identity))
            .fold(0, |hash, &byte| mix(hash ^ u64::from(byte)));
        Self {
            config,
            // Every broker must take 23 letters and digits (3.1.3.1).
            id: format!("barelcd{hash:016x}"),
            state: SessionState::Disconnected,
            due: Instant::default(),
            next_ping: Instant::default(),
            stable_at: Instant::default(),
            backoff: MIN_BACKOFF,
            random: seed ^ hash,
            error: None,
            name_conflict: NameConflict::default(),
            has_changed: true,
            attempts: 0,
            output: Writer::default(),
        }
    }

    pub fn is_disconnected(&self) -> bool {
        self.state == SessionState::Disconnected
    }

    pub fn is_online(&self) -> bool {
        self.state == SessionState::Online
    }

    /// Whether the broker may publish to us, which it may before it answers the subscription.
    pub fn accepts_messages(&self) -> bool {
        matches!(self.state, SessionState::Subscribing | SessionState::Online)
    }

    pub fn poll(&mut self, now: Instant) -> Instant {
        match self.state {
            _ if now < self.due => {}
            SessionState::Disconnected => self.begin(now),
            SessionState::Online => self.end(cause!("it has fallen silent"), now),
            _ => self.end(
                cause!("no answer in {} s", HANDSHAKE_TIMEOUT.as_secs()),
                now,
            ),
        }
        if !self.is_online() {
            return self.due;
        }
        if now >= self.next_ping {
            // Any queued packet serves as a keep-alive too.
            if self.output.0.is_empty() {
                self.output.ping();
            }
            self.next_ping = now + PING_INTERVAL;
        }
        let had_conflict = self.name_conflict.is_active();
        if self.name_conflict.poll(now) {
            (self.output).publish(
                &topics::full_topic(&self.config.name, CLIENT),
                &self.id,
                false,
            );
        }
        self.has_changed |= had_conflict != self.name_conflict.is_active();
        let due = self.due.min(self.next_ping);
        self.name_conflict
            .next_due()
            .map_or(due, |other| other.min(due))
    }

    /// Handles a message on the topic `client`, which includes the echo of our own.
    pub fn handle_identifier(&mut self, identifier: &[u8], now: Instant) {
        if identifier != self.id.as_bytes() && !identifier.is_empty() {
            self.has_changed |= !self.name_conflict.is_active();
            self.name_conflict.on_other_identifier(now);
        }
    }

    fn begin(&mut self, now: Instant) {
        (self.state, self.due) = (SessionState::Connecting, now + HANDSHAKE_TIMEOUT);
        self.attempts += 1;
        let will = [&topics::full_topic(&self.config.name, STATUS), OFFLINE];
        (self.output).connect(&self.id, KEEP_ALIVE, will, &self.config);
    }

    pub fn end(&mut self, cause: Cause, now: Instant) {
        if self.is_disconnected() {
            return;
        }
        if self.is_online() && now >= self.stable_at {
            self.backoff = MIN_BACKOFF;
        }
        self.due = now + self.backoff / 2 + self.jitter(self.backoff / 2);
        self.backoff = MAX_BACKOFF.min(2 * self.backoff);
        (self.state, self.error, self.has_changed) =
            (SessionState::Disconnected, Some(cause), true);
        self.output = Writer::default();
    }

    pub fn closed(&mut self, now: Instant) {
        let cause = match self.state {
            SessionState::Connecting => {
                cause!("the connection was closed unanswered; is that port for TLS?")
            }
            _ => cause!("the connection was closed"),
        };
        self.end(cause, now);
    }

    pub fn jitter(&mut self, max: Duration) -> Duration {
        self.random = mix(self.random);
        Duration::from_millis(self.random % max.as_millis() as u64)
    }

    /// Any byte counts, as the answer to a ping may be stuck behind a huge payload.
    pub fn note_activity(&mut self, now: Instant) {
        if self.is_online() {
            self.due = now + RECEIVE_TIMEOUT;
        }
    }

    pub fn handle_packet(&mut self, packet: &Packet<'_>, now: Instant) {
        match (self.state, packet) {
            (SessionState::Connecting, Packet::ConnAck { code: 0 }) => {
                self.state = SessionState::Subscribing;
                (self.output).subscribe(FIRST_PACKET_ID, &topics::filters(&self.config.name));
            }
            (SessionState::Connecting, &Packet::ConnAck { code }) => {
                self.end(self.connack_error(code), now)
            }
            (
                SessionState::Subscribing,
                Packet::SubAck {
                    id: FIRST_PACKET_ID,
                    codes,
                },
            ) => {
                let filters = topics::filters(&self.config.name);
                let refused = codes.iter().position(|&code| code == FAILED_SUBSCRIPTION);
                self.error = (refused.and_then(|index| filters.get(index)))
                    .map(|filter| cause!("it does not let us follow {filter}"));
                (self.state, self.due, self.has_changed) =
                    (SessionState::Online, now + RECEIVE_TIMEOUT, true);
                self.name_conflict.on_connected(now);
                (self.next_ping, self.stable_at) = (now + PING_INTERVAL, now + STABLE_TIME);
            }
            (SessionState::Online, Packet::UnsubAck) => {}
            (_, Packet::Publish(_) | Packet::PingResp) if self.accepts_messages() => {}
            _ => self.protocol_error(now),
        }
    }

    pub fn protocol_error(&mut self, now: Instant) {
        self.end(cause!("it does not speak MQTT 3.1.1"), now);
    }

    /// Section 3.2.2.3. Brokers use the last two codes alike.
    fn connack_error(&self, code: u8) -> Cause {
        let cause = match code {
            1 => "it does not speak MQTT 3.1.1",
            2 => "it refuses the client's identifier",
            3 => "it is out of service",
            4 | 5 if self.config.user.is_some() => "it refuses the user or the password",
            4 | 5 => "it wants a user and a password",
            _ => "it refuses the connection",
        };
        cause!("{cause}")
    }
}

impl fmt::Display for Session {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let broker = &self.config.broker;
        match (self.is_online(), &self.error) {
            (true, _) if self.name_conflict.is_active() => write!(
                f,
                "online at {broker}, but another display is also named {}; give each its own lcd.name",
                self.config.name
            ),
            (true, None) => write!(f, "online at {broker}"),
            (true, Some(error)) => write!(f, "online at {broker}, but {error}"),
            (false, None) => write!(f, "connecting to {broker}"),
            (false, Some(error)) => write!(f, "retrying {broker}: {error}"),
        }
    }
}

/// One step of SplitMix64.
fn mix(state: u64) -> u64 {
    let mut value = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
    value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}
