//! Tests of the state that the client publishes.

use serde_json::{Value, json};

use barelcd_test_kit::mqtt::rig::{MqttRig, SECOND, packet};

const DISCOVERY: &str = "homeassistant/device/barelcd-hall/config";

fn discovery(rig: &mut MqttRig) -> Value {
    let published = rig.published(DISCOVERY);
    assert_eq!(published.len(), 1);
    serde_json::from_str(published[0].split_once("* ").unwrap().1).unwrap()
}

#[test]
fn each_connection_starts_with_the_state_and_then_online() {
    let mut rig = MqttRig::offline();
    rig.backlight = Some("on, switches");
    for _ in 0..2 {
        rig.connect();
        rig.run(5 * SECOND);
        assert_eq!(rig.published("barelcd/hall/client").len(), 1);
        let expected = ["screen* top     \n  bottom", "light* on", "status* online"];
        let expected = expected.map(|message| format!("barelcd/hall/{message}"));
        assert_eq!(rig.published("barelcd/"), expected);
        discovery(&mut rig);
        rig.client.closed(rig.now);
    }
}

#[test]
fn a_late_will_is_followed_by_online() {
    let mut rig = MqttRig::online();
    rig.lines("hall/status", "online", false);
    rig.lines("hall/status", "offline", false);
    assert_eq!(rig.published(""), ["barelcd/hall/status* online"]);
}

#[test]
fn a_busy_screen_is_published_twice_a_second_and_its_last_state_too() {
    let mut rig = MqttRig::online();
    for number in 0..1000 {
        rig.screen[0] = format!("{number:8}");
        rig.lines("hall/row/9", "x", false);
        rig.run(SECOND / 100);
    }
    rig.run(SECOND);
    let screens = rig.published("barelcd/hall/screen");
    assert_eq!(screens.len(), 20);
    assert!(screens[19].contains(" 999\n"));
    assert_eq!(rig.published("barelcd/hall/error").len(), 21);
}

#[test]
fn nothing_piles_up_for_a_broker_that_does_not_read() {
    let mut rig = MqttRig::online();
    rig.is_broker_reading = false;
    for number in 0..500 {
        rig.screen[0] = format!("{number:8}");
        rig.feed(&packet("homeassistant/status", "online", false));
        rig.run(SECOND);
    }
    assert!(rig.client.outgoing().len() < 100);
    rig.is_broker_reading = true;
    rig.run(SECOND);
    assert!(rig.published("barelcd/hall/screen")[1].contains(" 499\n"));
}

#[test]
fn each_press_is_published_once_and_none_from_before_the_connection() {
    let mut rig = MqttRig::offline();
    rig.presses = vec![("next", 3), ("pause", 0)];
    rig.connect();
    rig.presses = vec![("next", 4), ("pause", 2)];
    rig.run(SECOND / 20);
    let presses = ["next", "pause", "pause"].map(|b| format!("barelcd/hall/button/{b} press"));
    assert_eq!(rig.published("barelcd/hall/button"), presses);
    rig.client.closed(rig.now);
    rig.presses[0].1 = 9;
    rig.connect();
    rig.run(SECOND);
    assert!(rig.published("barelcd/hall/button").is_empty());
}

#[test]
fn the_discovery_lists_what_the_display_has_and_removes_the_rest() {
    let mut rig = MqttRig::offline();
    (rig.backlight, rig.presses) = (Some("on, switches"), vec![("next", 0)]);
    rig.connect();
    let message = discovery(&mut rig);
    assert_eq!(message["dev"]["mdl"], "8x2");
    assert_eq!(message["dev"]["sw"], "0.1.0 (quoted)");
    assert_eq!(message["avty_t"], "barelcd/hall/status");
    let entities = message["cmps"].as_object().unwrap();
    let present = entities.iter().filter_map(|(key, entity)| {
        let topic = entity.get("cmd_t").or(entity.get("stat_t"))?.as_str()?;
        Some(format!(
            "{key} {}",
            topic.replace('~', entity["~"].as_str()?)
        ))
    });
    let expected = [
        "event0 barelcd/hall/button/next",
        "light0 barelcd/hall/backlight",
        "notify0 barelcd/hall/notify",
        "notify1 barelcd/hall/alert",
        "text0 barelcd/hall/row/0",
        "text1 barelcd/hall/row/1",
    ];
    assert_eq!(present.collect::<Vec<_>>(), expected);
    assert_eq!(entities["text2"], json!({ "p": "text" }));
}

#[test]
fn the_light_is_described_and_formatted_for_its_kind() {
    for (status, state, key) in [
        ("off, switches", "off", "cmd_t"),
        ("on, dims", "100%", "bri_cmd_t"),
        ("40%, dims", "40%", "bri_cmd_t"),
        ("cyan, colours", "#00FFFF", "rgb_cmd_t"),
        ("#102030, mixes", "#102030", "rgb_cmd_t"),
    ] {
        let mut rig = MqttRig::offline();
        rig.backlight = Some(status);
        rig.connect();
        assert_eq!(discovery(&mut rig)["cmps"]["light0"][key], "~/backlight");
        let state = format!("barelcd/hall/light* {state}");
        assert_eq!(rig.published("barelcd/hall/light"), [state]);
    }
}

#[test]
fn the_discovery_is_sent_again_when_home_assistant_starts() {
    let mut rig = MqttRig::online();
    rig.feed(&packet("homeassistant/status", "offline", false));
    rig.run(3 * SECOND);
    assert!(rig.published("").is_empty());
    rig.feed(&packet("homeassistant/status", "online", false));
    rig.run(3 * SECOND);
    discovery(&mut rig);
}

#[test]
fn the_discovery_links_to_the_web_page_and_takes_a_rows_state_from_its_own_topic() {
    let mut rig = MqttRig::offline();
    rig.connect();
    assert_eq!(discovery(&mut rig)["dev"].get("cu"), None);
    rig.client.set_web_address(Some([192, 0, 2, 7].into()));
    rig.run(SECOND);
    let message = discovery(&mut rig);
    assert_eq!(message["dev"]["cu"], "http://192.0.2.7/");
    assert_eq!(message["cmps"]["text1"]["stat_t"], "~/row/1");
    assert_eq!(message["cmps"]["text1"]["val_tpl"], "{{value[:8]}}");
}
