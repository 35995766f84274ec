//! Tests of the commands that messages become.

use barelcd_mqtt::MAX_PAYLOAD;
use barelcd_protocol::{Access, COMMANDS};

use barelcd_test_kit::mqtt::rig::{MqttRig, SECOND, packet};

const NOTHING: [&str; 0] = [];

#[test]
fn each_topic_is_followed_under_the_name_and_under_all() {
    let mut rig = MqttRig::online();
    for (topic, payload, line) in [
        ("text", "21°C\r\nwarm\n", r"msg -- 21°C\nwarm"),
        ("text", "", "msg -- "),
        ("row/1", "x", "row 1 x"),
        ("notify", "Door", "notify -- Door"),
        ("page/cpu", "5 %", "page cpu -- 5 %"),
        ("page/cpu", "", "unpage cpu"),
        ("backlight", "ON\n", "backlight ON"),
        ("command", "bar 0 0 8 50", "bar 0 0 8 50"),
    ] {
        for name in ["hall", "all"] {
            assert_eq!(
                rig.lines(&format!("{name}/{topic}"), payload, false),
                [line]
            );
        }
        assert_eq!(
            rig.lines(&format!("hall2/{topic}"), payload, false),
            NOTHING
        );
    }
    assert_eq!(rig.lines("hall/backlight", "", false), NOTHING);
    assert_eq!(rig.client.skipped().0, 0);
}

#[test]
fn text_stays_text() {
    let mut rig = MqttRig::online();
    let payload = "--right \\x41\rreboot\x03\x18";
    let text = "--right \\\\x41\\nreboot\u{FFFD}\u{FFFD}";
    for (topic, start) in [
        ("text", "msg --"),
        ("row/0", "row 0"),
        ("notify", "notify --"),
        ("page/a", "page a --"),
    ] {
        let lines = rig.lines(&format!("hall/{topic}"), payload, false);
        assert_eq!(lines, [format!("{start} {text}")]);
    }
}

#[test]
fn what_cannot_be_done_is_counted_and_named() {
    let mut rig = MqttRig::online();
    let cases: [(&str, &[u8], &str); 9] = [
        ("text", b"21\xB0C", "text: the payload is not UTF-8"),
        ("row/9", b"x", "row/9: no such row"),
        ("row/0 x", b"y", "one word or number"),
        ("row/--scroll", b"0", "one word or number"),
        ("page/a\rreboot", b"x", "page/a?reboot: "),
        ("page/all", b"", "that word means every page"),
        ("backlight", b"on\rreboot", "one word or number"),
        ("command", b"msg a\x15reboot", "control character"),
        ("command", b"mgs a", "did you mean msg?"),
    ];
    for (count, (topic, payload, cause)) in (1..).zip(cases) {
        assert_eq!(rig.lines(&format!("hall/{topic}"), payload, false), NOTHING);
        let (skipped, last) = rig.client.skipped();
        assert!(skipped == count && last.contains(cause), "{skipped} {last}");
        let message = format!("barelcd/hall/error {last}");
        rig.run(SECOND);
        assert_eq!(rig.published("barelcd/hall/error"), [message]);
    }
}

#[test]
fn the_command_topic_takes_only_what_draws() {
    let mut rig = MqttRig::online();
    for spec in COMMANDS {
        let name = spec.name();
        let lines = rig.lines("hall/command", format!(" {} ", name.to_uppercase()), false);
        let draws = spec.access == Access::Draw && !["raw", "batch", "timetest"].contains(&name);
        assert_eq!(lines.len(), usize::from(draws), "{name}");
    }
    let script = "clear\r\n\nreboot\rmsg --center a \n";
    assert_eq!(
        rig.lines("all/command", script, false),
        ["clear", "msg --center a "]
    );
    assert!(rig.client.skipped().1.contains("reboot is not allowed"));
}

#[test]
fn what_is_retained_is_drawn_except_a_notice() {
    let mut rig = MqttRig::online();
    assert_eq!(rig.lines("hall/text", "a", true), ["msg -- a"]);
    assert_eq!(rig.lines("hall/notify", "a", true), NOTHING);
    let script = "NOTIFY --for 9 a\nrow 0 b";
    assert_eq!(rig.lines("all/command", script, true), ["row 0 b"]);
    assert_eq!(rig.lines("all/command", script, false).len(), 2);
    assert_eq!(rig.client.skipped().0, 0);
}

