//! Tests of the handshake, the keep-alive and the retries.

use std::collections::BTreeSet;
use std::time::Duration;

use barelcd_mqtt::{Config, Password};
use barelcd_protocol::cause;
use mqttbytes::v4::{Connect, LastWill, Login, Packet};
use mqttbytes::{Protocol, QoS};

use barelcd_test_kit::mqtt::rig::{ACCEPTED, MqttRig, SECOND, SUBSCRIBED, config, packet};

fn with_login() -> Config {
    Config {
        user: Some("me".into()),
        password: Password::new("hunter2").ok(),
        ..config()
    }
}

fn connect_packet(config: Config, identity: &[u8]) -> Connect {
    let mut rig = MqttRig::new(config, identity);
    rig.run_until_connect_attempt();
    match &rig.sent[..] {
        [(_, Packet::Connect(connect))] => connect.clone(),
        other => panic!("{other:?}"),
    }
}

#[test]
fn the_connect_packet_has_the_will_and_the_login() {
    let connect = connect_packet(with_login(), b"one");
    let will = LastWill::new("barelcd/hall/status", "offline", QoS::AtMostOnce, true);
    assert_eq!(connect.last_will, Some(will));
    assert_eq!(connect.login, Some(Login::new("me", "hunter2")));
    let terms = (connect.protocol, connect.clean_session, connect.keep_alive);
    assert_eq!(terms, (Protocol::V4, true, 30));
    assert_eq!(connect_packet(config(), b"one").login, None);
}

#[test]
fn the_identifier_outlasts_a_restart_and_differs_between_displays_of_one_name() {
    let id = |identity: &[u8]| connect_packet(config(), identity).client_id;
    assert_eq!(id(b"one"), id(b"one"));
    assert_ne!(id(b"one"), id(b"two"));
    assert!(id(b"one").len() <= 23 && id(b"one").chars().all(char::is_alphanumeric));
}

#[test]
fn rows_are_subscribed_to_after_texts_and_the_name_after_all() {
    let mut rig = MqttRig::offline();
    rig.connect();
    let Packet::Subscribe(subscribe) = &rig.sent[1].1 else {
        panic!("{:?}", rig.sent);
    };
    let filters: Vec<_> = subscribe.filters.iter().map(|f| f.path.as_str()).collect();
    let first = ["all/text", "hall/text", "all/row/+", "hall/row/+"];
    assert_eq!(filters[..4], first.map(|topic| format!("barelcd/{topic}")));
    assert!(filters.contains(&"homeassistant/status"));
    assert_eq!(rig.connection_state(), "online at broker:1883");
}

#[test]
fn a_retained_message_may_come_before_the_subscription_is_answered() {
    let mut rig = MqttRig::offline();
    rig.run_until_connect_attempt();
    let retained = packet("barelcd/all/text", "early", true);
    for byte in [&ACCEPTED[..], &retained, &SUBSCRIBED].concat() {
        rig.feed(&[byte]);
    }
    assert_eq!(rig.drawn, ["msg -- early"]);
    assert_eq!(rig.connection_state(), "online at broker:1883");
}

#[test]
fn each_failure_is_named() {
    let cases: [(Config, &[u8], &str); 6] = [
        (
            with_login(),
            &[0x20, 2, 0, 5],
            "it refuses the user or the password",
        ),
        (config(), &[0x20, 2, 0, 5], "it wants a user and a password"),
        (config(), &[0x20, 0], "it does not speak MQTT 3.1.1"),
        (config(), b"HTTP/1.1 400", "it does not speak MQTT 3.1.1"),
        (
            config(),
            b"\x30\xFF\xFF\xFF\xFF",
            "it does not speak MQTT 3.1.1",
        ),
        (config(), &ACCEPTED, "no answer in 20 s"),
    ];
    for (config, answer, cause) in cases {
        let mut rig = MqttRig::new(config, b"one");
        rig.run_until_connect_attempt();
        assert_eq!(rig.connection_state(), "connecting to broker:1883");
        rig.feed(answer);
        rig.run(20 * SECOND);
        assert_eq!(
            rig.connection_state(),
            format!("retrying broker:1883: {cause}")
        );
    }
}

#[test]
fn a_refused_subscription_is_named_and_the_rest_work() {
    let mut rig = MqttRig::offline();
    rig.run_until_connect_attempt();
    rig.feed(&[&ACCEPTED[..], &[0x90, 4, 0, 1, 0x80, 0]].concat());
    assert!(
        rig.connection_state()
            .ends_with("but it does not let us follow barelcd/all/text")
    );
    assert_eq!(rig.lines("hall/text", "a", false), ["msg -- a"]);
}

