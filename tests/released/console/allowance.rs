//! How a reply may differ from the released one. Anything else must match byte for byte.

const WRONG: &str = "wrong setting: ";
const SPLASH: &str = concat!("| barelcd ", env!("CARGO_PKG_VERSION"));

/// `help` and `status` may gain lines, and errors may gain advice. Measured times and the version
/// may be other numbers.
pub fn allows(input: &str, released: &[&str], today: &[&str]) -> bool {
    let command = input.split([' ', '\\']).next().unwrap_or_default();
    let command = &*command.to_lowercase();
    let same = |old: &str, new: &str| {
        let has_figures = matches!(command, "timetest" | "trace")
            || old.starts_with("uptime: ")
            || old.starts_with("version: ");
        old == new
            || old.replace("| barelcd 0.1.0", SPLASH) == new
            || has_figures && without_figures(old) == without_figures(new)
            || (old.starts_with("error: ") || old.starts_with(WRONG)) && advises_more(old, new)
    };
    match (command, released, today) {
        (
            "help" | "status",
            [echo, old @ .., "ok", prompt],
            [same_echo, new @ .., "ok", same_prompt],
        ) => {
            let complaints =
                |lines: &[&str]| lines.iter().filter(|line| line.starts_with(WRONG)).count();
            let has_same_complaints = complaints(old) == complaints(new);
            let mut new = new.iter();
            (echo, prompt) == (same_echo, same_prompt)
                && has_same_complaints
                && old.iter().all(|old| new.any(|new| same(old, new)))
        }
        _ => {
            released.len() == today.len()
                && released.iter().zip(today).all(|(old, new)| same(old, new))
        }
    }
}

/// Blanks the numbers that have a decimal point, and the spaces that align them.
fn without_figures(line: &str) -> String {
    let mut kept = String::new();
    for word in line.split_inclusive(' ') {
        let digits = word.trim_end();
        if digits.contains('.') && digits.chars().all(|c| c == '.' || c.is_ascii_digit()) {
            kept = kept.trim_end().to_owned() + " # ";
        } else {
            kept += word;
        }
    }
    kept
}

/// More text at the end of the line, or more choices in the list after `use`.
pub fn advises_more(old: &str, new: &str) -> bool {
    let goes_on = |rest: &str| !rest.starts_with(char::is_alphanumeric);
    if new.strip_prefix(old).is_some_and(goes_on) {
        return true;
    }
    let (Some((cause, old)), Some((same_cause, new))) =
        (old.split_once(" use "), new.split_once(" use "))
    else {
        return false;
    };
    let mut offered = choices(new);
    cause == same_cause && choices(old).all(|old| offered.any(|new| old == new))
}

fn choices(list: &str) -> impl Iterator<Item = &str> {
    let parts = list
        .split([',', '/', ';'])
        .flat_map(|part| part.split(" or "));
    parts.map(str::trim)
}

#[test]
fn only_gains_are_allowed() {
    let error = |new| allows("x", &["error: no; use a, b or c"], &[new]);
    assert!(error("error: no; use a, b or c; try help"));
    assert!(error("error: no; use a, b, d, c or e"));
    assert!(!error("error: no; use a or c"));
    assert!(!error("error: no; use a, b or cd"));
    assert!(!error("error: never; use a, b or c"));
    assert!(!error("ok"));

    let reply = ["echo", "a: 1", "uptime: 0.7 s", "ok", ">"];
    let longer = ["echo", "a: 1", "b: 2", "uptime: 10.9 s", "ok", ">"];
    assert!(allows(r"status\r", &reply, &longer));
    assert!(!allows(r"status\r", &longer, &reply));
    assert!(!allows(r"screen\r", &reply, &longer));
    assert!(!allows(
        r"status\r",
        &reply,
        &["echo", "a: 12", "uptime: 0.7 s", "ok", ">"]
    ));
    assert!(!allows(r"trace\r", &["  1.5 ms 0x41"], &["  1.5 ms 0x42"]));
}
