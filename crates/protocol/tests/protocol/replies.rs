//! Tests of replies as the console's lines, and as JSON.

use barelcd::Rgb;
use barelcd_protocol::{Cause, Reply, Request, StatusReport};
use serde_json::json;

fn read(command: &'static str, lines: &str) -> Result<Reply, Cause> {
    Request::fixed(command).read_reply(lines.lines().map(String::from).collect())
}

#[test]
fn lines_become_values_and_the_same_lines_again() {
    let page = json!({"name": "cpu", "for": 2.5, "expires_in": 60.0, "showing": true});
    let button = json!({"role": "next", "pin": "GPIO4", "down": true, "presses": 3});
    for (command, lines, json) in [
        (
            "msg x",
            "1 character replaced\n2 left",
            json!({"notes": ["1 character replaced", "2 left"]}),
        ),
        ("screen", "||a |\n|ok |", json!({"text": ["|a ", "ok "]})),
        (
            "status",
            "wrong setting: a: b\nwrong setting: c",
            json!({"wrong setting": "a: b\nc"}),
        ),
        (
            "buttons",
            "next: GPIO4, down, presses 3",
            json!({"buttons": [button]}),
        ),
        (
            "buttons",
            "no buttons; set lcd.buttons",
            json!({"buttons": []}),
        ),
        (
            "pages",
            "page cpu: for 2.500 s, expires in 60.000 s, showing",
            json!({"pages": [page]}),
        ),
        ("ping", "pong", json!({"lines": ["pong"]})),
    ] {
        let reply = read(command, lines).unwrap();
        assert_eq!((parsed(&reply), &*reply.lines().join("\n")), (json, lines));
    }
}

fn parsed(reply: &Reply) -> serde_json::Value {
    serde_json::from_str(&reply.json()).unwrap()
}

#[test]
fn any_text_stays_text_in_json() {
    let text: String = ('\0'..'\u{100}').chain(['\u{2028}', '🙂']).collect();
    assert_eq!(parsed(&Reply::note(&text)), json!({ "notes": [text] }));
}

#[test]
fn a_snapshot_has_cells_glyphs_and_the_whole_cursor() {
    let lines = "size 2x2\nrom a02\nbacklight cyan\ncursor blink 1 0\nnews 1\n\
                 row 0 48 69\nrow 1 20 03\nglyph 3 01 02 03 04 05 06 07 08";
    let Ok(Reply::Snapshot(snapshot)) = read("screen hex", lines) else {
        panic!();
    };
    assert_eq!(snapshot.codes, [[0x48, 0x69], [0x20, 3]]);
    assert_eq!(snapshot.glyphs[3], [1, 2, 3, 4, 5, 6, 7, 8]);
    assert!(snapshot.cursor.blink && snapshot.cursor.underline && !snapshot.backlight.red);
}

#[test]
fn a_snapshot_damaged_on_the_line_is_rejected() {
    for lines in [
        "",
        "row 0",
        "size 2x1\nrow 0 48",
        "size 2x1\nrow 1 48 69",
        "size 2x2\nrow 0 48 69",
        "size 99999x99999",
    ] {
        assert!(read("screen hex", lines).is_err(), "{lines}");
    }
}

#[test]
fn the_typed_status_is_recovered_from_its_lines() {
    for (backlight, light, has_colours, dims) in [
        ("off, switches", Rgb::new(0, 0, 0), false, false),
        ("40%, dims", Rgb::new(102, 102, 102), false, true),
        ("cyan, colours", Rgb::new(0, 255, 255), true, false),
        ("#FF8001, mixes", Rgb::new(255, 128, 1), true, true),
    ] {
        let lines =
            format!("version: 0.1.0 (a)\nuptime: 2.500 s\nbacklight: {backlight}\ndemo: off");
        let Ok(Reply::Status(lines)) = read("status", &lines) else {
            panic!("{backlight}");
        };
        let report = StatusReport::parse(lines);
        assert_eq!(
            (&*report.version, report.uptime.as_millis(), &*report.demo),
            ("0.1.0 (a)", 2500, "off")
        );
        let status = report.backlight.unwrap();
        assert_eq!(
            (status.light, status.has_colours, status.dims),
            (light, has_colours, dims)
        );
        assert_eq!(status.to_string(), backlight);
    }
}
