//! Tests of `/hook`, with bodies in the shapes that real senders use.

use barelcd_test_kit::web::check_hook;
use serde_json::json;

use crate::outcome;

const FORM: &str = "application/x-www-form-urlencoded";
const JSON: &str = "application/json";

fn post(query: &str, kind: &str, body: impl ToString) -> String {
    outcome(
        &format!("POST /hook{query}"),
        &[("content-type", kind)],
        body.to_string(),
    )
}

fn text_of(line: String) -> String {
    assert!(
        line.starts_with("notify ") && line.contains("--wrap") && line.contains("--wake"),
        "{line}"
    );
    line.split_once(" -- ").unwrap().1.into()
}

#[test]
fn the_message_is_found_in_each_senders_json() {
    let alert = json!({"labels": {"alertname": "DiskFull"}, "annotations": {"summary": "sda"}});
    for (body, text) in [
        (json!({"channel": "#x", "text": "Slack"}), "Slack"),
        (
            json!({"attachments": [{"title": "CI", "text": "passed"}], "text": ""}),
            r"CI\npassed",
        ),
        (json!({"content": "Discord", "tts": false}), "Discord"),
        (
            json!({"title": "Door", "message": "open\n", "priority": 5}),
            r"Door\nopen",
        ),
        (json!({"title": "", "message": 21.5}), "21.5"),
        (json!({"title": "Only a title"}), "Only a title"),
        (
            json!({"heartbeat": {"msg": "timeout"}, "monitor": null, "msg": "[nas] Down"}),
            "[nas] Down",
        ),
        (
            json!({"alerts": [alert], "commonAnnotations": {"summary": "all"}, "message": "**Firing**"}),
            "all",
        ),
        (
            json!({"status": "resolved", "alerts": [alert], "commonAnnotations": {}}),
            "Resolved: sda",
        ),
        (
            json!({"alerts": [{"labels": {"alertname": "DiskFull"}}]}),
            "DiskFull",
        ),
    ] {
        for kind in [JSON, FORM, ""] {
            assert_eq!(text_of(post("", kind, &body)), text);
        }
    }
}

