//! A real broker on loopback, and a client of it that shares no code with ours.

use std::io::{Read, Write};
use std::net::{Ipv4Addr, TcpListener, TcpStream};
use std::thread;
use std::time::{Duration, Instant};

use bytes::BytesMut;
use mqttbytes::QoS;
use mqttbytes::v4::{self, Connect, Packet, Publish, Subscribe};
use tempfile::TempDir;

use crate::{Program, Running};

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(120);

/// A broker that accepts only [`Self::USER`], and keeps retained messages over a restart.
pub struct Mosquitto {
    program: Program,
    running: Option<Running>,
    folder: TempDir,
    pub port: u16,
}

impl Mosquitto {
    pub const USER: &str = "tenant";
    pub const PASSWORD: &str = "Open-sesame!";

    /// `None` if the test must be left out.
    pub fn start() -> Option<Self> {
        let folder = TempDir::new().unwrap();
        let mut hash = Program::find("mosquitto_passwd")?.command();
        hash.args(["-c", "-b"]).arg(folder.path().join("passwords"));
        let hashed = hash.args([Self::USER, Self::PASSWORD]).output().unwrap();
        assert!(hashed.status.success(), "{hashed:?}");
        let free = TcpListener::bind((Ipv4Addr::LOCALHOST, 0)).unwrap();
        let mut broker = Self {
            program: Program::find("mosquitto")?,
            running: None,
            folder,
            port: free.local_addr().unwrap().port(),
        };
        drop(free);
        broker.resume();
        Some(broker)
    }

    pub fn stop(&mut self) {
        self.running = None;
    }

    /// Returns once it listens.
    pub fn resume(&mut self) {
        let (port, folder) = (self.port, self.folder.path().display());
        // Started by root, it would otherwise become a user who cannot read the folder.
        let configuration = format!(
            "listener {port} 127.0.0.1\nuser root\npassword_file {folder}/passwords\n\
             persistence true\npersistence_location {folder}/\nset_tcp_nodelay true\n"
        );
        let running = self.program.start(&["-c"], &configuration);
        let running = self.running.insert(running);
        let deadline = Instant::now() + TIMEOUT;
        while !running.log().contains(" running\n") {
            assert!(!running.has_ended() && Instant::now() < deadline);
            thread::sleep(Duration::from_millis(5));
        }
    }

    /// Returns once the subscription holds.
    pub fn subscribe(&self, filter: &str) -> Subscriber {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        stream.set_nodelay(true).unwrap();
        let mut client = Subscriber {
            stream,
            input: BytesMut::new(),
            heard: Vec::new(),
        };
        let (mut connect, mut output) = (Connect::new(""), BytesMut::new());
        connect.set_login(Self::USER, Self::PASSWORD).keep_alive = 600;
        connect.write(&mut output).unwrap();
        let mut subscribe = Subscribe::new(filter, QoS::AtMostOnce);
        subscribe.pkid = 1;
        subscribe.write(&mut output).unwrap();
        client.stream.write_all(&output).unwrap();
        let deadline = Instant::now() + TIMEOUT;
        while !matches!(client.next(deadline), Packet::SubAck(_)) {}
        client
    }
}

pub struct Subscriber {
    stream: TcpStream,
    input: BytesMut,
    /// Each topic and payload that has been read, and that nothing has waited for.
    pub heard: Vec<(String, String)>,
}

impl Subscriber {
    pub fn publish(&mut self, topic: &str, payload: &str) {
        self.send(topic, payload, false);
    }

    pub fn retain(&mut self, topic: &str, payload: &str) {
        self.send(topic, payload, true);
    }

    fn send(&mut self, topic: &str, payload: &str, retain: bool) {
        let mut output = BytesMut::new();
        let mut publish = Publish::new(topic, QoS::AtMostOnce, payload);
        publish.retain = retain;
        publish.write(&mut output).unwrap();
        self.stream.write_all(&output).unwrap();
    }

    /// Waits for a message on `topic` that contains `part`, and forgets those on it before.
    #[track_caller]
    pub fn expect(&mut self, topic: &str, part: &str) -> String {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            while let Some(index) = self.heard.iter().position(|(known, _)| known == topic) {
                let (_, payload) = self.heard.remove(index);
                if payload.contains(part) {
                    return payload;
                }
            }
            self.next(deadline);
        }
    }

    #[track_caller]
    fn next(&mut self, deadline: Instant) -> Packet {
        loop {
            match v4::read(&mut self.input, usize::MAX) {
                Ok(packet) => {
                    if let Packet::Publish(Publish { topic, payload, .. }) = &packet {
                        let payload = String::from_utf8_lossy(payload).into();
                        self.heard.push((topic.clone(), payload));
                    }
                    return packet;
                }
                Err(mqttbytes::Error::InsufficientBytes(_)) => {}
                Err(error) => panic!("{error:?}"),
            }
            let left = deadline.saturating_duration_since(Instant::now());
            let mut buffer = [0; 4096];
            let timeout = self.stream.set_read_timeout(Some(left));
            match timeout.and_then(|()| self.stream.read(&mut buffer)) {
                Ok(length @ 1..) => self.input.extend_from_slice(&buffer[..length]),
                end => panic!("the message did not come ({end:?}); heard {:?}", self.heard),
            }
        }
    }
}
