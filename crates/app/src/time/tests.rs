//! Tests of zones and formats, against the C library's `zdump` and `date`.

extern crate std;

use std::prelude::rust_2024::*;
use std::process::Command;
use std::{eprintln, format, fs, panic, vec};

use barelcd_protocol::calendar::parse_timestamp;

use super::zone::iana_zones;
use super::*;

fn seconds(timestamp: &str) -> i64 {
    parse_timestamp(timestamp).unwrap().as_secs() as i64
}

fn formatted(zone: &str, unix: i64, format: &str) -> String {
    let local = Zone::parse(zone).unwrap().local(unix);
    TimeFormat::parse(format).unwrap().format(Some(local))
}

fn output(command: &mut Command) -> String {
    let output = command.env("LC_ALL", "C").output().unwrap();
    assert!(output.status.success(), "{output:?}");
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn rules_change_the_clocks_at_the_right_second() {
    for (zone, utc, before, after) in [
        (
            "europe/berlin",
            "2027-03-28T01:00:00Z",
            "01:59:59 CET",
            "03:00:00 CEST",
        ),
        (
            "Europe/Berlin",
            "2027-10-31T01:00:00Z",
            "02:59:59 CEST",
            "02:00:00 CET",
        ),
        (
            "Australia/Lord_Howe",
            "2027-10-02T15:30:00Z",
            "01:59:59 +1030",
            "02:30:00 +11",
        ),
        (
            "EST5EDT,M3.2.0,M11.1.0",
            "2040-03-11T07:00:00Z",
            "01:59:59 EST",
            "03:00:00 EDT",
        ),
        (
            "AAA0BBB,J60/0,300",
            "2028-03-01T00:00:00Z",
            "23:59:59 AAA",
            "01:00:00 BBB",
        ),
        (
            "AAA0BBB,59/0,300",
            "2028-02-29T00:00:00Z",
            "23:59:59 AAA",
            "01:00:00 BBB",
        ),
        (
            "EST5EDT,0/0,J365/25",
            "2028-01-01T05:00:00Z",
            "00:59:59 EDT",
            "01:00:00 EDT",
        ),
        (
            "<+0545>-5:45",
            "2027-01-01T00:00:00Z",
            "05:44:59 +0545",
            "05:45:00 +0545",
        ),
    ] {
        let times = [-1, 0].map(|step| formatted(zone, seconds(utc) + step, "%T %Z"));
        assert_eq!(times, [before, after], "{zone}");
    }
}

#[test]
fn invalid_zones_get_advice() {
    for (zone, advice) in [
        ("Berlin", "try Europe/Berlin"),
        ("Europe/Berln", "try Europe/Berlin"),
        ("America/Indiana/Chicago", "try America/Chicago"),
        ("UTC+2", "hours west"),
        ("CET-1CEST", "M3.5.0"),
        ("CET-1CEST,M13.5.0,M10.5.0", "M3.5.0"),
        ("CET-25", "POSIX rule"),
        ("<ÄÖÜ>1", "POSIX rule"),
        ("", "POSIX rule"),
    ] {
        let error = Zone::parse(zone).unwrap_err();
        assert!(error.as_str().contains(advice), "{zone}: {error}");
    }
}

#[test]
fn an_unknown_time_is_dashes_and_an_invalid_field_is_named() {
    let format = TimeFormat::parse("%a %d %b %T 9%%").unwrap();
    assert_eq!(format.format(None), "--- -- --- --:--:-- 9%");
    assert!(format.has_seconds() && !TimeFormat::default().has_seconds());
    for (format, field) in [
        ("%H %q", "%q "),
        ("%", "% "),
        ("%-é", "%-é "),
        ("%:H", "%:H "),
        (">8", "use a time format"),
    ] {
        assert!(
            TimeFormat::parse(format)
                .unwrap_err()
                .as_str()
                .starts_with(field)
        );
    }
}

#[test]
fn timestamps_are_parsed_with_their_offsets() {
    for timestamp in [
        "2027-03-28T00:59:58Z",
        "2027-03-28 01:59:58+01:00",
        "2027-03-27t19:29:58.9-0530",
    ] {
        assert_eq!(seconds(timestamp), 1_806_195_598, "{timestamp}");
    }
    assert_eq!(
        parse_timestamp("1970-01-01T00:00:01.25Z")
            .unwrap()
            .as_millis(),
        1250
    );
    for timestamp in [
        "2027-02-29T00:00:00Z",
        "2027-03-28T00:59:58",
        "2027-03-28T24:00:00Z",
        "1969-12-31T23:59:59Z",
        "2027-03-28T00:00+é",
        "12:00",
        "now",
    ] {
        assert!(parse_timestamp(timestamp).is_err(), "{timestamp}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn every_field_matches_gnu_date() {
    const RULE: &str = "NST3:30NDT,M3.2.0,M11.1.0";
    let fields = "aAbBhpPZz%deHkIlMSmyCYjuwUWsVGFDxRTXrc"
        .chars()
        .map(|letter| format!("%{letter}"));
    let fields: Vec<_> = fields
        .chain("%-d %_m %0e %^a %:z".split(' ').map(String::from))
        .collect();
    let new_years = (2026..2040).flat_map(|year| {
        let start = seconds(&format!("{year}-01-01T12:00:00Z"));
        (-4..4).map(move |day| start + day * 86_400)
    });
    let times: Vec<i64> = (0..200)
        .map(|step| 1_790_000_000 + step * 17_654_321)
        .chain(new_years)
        .collect();
    let list = std::env::temp_dir().join(format!("barelcd-dates-{}", std::process::id()));
    fs::write(
        &list,
        times
            .iter()
            .map(|time| format!("@{time}\n"))
            .collect::<String>(),
    )
    .unwrap();
    let expected = output(
        Command::new("date")
            .env("TZ", RULE)
            .arg("-f")
            .arg(&list)
            .arg(format!("+{}", fields.join("|"))),
    );
    fs::remove_file(list).unwrap();
    let zone = Zone::parse(RULE).unwrap();
    let formats: Vec<_> = fields
        .iter()
        .map(|field| TimeFormat::parse(field).unwrap())
        .collect();
    let line = |&time| {
        formats
            .iter()
            .map(|format| format.format(Some(zone.local(time))))
            .collect::<Vec<_>>()
            .join("|")
    };
    assert_eq!(
        times.iter().map(line).collect::<Vec<_>>(),
        expected.lines().collect::<Vec<_>>()
    );
}

/// `TZDIR` selects the database. In another release than the table's, a zone is skipped if its rule
/// differs, or if it has exceptions to its rule.
#[cfg(target_os = "linux")]
#[test]
#[ignore = "slow"]
fn slow_every_zone_matches_zdump_for_ten_years() {
    let folder = std::env::var("TZDIR").unwrap_or("/usr/share/zoneinfo".into());
    let database = fs::read_to_string(format!("{folder}/tzdata.zi")).unwrap_or_default();
    let release = database.split_whitespace().nth(2).unwrap_or("unknown");
    let is_same_release = include_str!("zones.txt").contains(&format!("database {release} "));
    let (mut names, mut skipped) = (vec![], vec![]);
    for (rule, prefix, city) in iana_zones() {
        let name = [prefix, city].concat();
        let file = fs::read(format!("{folder}/{name}")).unwrap_or_default();
        let is_same_rule = is_same_release || file.ends_with(format!("\n{rule}\n").as_bytes());
        if is_same_rule {
            &mut names
        } else {
            &mut skipped
        }
        .push(name);
    }
    assert!(names.len() > 500, "install tzdata; skipped {skipped:?}");

    // Each zone has its name, its offset at the start, and a line for each change.
    let dump = output(
        Command::new("zdump")
            .args(["-i", "-c", "2027,2037"])
            .args(&names),
    );
    let (start, end) = (seconds("2027-01-01T00:00Z"), seconds("2037-01-01T00:00Z"));
    let mut differing = vec![];
    for (name, listing) in names.iter().zip(dump.split("\nTZ=").skip(1)) {
        let mut periods = vec![];
        for line in listing.lines().skip(1) {
            let [date, time, offset, ..] = line.split('\t').collect::<Vec<_>>()[..] else {
                panic!("{line}");
            };
            let time = if time.len() == 2 {
                format!("{time}:00")
            } else {
                time.into()
            };
            let from = if date == "-" {
                start
            } else {
                seconds(&format!("{date}T{time}{offset}"))
            };
            periods.push((
                from,
                seconds("2000-01-01T00:00Z") - seconds(&format!("2000-01-01T00:00{offset}")),
            ));
        }
        let zone = Zone::parse(name).unwrap();
        let ends = periods.iter().skip(1).map(|period| period.0).chain([end]);
        let is_equal = periods.iter().zip(ends).all(|(&(from, offset), to)| {
            let mut times = (from..to).step_by(60 * 86_400).chain([to - 1]);
            times.all(|time| zone.local(time).offset.seconds == offset)
        });
        assert!(!periods.is_empty() && listing.starts_with(&format!("\"{name}\"")));
        differing.extend((!is_equal).then_some(name.as_str()));
    }
    eprintln!(
        "compared {} zones; differing: {differing:?}; skipped: {skipped:?}",
        names.len()
    );
    assert_eq!(differing, [""; 0]);
}
