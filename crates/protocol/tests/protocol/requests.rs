//! Tests of requests that are made from named fields.

use barelcd::Geometry;
use barelcd_protocol::{Command, Request, Spec, json as ours};
use serde_json::{Value, json};

fn request(name: &str, fields: Value) -> Result<Request, String> {
    let text = fields.to_string();
    let Ok(ours::Value::Object(fields)) = ours::parse(text.as_bytes()) else {
        panic!("{text}");
    };
    Request::new(Spec::named(name).unwrap(), &fields).map_err(|cause| cause.to_string())
}

/// The console line, which must mean to the board just what the request does.
fn line_of(request: &Request) -> String {
    let (geometry, permit) = (Geometry::default(), &|_| Ok(()));
    assert_eq!(
        format!("{:?}", request.command(geometry, permit)),
        format!("{:?}", Command::parse(request.line(), geometry, permit))
    );
    request.line().into()
}

fn line(name: &str, fields: Value) -> String {
    line_of(&request(name, fields).unwrap())
}

#[test]
fn ready_made_requests_have_their_console_lines() {
    for (request, wanted) in [
        (Request::status(), "status"),
        (Request::screen(), "screen"),
        (Request::snapshot(), "screen hex"),
        (Request::buttons(), "buttons"),
        (Request::sync(), "sync"),
        (Request::clear(), "clear"),
        (Request::reboot(), "reboot"),
        (Request::display(false), "display off"),
    ] {
        assert_eq!(line_of(&request), wanted);
    }
}

#[test]
fn ranges_are_checked_against_the_panel_that_runs_the_request() {
    let bar = request(
        "bar",
        json!({"row": 1, "column": 30, "width": "011", "level": 5}),
    )
    .unwrap();
    let error = |size| bar.command(size, &|_| Ok(())).unwrap_err().to_string();
    assert_eq!(
        error(Geometry::new(40, 2).unwrap()),
        "WIDTH cannot be \"011\"; use 1 to 10"
    );
    assert_eq!(
        error(Geometry::new(16, 2).unwrap()),
        "COL cannot be \"30\"; use 0 to 15"
    );
    assert_eq!(
        error(Geometry::new(40, 1).unwrap()),
        "ROW cannot be \"1\"; use 0 to 0"
    );
}

#[test]
fn every_form_of_field_has_its_place_in_the_line() {
    for (name, fields, wanted) in [
        ("clear", json!({}), "clear"),
        ("display", json!({"on": false}), "display off"),
        (
            "page",
            json!({"text": "x", "expire": 1.5, "name": "a", "align": "Right", "wrap": "true", "for": null}),
            "page a --right --wrap --expire 1.5 -- x",
        ),
        (
            "graph",
            json!({"row": 0, "column": "2", "height": 2, "levels": [5, "3/8", 0.5]}),
            "graph 0 2 2 5 3/8 0.5",
        ),
        ("data", json!({"bytes": [65, "0x42,"]}), "data 41 0x42,"),
        ("glyph", json!({"slot": 1, "rows": null}), "glyph 1 free"),
        (
            "demo",
            json!({"name": ["bars", "clock"]}),
            "demo bars,clock",
        ),
        ("scroll", json!({"row": "off"}), "scroll off"),
        (
            "row",
            json!({"row": 1.0, "text": 21.5, "scroll": "True"}),
            "row --scroll 1 21.5",
        ),
        (
            "row",
            json!({"row": "1.00", "text": false, "scroll": 0}),
            "row 1 false",
        ),
        ("data", json!({"bytes": [65.0]}), "data 41"),
        ("unpage", json!({"name": "1.0"}), "unpage 1.0"),
        ("trace", json!({"all": true}), "trace all"),
    ] {
        assert_eq!(line(name, fields), wanted);
    }
}

#[test]
fn text_never_becomes_a_command_an_option_or_an_escape() {
    for (text, wanted) in [
        ("a\nreboot", r"msg -- a\nreboot"),
        ("a\r\nb\rc", r"msg -- a\nb\nc"),
        (r"C:\new\x41", r"msg -- C:\\new\\x41"),
        ("--center hi", "msg -- --center hi"),
        ("a\x15\x1B\x7F\tb", "msg -- a\u{FFFD}\u{FFFD}\u{FFFD} b"),
    ] {
        assert_eq!(line("msg", json!({ "text": text })), wanted);
    }
}

#[test]
fn no_other_field_can_smuggle_a_word_in() {
    for row in [
        json!("0 x"),
        json!("0\rreboot"),
        json!("--scroll"),
        json!(""),
        json!([0]),
        json!(null),
    ] {
        let cause = request("row", json!({"row": row, "text": "0 y"})).unwrap_err();
        assert!(cause.starts_with("`row` cannot be"), "{cause}");
    }
}

#[test]
fn a_terminals_sequences_are_dropped() {
    for text in [
        "\x1b[32mOK\x1b[0m",
        "\x1b[1;38:5:208mO\x1b[KK\x1b(B\x1b[m",
        "\x1b[?25l\x1b[2J\x1b[HOK\x1b7",
        "\x0cO\x08K",
        "\x1b[LD\x1b[L+\x1b[Lx001y1;O\x1b[LG0010105050D1D1F1F;K\x1b[Lk",
        "\x1b[LOK",
        "\x1b]0;tïtle\x07OK",
        "\x1b]8;;http://localhost/\x1b\\OK\x1b]8;;\x1b\\",
    ] {
        assert_eq!(line("write", json!({ "text": text })), "write OK");
    }
}

#[test]
fn codes_pass_only_whole_escapes() {
    let fields = json!({"text": "\\x00\\n\\\\ \\xZ \\\nb", "codes": true});
    assert_eq!(line("msg", fields), r"msg -- \x00\n\\ \\xZ \\\nb");
}

#[test]
fn long_text_is_cut_between_characters_and_counted() {
    let request = request("msg", json!({"text": "\\".repeat(600)})).unwrap();
    assert_eq!(request.line(), format!("msg -- {}", r"\\".repeat(508)));
    let lines = ["476 characters did not fit", "1 character replaced"];
    let reply = request.read_reply(lines.map(String::from).into()).unwrap();
    assert_eq!(
        reply.lines(),
        ["568 characters did not fit", "1 character replaced"]
    );
}

#[test]
fn a_wrong_request_names_its_cause() {
    for (name, fields, cause) in [
        (
            "scroll",
            json!({"row": 0, "text": "x".repeat(1016)}),
            "the command takes 1025 bytes",
        ),
        (
            "scroll",
            json!({"row": "off", "text": "x"}),
            "\"x\" is one word too many",
        ),
        ("hold", json!({"line": "E"}), "the level is missing"),
        ("msg", json!({}), "missing field `text`"),
        (
            "msg",
            json!({"text": [5]}),
            "`text` cannot be [5]; use a string",
        ),
        (
            "msg",
            json!({"txet": ""}),
            "unknown field `txet`; use align, wrap, text or codes",
        ),
        (
            "msg",
            json!({"text": "", "align": "wrap"}),
            "use one of left, center, centre or right",
        ),
        (
            "goto",
            json!({"row": -1, "column": 0}),
            "ROW cannot be \"-1\"",
        ),
        (
            "data",
            json!({"bytes": [256]}),
            "use a number from 0 to 255",
        ),
    ] {
        let found = request(name, fields).unwrap_err();
        assert!(found.contains(cause), "{found}");
    }
}
