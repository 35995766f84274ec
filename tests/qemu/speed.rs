//! Bus time on the virtual clock, and the bytes that an update costs.

use std::ops::Range;

use barelcd_sim::{Circuit, Meaning, Speed};
use barelcd_tests::{Boot, Guest, History, MS, US, panel};

use crate::support::*;

/// 600 data bytes and 40 addresses, each its busy time plus 1660 ns.
const FLOORS: [(&str, Speed, u64); 2] = [
    ("safe", Speed::Safe, 600 * 62_660 + 40 * 54_660),
    ("fast", Speed::Fast, 600 * 42_660 + 40 * 38_660),
];

/// For each of the ten screens: from the first rise of E to the end of the last byte's busy time.
fn screens(history: &History) -> Vec<Range<u64>> {
    let (screens, transfers) = (history.screens(), history.transfers());
    let mut screens = screens.iter();
    screens.find(|timed| timed.screen.display_on && timed.screen.cells == [b' '; 80]);
    let transfer_at = |at| transfers.iter().position(|sent| sent.at == at).unwrap();
    let screen = |digit: char| {
        let full = vec![digit.to_string().repeat(15); 4];
        let begun = screens.find(|timed| timed.screen.cells.contains(&(digit as u8)));
        let done = screens.find(|timed| rows(&timed.screen) == full);
        let first = transfer_at(begun.expect("a screen of digits").at);
        let last = transfers[transfer_at(done.expect("a full screen").at)];
        // None is sent if the counter happens to be at the first cell already.
        let address = transfers[..first].last().filter(|before| {
            matches!(before.meaning, Meaning::DdramAddress(_))
                && transfers[first].began - before.at < MS
        });
        address.unwrap_or(&transfers[first]).began..last.at + last.busy
    };
    ('0'..='9').map(screen).collect()
}

#[track_caller]
fn assert_at_the_floor(on_pins: u64, floor: u64, report: &str) {
    assert!(
        on_pins * 100 <= floor * 102,
        "{on_pins} ns, and the floor is {floor}"
    );
    let figure = report.strip_prefix("600 characters in ").expect(report);
    let hundredths: u64 = figure.replace(['.', ' ', 'm', 's'], "").parse().unwrap();
    // The report also counts the time taken to draw each of the ten screens in memory.
    let reported = hundredths * 10 * US;
    assert!(
        (on_pins..on_pins + 10 * 100 * US).contains(&reported),
        "{on_pins} ns, {report}"
    );
}

#[test]
fn timetest_is_within_2_percent_of_the_floor_and_reports_what_the_pins_show() {
    for (timing, speed, floor) in FLOORS {
        for counter_hz in [20_000_000, 62_500_000] {
            let settings = format!("lcd.size=20x4 lcd.timing={timing} lcd.heal=off");
            let boot = Boot::new(&settings, with_speed(speed, panel(20, 4)));
            let mut board = boot.counter_hz(counter_hz).skip_idle_time().start();
            board.show("clear");
            board.take_history();
            let report = board.run("timetest").remove(0);
            let shown = board.screen().text();
            assert_eq!(
                format!("{} in {}", shown[1].trim(), shown[2].trim()),
                report
            );
            let screens = screens(&board.take_history());
            assert_at_the_floor(screens[9].end - screens[0].start, floor, &report);
        }
    }
}

#[test]
fn the_time_demo_is_within_2_percent_of_the_floor_with_half_a_second_between_screens() {
    for (timing, speed, floor) in FLOORS {
        let settings = format!("lcd.size=20x4 lcd.timing={timing} lcd.demo=time");
        let boot = Boot::new(&settings, with_speed(speed, panel(20, 4)));
        let mut board = boot.skip_idle_time().launch();
        board.wait_for_screen("the splash", |screen| screen.text()[1].contains("barelcd"));
        board.take_history();
        let report = board.wait_for_log("600 characters").text;
        let screens = screens(&board.take_history());
        for pair in screens.windows(2) {
            assert_near(pair[1].start - pair[0].start, 500 * MS, 10 * MS);
        }
        let on_pins = screens.iter().map(|screen| screen.end - screen.start).sum();
        assert_at_the_floor(on_pins, floor, &report);
    }
}

#[test]
fn a_smaller_panel_gets_full_screens_until_600_are_sent() {
    let mut board = Guest::boot("lcd.heal=off", Circuit::default());
    board.show("clear");
    let written = characters(&history_of(&mut board, "timetest"));
    let codes: Vec<_> = written.iter().map(|&(.., code)| code).take(600).collect();
    let screens = (b'0'..=b'9').cycle().flat_map(|digit| [digit; 32]);
    assert_eq!(codes, screens.take(600).collect::<Vec<_>>());
}

#[test]
fn only_what_changed_is_sent() {
    let mut board = Guest::boot("lcd.heal=off", Circuit::default());
    board.run(&format!("glyph 0 {HEART_ROWS}"));
    board.show(r"msg 12:34:56 \x00\nKüche 21°C Ä");
    let steps: &[(&str, &[u8])] = &[
        (r"msg 12:34:56 \x00\nKüche 21°C Ä", &[]),
        (r"msg 12:34:57 \x00\nKüche 21°C Ä", &[0x87, b'7']),
        ("print 0 8 !", b"!"),
        ("print 1 6 22", &[0xC7, b'2']),
        ("glyph 0 00 0A 15 1F 0E 04 00 00", &[0x42, 0x15]),
        ("display on", &[]),
    ];
    for &(command, wanted) in steps {
        let sent = history_of(&mut board, command).transfers();
        let bytes: Vec<_> = sent.iter().map(|sent| sent.byte).collect();
        assert_eq!(bytes, wanted, "{command}");
    }
}

#[test]
fn when_updates_come_faster_than_the_bus_the_newest_wins() {
    // A PiXi takes no word for its first 1.2 s, and then 2 ms for each.
    let mut board = Guest::boot("lcd.wiring=pixi lcd.heal=off", pixi(false));
    let letters = ('a'..='z').map(|letter| format!("msg {}\r", letter.to_string().repeat(32)));
    board.send(letters.collect::<String>());
    (0..26).for_each(|_| _ = board.reply().unwrap());
    assert_eq!(board.screen().cells, [b'z'; 32]);
    assert!(characters(&board.take_history()).len() < 26 * 32);
}

barelcd_tests::also_on_a_pi_4! {
    timetest_is_within_2_percent_of_the_floor_and_reports_what_the_pins_show;
    slow:
    the_time_demo_is_within_2_percent_of_the_floor_with_half_a_second_between_screens,
    a_smaller_panel_gets_full_screens_until_600_are_sent,
    only_what_changed_is_sent,
    when_updates_come_faster_than_the_bus_the_newest_wins,
}