#[test]
fn the_message_is_found_in_text_forms_queries_and_headers() {
    let part = |name: &str, value: &str| {
        format!("--b\r\nContent-Disposition: form-data; {name}\r\n\r\n{value}\r\n")
    };
    let multipart = part("name=\"message\"; filename=\"a\"", "file")
        + &part("name=\"data\"", r#"{"msg":"Kuma"}"#)
        + "--b--\r\n";
    for (kind, body, text) in [
        (FORM, "Backup done", "Backup done"),
        (FORM, "50% + more & x=1\n", "50% + more & x=1"),
        (FORM, "load=5, too high", "load=5, too high"),
        ("", "[nas] done", "[nas] done"),
        ("text/plain", "message=x", "message=x"),
        (JSON, "not JSON", "not JSON"),
        (JSON, "\"quoted\"", "quoted"),
        (FORM, "title=Door&message=is+open", r"Door\nis open"),
        (FORM, "payload=%7B%22text%22%3A%22Slack%22%7D", "Slack"),
        ("multipart/form-data; boundary=b", &multipart, "Kuma"),
    ] {
        assert_eq!(text_of(post("", kind, body)), text);
    }
    assert_eq!(
        text_of(outcome("GET /hook?message=a+b&title=T", &[], "")),
        r"T\na b"
    );
    assert_eq!(
        text_of(outcome("PUT /hook/topic", &[("Title", "T")], "x")),
        r"T\nx"
    );
}

#[test]
fn the_query_chooses_the_template_the_destination_and_the_options() {
    let body = json!({"title": "T", "message": "m", "alerts": [{"labels": {"instance": "nas"}}], "t": 21.299999999999997});
    assert_eq!(
        text_of(post("?text={alerts.0.labels.instance}+down", JSON, &body)),
        "nas down"
    );
    assert_eq!(
        text_of(post("?text={t:.1}%0A{x}{{", JSON, &body)),
        r"21.3\n--{"
    );
    assert_eq!(
        post("?page=ci&for=2&expire=9", JSON, &body),
        r"page ci --wrap --for 2 --expire 9 -- T\nm"
    );
    assert_eq!(
        post("?value=v&expire=9", JSON, &body),
        "value --expire 9 v m"
    );
    assert!(post("?flash&for=60", JSON, &body).contains("--flash"));
    for (query, error) in [
        ("?page=a&value=b", "422 give `page` or `value`"),
        ("?expire=9", "422 unknown field `expire`"),
        ("?for=0", "422 SECONDS cannot be"),
        ("?text={t", "422 at character 1 of the template"),
    ] {
        assert!(
            post(query, JSON, &body).starts_with(error),
            "{}",
            post(query, JSON, &body)
        );
    }
}

#[test]
fn a_bodys_content_is_never_an_option_a_field_or_an_escape() {
    let body =
        json!({"message": "--live {ip}\\x00\rreboot", "page": "p", "for": 999, "codes": true});
    for query in ["", "?text={message}", "?live=on&codes=on"] {
        let line = post(query, JSON, &body);
        assert!(
            !line.contains("999") && line.matches("--live").count() == 1,
            "{line}"
        );
        // A template's field stays on one row.
        assert_eq!(
            text_of(line).replace(r"\n", " "),
            r"--live {ip}\\x00 reboot"
        );
    }
    assert_eq!(
        post("?value=v&text={message}", JSON, json!({"message": r"a\n"})),
        post("?value=v", JSON, json!({"message": r"a\n"}))
    );
}

#[test]
fn a_request_without_a_message_gets_its_paths_but_never_its_token() {
    let long = "a_name_that_is_longer_than_forty_characters_in_all";
    let error = post(
        "?token=secret",
        JSON,
        json!({"a": {"b": [1, "x"]}, long: 1}),
    );
    assert!(
        error.starts_with("422 no message") && error.ends_with(&format!(": a.b.0, a.b.1, {long}")),
        "{error}"
    );
    assert!(post("?token=secret&text={token}", JSON, "{}").ends_with(": none"));
    assert!(post("", JSON, json!(vec![0; 30_000])).ends_with("39 and 29960 more"));
    assert!(post("", FORM, "a=1&".repeat(16_000)).ends_with("a and 15960 more"));
    assert!(post("", JSON, "{\"message\": ").starts_with("400 the body is not JSON"));
}

#[test]
fn a_browser_cannot_be_sent_to_the_hook() {
    let browser = [("user-agent", "Mozilla/5.0")];
    assert!(outcome("GET /hook?message=x", &browser, "").starts_with("403"));
    assert!(outcome("HEAD /hook?message=x", &[], "").starts_with("405"));
}

#[test]
fn damaged_and_extreme_webhooks_keep_the_invariants() {
    let samples = [
        "\0text={a.0.b:>5.1}{c}&page=p\0{\"a\": [{\"b\": 1.5e1}], \"c\": \"\\u00e9\"}",
        "\0\0{\"alerts\": [{\"labels\": {\"alertname\": \"é\"}}], \"status\": \"resolved\"}",
        "\x01value=v\0title=%C3&payload=%7B%22text%22:%22x%22%7D",
        "\x02\0--b\r\nContent-Disposition: form-data; name=\"message\"\r\n\r\nx\r\n--b--",
    ];
    let (mut random, mut commands) = (fastrand::Rng::with_seed(23), 0);
    for sample in samples.iter().cycle().take(4000) {
        let mut bytes = sample.as_bytes().to_vec();
        let at = random.usize(..bytes.len());
        match random.bool() {
            true => bytes[at] = random.u8(..),
            false => _ = bytes.remove(at),
        }
        commands += usize::from(check_hook(&bytes));
    }
    assert!(commands > 1000, "only {commands} became commands");
    for unit in [&b"["[..], b"{\"a\":", b"a=&", b"\x80", b"--b", b"%FF"] {
        for choice in 0..4 {
            check_hook(&[&[choice, 0][..], &unit.repeat(70_000 / unit.len())].concat());
        }
    }
}

#[test]
fn terminal_sequences_are_dropped_before_a_message_is_chosen() {
    let only_colour = json!({"message": "\x1b[0m"});
    assert!(post("", JSON, &only_colour).starts_with("422 no message"));
    assert!(post("?value=v", JSON, &only_colour).starts_with("422 no message"));
    let coloured = json!({"message": "\x1b[31mdown"});
    assert_eq!(text_of(post("?text={message}", JSON, coloured)), "down");
}
