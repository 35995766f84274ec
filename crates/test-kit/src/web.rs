//! Invariants for arbitrary webhooks. The seeded test and the fuzz target both check them.

use barelcd_protocol::Command;
use barelcd_protocol::limits::{MAX_HOOK_BODY, MAX_LINE};
use barelcd_web::{Action, RequestHead, route};

use crate::heap::HeapMeter;

const CONTENT_TYPES: [&str; 4] = [
    "application/json",
    "application/x-www-form-urlencoded",
    "multipart/form-data; boundary=b",
    "text/plain; charset=utf-16",
];
/// A body's decoded copy, and the decoded copies of one form field.
const MAX_HEAP_BYTES: usize = 12 * MAX_HOOK_BODY;

/// Sends `/hook` a request. The first byte picks its content type, and a NUL separates its query
/// from its body. Returns whether it became a command.
pub fn check_hook(bytes: &[u8]) -> bool {
    let [choice, bytes @ ..] = bytes else {
        return false;
    };
    let mut parts = bytes[..bytes.len().min(MAX_HOOK_BODY)].splitn(2, |&byte| byte == 0);
    let query = String::from_utf8_lossy(parts.next().unwrap_or_default());
    let content_type = CONTENT_TYPES[usize::from(*choice) % CONTENT_TYPES.len()];
    let head = RequestHead {
        method: "POST",
        target: &format!("/hook?{query}"),
        headers: &[("content-type", content_type.as_bytes())],
    };
    let mut heap = HeapMeter::default();
    let result = heap.run(|| route(&head, parts.next().unwrap_or_default()));
    assert!(
        heap.peak_bytes() <= MAX_HEAP_BYTES as i64,
        "{}",
        heap.peak_bytes()
    );
    let request = match result {
        Ok(Action::Draw(request, _)) => request,
        Ok(other) => panic!("{other:?}"),
        Err(error) => {
            assert!((400..500).contains(&error.status) && error.cause.len() < 64 * 1024);
            assert!(!error.cause.contains(char::is_control));
            return false;
        }
    };
    assert!(request.line().len() <= MAX_LINE && !request.line().contains(char::is_control));
    match request.parsed() {
        Some(Command::Notify {
            live: false, flash, ..
        }) => assert!(!flash || !query.is_empty()),
        Some(Command::Page { live: false, .. } | Command::Value { .. }) => {
            assert!(!query.is_empty())
        }
        other => panic!("{other:?}"),
    }
    true
}
