//! The server as curl and scripts see it.

use std::collections::HashSet;
use std::sync::mpsc;
use std::thread;

use serde_json::json;

use super::board::EmulatedBoard;
use super::server::Server;
use super::{FOX, in_qemu, lcdctl, run, wait_for};

const TOKEN: &str = "a-token-for-this-test";

#[test]
fn the_plain_routes_work_as_with_curl() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let response = server.form("/", &[], &format!("text={}", FOX.replace(' ', "+")));
    assert_eq!(
        (response.status, response.text()),
        (303, "11 characters did not fit\n")
    );
    assert_eq!(response.headers["location"], "/");
    let fox = ["The quick brown", "fox jumps over t"];
    board.shows(fox);
    for (path, rows) in [("/cmd/1", ["", ""]), ("/cmd/2", fox), ("/cmd/0", ["", ""])] {
        assert_eq!(server.get(path).status, 303);
        board.shows(rows);
    }
    for path in [
        "/cmd/3",
        "/cmd/-1",
        "/cmd/00",
        "/cmd/x",
        "/cmd/",
        "/package.json",
    ] {
        assert_eq!(server.get(path).status, 404, "{path}");
    }
    assert_eq!(server.form("/", &[], "txt=typo").status, 422);

    server.form("/", &[], "text=%22%3E%3Cb%3E%7Brows%7D%0D%0Areboot%0D%0A");
    board.shows(["\"><b>{rows}", "reboot"]);
    let page = server.get("/");
    assert!(page.text().contains("&#34;&#62;&#60;b&#62;&#123;rows}"));
    let policy = page.headers["content-security-policy"].to_str().unwrap();
    assert!(policy.starts_with("default-src 'none'"));
}

#[test]
fn the_api_draws_and_explains_its_errors() {
    let server = Server::start(in_qemu("lcd.size=20x4"), &[]);
    let rows = [1, 2, 4, 8, 16, 8, 4, 2];
    server.post("/api/glyph", json!({ "slot": 2, "rows": rows }));
    let text = json!({ "text": "\\x02\n\n\nend", "align": "right", "codes": true });
    assert_eq!(
        server.post("/api/text", text).json(),
        json!({ "notes": [] })
    );
    let screen = server.screen();
    assert_eq!(screen["source"], "pins");
    assert_eq!(screen["pixels"][0][19], json!(rows));
    assert_eq!(screen["text"][3], "                 end");
    assert_eq!(server.get("/api/status").json()["lcd.size"], "20x4");

    for (path, body, words) in [
        ("/api/demo", json!({ "name": "off\rclear" }), "no such demo"),
        ("/api/glyph", json!({ "slot": 8, "rows": rows }), "slot"),
        ("/api/glyph", json!({ "slot": 2 }), "missing field `rows`"),
        (
            "/api/text",
            json!({ "text": "x", "centre": true }),
            "unknown field",
        ),
        ("/api/display", json!({ "on": "no" }), "boolean"),
    ] {
        let response = server.post(path, body);
        assert_eq!(response.status, 422, "{path}");
        let cause = response.json()["error"].as_str().unwrap().to_lowercase();
        assert!(cause.contains(words), "{cause}");
    }
    let response = server.get("/api/clear");
    assert_eq!(response.status, 405);
    assert_eq!(response.headers["allow"], "POST");
    assert_eq!(
        response.json()["error"],
        "this address does not take GET; see the Allow header"
    );
    assert_eq!(server.screen()["pixels"], screen["pixels"]);
}

#[test]
fn other_sites_foreign_hosts_and_big_bodies_are_refused() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    let own = [
        ("origin", &*server.origin),
        ("sec-fetch-site", "same-origin"),
    ];
    assert_eq!(server.form("/", &own, "text=mine").status, 303);
    let sent = board.bytes_to_board();

    for header in [
        ("origin", "http://other.example"),
        ("origin", "http://127.0.0.1:1"),
        ("origin", "null"),
        ("referer", "http://other.example/page"),
        ("sec-fetch-site", "cross-site"),
        ("sec-fetch-site", "same-site"),
        ("host", "other.example"),
    ] {
        assert_eq!(server.form("/", &[header], "text=theirs").status, 403);
        for path in ["/cmd/0", "/api/screen", "/screen.png"] {
            assert_eq!(
                server.ask("GET", path, &[header], "").status,
                403,
                "{header:?}"
            );
        }
    }
    assert_eq!(server.ask("HEAD", "/cmd/0", &[], "").status, 403);
    let prefetch = [("sec-purpose", "prefetch")];
    assert_eq!(server.ask("GET", "/cmd/0", &prefetch, "").status, 403);
    let big = format!("text={}", "x".repeat(16 * 1024));
    assert_eq!(server.form("/", &[], &big).status, 413);
    assert_eq!(board.bytes_to_board(), sent);

    for (place, status) in [("document", 200), ("iframe", 403), ("image", 403)] {
        let link = [("sec-fetch-site", "cross-site"), ("sec-fetch-dest", place)];
        assert_eq!(server.ask("GET", "/", &link, "").status, status);
    }
    board.shows(["mine", ""]);
}

