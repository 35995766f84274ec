//! A broker whose packets `mqttbytes` reads and writes, and a display that records its commands.

use std::time::Duration;

use barelcd::Instant;
use barelcd_mqtt::{Broker, Client, Config};
use barelcd_protocol::{Button, Reply, Status, TypedReply, cause};
use bytes::BytesMut;
use mqttbytes::QoS;
use mqttbytes::v4::{self, Packet, Publish};

use crate::heap::HeapMeter;

pub const SECOND: Duration = Duration::from_secs(1);
pub const ACCEPTED: [u8; 4] = [0x20, 2, 0, 0];
pub const SUBSCRIBED: [u8; 5] = [0x90, 3, 0, 1, 0];

pub fn config() -> Config {
    Config {
        broker: Broker::parse("broker").unwrap(),
        user: None,
        password: None,
        name: "hall".into(),
        button_interval: Duration::from_millis(50),
    }
}

pub fn packet(topic: &str, payload: impl AsRef<[u8]>, retain: bool) -> Vec<u8> {
    let mut publish = Publish::new(topic, QoS::AtMostOnce, payload.as_ref());
    publish.retain = retain;
    let mut bytes = BytesMut::new();
    publish.write(&mut bytes).unwrap();
    bytes.into()
}

pub struct MqttRig {
    pub client: Client,
    pub now: Instant,
    /// What the client has sent, and when.
    pub sent: Vec<(Instant, Packet)>,
    pub is_broker_reading: bool,
    pub reply_time: Duration,
    pub drawn: Vec<String>,
    pub screen: Vec<String>,
    pub backlight: Option<&'static str>,
    pub presses: Vec<(&'static str, u64)>,
    follows: Vec<String>,
    follows_revision: u32,
    heap: HeapMeter,
}

impl MqttRig {
    pub fn new(config: Config, identity: &[u8]) -> Self {
        Self {
            client: Client::new(config, identity, 0),
            now: Instant::default(),
            sent: Vec::new(),
            is_broker_reading: true,
            reply_time: Duration::ZERO,
            drawn: Vec::new(),
            screen: vec!["top     ".into(), "  bottom".into()],
            backlight: None,
            presses: Vec::new(),
            follows: Vec::new(),
            follows_revision: 0,
            heap: HeapMeter::default(),
        }
    }

    pub fn offline() -> Self {
        Self::new(config(), b"one")
    }

    pub fn online() -> Self {
        let mut rig = Self::offline();
        rig.connect();
        rig.sent.clear();
        rig
    }

    /// Waits for the next attempt, and returns how long that took.
    pub fn run_until_connect_attempt(&mut self) -> Duration {
        let start = self.now;
        while self.client.connection().is_none() {
            let due = self.client.poll(self.now);
            if self.client.connection().is_none() {
                self.now = due;
            }
        }
        self.run(Duration::ZERO);
        self.now - start
    }

    pub fn connect(&mut self) {
        self.run_until_connect_attempt();
        self.feed(&ACCEPTED);
        self.feed(&SUBSCRIBED);
    }

    /// Sets the display's follows, each as the arguments of `follow`.
    pub fn set_follows(&mut self, follows: &[&str]) {
        self.follows = follows
            .iter()
            .map(|follow| format!("follow {follow}"))
            .collect();
        self.follows_revision += 1;
    }

    pub fn feed(&mut self, bytes: &[u8]) {
        self.heap.run(|| self.client.receive(bytes, self.now));
        self.run(Duration::ZERO);
    }

    /// The console lines that a message on `barelcd/TOPIC` becomes.
    pub fn lines(&mut self, topic: &str, payload: impl AsRef<[u8]>, retain: bool) -> Vec<String> {
        self.feed(&packet(&format!("barelcd/{topic}"), payload, retain));
        std::mem::take(&mut self.drawn)
    }

    /// Wakes only when the client has asked for it.
    pub fn run(&mut self, time: Duration) {
        let end = self.now + time;
        loop {
            if let Some(command) = self.heap.run(|| self.client.next_command(self.now)) {
                let reply = self.answer(command.request.line(), command.draws());
                self.now = self.now + self.reply_time;
                self.heap.run(|| {
                    let reply = reply.clone().map(TypedReply::parse);
                    self.client.complete(command, reply, self.now);
                });
            }
            let mut due = self.heap.run(|| self.client.poll(self.now));
            if self.is_broker_reading && !self.client.outgoing().is_empty() {
                let mut bytes = BytesMut::from(self.client.outgoing());
                self.client.sent(bytes.len());
                while !bytes.is_empty() {
                    let packet = v4::read(&mut bytes, usize::MAX).unwrap();
                    self.sent.push((self.now, packet));
                }
                due = self.now;
            }
            let due = self
                .client
                .next_command_due()
                .map_or(due, |other| other.min(due));
            if due > end || self.now > end {
                return self.now = self.now.max(end);
            }
            self.now = self.now.max(due);
        }
    }

    fn answer(&mut self, line: &str, draws: bool) -> Result<Reply, barelcd_protocol::Cause> {
        let button = |&(role, presses): &(&str, u64)| Button {
            role: role.into(),
            pin: "GPIO4".into(),
            down: false,
            presses,
        };
        Ok(match line {
            "row 9 x" => return Err(cause!("no such row")),
            _ if draws => {
                self.drawn.push(line.into());
                Reply::DONE
            }
            "screen" => Reply::Screen(self.screen.clone()),
            "follows" => Reply::Lines(self.follows.clone()),
            "buttons" => Reply::Buttons(self.presses.iter().map(button).collect()),
            "status" => {
                let mut status = Status::default();
                status.add("version", &"0.1.0 (\"quoted\")");
                (self.backlight.iter()).for_each(|light| status.add("backlight", light));
                if !self.follows.is_empty() {
                    status.add(Status::FOLLOWS_REVISION, &self.follows_revision);
                }
                Reply::Status(status)
            }
            _ => panic!("asked for {line}"),
        })
    }

    /// Takes what was published on topics with this prefix, as `TOPIC PAYLOAD`, with `*` if retained.
    pub fn published(&mut self, start: &str) -> Vec<String> {
        let mut found = Vec::new();
        self.sent.retain(|(_, packet)| match packet {
            Packet::Publish(publish) if publish.topic.starts_with(start) => {
                let mark = if publish.retain { "*" } else { "" };
                let payload = str::from_utf8(&publish.payload).unwrap();
                found.push(format!("{}{mark} {payload}", publish.topic));
                false
            }
            _ => true,
        });
        found
    }

    pub fn connection_state(&self) -> String {
        self.client.connection_state().to_string()
    }
}
