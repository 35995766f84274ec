//! Tests of the routes that the web page uses: the long poll, signing in, the preview and settings.

use barelcd_test_kit::net::page::{OpenPage, first_load_bytes, run_pages};
use barelcd_test_kit::net::rig::{BEARER, LAPTOP, MS, NetworkRig, SECOND, TOKEN, request};

const HTML: &str = "Accept: text/html";

#[test]
fn a_long_poll_waits_and_then_reports_only_the_parts_that_changed() {
    let mut rig = NetworkRig::online(TOKEN, "");
    rig.type_line("page hall --expire 900 --center a\\nb");
    rig.type_line("value --expire 900 door C:\\new");
    let pages = &mut [OpenPage::open(&mut rig, LAPTOP)];
    run_pages(&mut rig, pages, SECOND, |_, _| false);
    for part in [
        r#""hall --center --until 900."#,
        r#" -- a\\nb""#,
        r#" -- C:\\new""#,
    ] {
        assert!(pages[0].changes.contains(part), "{}", pages[0].changes);
    }
    run_pages(&mut rig, pages, 30 * SECOND, |_, _| false);
    assert_eq!(pages[0].requests, 4, "the first, and one each 11 s");
    assert!(!pages[0].changes.contains("screen"));

    rig.type_line("value cpu 42");
    let has_value = |_: &mut _, pages: &[OpenPage]| pages[0].changes.contains("cpu -- 42");
    assert!(run_pages(&mut rig, pages, 80 * MS, has_value));
    assert!(!pages[0].changes.contains("hall"), "{}", pages[0].changes);
}

#[test]
fn pages_that_hold_every_connection_make_way_for_a_script() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let mut pages: Vec<_> = (0..20)
        .map(|n| OpenPage::open(&mut rig, 30 + n % 4))
        .collect();
    run_pages(&mut rig, &mut pages, 2 * SECOND, |_, _| false);
    rig.open(LAPTOP, 80, request("POST /", &[BEARER], "text=script"));
    let is_shown = |rig: &mut NetworkRig, _: &[OpenPage]| rig.rows()[0] == "script";
    assert!(run_pages(&mut rig, &mut pages, 100 * MS, is_shown));
}

#[test]
fn a_first_load_is_under_30_kib() {
    let bytes = first_load_bytes(&mut NetworkRig::online(TOKEN, ""));
    assert!((10_000..30 * 1024).contains(&bytes), "{bytes}");
}

#[test]
fn the_link_cookie_opens_only_the_main_page() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let signed_in = rig.fetch(&format!("GET /sign-in?token=+{TOKEN}+"), &[], "");
    assert_eq!(signed_in.status, 303);
    let link = format!("Cookie: lcdctl-link={TOKEN}");
    let page = rig.fetch("GET /", &[&link, "Referer: http://dashboard.example/"], "");
    assert_eq!(page.status, 200);
    assert!(
        page.head
            .contains("max-age=34560000; httponly; samesite=strict")
    );
    for start in ["GET /cmd/0", "GET /api/screen", "POST /", "POST /hook"] {
        assert_eq!(rig.fetch(start, &[&link], "").status, 401, "{start}");
    }
}

#[test]
fn only_the_rate_limited_check_tells_a_right_token_from_a_wrong_one() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let cookie = format!("Cookie: lcdctl-token={TOKEN}");
    for (start, headers, status) in [
        ("GET /style.css", &[&*cookie][..], 200),
        ("GET /style.css?token=wrong", &[], 401),
        ("GET /", &[&cookie, "Origin: http://other.example"], 403),
    ] {
        let response = rig.fetch(start, headers, "");
        assert_eq!(response.status, status, "{start}");
        assert!(!response.head.contains("set-cookie"), "{start}");
    }
}

#[test]
fn a_browser_gets_errors_as_pages_and_curl_as_text() {
    let mut rig = NetworkRig::online(TOKEN, "");
    for (start, header, words) in [
        ("GET /", "A: b", "lcd.token="),
        ("GET /?token=wrong", "A: b", "That token is wrong"),
        ("GET /", "Cookie: lcdctl-token=old", "The token has changed"),
        ("GET /nothing", BEARER, "Back to the panel"),
    ] {
        assert!(
            rig.fetch(start, &[HTML, header], "").body.contains(words),
            "{words}"
        );
        assert!(!rig.fetch(start, &[header], "").body.contains("<html"));
    }
    let refusal = rig.fetch("POST /page", &[HTML, BEARER], "name=%3Cb%3E&text=x");
    assert!(refusal.body.contains("&#60;b&#62;"), "{refusal:?}");
}

#[test]
fn settings_need_a_real_token() {
    for (token, status) in [(TOKEN, 200), ("none", 403)] {
        let mut rig = NetworkRig::online(token, "");
        let set = rig.fetch(
            "POST /api/settings/set",
            &[BEARER],
            r#"{"settings":["rom=a02"]}"#,
        );
        assert_eq!(set.status, status, "{set:?}");
        assert_eq!(rig.status("lcd.rom") == "a02", status == 200);
        let page = rig.fetch("GET /", &[BEARER], "").body;
        assert_eq!(
            page.contains(r#"id="manage" class="card" hidden"#),
            status == 403
        );
        for command in ["reboot", "crash", "hold"] {
            let start = format!("POST /api/settings/{command}");
            assert_eq!(rig.fetch(&start, &[BEARER], "").status, 404);
        }
    }
}

#[test]
fn a_preview_draws_a_template_and_leaves_the_panel_alone() {
    let mut rig = NetworkRig::online(TOKEN, "");
    rig.type_line("value cpu 42");
    rig.type_line("msg mine");
    let body = r#"{"text":"CPU{fill}{cpu}%","live":true,"hex":true}"#;
    let preview = rig.fetch("POST /api/preview", &[BEARER], body).body;
    assert!(preview.contains("\"CPU          42%\""), "{preview}");
    assert!(
        preview.contains("\"pixels\":[[[14,17,16,16,16,17,14,0],"),
        "{preview}"
    );
    let wrong = rig.fetch(
        "POST /api/preview",
        &[BEARER],
        r#"{"text":"{cpu","live":true}"#,
    );
    assert_eq!(wrong.status, 422);
    assert!(
        rig.type_line("preview --right x")
            .contains("|               x|")
    );
    assert_eq!(rig.rows(), ["mine", ""]);
}

#[test]
fn the_page_names_each_problem_with_its_fix() {
    let mut rig = NetworkRig::online(TOKEN, "lcd.rom=<b>");
    for start in ["GET /", "GET /status"] {
        let page = rig.fetch(start, &[BEARER], "").body;
        assert!(
            page.contains("wrong setting: lcd.rom=&#60;b&#62;"),
            "{page}"
        );
        assert!(page.contains("Correct it in cmdline.txt"));
    }
    let healthy = NetworkRig::online(TOKEN, "").fetch("GET /status", &[BEARER], "");
    assert!(healthy.body.contains("No problems."), "{}", healthy.body);
}