#[test]
fn a_token_is_asked_of_every_request() {
    let board = EmulatedBoard::empty();
    let server = Server::start(board.lcdctl(), &["--token", TOKEN]);
    for path in [
        "/",
        "/cmd/0",
        "/api/screen",
        "/app.js",
        "/?token=",
        "/?token=a-token",
    ] {
        assert_eq!(server.get(path).status, 401, "{path}");
    }
    let page = server.get(&format!("/?token={TOKEN}"));
    let (cookie, flags) = page.headers["set-cookie"]
        .to_str()
        .unwrap()
        .split_once(';')
        .unwrap();
    assert!(flags.contains("HttpOnly") && flags.contains("SameSite=Strict"));
    for header in [
        ("cookie", cookie),
        ("authorization", &format!("Bearer {TOKEN}")),
        ("authorization", &format!("bearer {TOKEN}")),
    ] {
        assert_eq!(server.ask("GET", "/app.js", &[header], "").status, 200);
    }
}

#[test]
fn a_missing_image_ends_the_server() {
    let missing = EmulatedBoard::empty().port();
    let serve = ["serve", "--listen", "127.0.0.1:0"];
    run(lcdctl("--qemu", &missing), &serve, b"").failed_with(missing.to_str().unwrap());
}

#[test]
fn an_impossible_wiring_ends_the_server_and_is_named_once() {
    let serve = ["serve", "--listen", "127.0.0.1:0"];
    let outcome = run(in_qemu("lcd.e=6"), &serve, b"");
    assert_eq!(outcome.errors.matches("is impossible").count(), 1);
    outcome.failed_with("GPIO6");
}

#[test]
fn simultaneous_requests_each_get_their_own_reply() {
    let board = EmulatedBoard::running();
    let server = &Server::start(board.lcdctl(), &[]);
    thread::scope(|scope| {
        for (extra, letter) in (2..).zip('A'..='X') {
            scope.spawn(move || {
                let text = letter.to_string().repeat(32 + extra);
                let reply = server.post("/api/text", json!({ "text": text })).json();
                assert_eq!(
                    reply["notes"],
                    json!([format!("{extra} characters did not fit")])
                );
                let shown = server.rows().concat();
                assert_eq!(shown, shown[..1].repeat(32));
            });
        }
    });
    let last = server.rows();
    board.shows([&last[0], &last[1]]);
}

#[test]
fn the_queue_behind_a_silent_board_is_bounded() {
    let board = EmulatedBoard::empty();
    board.plug_in();
    let server = &Server::start(board.lcdctl(), &[]);
    // The server's first request is now waiting for an answer.
    wait_for(|| board.bytes_to_board(), |&sent| sent > 0);
    let (sender, statuses) = mpsc::channel();
    thread::scope(|scope| {
        for sender in vec![sender; 70] {
            scope.spawn(move || sender.send(server.get("/cmd/0").status));
        }
        let at_once: Vec<_> = statuses.iter().take(6).collect();
        board.unplug();
        assert_eq!(at_once, [429; 6]);
        assert_eq!(statuses.iter().collect::<Vec<_>>(), [503; 64]);
    });
}

#[test]
fn watching_leaves_the_demos_running_and_the_port_to_share() {
    let board = EmulatedBoard::running();
    let server = Server::start(board.lcdctl(), &[]);
    server.post("/api/demo", json!({ "name": "battery" }));
    let mut pictures = HashSet::new();
    let watch = || {
        pictures.insert(server.screen()["pixels"].to_string());
        pictures.len()
    };
    wait_for(watch, |&count| count >= 6);
    assert_eq!(server.screen()["demo"], "battery");

    let shell = board.lcdctl();
    let message = thread::spawn(|| run(shell, &["msg", "from the shell"], b"").output());
    wait_for(|| server.rows(), |rows| rows == &["from the shell", ""]);
    message.join().unwrap();
}

#[test]
fn watching_stops_for_a_matrix_orbital_client() {
    let board = EmulatedBoard::running();
    board.inject_before_snapshot(b"\xFE\x58LCDd ");
    let server = Server::start(board.lcdctl(), &["--timeout", "1"]);
    wait_for(
        || server.screen().to_string(),
        |reply| reply.contains("another program"),
    );
    let sent = board.bytes_to_board();
    assert_eq!(server.get("/api/screen").status, 503);
    assert_eq!(board.bytes_to_board(), sent);

    board.inject_before_snapshot(b"");
    let take_over = || (server.form("/", &[], "text=ours"), server.rows());
    wait_for(take_over, |(_, rows)| rows == &["ours", ""]);
}
