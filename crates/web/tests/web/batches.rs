//! Tests of `/api/commands` and `/api/values`.

use crate::outcome;

#[test]
fn commands_are_read_a_line_at_a_time_and_an_error_names_its_line() {
    let post = |body: &str| outcome("POST /api/commands", &[], body);
    assert_eq!(
        post("\u{FEFF}clear\r\n\n# note\n  row 0 a \rbar 1 0 4 9\n"),
        "clear | row 0 a  | bar 1 0 4 9"
    );
    for (body, error) in [
        (
            "clear\r\n\r\nreboot",
            "422 line 3: reboot is not a drawing command",
        ),
        ("a-token-for-this-test", "422 line 1: no command \"***\""),
        ("status", "422 line 1: status is not"),
        ("raw", "422 line 1: raw is not"),
        ("clear\nprnit", "422 line 2: no command \"prnit\""),
        (
            &"clear\n".repeat(257),
            "422 line 257: a request may have 256",
        ),
    ] {
        assert!(post(body).starts_with(error), "{}", post(body));
    }
}

#[test]
fn each_member_of_an_object_becomes_a_value() {
    let post = |query: &str, body: &str| {
        outcome(
            &format!("POST /api/values{query}"),
            &[("content-type", "application/json")],
            body,
        )
    };
    assert_eq!(
        post("", r#"{"cpu": 9.5, "up": true, "old": null}"#),
        "value cpu 9.5 | value up true | value old "
    );
    assert_eq!(
        post("?expire=60", r#"{"a": "--x"}"#),
        "value --expire 60 a --x"
    );
    assert!(post("", r#"{"a": 1, "b": [1]}"#).starts_with("422 \"b\": `text` cannot be [1]"));
    assert!(post("", r#"{"a b": 1}"#).starts_with("422 \"a b\": `name` cannot be"));
}
