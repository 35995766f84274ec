//! Tests of host names and of cross-site requests.

use barelcd_protocol::Token;
use barelcd_web::{Guard, HttpError};

use crate::{Headers, outcome, with_head};

const TOKEN: &str = "a-token-for-this-test";
const BEARER: (&str, &str) = ("authorization", "Bearer a-token-for-this-test");

fn status(token: Option<&str>, request: &str, headers: Headers) -> u16 {
    let guard = Guard {
        token: token.map(|token| Token::new(token).unwrap()),
        names: vec!["barelcd.local".into(), String::new()],
        is_on_loopback: false,
        name_advice: "",
    };
    let result = with_head(request, headers, |head| guard.check(head));
    result.map_or_else(|error| error.status, |()| 200)
}

#[test]
fn any_host_name_is_accepted_with_the_token_and_only_own_names_without_one() {
    for (host, without_token) in [
        ("barelcd.local.", 200),
        ("BARELCD.local.:80", 200),
        ("barelcd.fritz.box", 403),
        ("barelcd.local..", 403),
        ("", 403),
    ] {
        assert_eq!(
            status(None, "GET /", &[("host", host)]),
            without_token,
            "{host}"
        );
        assert_eq!(status(Some(TOKEN), "GET /", &[("host", host), BEARER]), 200);
        assert_eq!(
            status(Some(TOKEN), "GET /api/screen", &[("host", host)]),
            401
        );
    }
}

#[test]
fn an_absolute_target_overrides_the_host_header_which_may_be_missing_but_not_repeated() {
    let (own, other) = (("host", "barelcd.local"), ("Host", "other.example"));
    assert_eq!(status(None, "GET http://barelcd.local", &[other]), 200);
    assert_eq!(status(None, "GET http://other.example/", &[own]), 403);
    assert_eq!(status(None, "GET /", &[]), 200);
    assert_eq!(status(None, "GET /", &[own, other]), 400);
}

#[test]
fn a_proxy_may_drop_the_port_from_the_host_only_if_there_is_a_token() {
    let post = |token, host, origin| {
        status(
            token,
            "POST /",
            &[("host", host), ("origin", origin), BEARER],
        )
    };
    assert_eq!(post(Some(TOKEN), "nas.lan", "https://nas.lan:8443"), 200);
    assert_eq!(post(Some(TOKEN), "nas.lan:80", "http://nas.lan:8443"), 403);
    assert_eq!(post(Some(TOKEN), "nas.lan", "http://other.lan"), 403);
    assert_eq!(post(None, "barelcd.local", "http://barelcd.local:81"), 403);
}

#[test]
fn a_browsers_get_changes_the_panel_only_if_it_names_its_source() {
    let browser = (
        "user-agent",
        "Mozilla/5.0 (X11; Linux x86_64) Firefox/140.0",
    );
    let powershell = "Mozilla/5.0 (Windows NT 10.0; en-GB) WindowsPowerShell/5.1";
    for (headers, result) in [
        (&[browser][..], "403"),
        (&[("accept-language", "de")], "403"),
        (&[browser, ("authorization", "Basic eDp5")], "403"),
        (&[browser, ("referer", "http://barelcd.local/")], "clear"),
        (&[browser, ("sec-fetch-site", "none")], "clear"),
        (&[browser, BEARER], "clear"),
        (&[("user-agent", "curl/8.5.0")], "clear"),
        (&[("user-agent", powershell)], "clear"),
        (&[("user-agent", "node"), ("accept-language", "*")], "clear"),
    ] {
        assert_eq!(outcome("GET /cmd/0", headers, ""), result, "{headers:?}");
    }
}

#[test]
fn only_the_hook_takes_the_token_as_a_basic_password_or_a_gotify_key() {
    for (header, at_hook) in [
        (
            (
                "authorization",
                "Basic dXNlcjphLXRva2VuLWZvci10aGlzLXRlc3Q=",
            ),
            200,
        ),
        (
            ("authorization", "basic OmEtdG9rZW4tZm9yLXRoaXMtdGVzdA"),
            200,
        ),
        (("authorization", "Basic dXNlcjp3cm9uZw=="), 401),
        (("authorization", "Basic %%"), 401),
        (("X-Gotify-Key", TOKEN), 200),
    ] {
        assert_eq!(
            status(Some(TOKEN), "POST /hook/message", &[header]),
            at_hook,
            "{header:?}"
        );
        assert_eq!(status(Some(TOKEN), "POST /api/clear", &[header]), 401);
    }
}

#[test]
fn a_hooks_reply_ends_in_a_newline_and_the_json_apis_does_not() {
    let guard = Guard {
        token: None,
        names: Vec::new(),
        is_on_loopback: true,
        name_advice: "",
    };
    for (request, body) in [
        ("POST /hook", "{\"error\":\"x\"}\n"),
        ("POST /api/text", "{\"error\":\"x\"}"),
    ] {
        let context = with_head(request, &[], |head| guard.response_context(head));
        assert_eq!(
            context.finish(Err(HttpError::invalid("x"))).body,
            body.as_bytes()
        );
    }
}
