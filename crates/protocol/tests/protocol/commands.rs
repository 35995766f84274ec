//! Tests of the console's parser, completion and help.

use std::time::Duration;

use barelcd::{Align, Geometry, Level};
use barelcd_protocol::{COMMANDS, Command, Spec, completions, help};

fn parse(line: &str) -> Result<Command, String> {
    let parse = || {
        let (spec, arguments) = Spec::of_line(line)?.unwrap();
        spec.parse(arguments, Some(Geometry::default()))
    };
    parse().map_err(|cause| cause.to_string())
}

#[test]
fn names_and_fields_are_unique_and_the_usage_fits_the_help() {
    for spec in COMMANDS {
        assert!(std::ptr::eq(Spec::named(spec.name()).unwrap(), spec));
        let before_last = spec.params.split_last().map_or(&[][..], |(_, rest)| rest);
        assert!(!before_last.iter().any(|param| param.form.is_text()));
        assert!(spec.usage.len() < 32, "{}", spec.usage);
        let fields: std::collections::BTreeSet<_> = spec.params.iter().map(|p| p.field).collect();
        assert_eq!(fields.len(), spec.params.len(), "{}", spec.usage);
    }
}

#[test]
fn options_come_in_any_order_and_spelling() {
    let line = "page cpu --EXPIRE 90 --centre --for 2.5 -- --wrap";
    let Ok(Command::Page {
        name,
        align,
        wrap,
        display_time,
        lifetime,
        text,
        ..
    }) = parse(line)
    else {
        panic!();
    };
    assert_eq!((&*name, align, wrap), ("cpu", Align::Center, false));
    assert_eq!(display_time, Duration::from_millis(2500));
    assert_eq!((lifetime, text.len()), (Some(Duration::from_secs(90)), 6));
}

#[test]
fn levels_take_decimals_and_are_clamped() {
    for (word, level, is_over, is_under) in [
        ("70.5", Level::new(70_500_000, 100_000_000), false, false),
        ("0.25/0.5", Level::new(250_000, 500_000), false, false),
        ("104%", Level::new(100_000_000, 100_000_000), true, false),
        ("-3", Level::new(0, 100_000_000), false, true),
        (
            "3000000001/4000000000",
            Level::new(3_000_000_001, 4_000_000_000),
            false,
            false,
        ),
    ] {
        let Ok(Command::Battery { level: share, .. }) = parse(&format!("battery 0 0 {word}"))
        else {
            panic!("{word}");
        };
        assert_eq!(
            (share.level, share.is_over, share.is_under),
            (level, is_over, is_under)
        );
    }
}

#[test]
fn an_error_lists_the_valid_values() {
    for (line, cause) in [
        (
            "prnit 0 0 x",
            "no command \"prnit\"; try help, or did you mean print?",
        ),
        (
            "help notfy",
            "COMMAND cannot be \"notfy\"; try help, or did you mean notify?",
        ),
        (
            "notify --for",
            "SECONDS is missing; use notify [OPTIONS] TEXT",
        ),
        (
            "notify --for 0 x",
            "SECONDS cannot be \"0\"; use 0.1 to 31622400 seconds",
        ),
        (
            "notify --fro 3 x",
            "no option \"--fro\"; try --for, or put -- before a text that starts so",
        ),
        (
            "row --speed 99 0 x",
            "CELLS cannot be \"99\"; use 0.1 to 20 cells a second",
        ),
        (
            "page all x",
            "NAME cannot be \"all\"; that word means every page",
        ),
    ] {
        assert_eq!(parse(line).unwrap_err(), cause);
    }
    assert!(
        parse("page --for 3 cpu x")
            .unwrap_err()
            .starts_with("NAME cannot be")
    );
    assert!(parse("notify ----- x").is_ok());
}

#[test]
fn completion_knows_commands_options_and_words_but_not_text() {
    for (line, start, words) in [
        ("ba", "ba", "batch backlight bar battery"),
        ("Backlight r", "r", "red"),
        ("demo bars,c", "c", "charset clock"),
        ("help no", "no", "notify"),
        ("screen ", "", "hex"),
        ("row --right --s", "--s", "--scroll --speed"),
        ("page cpu --for 3 --e", "--e", "--expire"),
        ("notify --for ", "", ""),
        ("row 0 --s", "--s", ""),
        ("msg -- --c", "--c", ""),
        ("msg hello --c", "--c", ""),
        ("nonsense o", "o", ""),
    ] {
        let found = completions(line);
        assert_eq!((found.0, &*found.1.join(" ")), (start, words), "{line}");
    }
}

#[test]
fn help_for_one_command_lists_its_words_and_options() {
    let text = |name| help(Spec::named(name)).join("\n");
    assert!(text("demo").contains("charset battery bars clock unicode time"));
    assert!(text("page").contains("--expire SECONDS"));
}

#[test]
fn glyph_rows_may_be_binary() {
    let line = "glyph 0 0b00100 B01110, 00011 \"10001\", 00011111 0b1_0000 0b 10";
    let Ok(Command::Glyph { glyph, .. }) = parse(line) else {
        panic!("{:?}", parse(line));
    };
    assert_eq!(glyph.unwrap().rows(), [4, 14, 3, 17, 31, 16, 0x0B, 0x10]);
    for row in ["0b100000", "0b2", "011", "0b+1"] {
        assert!(
            parse(&format!("glyph 0 0 0 0 0 0 0 0 {row}")).is_err(),
            "{row}"
        );
    }
}

#[test]
fn line_separators_and_bidirectional_controls_are_escaped_in_errors() {
    let error = parse("page a\u{202E}b\u{2028} x").unwrap_err();
    assert!(
        error.starts_with(r#"NAME cannot be "a\u{202e}b\u{2028}""#),
        "{error}"
    );
    assert!(parse("page a\u{202E}b x").is_err());
}
