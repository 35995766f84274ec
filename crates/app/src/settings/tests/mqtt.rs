//! Tests of `lcd.mqtt`, `lcd.user` and `lcd.password`.

use alloc::format;

use barelcd_protocol::mqtt::Password;

use super::*;

const NET: &str = "lcd.net=dhcp lcd.token=none";

#[test]
fn the_keys_make_a_configuration() {
    let keys = "lcd.name=Hall lcd.mqtt=“HA.local:1884” lcd.user=Me lcd.password='a =\"B' quiet";
    let settings = clean(&format!("{NET} {keys}"));
    let config = settings.network().unwrap().mqtt.unwrap();
    assert_eq!(config.broker.to_string(), "ha.local:1884");
    assert_eq!(
        (&*config.name, config.user.as_deref()),
        ("hall", Some("Me"))
    );
    assert_eq!(config.password, Password::new("a =\"B").ok());
    let off = problems(&format!("{NET} lcd.mqtt=a lcd.mqtt=off")).0;
    assert_eq!(off.network().unwrap().mqtt, None);
}

#[test]
fn a_key_without_effect_is_named() {
    assert_eq!(
        problems("lcd.mqtt=a").1,
        ["lcd.mqtt needs lcd.net, such as dhcp"]
    );
    for (keys, advice) in [
        ("lcd.password=x", "need lcd.mqtt"),
        ("lcd.mqtt=a lcd.password=x", "needs lcd.user"),
        ("lcd.mqtt=a lcd.name=all", "all means every display"),
        ("lcd.mqtt=mqtts://a", "no TLS"),
        ("lcd.mqtt=me:x@a", "then lcd.user and lcd.password"),
        ("lcd.mqtt_user=me", "try lcd.user"),
        ("lcd.mqtt.password=x", "try lcd.password"),
        ("lcd.mqtt=a lcd.user=me lcd.password=x y", "in quotes"),
        ("lcd.broker=a", "try lcd.mqtt"),
    ] {
        let problems = problems(&format!("{NET} {keys}")).1;
        assert!(problems.concat().contains(advice), "{keys}: {problems:?}");
    }
}

#[test]
fn the_password_shows_nowhere() {
    for keys in [
        "lcd.mqtt=a lcd.user=me lcd.password=hunter2",
        "lcd.password = hunter2",
        "lcd.password=\"x hunter2\"",
        "lcd.password=\"x hunter2",
        "lcd.password=x hunter2",
        "lcd.pasword=hunter2",
        "lcd.pass=hunter2",
        "lcd.mqtt_pass=hunter2",
        "lcd.mqttpw=hunter2",
        "mqtt.password=hunter2",
        "lcd.user=me,password=hunter2",
        "lcd.mqtt=me:hunter2@a",
        "lcd.mqtt=mqtt://me:hunter2@a:1883",
        "lcd.mqtt=a:1883:me:hunter2",
        "lcd.mqtt=a, me, hunter2",
        "lcd.mqtt=a me hunter2",
        "lcd.broker=me:hunter2@a",
    ] {
        let line = format!("{NET} {keys}");
        let (settings, problems) = problems(&line);
        let said = format!("{settings} {settings:?} {problems:?} {}", conceal(&line));
        assert!(!said.contains("hunter2"), "{said}");
    }
}