#[test]
fn an_oversized_payload_is_skipped_and_the_connection_stays() {
    let mut rig = MqttRig::online();
    let lines = rig.lines("hall/text", "x".repeat(MAX_PAYLOAD), true);
    assert!(lines[0].starts_with("msg -- xxx"));
    for (count, length) in (1..).zip([MAX_PAYLOAD + 1, 3_000_000]) {
        let mut bytes = packet("barelcd/hall/text", "x".repeat(length), true);
        bytes.extend(packet("barelcd/hall/row/0", "next", false));
        bytes.chunks(1460).for_each(|chunk| rig.feed(chunk));
        assert_eq!(std::mem::take(&mut rig.drawn), ["row 0 next"]);
        let cause = format!("text: {length} bytes are too many; the most is 2048");
        assert_eq!(rig.client.skipped(), (count, cause.as_str()));
    }
    let long_topic = format!("hall/page/{}", "p".repeat(9000));
    assert_eq!(rig.lines(&long_topic, "x", true), NOTHING);
    assert_eq!(
        (rig.client.skipped().0, rig.client.connection()),
        (3, Some(1))
    );
}

#[test]
fn a_flood_of_texts_keeps_the_latest_of_each_topic_in_order() {
    let mut rig = MqttRig::online();
    for number in 0..5000 {
        for topic in [
            "barelcd/hall/row/0",
            "barelcd/all/text",
            "barelcd/all/row/1",
        ] {
            (rig.client).receive(&packet(topic, number.to_string(), false), rig.now);
        }
    }
    rig.feed(&[]);
    assert_eq!(rig.drawn, ["row 0 4999", "msg -- 4999", "row 1 4999"]);
    assert_eq!(rig.client.skipped().0, 0);
}

#[test]
fn a_flood_of_commands_loses_its_oldest_and_never_the_text() {
    let mut rig = MqttRig::online();
    (rig.client).receive(&packet("barelcd/all/text", "kept", false), rig.now);
    for number in 0..2000 {
        let command = packet("barelcd/all/command", format!("write {number}"), false);
        rig.client.receive(&command, rig.now);
    }
    assert!(rig.client.is_backed_up());
    rig.feed(&[]);
    let (lost, drawn) = (rig.client.skipped().0, &rig.drawn);
    assert!((100..256).contains(&drawn.len()), "{}", drawn.len());
    assert_eq!(drawn[0], "msg -- kept");
    let latest: Vec<_> = (lost..2000).map(|n| format!("write {n}")).collect();
    assert_eq!(drawn[1..], latest);
}

#[test]
fn polling_a_slow_display_leaves_time_to_draw() {
    let mut rig = MqttRig::online();
    (rig.reply_time, rig.presses) = (SECOND, vec![("next", 0)]);
    rig.run(5 * SECOND);
    rig.feed(&packet("barelcd/all/text", "a", false));
    rig.run(5 * SECOND);
    assert_eq!(rig.drawn, ["msg -- a"]);
}

#[test]
fn layout_controls_in_a_topic_or_payload_are_escaped_in_the_status() {
    let mut rig = MqttRig::online();
    for (topic, payload) in [
        ("hall/row/\u{202E}", "x"),
        ("hall/backlight", "a\u{2028}b"),
        ("hall/command", "\u{2066}"),
    ] {
        assert!(rig.lines(topic, payload, false).is_empty());
        let last = rig.client.skipped().1;
        assert!(last.is_ascii() && last.contains("\\u{20"), "{last}");
    }
}

#[test]
fn retained_text_stays_in_the_rotation_after_the_first_retained_page() {
    for (topic, payload) in [
        ("row/0", "Rack"),
        ("text", "Rack"),
        ("command", "bar 0 0 4 50"),
    ] {
        for (is_retained, expected) in [(true, &["write"][..]), (false, &[])] {
            let mut rig = MqttRig::online();
            rig.lines(&format!("hall/{topic}"), payload, is_retained);
            assert_eq!(rig.lines("hall/page/a", "A", is_retained)[1..], *expected);
            assert_eq!(rig.lines("hall/page/b", "B", is_retained).len(), 1);
        }
    }
}

#[test]
fn a_token_or_a_setting_sent_as_a_command_is_not_repeated() {
    let mut rig = MqttRig::online();
    for line in ["a-token-for-this-test", "lcd.password=x"] {
        assert!(rig.lines("hall/command", line, false).is_empty());
        assert_eq!(
            rig.client.skipped().1,
            "command: no command \"***\"; try help"
        );
    }
}
