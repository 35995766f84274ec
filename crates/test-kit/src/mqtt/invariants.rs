//! Invariants for arbitrary broker input. The fuzzer checks them too.

use barelcd_mqtt::{MAX_INBOX_BYTES, MAX_PAYLOAD};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Access, Spec};

use super::rig::{MqttRig, SECOND, packet};

/// Feeds `bytes` as raw TCP data, then as a NUL-separated topic and payload. Returns how
/// many lines reached the display.
pub fn broker(bytes: &[u8]) -> usize {
    let (mut unfragmented, mut fragmented) = (MqttRig::online(), MqttRig::online());
    unfragmented.client.receive(bytes, unfragmented.now);
    for piece in bytes.chunks(1 + bytes.len() % 7) {
        fragmented.client.receive(piece, fragmented.now);
    }
    unfragmented.feed(&[]);
    fragmented.feed(&[]);
    assert_eq!(unfragmented.drawn, fragmented.drawn);
    assert_eq!(unfragmented.client.skipped(), fragmented.client.skipped());
    assert!(unfragmented.drawn.len() <= MAX_INBOX_BYTES);

    let mut rig = MqttRig::offline();
    rig.run_until_connect_attempt();
    rig.feed(bytes);
    rig.client.closed(rig.now);
    rig.set_follows(&["whole sensor", "part sensor a.0"]);
    rig.connect();
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let topic = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let topic: String = topic.chars().take(MAX_PAYLOAD).collect();
    let payload = parts.next().unwrap_or_default();
    rig.feed(&packet(&format!("barelcd/all/{topic}"), payload, false));
    rig.feed(&packet("sensor", payload, false));
    rig.run(SECOND);
    rig.feed(&packet("barelcd/hall/text", "still here", false));
    assert_eq!(rig.drawn.pop().unwrap(), "msg -- still here");

    for line in unfragmented.drawn.iter().chain(&rig.drawn) {
        assert!(line.len() <= MAX_LINE && !line.contains(char::is_control));
        assert_eq!(Spec::of_line(line).unwrap().unwrap().0.access, Access::Draw);
    }
    for cause in [unfragmented.client.skipped().1, rig.client.skipped().1] {
        assert!(cause.len() < 1000 && !cause.contains(char::is_control));
    }
    unfragmented.drawn.len() + rig.drawn.len()
}
