//! Tests of the MQTT client's configuration.

use barelcd_protocol::mqtt::{Broker, Password, check_name};

#[test]
fn a_broker_is_a_host_and_perhaps_a_port() {
    for (text, meant) in [
        ("192.168.1.2", "192.168.1.2:1883"),
        ("HomeAssistant.local.:1884", "homeassistant.local:1884"),
        ("MQTT://core_mosquitto/", "core_mosquitto:1883"),
    ] {
        assert_eq!(Broker::parse(text).unwrap().to_string(), meant);
    }
}

#[test]
fn a_wrong_broker_gets_advice_that_repeats_nothing() {
    let long = "a".repeat(64);
    let malformed = [
        "",
        ":1",
        "a:",
        "a:0",
        "a:65536",
        "a..b",
        "a b",
        "1.2.3",
        "1.2.3.256",
        "0.0.0.0",
        "224.0.0.1",
        "::1",
        &long,
    ];
    let cases = malformed.map(|text| (text, "use HOST or HOST:PORT"));
    for (text, advice) in cases.into_iter().chain([
        ("mqtts://a", "no TLS"),
        ("a:8883", "no TLS"),
        ("ws://a:9001", "no WebSocket"),
        ("mqtt://me:hunter2@a", "by themselves"),
    ]) {
        let cause = Broker::parse(text).unwrap_err().to_string();
        assert!(cause.contains(advice), "{text}: {cause}");
        assert!(!cause.contains("hunter2"));
    }
}

#[test]
fn a_name_cannot_reach_into_other_topics() {
    assert!(check_name("hall-2").is_ok());
    for name in ["", "all", "a/b", "+", "#", "a\"b", "é"] {
        assert!(check_name(name).is_err(), "{name}");
    }
}

#[test]
fn a_secret_does_not_print() {
    assert_eq!(
        format!("{:?}", Password::new("hunter2").unwrap()),
        "Password"
    );
    assert!(Password::new("").is_err() && Password::new("a\0").is_err());
}
