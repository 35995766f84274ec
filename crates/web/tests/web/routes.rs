//! Tests of the router and of access control.

use barelcd_protocol::{Access, COMMANDS, Token};
use barelcd_web::{Action, Guard, HttpError, RequestHead, route};

const JSON: &str = "application/json; charset=utf-8";
const FORM: &str = "application/x-www-form-urlencoded";

fn line(method: &str, target: &str, kind: &str, body: &str) -> Result<String, HttpError> {
    let headers = &[("Content-Type", kind.as_bytes())];
    route(
        &RequestHead {
            method,
            target,
            headers,
        },
        body.as_bytes(),
    )
    .map(|action| match action {
        Action::Query(request, _) | Action::Draw(request, _) => request.line().into(),
        action => format!("{action:?}"),
    })
}

#[test]
fn routes_become_console_lines() {
    for (method, target, kind, body, wanted) in [
        (
            "POST",
            "/api/row",
            JSON,
            r#"{"row": 1, "text": "[[[[[[[[[\"[\n"}"#,
            r#"row 1 [[[[[[[[["["#,
        ),
        (
            "POST",
            "/api/text",
            JSON,
            "\u{FEFF}{\"text\": \"x\"}",
            "msg -- x",
        ),
        ("POST", "/api/clear", "", "", "clear"),
        (
            "POST",
            "/page",
            FORM,
            "name=a&for=&expire=9&text=21%C2%B0C+in",
            "page a --expire 9 -- 21°C in",
        ),
        ("GET", "/api/trace?token=x&all=true", "", "", "trace all"),
    ] {
        assert_eq!(line(method, target, kind, body).unwrap(), wanted);
    }
}

#[test]
fn every_drawing_command_has_a_route_and_none_that_manages_the_board() {
    for spec in COMMANDS.iter().filter(|spec| !spec.is_console_mode()) {
        let status = line("PUT", &format!("/api/{}", spec.name()), "", "")
            .unwrap_err()
            .status;
        assert_eq!(
            status,
            if spec.access == Access::Manage {
                404
            } else {
                405
            },
            "{}",
            spec.usage
        );
    }
}

#[test]
fn a_wrong_body_gets_the_status_for_its_fault() {
    let many = format!("{{\"bytes\": [{}0]}}", "0,".repeat(7000));
    for (kind, body, status) in [
        (FORM, "bytes=1", 415),
        (JSON, "{bytes: 1}", 400),
        (JSON, "[1]", 422),
        (JSON, &"[".repeat(9), 422),
        (JSON, &many, 422),
    ] {
        assert_eq!(
            line("POST", "/api/data", kind, body).unwrap_err().status,
            status
        );
    }
}

#[test]
fn a_token_is_long_plain_and_never_printed() {
    for secret in ["", "short", "0123456789;abcdef"] {
        assert!(Token::new(secret).is_err(), "{secret}");
    }
    let token = Token::new("0123456789abcdeF").unwrap();
    assert!(
        token.matches("0123456789abcdeF")
            && !token.matches("0123456789abcdef")
            && !token.matches("0123")
    );
    assert_eq!(format!("{token:?}"), "Token");
}

#[test]
fn beyond_loopback_addresses_and_listed_names_are_own_hosts() {
    let guard = Guard {
        token: None,
        names: vec!["desk.local".into()],
        is_on_loopback: false,
        name_advice: "",
    };
    let accepts = |host: &str| {
        let headers = &[("Host", host.as_bytes())];
        guard
            .check(&RequestHead {
                method: "GET",
                target: "/",
                headers,
            })
            .is_ok()
    };
    for host in [
        "192.0.2.7:8080",
        "[::1]:8080",
        "[::1]",
        "Desk.local",
        "localhost:1",
    ] {
        assert!(accepts(host), "{host}");
    }
    for host in [
        "",
        "other.example",
        "localhost.example",
        "127.0.0.1.example",
        "localhost:1@other.example",
    ] {
        assert!(!accepts(host), "{host}");
    }
}

#[test]
fn many_cookies_are_one_guess() {
    let right = "the-right-token-here";
    let guard = Guard {
        token: Some(Token::new(right).unwrap()),
        names: Vec::new(),
        is_on_loopback: true,
        name_advice: "",
    };
    let status = |cookies: String| {
        let head = RequestHead {
            method: "GET",
            target: "/",
            headers: &[("Host", b"localhost"), ("Cookie", cookies.as_bytes())],
        };
        guard.check(&head).map_err(|error| error.status)
    };
    assert_eq!(status(format!("other=1; lcdctl-token={right}")), Ok(()));
    let guesses = format!("lcdctl-token=wrong; lcdctl-token={right}");
    assert_eq!(status(guesses), Err(401));
}
