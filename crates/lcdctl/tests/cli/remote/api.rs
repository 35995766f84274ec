//! Every command as a route of `serve`, and what the reading routes tell.

use barelcd_protocol::{Access, COMMANDS};
use serde_json::{Value, json};

use super::board::EmulatedBoard;
use super::server::Server;
use super::{in_qemu, run, wait_for};

#[test]
fn every_drawing_command_has_a_route_that_reaches_the_pins() {
    let server = Server::start(in_qemu("lcd.controller=vfd lcd.backlight=12"), &[]);
    let drawing = COMMANDS.iter().filter(|spec| spec.access == Access::Draw);
    for name in drawing
        .map(|spec| spec.name())
        .filter(|&name| !matches!(name, "raw" | "batch"))
    {
        let response = server.get(&format!("/api/{name}"));
        assert_eq!(response.headers["allow"], "POST", "{name}");
    }

    let post = |name: &str, fields: Value| {
        let response = server.post(&format!("/api/{name}"), fields);
        assert_eq!(response.status, 200, "{name}: {}", response.text());
    };
    let shows = |place: &str, wanted: Value| {
        let look = || server.screen().pointer(place).cloned();
        wait_for(look, |shown| shown.as_ref() == Some(&wanted));
    };
    shows("/source", json!("pins"));
    #[rustfmt::skip]
    let texts = [
        ("msg", json!({ "text": "CPU 100%\nMem" }), ["CPU 100%", "Mem"]),
        ("row", json!({ "row": 0, "text": "CPU 9%" }), ["CPU 9%", "Mem"]),
        ("print", json!({ "row": 1, "column": 4, "text": "2G" }), ["CPU 9%", "Mem 2G"]),
        ("goto", json!({ "row": 0, "column": 8 }), ["CPU 9%", "Mem 2G"]),
        ("write", json!({ "text": "up" }), ["CPU 9%  up", "Mem 2G"]),
        ("data", json!({ "bytes": [0x21] }), ["CPU 9%  up!", "Mem 2G"]),
        ("shift", json!({ "direction": "right" }), [" CPU 9%  up!", " Mem 2G"]),
        ("home", json!({}), ["CPU 9%  up!", "Mem 2G"]),
        ("display", json!({ "on": false }), ["", ""]),
        ("display", json!({ "on": true }), ["CPU 9%  up!", "Mem 2G"]),
        ("page", json!({ "name": "a", "for": 600, "text": "paged" }), ["paged", ""]),
        ("notify", json!({ "for": 600, "align": "right", "text": "Mail" }), ["            Mail", ""]),
        ("notify", json!({ "text": "" }), ["paged", ""]),
        ("unpage", json!({ "name": "a" }), ["CPU 9%  up!", "Mem 2G"]),
        ("cmd", json!({ "bytes": [1] }), ["", ""]),
        ("bar", json!({ "row": 0, "column": 0, "width": 4, "level": 50.5 }), ["██", ""]),
        ("graph", json!({ "row": 0, "column": 4, "height": 2, "levels": [100, "1/2"] }), ["██  █", "    ██"]),
        ("clear", json!({}), ["", ""]),
    ];
    for (name, fields, rows) in texts {
        post(name, fields);
        wait_for(|| server.rows(), |shown| shown == &rows);
    }

    #[rustfmt::skip]
    let pictures = [
        ("battery", json!({ "row": 0, "column": 0, "level": 100 })),
        ("big", json!({ "row": 0, "column": 0, "height": 2, "text": "8" })),
        ("scroll", json!({ "row": 0, "text": "on and on", "speed": 10 })),
        ("demo", json!({ "name": "battery" })),
    ];
    for (name, fields) in pictures {
        post(name, fields);
        wait_for(|| server.rows().concat(), |shown| !shown.is_empty());
        post("init", json!({}));
        wait_for(|| server.rows(), |shown| shown == &["", ""]);
    }

    let stripes = json!([1, 2, 4, 8, 16, 8, 4, 2]);
    post("glyph", json!({ "slot": 0, "rows": stripes }));
    post("write", json!({ "text": r"\x00", "codes": true }));
    shows("/pixels/0/0", stripes);
    post("cursor", json!({ "change": "blink" }));
    shows("/blink", json!([0, 1]));
    post("brightness", json!({ "step": 2 }));
    shows("/brightness", json!(2));
    post("backlight", json!({ "light": "off" }));
    shows("/backlight/red", json!(false));

    // The clock's digits are pictures, so two times can only be told apart.
    let hour = || server.screen()["pixels"][1].as_array().unwrap()[..7].to_vec();
    let blank = hour();
    // Set first, or the demo would show the computer's time until its next second.
    post("clock", json!({ "time": "11:00" }));
    post("demo", json!({ "name": "clock" }));
    let eleven = wait_for(hour, |eleven| *eleven != blank);
    post("clock", json!({ "time": "20:00" }));
    wait_for(hour, |twenty| *twenty != eleven);
}

