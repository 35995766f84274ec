//! BoardPort 80: access control, and HTTP's framing. `barelcd-protocol` tests the routes themselves.

use barelcd_test_kit::net::rig::{BEARER, LAPTOP, MS, NetworkRig, SECOND, TOKEN, request};

const HELLO: &str = r#"{"text": "Hello"}"#;

#[test]
fn a_post_is_answered_once_the_panel_shows_it() {
    let mut rig = NetworkRig::online("none", "");
    let start = rig.now();
    let response = rig.fetch("POST /api/text", &[], HELLO);
    assert_eq!((response.status, &*response.body), (200, r#"{"notes":[]}"#));
    assert_eq!(rig.rows(), ["Hello", ""]);
    assert!(rig.now() - start < 20 * MS);
}

#[test]
fn text_posted_during_a_hold_is_accepted_with_a_note_and_shown_afterwards() {
    let mut rig = NetworkRig::online("none", "");
    rig.type_line("hold RS high");
    let response = rig.fetch("POST /api/text", &[], HELLO);
    assert_eq!(response.status, 200);
    assert!(
        response.body.contains("not shown yet: RS (GPIO6"),
        "{response:?}"
    );
    rig.type_line("hold off");
    rig.run(100 * MS);
    assert_eq!(rig.rows(), ["Hello", ""]);
}

#[test]
fn live_page_posted_as_json_shows_the_boards_address() {
    let mut rig = NetworkRig::online("none", "");
    let page = r#"{"name": "p", "live": true, "text": "{ip}\n{a}"}"#;
    assert_eq!(rig.fetch("POST /api/page", &[], page).status, 200);
    assert_eq!(
        rig.fetch("POST /api/value", &[], r#"{"name": "a", "text": "{ip}"}"#)
            .status,
        200
    );
    assert_eq!(rig.rows(), ["192.168.1.50", "{ip}"]);
}

#[test]
fn text_stays_text_on_the_page() {
    let mut rig = NetworkRig::online("none", "");
    let response = rig.fetch("POST /", &[], "text=<b>%0D%0Areboot");
    assert_eq!(response.status, 303);
    assert_eq!(rig.rows(), ["<b>", "reboot"]);
    assert!(!rig.fetch("GET /", &[], "").body.contains("<b>"));
}

#[test]
fn the_token_comes_by_header_query_or_cookie_and_its_case_counts() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let lower = BEARER.to_lowercase();
    for wrong in [&[][..], &[&*lower], &[&BEARER[..BEARER.len() - 1]]] {
        assert_eq!(rig.fetch("POST /api/text", wrong, HELLO).status, 401);
        assert_eq!(rig.fetch("GET /api/screen", wrong, "").status, 401);
    }
    assert_eq!(rig.rows()[0], "192.168.1.50");

    let page = rig.fetch(&format!("GET /?token={TOKEN}"), &[], "");
    let cookie = format!("lcdctl-token={TOKEN}");
    assert!(page.head.contains(&cookie.to_lowercase()), "{page:?}");
    assert!(!page.body.contains(TOKEN));
    for right in [BEARER, &format!("Cookie: a=b; {cookie}")] {
        assert_eq!(rig.fetch("POST /api/text", &[right], HELLO).status, 200);
        let status = rig.fetch("GET /api/status", &[right], "").body;
        assert!(status.contains("***") && !status.contains(TOKEN));
    }
}

#[test]
fn a_refusal_that_is_not_delayed_tells_nothing_of_the_token() {
    let mut rig = NetworkRig::online(TOKEN, "");
    for header in ["Origin: null", "Origin: http://other.test"] {
        let [right, wrong] = [TOKEN, "Another-Horse_0123"]
            .map(|token| rig.fetch(&format!("GET /?token={token}"), &[header], ""));
        assert_eq!((right.status, right.head), (403, wrong.head));
    }
}

#[test]
fn the_host_is_an_address_localhost_or_the_boards_name() {
    let mut rig = NetworkRig::online("none", "lcd.name=hall");
    let mut status = |host| rig.fetch("GET /", &[&format!("Host: {host}")], "").status;
    for host in [
        "10.1.2.3:8080",
        "[::1]",
        "localhost",
        "hall",
        "HALL.local:80",
    ] {
        assert_eq!(status(host), 200, "{host}");
    }
    for host in ["barelcd.local", "hall.other.test", "10.1.2.3.test", ""] {
        assert_eq!(status(host), 403, "{host}");
    }
}

#[test]
fn other_sites_cannot_draw_with_or_without_a_token() {
    for token in ["none", TOKEN] {
        let mut rig = NetworkRig::online(token, "");
        for source in [
            "Origin: http://other.test",
            "Origin: null",
            "Referer: http://192.168.1.50.other.test/",
            "Sec-Fetch-Site: cross-site",
        ] {
            assert_eq!(rig.fetch("POST /", &[BEARER, source], "text=x").status, 403);
            assert_eq!(rig.fetch("GET /cmd/0", &[BEARER, source], "").status, 403);
        }
        assert_eq!(rig.rows()[0], "192.168.1.50");
        let own = [BEARER, "Origin: http://192.168.1.50"];
        assert_eq!(rig.fetch("POST /", &own, "text=x").status, 303);
    }
}

#[test]
fn no_route_restarts_or_reconfigures_even_with_the_token() {
    let mut rig = NetworkRig::online(TOKEN, "");
    for name in ["reboot", "crash", "set", "raw"] {
        let response = rig.fetch(&format!("POST /api/{name}"), &[BEARER], "{}");
        assert_eq!(response.status, 404, "{name}");
    }
}

#[test]
fn requests_that_come_together_or_byte_by_byte_are_answered_in_order() {
    let mut rig = NetworkRig::online("none", "");
    let both = request("POST /api/text", &[], HELLO) + &request("GET /api/screen", &[], "");
    let stream = rig.open(LAPTOP, 80, &both);
    for byte in both.bytes() {
        rig.send(stream, [byte]);
        rig.run(MS);
    }
    for _ in 0..2 {
        assert_eq!(rig.response(stream).body, r#"{"notes":[]}"#);
        assert!(rig.response(stream).body.contains("Hello"));
    }
}

#[test]
fn chunks_continue_head_and_version_1_0_work() {
    let mut rig = NetworkRig::online("none", "");
    let headers = [
        "Content-Type: application/json",
        "Transfer-Encoding: chunked",
        "Expect: 100-continue",
    ];
    let stream = rig.open(LAPTOP, 80, request("POST /api/text", &headers, ""));
    assert_eq!(rig.response(stream).status, 100);
    rig.send(stream, "8\r\n{\"text\":\r\n5;x\r\n\"Hi\"}\r\n0\r\n\r\n");
    assert_eq!(rig.response(stream).status, 200);
    assert_eq!(rig.rows()[0], "Hi");

    let start = rig.now();
    rig.send(stream, "HEAD / HTTP/1.0\r\nHost: barelcd\r\n\r\n");
    let answer = rig.until_end(stream);
    assert!(answer.starts_with("HTTP/1.1 200") && answer.ends_with("close\r\n\r\n"));
    assert!(rig.now() - start < 20 * MS);
}

#[test]
fn oversized_and_malformed_requests_are_refused_with_the_cause() {
    let mut rig = NetworkRig::online("none", "");
    let post = |headers: &[&str], body: &str| request("POST /", headers, body);
    let chunked = post(&["Transfer-Encoding: chunked"], "");
    let text = |length: usize| format!("text={}", "x".repeat(length - 5));
    for (request, status, cause) in [
        (post(&[], &text(16 * 1024 + 1)), 413, "16 KiB"),
        (
            post(&["Content-Length: 99999999999999999999"], ""),
            413,
            "16 KiB",
        ),
        (chunked.clone() + &"1\r\nx\r\n".repeat(9000), 413, "16 KiB"),
        (chunked.clone() + "ffffffffffffffff\r\n", 413, "16 KiB"),
        (post(&[&format!("A: {}", text(8192))], ""), 431, "8 KiB"),
        (post(&["A: b"; 65], ""), 431, "64 headers"),
        (
            request("POST /hook", &["Content-Length: 65537"], ""),
            413,
            "64 KiB",
        ),
        ("GET / HTTP/1.1\r\n\r\n".into(), 400, "needs a Host header"),
        (post(&["Content-Length: -1"], ""), 400, "a number"),
        (
            post(&["Transfer-Encoding: chunked"], "text=x"),
            400,
            "more than once",
        ),
        (post(&["Transfer-Encoding: gzip"], ""), 501, "chunked"),
        (chunked + "1\r\nxyz\r\n", 400, "malformed"),
        ("msg Hello, there\r\n".into(), 400, "not an HTTP request"),
    ] {
        let stream = rig.open(LAPTOP, 80, request);
        let response = rig.response(stream);
        assert!(
            response.status == status && response.body.contains(cause),
            "{response:?}"
        );
        assert_eq!(rig.until_end(stream), "");
    }
    assert_eq!(rig.rows()[0], "192.168.1.50");
    assert_eq!(rig.fetch("POST /", &[], &text(16 * 1024)).status, 303);
    assert_eq!(rig.rows()[0], "x".repeat(16));
}

#[test]
fn a_body_that_is_cut_short_draws_nothing() {
    let mut rig = NetworkRig::online("none", "");
    let whole = request("POST /", &[], "text=Do not open");
    let stream = rig.open(LAPTOP, 80, &whole[..whole.len() - 9]);
    rig.lan.stream(stream).closes = true;
    assert_eq!(rig.response(stream).status, 400);
    assert_eq!(rig.rows()[0], "192.168.1.50");
}

#[test]
fn idle_and_slow_clients_are_dropped() {
    let mut rig = NetworkRig::online("none", "");
    let start = rig.now();
    let silent = rig.open(LAPTOP, 80, "");
    let idle = rig.open(LAPTOP, 80, request("GET /api/ping", &[], ""));
    let slow_head = rig.open(LAPTOP, 80, "GET / HTTP/1.1\r\nA: ");
    let slow_body = rig.open(LAPTOP, 80, request("POST /", &["Content-Length: 99"], ""));
    let not_reading = rig.open(LAPTOP, 80, request("GET /", &[], "").repeat(20));
    rig.lan.stream(not_reading).reads = false;
    for _ in 0..40 {
        rig.send(slow_head, "x");
        rig.send(slow_body, "x");
        rig.run(SECOND);
    }
    let lifetimes = [silent, idle, slow_head, slow_body, not_reading]
        .map(|stream| (rig.lan.stream(stream).ended_at.unwrap() - start) / SECOND);
    assert_eq!(lifetimes, [10, 30, 10, 10, 10]);
    assert_eq!(rig.response(slow_head).status, 408);
    assert_eq!(rig.response(slow_body).status, 408);
}

#[test]
fn the_page_arrives_whole_when_a_tenth_of_the_frames_are_lost() {
    let mut rig = NetworkRig::online("none", "");
    rig.type_line("msg still");
    let whole = rig.fetch("GET /", &[], "").body;
    let mut random = fastrand::Rng::with_seed(44780);
    rig.lan.drops_frame = Box::new(move || random.u8(..10) == 0);
    for _ in 0..20 {
        assert_eq!(rig.fetch("GET /", &[], "").body, whole);
    }
}
