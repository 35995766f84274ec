//! Tests of `lcdctl wiring`, which follow the wires that it draws.

use std::fs;
use std::path::Path;

use crate::embedded::{ROOT, lcdctl};

fn picture(settings: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let outcome = lcdctl(folder.path(), &["wiring", "a.svg", "--args", settings]);
    let file = fs::read_to_string(folder.path().join("a.svg"));
    assert_eq!(file.is_ok(), outcome.is_ok());
    outcome.map(|_| file.unwrap())
}

fn numbers(text: &str) -> Vec<i32> {
    let words = text.split(|character: char| !character.is_ascii_digit());
    words.filter_map(|word| word.parse().ok()).collect()
}

/// For each wire that runs from the header to the panel: the number on its pin, and its pad's words.
fn connections(svg: &str) -> Vec<String> {
    let texts = svg.lines().filter_map(|line| {
        let (tag, words) = line.strip_suffix("</text>")?.split_once('>')?;
        Some((numbers(tag), words))
    });
    let words_at = |from: i32, to: i32, y: i32| -> String {
        let is_there = |at: &[i32]| (from..=to).contains(&at[0]) && (at[1] - y).abs() < 8;
        let found = texts.clone().filter(|(at, _)| is_there(at));
        found.map(|(_, words)| words).collect::<Vec<_>>().join(" ")
    };
    let paths = svg.lines().filter_map(|line| line.rsplit_once(" d=\""));
    let jumpers = paths.filter(|(_, path)| path.contains('C') && !path.contains('V'));
    let follow = |(_, path): (&str, &str)| {
        let [x, y, .., end_y, end_x] = numbers(path)[..] else {
            panic!("{path}");
        };
        let pad = words_at(end_x, end_x + 40, end_y);
        format!("{} to {pad}", words_at(x, x, y))
    };
    jumpers.map(follow).collect()
}

#[test]
fn each_wire_runs_from_its_header_pin_to_its_pad() {
    let wires = |settings| connections(&picture(settings).unwrap()).join(", ");
    assert_eq!(
        wires(""),
        "31 to 4 RS, 29 to 6 E, 22 to 11 DB4, 18 to 12 DB5, 16 to 13 DB6, 15 to 14 DB7"
    );
    assert_eq!(
        wires("lcd.wiring=rplcd"),
        "15 to 4 RS, 18 to 5 R/W, 16 to 6 E, 21 to 11 DB4, 22 to 12 DB5, 23 to 13 DB6, 24 to 14 DB7"
    );
    assert_eq!(wires("lcd.wiring=st7032"), "3 to SDA, 5 to SCL");
    assert_eq!(wires("lcd.wiring=i2c"), "3 to LV, 5 to LV");
}

#[test]
fn a_wrong_setting_draws_nothing() {
    for (settings, cause) in [("lcd.rs=36", "GPIO16"), ("lcd.szie=20x4", "lcd.size")] {
        assert!(picture(settings).unwrap_err().contains(cause));
    }
}

#[test]
fn the_manuals_pictures_are_current() {
    let read = |path: &str| fs::read_to_string(Path::new(ROOT).join(path)).unwrap();
    let (script, manual) = (read("scripts/pictures.sh"), read("docs/wiring.md"));
    let lines = script.lines();
    let pictures = lines.filter_map(|line| line.strip_prefix("wiring ")?.split_once(' '));
    let files = fs::read_dir(Path::new(ROOT).join("docs/images/wiring")).unwrap();
    assert_eq!(pictures.clone().count(), files.count());
    for (name, settings) in pictures {
        let path = format!("images/wiring/{name}.svg");
        assert!(manual.contains(&path), "docs/wiring.md does not use {path}");
        let is_current = picture(settings.trim_matches('"')) == Ok(read(&format!("docs/{path}")));
        assert!(is_current, "{path} is stale; run scripts/pictures.sh");
    }
}
