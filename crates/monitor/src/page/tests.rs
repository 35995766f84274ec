use alloc::string::String;

use barelcd::Screen;

use super::*;

/// Each text of the page, with its place, from the top left.
fn texts(line: &str, bus_fault: Option<&str>) -> Vec<(Rect, String)> {
    let reports = [("network", "up"), ("network address", "192.168.1.20")];
    texts_with_reports(line, bus_fault, &reports)
}

fn texts_with_reports(
    line: &str,
    bus_fault: Option<&str>,
    reports: &[(&'static str, &str)],
) -> Vec<(Rect, String)> {
    let reports = Vec::from_iter(reports.iter().map(|&(name, value)| (name, value.into())));
    let (settings, problems) = Settings::parse(line.as_bytes());
    let inputs = Inputs {
        glass: &Screen::for_module(settings.module()),
        settings: &settings,
        problems: &problems,
        bus_fault,
        reports: &reports,
    };
    let page = Page::of(inputs, "Raspberry Pi 4B", "1234567");
    let shapes = page.fixed.into_iter().chain(page.parts.concat());
    let text = |shape| match shape {
        Shape::Text { x, y, text, .. } if !text.is_empty() => {
            Some((Rect::new(x, y, 10 * text.chars().count(), 20), text))
        }
        _ => None,
    };
    let mut texts: Vec<_> = shapes.filter_map(text).collect();
    texts.sort_by_key(|(at, _)| (at.x >= RIGHT.x, at.y, at.x));
    texts
}

#[track_caller]
fn assert_says(line: &str, bus_fault: Option<&str>, wanted: &[&str]) {
    let texts = texts(line, bus_fault).into_iter().map(|(_, text)| text);
    let page = texts.collect::<Vec<_>>().join(" ");
    for words in wanted {
        assert!(page.contains(words), "no `{words}` in: {page}");
    }
}

#[test]
fn the_page_names_the_board_the_settings_the_address_and_the_wires() {
    let wanted = [
        "Raspberry Pi 4B",
        "(1234567)",
        "no setting is wrong",
        "network address: 192.168.1.20",
        "size= 16x2",
        "4 RS GPIO6 31",
        "5 R/W ground 6",
        "14 DB7 GPIO22 15",
    ];
    assert_says("", None, &wanted);
    assert_says(
        "lcd.wiring=i2c",
        None,
        &[
            "SDA GPIO2 shifted 3 SCL GPIO3 shifted 5",
            "shift LV 3.3 V 1",
            "shift HV 5 V 2",
        ],
    );
}

#[test]
fn a_problem_comes_with_its_advice() {
    assert_says("lcd.rom=a01", None, &["lcd.rom=a01: use a00"]);
    assert_says("lcd.rs=36", None, &["pin 36 is GPIO16", "no pin is driven"]);
    assert_says("lcd.wiring=i2c", Some("check SDA"), &["check SDA"]);
}

#[test]
fn problems_that_have_no_room_are_counted() {
    let line = String::from("lcd.size=20x4") + &" lcd.heal=x".repeat(16);
    let texts = texts(&line, None);
    let is_problem = |text: &str| text.starts_with("lcd.heal=x");
    let shown = texts.iter().filter(|(_, text)| is_problem(text)).count();
    assert!(shown > 0);
    assert_says(&line, None, &[&format!("and {} more", 16 - shown + 2)]);
}

#[test]
fn no_text_overlaps_another_or_leaves_its_column() {
    let crowded = format!(
        "lcd.size=40x4 lcd.data=12,16,20,21,25,24,23,22 lcd.backlight=17,27,18,low \
         lcd.buttons=4,7,8,9 lcd.demo=all lcd.protocol=matrix-orbital lcd.text={0} lcd.{0}=1",
        "ü".repeat(300)
    );
    let tall = crowded.replace("40x4", "20x4");
    for line in ["", "lcd.wiring=pixi", "lcd.rs=14", &crowded, &tall] {
        let texts = texts(line, Some(&"fault ".repeat(90)));
        for (place, (at, text)) in texts.iter().enumerate() {
            let column = if at.x >= RIGHT.x { RIGHT } else { LEFT };
            assert!(
                at.right() <= column.right() && at.bottom() <= BOTTOM,
                "{text}"
            );
            for (other, other_text) in &texts[..place] {
                let is_apart = at.x >= other.right() || other.x >= at.right();
                let is_apart = is_apart || at.y >= other.bottom() || other.y >= at.bottom();
                assert!(is_apart, "`{text}` meets `{other_text}`");
            }
        }
    }
}

#[test]
fn a_failing_service_comes_first_and_replaces_the_green_line() {
    let mut reports = [
        ("network", "up"),
        ("network address", "192.168.1.20/24"),
        ("network name", "barelcd.local"),
        ("network MAC", "b8:27:eb:00:00:01"),
        ("mqtt", "online at nas"),
        ("mqtt skipped", "0"),
    ];
    for (place, value, first) in [
        (4, "online at nas", "Running, and no setting is wrong."),
        (
            4,
            "retrying nas: no answer",
            "mqtt: retrying nas: no answer",
        ),
        (4, "online at nas, but x", "mqtt: online at nas, but x"),
        (0, "no-dhcp", "network: no-dhcp"),
    ] {
        reports[place].1 = value;
        let texts = texts_with_reports("lcd.size=20x4", None, &reports);
        let lines = Vec::from_iter(
            texts
                .iter()
                .map(|(_, text)| text.as_str())
                .skip_while(|&text| text != "STATUS"),
        );
        assert_eq!(lines[1], first);
        assert!(!lines[2..].iter().any(|line| line.starts_with("Running")));
    }
}
