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

/// Returns the paths of the wires that start at the header.
fn jumpers(svg: &str) -> Vec<&str> {
    let wires = svg.lines().filter(|line| line.contains("class=\"wire\""));
    let paths = wires.filter_map(|line| Some(line.rsplit_once(" d=\"")?.1));
    paths.filter(|path| path.contains('V')).collect()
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
    let jumpers = jumpers(svg)
        .into_iter()
        .filter(|path| path.matches('V').count() == 1);
    let follow = |path: &str| {
        let [x, y, .., end_y, end_x] = numbers(path)[..] else {
            panic!("{path}");
        };
        let pad = words_at(end_x, end_x + 40, end_y);
        format!("{} to {pad}", words_at(x, x, y))
    };
    jumpers.rev().map(follow).collect()
}

#[test]
fn each_wire_runs_from_its_header_pin_to_its_pad() {
    let wires = |settings| connections(&picture(settings).unwrap()).join(", ");
    assert_eq!(
        wires(""),
        "15 to 14 DB7, 16 to 13 DB6, 18 to 12 DB5, 22 to 11 DB4, 29 to 6 E, 31 to 4 RS"
    );
    assert_eq!(
        wires("lcd.wiring=rplcd"),
        "15 to 4 RS, 18 to 5 R/W, 16 to 6 E, 21 to 11 DB4, 22 to 12 DB5, 23 to 13 DB6, 24 to 14 DB7"
    );
    assert_eq!(wires("lcd.wiring=st7032"), "3 to SDA, 5 to SCL");
    assert_eq!(
        wires("lcd.wiring=st7032 lcd.sda=23 lcd.scl=24"),
        "16 to SDA, 18 to SCL"
    );
    assert_eq!(wires("lcd.wiring=i2c"), "3 to LV, 5 to LV");
}

#[test]
fn the_picture_names_the_parts_that_a_wiring_needs() {
    for (settings, present, absent) in [
        ("lcd.wiring=i2c lcd.backlight=GPIO18", ">LED<", ">K<"),
        ("lcd.wiring=i2c lcd.backlight=GPIO18,low", ">PNP<", ">NPN<"),
        ("lcd.wiring=st7032", "too weak", ">10 kΩ<"),
        (
            "lcd.wiring=st7032 lcd.sda=23 lcd.scl=24",
            ">10 kΩ<",
            "too weak",
        ),
    ] {
        let svg = picture(settings).unwrap();
        assert!(svg.contains(present) && !svg.contains(absent), "{settings}");
    }
}

#[test]
fn no_two_wires_share_a_lane_or_run_over_each_other() {
    let presets = "breadboard mypishop rplcd raspi-spy adafruit linux i2c pixi".split(' ');
    let crowded =
        "lcd.data=12,16,20,21,25,24,23,22 lcd.backlight=17,27,18 lcd.buttons=4,13".to_owned();
    for settings in presets
        .map(|name| format!("lcd.wiring={name}"))
        .chain([crowded])
    {
        let svg = picture(&settings).unwrap();
        let corners = |path: &str| {
            let (start, rest) = path.split_once('H').unwrap();
            (
                numbers(rest)[0],
                *numbers(start).last().unwrap(),
                numbers(rest)[1],
            )
        };
        let mut wires: Vec<_> = jumpers(&svg).into_iter().map(corners).collect();
        wires.sort();
        for (index, &(lane, _, to_y)) in wires.iter().enumerate() {
            for &(later_lane, from_y, _) in &wires[index + 1..] {
                assert!(
                    later_lane - lane >= 7 && (to_y - from_y).abs() >= 7,
                    "{settings}: {wires:?}"
                );
            }
        }
    }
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
