//! Tests of character sets, forms and queries.

use crate::outcome;

const FORM: (&str, &str) = ("content-type", "application/x-www-form-urlencoded");
const JSON: (&str, &str) = ("content-type", "application/json");

#[test]
fn too_many_fields_in_a_form_or_query_are_rejected() {
    let many = "a&".repeat(2049);
    for result in [
        outcome("POST /", &[FORM], &many),
        outcome(&format!("GET /api/pages?{many}"), &[], ""),
        outcome(&format!("POST /api/clear?{many}"), &[], ""),
    ] {
        assert_eq!(result, "422 a form or a query may have 64 fields at most");
    }
}

#[test]
fn json_is_decoded_from_each_supported_charset() {
    let text = r#"{"text": "21°C €"}"#;
    let utf16 = |mark: &str, bytes: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("{mark}{text}")
            .encode_utf16()
            .flat_map(bytes)
            .collect()
    };
    let latin1 = b"{\"text\": \"21\xB0C \x80\"}".to_vec();
    for (charset, body) in [
        ("; charset=ISO-8859-1", latin1.clone()),
        ("; Charset=\"windows-1252\"", latin1.clone()),
        ("", latin1.clone()),
        ("; charset=iso-8859-1", text.into()),
        ("; charset=utf-16", text.into()),
        ("; charset=utf-16", utf16("", u16::to_le_bytes)),
        ("; charset=utf-16", utf16("", u16::to_be_bytes)),
        ("; charset=UTF-16BE", utf16("", u16::to_be_bytes)),
        ("", utf16("\u{FEFF}", u16::to_le_bytes)),
        ("", utf16("\u{FEFF}", u16::to_be_bytes)),
    ] {
        let kind = format!("application/json{charset}");
        let result = outcome("POST /api/text", &[("content-type", &kind)], &body);
        assert_eq!(result, "msg -- 21°C €", "{kind} {body:?}");
    }
    let koi8 = ("content-type", "application/json; charset=koi8-r");
    assert!(outcome("POST /api/text", &[koi8], latin1).starts_with("415 the charset"));
}

#[test]
fn a_form_may_have_a_byte_order_mark_or_latin1_escapes() {
    for body in ["\u{FEFF}text=21%C2%B0C&wrap=True", "text=21%B0C&wrap=1"] {
        assert_eq!(outcome("POST /", &[FORM], body), "msg --wrap -- 21°C");
    }
}

#[test]
fn a_commands_fields_in_the_query_are_applied_and_others_ignored() {
    for (request, header, body, line) in [
        (
            "POST /api/notify?for=60&_=1",
            JSON,
            r#"{"text": "x"}"#,
            "notify --for 60 -- x",
        ),
        (
            "POST /api/notify?for=60",
            JSON,
            r#"{"text": "x", "for": 2}"#,
            "notify --for 2 -- x",
        ),
        ("POST /api/notify?text=a+b", FORM, "", "notify -- a b"),
        (
            "POST /notify?for=60&token=t",
            FORM,
            "text=x",
            "notify --for 60 -- x",
        ),
        ("GET /api/pages?_=1", JSON, "", "pages"),
        (
            "GET HTTP://barelcd.local:80/api/trace?all=on",
            JSON,
            "",
            "trace all",
        ),
    ] {
        assert_eq!(outcome(request, &[header], body), line);
    }
}
