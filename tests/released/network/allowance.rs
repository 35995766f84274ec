//! How an answer on the network may differ from the released one.

use serde_json::Value;

use crate::console::allowance::advises_more;

/// The released lines must all come, in order. JSON objects may gain members, and errors advice.
/// Members that hold a measurement or the version are left out of the transcripts.
pub fn allows(released: &[&str], today: &[String]) -> bool {
    let mut today = today.iter();
    (released.iter()).all(|old| today.any(|new| line_matches(old, new)))
}

fn line_matches(old: &str, new: &str) -> bool {
    let split = |line: &str| {
        let (start, json) = line.split_at(line.find('{')?);
        Some((start.to_owned(), serde_json::from_str(json).ok()?))
    };
    match (split(old), split(new)) {
        (Some((start, old)), Some((same_start, new))) => {
            start == same_start && includes(&old, &new)
        }
        _ => old == new || old.contains("; ") && advises_more(old, new),
    }
}

fn includes(old: &Value, new: &Value) -> bool {
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            old.iter()
                .all(|(name, old)| match (&**name, old, new.get(name)) {
                    ("error", Value::String(old), Some(Value::String(new))) => {
                        advises_more(old, new)
                    }
                    (_, _, new) => new.is_some_and(|new| includes(old, new)),
                })
        }
        (Value::Array(old), Value::Array(new)) => {
            old.len() == new.len() && old.iter().zip(new).all(|(old, new)| includes(old, new))
        }
        _ => old == new,
    }
}

#[test]
fn only_gains_are_allowed() {
    let released = ["200", r#"{"a":[1,{"b":2}]}"#];
    let allowed = |status: &str, body: &str| allows(&released, &[status.into(), body.into()]);
    assert!(allowed("200", r#"{"c":0,"a":[1,{"b":2,"d":3}]}"#));
    assert!(!allowed("201", r#"{"a":[1,{"b":2}]}"#));
    assert!(!allowed("200", r#"{"a":[1,{"b":3}]}"#));
    assert!(!allowed("200", r#"{"a":[1,{"b":2},3]}"#));
    assert!(!allowed("200", "{}"));
}