#[test]
fn half_a_packet_does_not_outlive_its_connection() {
    let mut rig = MqttRig::online();
    rig.feed(&packet("barelcd/all/text", "cut off", false)[..9]);
    rig.client.closed(rig.now);
    rig.connect();
    assert_eq!(rig.lines("hall/text", "a", false), ["msg -- a"]);
}

#[test]
fn pings_keep_the_connection_and_silence_times_out() {
    let mut rig = MqttRig::online();
    for _ in 0..20 {
        rig.run(15 * SECOND);
        assert!(matches!(rig.sent.pop(), Some((_, Packet::PingReq))));
        rig.feed(&[0xD0, 0]);
    }
    rig.run(39 * SECOND);
    assert_eq!(rig.client.connection(), Some(1));
    rig.run(SECOND);
    assert_eq!(
        rig.connection_state(),
        "retrying broker:1883: it has fallen silent"
    );
}

fn wait_after_failure(rig: &mut MqttRig) -> Duration {
    rig.client.fail(cause!("away"), rig.now);
    rig.run_until_connect_attempt()
}

#[test]
fn waits_double_to_a_limit_until_a_connection_has_lasted() {
    let mut rig = MqttRig::offline();
    for span in [1, 2, 4, 8, 16, 32, 32, 32].map(Duration::from_secs) {
        // A broker that accepts and then drops us does not reset the backoff.
        rig.connect();
        let wait = wait_after_failure(&mut rig);
        assert!(span / 2 <= wait && wait < span, "{wait:?} of {span:?}");
    }
    rig.connect();
    rig.run(10 * SECOND);
    assert!(wait_after_failure(&mut rig) < SECOND);
}

#[test]
fn displays_that_lose_their_broker_together_return_apart() {
    let wait = |identity: u8| {
        let mut rig = MqttRig::new(config(), &[identity]);
        rig.connect();
        wait_after_failure(&mut rig).as_millis() / 50
    };
    assert_eq!((0..200).map(wait).collect::<BTreeSet<_>>().len(), 10);
}

#[test]
fn the_log_repeats_no_failure_and_keeps_a_flood_to_a_line_a_second() {
    let mut rig = MqttRig::offline();
    let mut log = Vec::new();
    for _ in 0..3 {
        log.extend(rig.client.take_log_line(rig.now));
        rig.run_until_connect_attempt();
        rig.client.fail(cause!("away"), rig.now);
    }
    rig.connect();
    for _ in 0..15 {
        rig.lines("hall/row/9", "x", false);
        log.extend(rig.client.take_log_line(rig.now));
        rig.run(SECOND / 10);
    }
    let expected = [
        "connecting to broker:1883",
        "retrying broker:1883: away",
        "online at broker:1883",
        "skipped row/9: no such row",
        "skipped row/9: no such row",
    ];
    assert_eq!(log, expected);
}

#[test]
fn two_displays_of_one_name_both_report_it_until_one_is_gone() {
    /// Delivers what either has published on `client` to both, and returns how many there were.
    fn relay(rigs: &mut [MqttRig; 2]) -> usize {
        let messages = rigs
            .each_mut()
            .map(|rig| rig.published("barelcd/hall/client"))
            .concat();
        for (topic, identifier) in messages
            .iter()
            .filter_map(|message| message.split_once(' '))
        {
            rigs.iter_mut()
                .for_each(|rig| rig.feed(&packet(topic, identifier, false)));
        }
        messages.len()
    }
    let mut rigs = [MqttRig::offline(), MqttRig::new(config(), b"two")];
    rigs[0].connect();
    let own = rigs[0].published("barelcd/hall/client").remove(0);
    rigs[0].feed(&packet(
        "barelcd/hall/client",
        own.split_once(' ').unwrap().1,
        false,
    ));
    rigs[0].feed(&packet("barelcd/hall/client", "stale", true));
    assert_eq!(rigs[0].connection_state(), "online at broker:1883");

    rigs[1].connect();
    assert_eq!([(); 4].map(|()| relay(&mut rigs)), [1, 1, 1, 0]);
    for rig in &mut rigs {
        let line = rig.client.take_log_line(rig.now).unwrap();
        assert!(
            line.contains("another display is also named hall"),
            "{line}"
        );
    }

    for _ in 0..16 {
        rigs[0].run(10 * SECOND);
        rigs[0].feed(&[0xD0, 0]);
    }
    assert_eq!(
        rigs[0].client.take_log_line(rigs[0].now).unwrap(),
        "online at broker:1883"
    );
}
