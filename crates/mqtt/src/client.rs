//! The client's API, which joins the session, the inbox and the state publisher.

use alloc::format;
use alloc::string::String;
use core::fmt;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::{Cause, Request, TypedReply, cause};

use crate::follows::Follows;
use crate::inbox::{Inbox, MAX_INBOX_BYTES, QueuedMessage};
use crate::packet::{
    FAILED_SUBSCRIPTION, FIRST_PACKET_ID, MAX_FOLLOWED_PAYLOAD, MAX_PAYLOAD, Malformed, Message,
    Packet, Reader,
};
use crate::publisher::StatePublisher;
use crate::session::Session;
use crate::topics::{self, CLIENT, HOME_ASSISTANT, InputTopic, OFFLINE, ONLINE, STATUS, VALUE};
use crate::{Broker, Config};

/// Spreads out the discovery messages of many displays, when Home Assistant has just started.
const REDISCOVERY_JITTER: Duration = Duration::from_secs(1);
/// Rate limit for logging skipped messages.
const SKIP_LOG_INTERVAL: Duration = Duration::from_secs(1);

pub struct Client {
    session: Session,
    reader: Reader,
    inbox: Inbox,
    publisher: StatePublisher,
    follows: Follows,
    web_address: Option<Ipv4Addr>,
    skipped: u64,
    last_skipped: String,
    logged_state: String,
    logged_skips: u64,
    next_skip_log: Instant,
}

/// A command to run on the display, and then to pass to [`Client::complete`].
pub struct PendingCommand {
    pub request: Request,
    /// The topic of the message that it came from. `None` for a query of the client's own.
    topic: Option<String>,
    connection: Option<u64>,
}

impl PendingCommand {
    pub fn draws(&self) -> bool {
        self.topic.is_some()
    }
}

impl Client {
    /// `identity` tells this display from another of its name, and must outlast a restart. `seed`
    /// is for the jitter.
    pub fn new(config: Config, identity: &[u8], seed: u64) -> Self {
        Self {
            session: Session::new(config, identity, seed),
            reader: Reader::default(),
            inbox: Inbox::default(),
            publisher: StatePublisher::default(),
            follows: Follows::default(),
            web_address: None,
            skipped: 0,
            last_skipped: String::new(),
            logged_state: String::new(),
            logged_skips: 0,
            next_skip_log: Instant::default(),
        }
    }

    pub fn broker(&self) -> &Broker {
        &self.session.config.broker
    }

    /// Sets the address of the display's web page, which Home Assistant links to.
    pub fn set_web_address(&mut self, address: Option<Ipv4Addr>) {
        self.web_address = address;
    }

    /// Does what is due, and returns when to call again. Call after anything else, too.
    pub fn poll(&mut self, now: Instant) -> Instant {
        let before = self.connection();
        let due = self.session.poll(now);
        if self.connection() != before {
            (self.reader, self.publisher, self.follows) = Default::default();
        }
        if !self.session.is_online() || !self.outgoing().is_empty() {
            return due;
        }
        let Session { config, output, .. } = &mut self.session;
        self.follows.subscribe(&config.name, output);
        self.publisher.set_web_address(self.web_address);
        let next = self.publisher.publish_changes(&config.name, output, now);
        next.map_or(due, |next| next.min(due))
    }

    /// The number of the TCP connection that the client wants. When it changes, close the open
    /// connection, so that the broker publishes `offline`. Open a new one unless it is `None`.
    pub fn connection(&self) -> Option<u64> {
        (!self.session.is_disconnected()).then_some(self.session.attempts)
    }

    /// The connection could not be opened, or has broken.
    pub fn fail(&mut self, cause: Cause, now: Instant) {
        self.session.end(cause, now);
    }

    /// The broker has ended the connection.
    pub fn closed(&mut self, now: Instant) {
        self.session.closed(now);
    }

    /// The bytes to send to the broker.
    pub fn outgoing(&self) -> &[u8] {
        &self.session.output.0
    }

    pub fn sent(&mut self, count: usize) {
        self.session.output.0.drain(..count);
    }

    /// Whether to run pending commands before receiving more. Otherwise some may be dropped.
    pub fn is_backed_up(&self) -> bool {
        self.inbox.size() > MAX_INBOX_BYTES / 2
    }

    /// Takes bytes from the broker, split anywhere.
    pub fn receive(&mut self, mut bytes: &[u8], now: Instant) {
        let mut reader = core::mem::take(&mut self.reader);
        while !bytes.is_empty() && !self.session.is_disconnected() {
            self.session.note_activity(now);
            match reader.read(&mut bytes) {
                Ok(None) => {}
                Ok(Some(Packet::Publish(message))) if self.session.accepts_messages() => {
                    self.deliver(&message, now);
                }
                Ok(Some(Packet::SubAck { id, codes }))
                    if id != FIRST_PACKET_ID && self.session.is_online() =>
                {
                    let refused = self
                        .follows
                        .topic_of(id)
                        .filter(|_| codes == [FAILED_SUBSCRIPTION]);
                    if let Some(topic) = refused.map(String::from) {
                        self.skip(&topic, cause!("the broker does not let us follow it"));
                    }
                }
                Ok(Some(packet)) => self.session.handle_packet(&packet, now),
                Err(Malformed) => self.session.protocol_error(now),
            }
        }
        self.reader = reader;
    }

