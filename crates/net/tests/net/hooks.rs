//! Tests of `/hook`, `/api/commands` and `/api/values` on the board, checked at the pins.

use barelcd_test_kit::net::rig::{BEARER, NetworkRig, TOKEN};

const JSON: &str = "Content-Type: application/json";

#[test]
fn a_webhook_of_64_kib_is_shown_and_a_larger_one_is_refused() {
    let mut rig = NetworkRig::online(TOKEN, "");
    let body = |length: usize| {
        format!(
            r#"{{"pad": "{}", "msg": "The disk is almost full"}}"#,
            "x".repeat(length - 45)
        )
    };
    assert_eq!(body(100).len(), 100);
    assert_eq!(
        rig.fetch("POST /hook", &[BEARER, JSON], &body(65_537))
            .status,
        413
    );
    assert_eq!(
        rig.fetch("POST /hook", &[BEARER, JSON], &body(65_536))
            .status,
        200
    );
    assert_eq!(rig.rows(), ["The disk is", "almost full"]);
}

#[test]
fn a_batch_of_commands_or_values_is_applied_whole_or_not_at_all() {
    let mut rig = NetworkRig::online(TOKEN, "");
    assert_eq!(
        rig.fetch(
            "POST /api/commands",
            &[BEARER],
            "clear\nrow --live 1 {a} {b}"
        )
        .status,
        200
    );
    assert_eq!(
        rig.fetch("POST /api/values", &[BEARER, JSON], r#"{"a": 1, "b": "x"}"#)
            .status,
        200
    );
    assert_eq!(rig.rows(), ["", "1 x"]);

    let response = rig.fetch(
        "POST /api/commands",
        &[BEARER],
        "value a 2\nmsg new\n\nrow 2 x",
    );
    assert_eq!(response.status, 422);
    assert!(
        response.body.contains("line 4: ROW cannot be"),
        "{response:?}"
    );
    let too_many = Vec::from_iter((0..130).map(|number| format!("\"v{number}\": 1"))).join(",");
    let response = rig.fetch(
        "POST /api/values",
        &[BEARER, JSON],
        &format!("{{\"a\": 2, {too_many}}}"),
    );
    assert!(
        response.status == 422 && response.body.contains("v126"),
        "{response:?}"
    );
    assert_eq!(rig.rows(), ["", "1 x"]);
}
