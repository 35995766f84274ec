//! The template language, against Rust's own formatting where it copies that.

use barelcd_protocol::template::{MAX_RENDERED, Source, check, render};

struct One<'a>(&'a str, &'a [i64]);

impl Source for One<'_> {
    fn text(&self, name: &str) -> Option<String> {
        (name == "a").then(|| self.0.into())
    }

    fn history(&self, _: &str) -> &[i64] {
        self.1
    }

    fn columns(&self) -> usize {
        10
    }
}

fn with(value: &str, template: &str) -> String {
    check(template, &|_| Ok(())).unwrap();
    render(template, &One(value, &[]))
}

macro_rules! assert_as_rust {
    ($value:expr, $($template:literal),*) => {$(
        assert_eq!(with(&$value.to_string(), $template), format!($template, a = $value), $template, a = $value);
    )*};
}

#[test]
fn numbers_and_text_are_formatted_as_by_rust() {
    for number in [
        0.0,
        0.5,
        1.5,
        2.5,
        -2.75,
        21.299999999999997,
        99.96,
        -1234.5678,
        1e15,
    ] {
        assert_as_rust!(
            number,
            "{a}",
            "{a:8}",
            "{a:>5.1}",
            "{a:<7.2}",
            "{a:^9.0}",
            "{a:+.1}",
            "{a:08.2}",
            "{a:*>7.0}"
        );
    }
    for text in ["up", "Grüße", "12:30"] {
        assert_as_rust!(
            text, "{a}", "{a:7}", "{a:>7}", "{a:.<7}", "{a:^8.3}", "{{{a}}}"
        );
    }
}

#[test]
fn missing_values_and_non_numbers_show_as_dashes() {
    assert_eq!(
        with("1", "{b}|{b:4.1}|{b:bar 4}|{b:graph 1}"),
        "--|  --|--  |-"
    );
    assert_eq!(with("unavailable", "{a:4.1f}|{a:bar 2}"), "  --|--");
    assert_eq!(with("-0.04", "{a:.1f}"), "0.0");
    assert_eq!(with("+4930", "{a}"), "+4930");
}

#[test]
fn bars_and_graphs_follow_their_range() {
    assert_eq!(
        with("50%", "{a:bar 2}|{a:bar 2 0..10}|{a:bar 2 60..70}"),
        "█ |██|  "
    );
    assert_eq!(with("5", "{a:bar 2 -10..40}|{a:bar 2 6..-4}"), "▋ |▏ ");
    let graph = |history: &[i64], template| {
        render(
            template,
            &One("", &Vec::from_iter(history.iter().map(|n| n * 1_000_000))),
        )
    };
    assert_eq!(graph(&[25, 100], "{a:graph 3}"), " ▂█");
    assert_eq!(graph(&[9000, 400, 800], "{a:graph 2}"), "▄█");
    assert_eq!(graph(&[20, 21, 22], "{a:graph 3 20..22}"), " ▄█");
}

#[test]
fn fill_works_in_each_row() {
    assert_eq!(
        with("1", r"a{fill}\xDF\n{fill}{a}{fill}b"),
        r"a        \xDF\n    1    b"
    );
    assert_eq!(with("0123456789", "{a}{fill}x"), "0123456789x");
}

#[test]
fn value_cannot_form_an_escape_or_a_field() {
    assert_eq!(with("n{a}\\x41\n", r"\{a}"), r"\\n{a}\\x41 ");
    assert_eq!(with("41", r"\x{a}"), r"\\x41");
    assert_eq!(with("n", r"{a:\>2}"), r"\\n");
}

#[test]
fn result_is_bounded() {
    assert_eq!(
        with(&"x".repeat(999), &"{a}".repeat(300)).len(),
        MAX_RENDERED
    );
}

#[test]
fn errors_name_the_place_and_the_cause() {
    for (template, place, cause) in [
        ("ab {a", 4, "has no }"),
        ("{a {b}", 1, "has no }"),
        ("é}", 2, "closes no field"),
        ("{}", 1, "starts with a name"),
        ("{a}{a:5x}", 4, "use a format"),
        ("{a:81}", 1, "at most 80"),
        ("{a:bar 0}", 1, "1 to 80 cells"),
        ("{a:graph 41}", 1, "1 to 40 cells"),
        ("{a:bar 8 5..5}", 1, "two different numbers"),
        ("{fill:3}", 1, "no format"),
    ] {
        let error = check(template, &|_| Ok(())).unwrap_err().to_string();
        assert!(
            error.starts_with(&format!("at character {place} ")) && error.contains(cause),
            "{error}"
        );
    }
}

#[test]
fn reading_with_a_unit_is_rounded_and_not_cut() {
    assert_eq!(with("21.46 °C", "{a}|{a:.1}|{a:f}"), "21.46 °C|21.5|21.46");
    assert_eq!(with("45%", "{a:>3.0}"), " 45");
    assert_eq!(with("50 W", "{a:bar 2}"), "█ ");
    assert_eq!(with("3 left", "{a:.16}"), "3 left");
    assert_eq!(with("3 disks failed", "{a:.7}"), "3 disks");
}