    fn deliver(&mut self, message: &Message<'_>, now: Instant) {
        let topic = String::from_utf8_lossy(message.topic);
        let says = |word: &str| !message.is_retained && message.payload == Ok(word.as_bytes());
        if topic == HOME_ASSISTANT && says(ONLINE) {
            let due = now + REDISCOVERY_JITTER + self.session.jitter(REDISCOVERY_JITTER);
            self.publisher.rediscovery.get_or_insert(due);
        }
        for (name, text) in self
            .follows
            .extract(&topic, &|| text_of(message, MAX_FOLLOWED_PAYLOAD))
        {
            match text {
                Ok(text) => self.enqueue(&[VALUE, &name].concat(), &text, false),
                Err(cause) => self.skip(&topic, cause),
            }
        }
        let Some(topic) = topics::subtopic(&self.session.config.name, &topic) else {
            return;
        };
        // The will of an earlier connection may come late, or come from a display of the same name.
        self.publisher.has_published_online &= !(topic == STATUS && says(OFFLINE));
        if let (CLIENT, false, Ok(identifier)) = (topic, message.is_retained, message.payload) {
            self.session.handle_identifier(identifier, now);
        }
        if InputTopic::of(topic).is_some() {
            match text_of(message, MAX_PAYLOAD) {
                Ok(payload) => self.enqueue(topic, payload, message.is_retained),
                Err(cause) => self.skip(topic, cause),
            }
        }
    }

    /// Queues a message for the display. `topic` is the part after the display's name.
    fn enqueue(&mut self, topic: &str, payload: &str, is_retained: bool) {
        let Some(target) = InputTopic::of(topic) else {
            return;
        };
        let message = QueuedMessage {
            topic: topic.into(),
            payload: payload.into(),
            is_retained,
        };
        self.inbox.put(message, &target);
        while let Some(lost) = self.inbox.overflow() {
            self.skip(&lost.topic, cause!("more came than the display can take"));
        }
    }

    fn skip(&mut self, topic: &str, cause: Cause) {
        self.skipped += 1;
        self.last_skipped = format!("{}: {cause}", Quoted(topic));
        self.publisher.error = Some(self.last_skipped.clone());
    }

    /// When to call [`Self::next_command`], unless bytes arrive sooner.
    pub fn next_command_due(&self) -> Option<Instant> {
        match self.inbox.is_empty() && !self.follows.needs_query() {
            true => (self.session.is_online()).then(|| self.publisher.next_query_due()),
            false => Some(Instant::default()),
        }
    }

    /// Does bounded work, so it may return `None` while another command is due.
    pub fn next_command(&mut self, now: Instant) -> Option<PendingCommand> {
        let connection = self.connection();
        // Queries come first, so that a flood cannot starve them. Few are due at a time.
        let query = (self.session.is_online()).then(|| self.publisher.next_query(now));
        let query = query
            .flatten()
            .or_else(|| self.follows.take_query().then(Request::follows));
        let (topic, request) = match query {
            Some(query) => (None, query),
            None => match self.inbox.take()? {
                (topic, Ok(request)) => (Some(topic), request?),
                (topic, Err(cause)) => {
                    self.skip(&topic, cause);
                    return None;
                }
            },
        };
        Some(PendingCommand {
            request,
            topic,
            connection,
        })
    }

    /// Takes the result of a command from [`Self::next_command`].
    pub fn complete(
        &mut self,
        command: PendingCommand,
        result: Result<TypedReply, Cause>,
        now: Instant,
    ) {
        if !command.draws() {
            self.publisher.idle_until = now + self.session.config.button_interval;
        }
        match (command.topic, result) {
            (Some(topic), Err(cause)) => self.skip(&topic, cause),
            (None, Ok(reply)) if command.connection == self.connection() => match reply {
                TypedReply::Follows(follows) => self.follows.set_list(follows),
                reply => {
                    if let TypedReply::Status(status) = &reply {
                        self.follows.note_revision(status.follows_revision);
                    }
                    self.publisher.update(reply);
                }
            },
            _ => {}
        }
    }

    /// A line for the log, if the state has changed or a message was skipped.
    pub fn take_log_line(&mut self, now: Instant) -> Option<String> {
        if core::mem::take(&mut self.session.has_changed) {
            let state = format!("{}", self.session);
            if state != self.logged_state {
                self.logged_state = state.clone();
                return Some(state);
            }
        }
        (self.skipped > self.logged_skips && now >= self.next_skip_log).then_some(())?;
        (self.logged_skips, self.next_skip_log) = (self.skipped, now + SKIP_LOG_INTERVAL);
        Some(format!("skipped {}", self.last_skipped))
    }

    /// The state of the connection, for `status`.
    pub fn connection_state(&self) -> &impl fmt::Display {
        &self.session
    }

    /// How many messages or commands were not carried out, and the topic and the cause of the last.
    pub fn skipped(&self) -> (u64, &str) {
        (self.skipped, &self.last_skipped)
    }
}

/// The payload of `message`, if it is text of at most `max_bytes`.
fn text_of<'a>(message: &Message<'a>, max_bytes: usize) -> Result<&'a str, Cause> {
    match message.payload {
        Ok(payload) if payload.len() <= max_bytes => {
            str::from_utf8(payload).map_err(|_| cause!("the payload is not UTF-8"))
        }
        payload => {
            let length = payload.map_or_else(|length| length, <[u8]>::len);
            Err(cause!(
                "{length} bytes are too many; the most is {max_bytes}"
            ))
        }
    }
}
