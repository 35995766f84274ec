//! What must hold whatever a broker sends. The fuzzer drives this too.

use barelcd_mqtt::{MAX_INBOX_BYTES, MAX_PAYLOAD};
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Access, Spec};

use super::rig::{MqttRig, SECOND, packet};

/// Takes `bytes` as a stream, and as a topic and a payload with a zero between them. Returns how
/// many lines reached the display.
pub fn broker(bytes: &[u8]) -> usize {
    let (mut whole, mut cut) = (MqttRig::online(), MqttRig::online());
    whole.client.receive(bytes, whole.now);
    for piece in bytes.chunks(1 + bytes.len() % 7) {
        cut.client.receive(piece, cut.now);
    }
    whole.feed(&[]);
    cut.feed(&[]);
    assert_eq!(whole.drawn, cut.drawn);
    assert_eq!(whole.client.skipped(), cut.client.skipped());
    assert!(whole.drawn.len() <= MAX_INBOX_BYTES);

    let mut rig = MqttRig::offline();
    rig.await_attempt();
    rig.feed(bytes);
    rig.client.closed(rig.now);
    rig.connect();
    let mut parts = bytes.splitn(2, |&byte| byte == 0);
    let topic = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let topic: String = topic.chars().take(MAX_PAYLOAD).collect();
    let payload = parts.next().unwrap_or_default();
    rig.feed(&packet(&format!("barelcd/all/{topic}"), payload, false));
    rig.run(SECOND);
    rig.feed(&packet("barelcd/hall/text", "still here", false));
    assert_eq!(rig.drawn.pop().unwrap(), "msg -- still here");

    for line in whole.drawn.iter().chain(&rig.drawn) {
        assert!(line.len() <= MAX_LINE && !line.contains(char::is_control));
        assert_eq!(Spec::of_line(line).unwrap().unwrap().0.access, Access::Draw);
    }
    for cause in [whole.client.skipped().1, rig.client.skipped().1] {
        assert!(cause.len() < 1000 && !cause.contains(char::is_control));
    }
    whole.drawn.len() + rig.drawn.len()
}
