//! Tests of `follow`, and of the topics `value/NAME` and `alert`.

use barelcd_test_kit::mqtt::rig::{MqttRig, SECOND, packet};
use mqttbytes::v4::Packet;

/// Sets the display's list, and returns the subscriptions that change, as `+TOPIC` and `-TOPIC`.
fn follow(rig: &mut MqttRig, follows: &[&str]) -> Vec<String> {
    rig.set_follows(follows);
    rig.run(SECOND);
    let changes = rig.sent.drain(..).filter_map(|(_, packet)| match packet {
        Packet::Subscribe(packet) if packet.pkid > 1 => {
            Some(format!("+{}", packet.filters[0].path))
        }
        Packet::Unsubscribe(packet) => Some(format!("-{}", packet.topics[0])),
        _ => None,
    });
    changes.collect()
}

fn commands(rig: &mut MqttRig, topic: &str, payload: &str) -> Vec<String> {
    rig.feed(&packet(topic, payload, true));
    std::mem::take(&mut rig.drawn)
}

#[test]
fn subscriptions_track_the_displays_list_and_return_after_a_reconnection() {
    let mut rig = MqttRig::online();
    assert_eq!(
        follow(&mut rig, &[r"a x\sy", "b barelcd/hall/text"]),
        ["+x y", "+barelcd/hall/text"]
    );
    assert_eq!(follow(&mut rig, &[r"a x\sy", r"c x\sy t"]), ["+x y"]);
    assert_eq!(follow(&mut rig, &[r"c x\sy t"]), [""; 0]);
    rig.client.closed(rig.now);
    rig.connect();
    assert_eq!(follow(&mut rig, &[r"c x\sy t"]), ["+x y"]);
    assert_eq!(follow(&mut rig, &[]), ["-x y"]);
    rig.feed(&[0xB0, 2, 0, 3]);
    assert_eq!(rig.connection_state(), "online at broker:1883");
    assert!(commands(&mut rig, "x y", r#"{"t": 1}"#).is_empty());
}

#[test]
fn a_followed_message_sets_each_of_its_values_whole_or_from_a_path() {
    let mut rig = MqttRig::online();
    follow(
        &mut rig,
        &["t tele AM2301.Temperature", "h tele list.1", "door door"],
    );
    let json = format!(
        r#"{{"pad": "{}", "AM2301": {{"Temperature": 21.5}}, "list": [0, "a\nreboot"]}}"#,
        "x".repeat(9000)
    );
    assert_eq!(
        commands(&mut rig, "tele", &json),
        ["value t 21.5", "value h a reboot"]
    );
    assert_eq!(
        commands(&mut rig, "door", "--open {ip}\n"),
        ["value door --open {ip}"]
    );
    assert_eq!(commands(&mut rig, "tele", ""), ["value t ", "value h "]);
    assert_eq!(rig.client.skipped().0, 0);
}

#[test]
fn a_message_without_the_value_and_a_refused_subscription_are_reported() {
    let mut rig = MqttRig::online();
    follow(&mut rig, &["t tele a.b"]);
    for (payload, error) in [
        (
            r#"{"a": {"b": null}}"#,
            "tele: the JSON has no value at a.b",
        ),
        ("ON", "tele: invalid JSON at byte 2"),
        (
            &"0".repeat(20_000),
            "tele: 20000 bytes are too many; the most is 16384",
        ),
    ] {
        assert!(commands(&mut rig, "tele", payload).is_empty());
        assert_eq!(rig.client.skipped().1, error);
    }
    rig.feed(&[0x90, 3, 0, 2, 0x80]);
    assert_eq!(
        rig.client.skipped().1,
        "tele: the broker does not let us follow it"
    );
    assert_eq!(rig.connection_state(), "online at broker:1883");
}

#[test]
fn the_value_topic_sets_a_value_and_a_fresh_alert_wraps_wakes_and_flashes() {
    let mut rig = MqttRig::online();
    assert_eq!(rig.lines("all/value/cpu", "9", true), ["value cpu 9"]);
    assert_eq!(
        rig.lines("hall/alert", "Door", false),
        ["notify --wrap --wake --flash -- Door"]
    );
    assert!(rig.lines("hall/alert", "Door", true).is_empty());
}
