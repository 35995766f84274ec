//! Replays HTTP requests, TCP console lines and MQTT messages against the answers of 856d308.
//!
//! In a transcript, `@ SETTINGS` boots a board on a simulated LAN, a line that starts with `<` is
//! an input, and the indented lines below it are the answer. `\n` is a line end.
//!
//! | input | answer |
//! | --- | --- |
//! | `< http METHOD TARGET \| HEADER ... \| BODY` | the status, some headers, the body, and the panel |
//! | `< tcp LINE` | what the console sends, and the panel |
//! | `< mqtt connect`, `< mqtt TOPIC PAYLOAD` | the packets that the board sends, and the panel |

mod allowance;

use barelcd_test_kit::net::lan::StreamId;
use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND, TOKEN};
use bytes::BytesMut;
use mqttbytes::QoS;
use mqttbytes::v4::{self, Packet, Publish};

const TRANSCRIPTS: [&str; 2] = [include_str!("http.txt"), include_str!("mqtt.txt")];
/// The headers that a script acts on.
const HEADERS: [&str; 3] = ["allow:", "content-type:", "location:"];
const BROKER: u8 = 2;
const CONNACK_AND_SUBACK: [u8; 9] = [0x20, 2, 0, 0, 0x90, 3, 0, 1, 0];

struct Replay {
    rig: NetworkRig,
    console: Option<StreamId>,
    broker: Option<StreamId>,
}

impl Replay {
    fn boot(settings: &str) -> Self {
        let mut rig = NetworkRig::online(TOKEN, settings);
        rig.run(5 * SECOND);
        Self {
            rig,
            console: None,
            broker: None,
        }
    }

    fn answer(&mut self, input: &str) -> Vec<String> {
        let input = input.replace(r"\n", "\n");
        let mut lines = match input.split_once(' ').expect(&input) {
            ("http", request) => self.http(request),
            ("tcp", line) => self.tcp(line),
            ("mqtt", message) => self.mqtt(message),
            _ => panic!("unknown input {input}"),
        };
        lines.push(format!("panel |{}|", self.rig.rows().join("|")));
        let escape = |line: &String| line.trim_end().replace('\r', "").replace('\n', r"\n");
        lines.iter().map(escape).collect()
    }

    fn http(&mut self, request: &str) -> Vec<String> {
        let parts: Vec<_> = request.split(" |").map(str::trim).collect();
        let [start, headers @ .., body] = &parts[..] else {
            panic!("no body in {request}");
        };
        let bearer = format!("Authorization: Bearer {TOKEN}");
        let headers = headers.iter().map(|&header| match header {
            "TOKEN" => &bearer,
            other => other,
        });
        let response = self.rig.fetch(start, &Vec::from_iter(headers), body);
        let headers = response.head.lines().map(String::from);
        let mut lines = vec![response.status.to_string()];
        lines.extend(headers.filter(|line| HEADERS.iter().any(|name| line.starts_with(name))));
        lines.sort();
        lines.extend(Some(response.body).filter(|body| !body.is_empty()));
        lines
    }

    fn tcp(&mut self, line: &str) -> Vec<String> {
        let rig = &mut self.rig;
        let stream = *(self.console).get_or_insert_with(|| rig.lan.connect(LAPTOP, 2323));
        rig.send(stream, format!("{line}\n"));
        rig.run(2 * SECOND);
        let received = std::mem::take(&mut rig.lan.stream(stream).received);
        vec![String::from_utf8(received).unwrap()]
    }

    fn mqtt(&mut self, message: &str) -> Vec<String> {
        let rig = &mut self.rig;
        if message == "connect" {
            let stream = rig.lan.listen(BROKER, 1883);
            let has_sent = |rig: &mut NetworkRig| !rig.lan.stream(stream).received.is_empty();
            assert!(rig.run_until(120 * SECOND, has_sent), "it never connects");
            rig.send(stream, CONNACK_AND_SUBACK);
            self.broker = Some(stream);
        } else {
            let (topic, payload) = message.split_once(' ').unwrap_or((message, ""));
            let mut bytes = BytesMut::new();
            let publish = Publish::new(topic, QoS::AtMostOnce, payload);
            publish.write(&mut bytes).unwrap();
            rig.send(self.broker.unwrap(), bytes);
        }
        rig.run(900 * MS);
        let received = std::mem::take(&mut rig.lan.stream(self.broker.unwrap()).received);
        let mut received = BytesMut::from(&received[..]);
        let packets = std::iter::from_fn(|| v4::read(&mut received, usize::MAX).ok());
        packets.flat_map(describe).collect()
    }
}

fn describe(packet: Packet) -> Vec<String> {
    let publish = |topic: &str, retain: bool, payload: &[u8]| {
        let kind = if retain { "retained" } else { "published" };
        format!("{kind} {topic} {}", String::from_utf8_lossy(payload))
    };
    match packet {
        Packet::Connect(connect) => {
            let will = connect.last_will.unwrap();
            let will = publish(&will.topic, will.retain, &will.message);
            vec![
                format!("connect {:?}", connect.login),
                format!("will {will}"),
            ]
        }
        Packet::Subscribe(subscribe) => (subscribe.filters.iter())
            .map(|filter| format!("subscribe {}", filter.path))
            .collect(),
        Packet::Publish(message) => vec![publish(&message.topic, message.retain, &message.payload)],
        _ => Vec::new(),
    }
}

#[test]
fn requests_and_messages_get_the_released_answers() {
    let mut failures = Vec::new();
    let mut lines = TRANSCRIPTS.into_iter().flat_map(str::lines).peekable();
    while let Some(line) = lines.next() {
        let settings = line.strip_prefix("@ ").expect(line);
        let mut replay = Replay::boot(settings);
        while let Some(line) = lines.next_if(|line| line.starts_with("< ")) {
            let released = std::iter::from_fn(|| lines.next_if(|line| line.starts_with("  ")));
            let released: Vec<_> = released.map(|line| &line[2..]).collect();
            assert!(!released.is_empty(), "no answer is recorded for {line}");
            let today = replay.answer(&line[2..]);
            if !allowance::allows(&released, &today) {
                failures.push(format!(
                    "@ {settings}\n{line}\nreleased:\n  {}\ntoday:\n  {}\n",
                    released.join("\n  "),
                    today.join("\n  ")
                ));
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}
