//! Tests of the streaming JSON reader, against serde_json.

use barelcd_protocol::json_path::{self, MAX_TEXT_BYTES};
use serde_json::Value;

fn scalars(json: &str) -> Option<Vec<(String, String)>> {
    let mut found = Vec::new();
    json_path::for_each(json, &mut |path, scalar| {
        found.push((path.into(), scalar.text()))
    })
    .ok()?;
    found.sort();
    Some(found)
}

fn flatten(path: String, value: &Value, found: &mut Vec<(String, String)>) {
    let mut child = |key: String, value| flatten(format!("{path}.{key}"), value, found);
    match value {
        Value::Object(members) => members
            .iter()
            .for_each(|(key, value)| child(key.clone(), value)),
        Value::Array(items) => {
            (items.iter().enumerate()).for_each(|(index, item)| child(index.to_string(), item))
        }
        Value::Null => {}
        _ => {
            let text = value.as_str().map_or(value.to_string(), String::from);
            found.push((path.get(1..).unwrap_or("").into(), text));
        }
    }
}

#[test]
fn every_truncation_and_deletion_of_a_document_reads_as_in_serde_json() {
    let json =
        r#" {"a": [1, -2.5, {"b\n": "x\"]\u00e9\\"}, [], null], "c" : {"d": true, "e": {}}} "#;
    let truncations = (0..=json.len()).map(|end| json[..end].to_owned());
    let deletions = (0..json.len()).map(|at| [&json[..at], &json[at + 1..]].concat());
    let mut valid = 0;
    for text in truncations.chain(deletions) {
        match serde_json::from_str(&text) {
            Ok(value) => {
                let mut expected = Vec::new();
                flatten(String::new(), &value, &mut expected);
                expected.sort();
                assert_eq!(scalars(&text), Some(expected), "{text}");
                valid += 1;
            }
            // A string with an invalid escape is taken as it is written.
            Err(error) if error.to_string().contains("escape") => {}
            Err(_) => assert_eq!(scalars(&text), None, "{text}"),
        }
    }
    assert!(valid > 15, "{valid}");
}

#[test]
fn deep_wide_and_long_values_are_skipped_or_truncated() {
    let deep = "[".repeat(30_000) + r#""]""# + &"]".repeat(30_000);
    let (wide, long) = ("0,".repeat(30_000), "é".repeat(9000));
    let json = format!(
        r#"{{"deep": {deep}, "{long}": 1, "wide": [{wide}7], "long": "{long}", "t": NaN}}"#
    );
    let found = json_path::select(&json, &["wide.30000", "long", "deep", "t"]).unwrap();
    assert_eq!(
        found,
        [
            Some("7".into()),
            Some(long[..MAX_TEXT_BYTES].into()),
            None,
            None
        ]
    );
    assert_eq!(scalars(&"[".repeat(60_000)), None);
}
