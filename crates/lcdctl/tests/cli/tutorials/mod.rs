//! Follows each page of docs/tutorials as a reader would, against the image in QEMU.
//!
//! | code block | the test |
//! | --- | --- |
//! | `sh` | runs it |
//! | `console` | runs each `$` line, and looks for the other lines, in which `...` is any text |
//! | `text` | waits for that screen at the pins; `14:05` is any time, or dashes |
//! | `crontab` | runs the job once |
//! | `rust` | edits a copy of lab.rs |
//! | `yaml` | publishes the automation's message, as Home Assistant would |
//!
//! A comment `<!-- test: WORD -->` before a block says `skip`, `boot` (the card, after a power
//! cut), `fails` (with a timing violation) or `animates`.

mod desk;

use std::collections::HashSet;
use std::time::Duration;
use std::{fs, thread};

use barelcd_tests::{Mosquitto, repository};
use desk::{BROKER, Desk};

const TUTORIALS: [&str; 4] = [
    "home-assistant.md",
    "lab.md",
    "quick-start.md",
    "server-rack.md",
];
const ANY_TIME: &str = "14:05";

#[test]
fn every_tutorial_has_a_test() {
    let files = fs::read_dir(repository().join("docs/tutorials")).unwrap();
    let mut names = Vec::from_iter(files.map(|file| file.unwrap().file_name()));
    names.sort();
    assert_eq!(names, TUTORIALS);
}

#[test]
fn quick_start_can_be_followed() {
    follow("quick-start.md", None);
}

#[test]
#[ignore = "slow: builds the program after each edit"]
fn slow_lab_can_be_followed() {
    follow("lab.md", None);
}

#[test]
#[ignore = "slow: waits in real time for the pages after a power cut"]
fn slow_server_rack_guide_can_be_followed() {
    follow("server-rack.md", None);
}

#[test]
#[ignore = "slow: waits in real time for the page after a power cut"]
fn slow_home_assistant_guide_can_be_followed() {
    if let Some(broker) = Mosquitto::start() {
        follow("home-assistant.md", Some(&broker));
    }
}

fn follow(name: &str, broker: Option<&Mosquitto>) {
    let page = fs::read_to_string(repository().join("docs/tutorials").join(name)).unwrap();
    let page = page
        .replace(
            "lcd.mqtt=homeassistant.local",
            &format!("lcd.mqtt={BROKER}"),
        )
        .replace("lcd.user=lcd", &format!("lcd.user={}", Mosquitto::USER))
        .replace("$(openssl rand -hex 12)", Mosquitto::PASSWORD);
    let mut desk = Desk::new(broker);
    let mut lab = fs::read_to_string(repository().join("src/bin/lab.rs")).unwrap();
    let (mut screens, mut has_board) = (0, false);
    let parts: Vec<&str> = page.split("```").collect();
    for pair in parts.chunks_exact(2) {
        let marker = pair[0]
            .strip_suffix(" -->\n")
            .and_then(|text| text.rsplit_once("<!-- test: "));
        let marker = marker.map_or("", |(_, word)| word);
        let (language, code) = pair[1].split_once('\n').unwrap();
        if marker == "boot" {
            assert!(desk.power_off());
            desk.boot(page.contains("lcd.net="));
            has_board = true;
        }
        if language != "text" {
            desk.transcript.lock().unwrap().clear();
        }
        fs::write(desk.path("tutorial-lab.rs"), &lab).unwrap();
        match language {
            _ if marker == "skip" => {}
            "sh" => {
                let (succeeded, output) = desk.run(code);
                assert_eq!(succeeded, marker != "fails", "{code}\n{output}");
                check_marked_output(marker, &output);
                if !has_board {
                    desk.transcript
                        .lock()
                        .unwrap()
                        .extend(output.lines().map(String::from));
                }
            }
            "console" => run_session(&desk, code),
            "crontab" => assert_eq!(
                desk.run(code.trim_start_matches("* ")),
                (true, String::new())
            ),
            "rust" => edit(&mut lab, code),
            "yaml" => publish(broker.unwrap(), code),
            "text" => {
                let rows: Vec<&str> = code.lines().collect();
                let is_screen =
                    |lines: &[String]| lines.iter().zip(&rows).all(|(line, row)| is_row(line, row));
                desk.wait_for(code, |lines| {
                    lines.windows(rows.len()).any(is_screen).then_some(())
                });
                screens += 1;
            }
            _ => panic!("{name} has a block of {language}, which no test runs"),
        }
    }
    assert!(screens >= 2 && desk.power_off());
}

fn check_marked_output(marker: &str, output: &str) {
    match marker {
        "fails" => assert!(
            output.contains("timing violations") && output.contains("busy"),
            "{output}"
        ),
        // A custom glyph is drawn beside the box, so two frames make two different lines.
        "animates" => {
            let lines = output
                .lines()
                .filter(|line| line.starts_with("│Grace Hopper"));
            assert!(
                lines.clone().count() >= 20 && HashSet::<&str>::from_iter(lines).len() >= 2,
                "{output}"
            );
        }
        _ => {}
    }
}

/// Repeats the commands for a while until the output matches, as a reader would.
fn run_session(desk: &Desk, session: &str) {
    let script: Vec<&str> = session
        .lines()
        .filter_map(|line| line.strip_prefix("$ "))
        .collect();
    for tries_left in (0..20).rev() {
        let (succeeded, output) = desk.run(&script.join("\n"));
        let mut expected = session.lines().filter(|line| !line.starts_with("$ "));
        if succeeded && expected.all(|line| output.contains(line.trim_matches('.'))) {
            return;
        }
        assert!(tries_left > 0, "{session}\n{output}");
        thread::sleep(Duration::from_millis(500));
    }
}

fn is_row(line: &str, expected: &str) -> bool {
    match expected.split_once(ANY_TIME) {
        None => line.starts_with(expected),
        Some((before, after)) => {
            let time = line
                .strip_prefix(before)
                .and_then(|rest| rest.split_at_checked(ANY_TIME.len()));
            time.is_some_and(|(time, rest)| time.find(':') == Some(2) && rest.starts_with(after))
        }
    }
}

/// Replaces the constant or the function of the same name, or appends a new one. An indented
/// statement goes at the end of `main`.
fn edit(source: &mut String, code: &str) {
    let end_of_item = |start: usize| {
        let first_line = start + source[start..].find('\n').unwrap() + 1;
        match source[..first_line].ends_with("{\n") {
            true => start + source[start..].find("\n}\n").unwrap() + 3,
            false => first_line,
        }
    };
    let name = format!("\n{}", code.split_inclusive(['(', ':']).next().unwrap());
    let range = match source.find(&name) {
        _ if code.starts_with(' ') => {
            let brace = end_of_item(source.find("pub fn main").unwrap()) - 2;
            brace..brace
        }
        Some(start) => start + 1..end_of_item(start + 1),
        None => source.len()..source.len(),
    };
    source.replace_range(range, code);
}

/// A template stands for a sensor's reading.
fn publish(broker: &Mosquitto, automation: &str) {
    let field = |name| {
        automation
            .lines()
            .find_map(|line| line.trim().strip_prefix(name))
    };
    let (topic, payload) = (field("topic: ").unwrap(), field("payload: ").unwrap());
    let payload = if payload.contains("{{") {
        "21.46"
    } else {
        payload
    };
    let mut client = broker.subscribe(topic);
    match field("retain: ") {
        Some("true") => client.retain(topic, payload),
        _ => client.publish(topic, payload),
    }
    client.expect(topic, payload);
}