#[test]
#[ignore = "the speed test pauses between its screens"]
fn slow_the_speed_test_has_a_route() {
    let server = Server::start(in_qemu("lcd.size=20x4"), &[]);
    let reply = server.post("/api/timetest", json!({})).json();
    assert!(
        reply["notes"][0].as_str().unwrap().contains("600"),
        "{reply}"
    );
}

#[test]
fn the_status_has_every_problem() {
    let server = Server::start(in_qemu("lcd.rom=x lcd.timing=y"), &[]);
    let status = server.get("/api/status").json();
    let problems: Vec<_> = status["wrong setting"].as_str().unwrap().lines().collect();
    assert!(
        matches!(problems[..], [rom, timing] if rom.contains("lcd.rom") && timing.contains("lcd.timing")),
        "{problems:?}"
    );
}

#[test]
fn over_a_port_the_screen_is_as_on_the_panel_and_lcdctl_gives_the_same_json() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let lcdctl = |arguments: &[&str]| run(board.lcdctl(), arguments, b"").output();
    lcdctl(&["msg", "Café 5€"]);
    lcdctl(&["cursor", "blink"]);
    assert_eq!(
        lcdctl(&["screen"]),
        "|Café 5€         |\n|                |\n"
    );
    let screen = wait_for(
        || server.screen(),
        |screen| screen["blink"] == json!([0, 7]),
    );
    assert_eq!(screen["text"][0], "Café 5€         ");
    let underline = [0, 0, 0, 0, 0, 0, 0, 0x1F];
    wait_for(|| board.screen().pixels(0, 7), |cell| *cell == underline);
    assert_eq!(screen["pixels"][0][7], json!(underline));

    let read = |name| serde_json::from_str::<Value>(&lcdctl(&[name, "--json"])).unwrap();
    // A starved QEMU's clock lags, which the server may take for a restart.
    let but_restarts = |mut screen: Value| {
        screen["restarts"].take();
        screen
    };
    let served = || but_restarts(server.screen());
    wait_for(served, |served| *served == but_restarts(read("screen")));
    lcdctl(&["page", "a", "--for", "2.5", "text"]);
    let page = json!({ "name": "a", "for": 2.5, "expires_in": null, "showing": true });
    let pages = wait_for(|| read("pages"), |pages| pages["pages"][0] == page);
    assert_eq!(pages["pages"].as_array().unwrap().len(), 1);
    assert_eq!(read("status")["lcd.size"], "16x2");
    assert_eq!(read("buttons"), server.get("/api/buttons").json());
    assert_eq!(read("ping"), json!({ "lines": ["pong"] }));
}

#[test]
fn hooks_values_and_batches_reach_the_pins_through_a_serial_port() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let send = |path: &str, body: &str| server.ask("POST", path, &[], body);
    assert_eq!(
        send("/api/commands", "clear\nrow --live 0 {a} and {b}\n").status,
        200
    );
    assert_eq!(
        server
            .post("/api/values", json!({ "a": 1.5, "b": "two" }))
            .status,
        200
    );
    board.shows(["1.5 and two", ""]);

    let error = send("/api/commands", "clear\n\nrow 2 x").json();
    assert_eq!(error["error"], "line 3: ROW cannot be \"2\"; use 0 to 1");
    let big = json!({ "padding": "x".repeat(60_000), "message": "three" });
    assert_eq!(server.post("/hook?value=b", big).status, 200);
    board.shows(["1.5 and three", ""]);
    assert_eq!(
        server.get("/api/values").json()["values"][1]["text"],
        "three"
    );
    assert_eq!(send("/hook?for=600", "The backup has finished").status, 200);
    board.shows(["The backup has", "finished"]);

    run(board.lcdctl(), &["batch"], b"notify\nclear\nrow 9 x\n").failed_with("line 3: ROW");
    board.shows(["The backup has", "finished"]);
    let script = format!("batch\nnotify\n{}msg whole\nend\n", "clear\n".repeat(60));
    run(board.lcdctl(), &["console"], script.as_bytes()).output();
    board.shows(["whole", ""]);
}
