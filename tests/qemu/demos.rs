//! The demos' screens and their timing.

use barelcd_sim::{Charset, Circuit, Meaning, TimedScreen, VisibleScreen};
use barelcd_tests::{Boot, Guest, History, MS, SECOND, panel};

use crate::support::*;

/// A screen that is unchanged for this long is complete, and not a step of an update.
const SETTLE_TIME: u64 = 15 * MS;

/// A screen, and how long it stays.
type ExpectedScreen = (VisibleScreen, u64);

fn text_screen(rom: Charset, text: [&str; 2]) -> VisibleScreen {
    VisibleScreen {
        cells: format!("{:16}{:16}", text[0], text[1]).into_bytes(),
        ..VisibleScreen::blank(16, 2, rom)
    }
}

fn charset_demo(rom: Charset, codes: &[u8]) -> Vec<ExpectedScreen> {
    let title = format!("  Charset {rom:?}");
    let label = text_screen(rom, [&title, &format!("    from {:02X}", codes[0])]);
    let mut expected = vec![(label, SECOND)];
    assert_eq!(codes.len(), 4 * 32);
    for page in codes.chunks(32) {
        let mut screen = VisibleScreen::blank(16, 2, rom);
        for (cell, &code) in page.iter().enumerate() {
            screen.cells[cell] = code;
            expected.push((screen.clone(), if cell == 31 { SECOND } else { 30 * MS }));
        }
    }
    expected
}

fn battery_demo(rom: Charset) -> Vec<ExpectedScreen> {
    let step = |(level, &pixels)| {
        let mut screen = text_screen(rom, ["   Battery \0", ""]);
        screen.glyphs[0] = pixels;
        (screen, 100 * MS + if level == 6 { SECOND } else { 0 })
    };
    let charge = BATTERIES.iter().enumerate().map(step);
    charge.cycle().take(7 * 8).collect()
}

/// The charset and battery demos, `cycles` times, followed by the next cycle's title screen.
fn default_demos(rom: Charset, cycles: usize) -> Vec<ExpectedScreen> {
    let codes: Vec<u8> = match rom {
        Charset::A00 => (0x20..=0x7F).chain(0xA0..=0xFF).collect(),
        _ => (0x10..=0xFF).collect(),
    };
    let codes = codes.repeat(3);
    let mut demos = codes.chunks(4 * 32).map(|codes| charset_demo(rom, codes));
    let mut expected = Vec::new();
    for charset in demos.by_ref().take(cycles) {
        expected.extend(charset.into_iter().chain(battery_demo(rom)));
    }
    expected.push(demos.next().unwrap().remove(0));
    // A code that the ROM leaves blank makes no new screen.
    expected.dedup_by(|next, kept| {
        let is_same = next.0.looks_like(&kept.0);
        kept.1 += if is_same { next.1 } else { 0 };
        is_same
    });
    expected
}

/// Each screen must come within `tolerance` of its time, counted from the first, so nothing drifts.
fn assert_screen_sequence(boot: Boot, expected: &[ExpectedScreen], tolerance: u64) -> History {
    let mut board = boot.skip_idle_time().launch();
    let mut expected_time = board.wait_for_log("demo: charset").at;
    board.run_until(expected_time + expected.iter().map(|(_, duration)| duration).sum::<u64>());
    let history = board.take_history();
    let mut settled = history.settled_screens(SETTLE_TIME);
    settled.retain(|timed| timed.at > SECOND);
    assert!(settled.len() >= expected.len());
    for (TimedScreen { at, screen }, (wanted, duration)) in settled.iter().zip(expected) {
        assert!(
            screen.looks_like(wanted),
            "at {at} ns: {:?}, not {:?}",
            screen.text(),
            wanted.text()
        );
        assert_near(*at, expected_time, tolerance);
        expected_time += duration;
    }
    history
}

#[test]
fn charset_and_battery_repeat_and_go_through_every_code() {
    // A screen takes up to 7 ms to draw, and may be delayed 10 ms by a self-repair pass.
    let boot = Boot::new("", Circuit::default());
    assert_screen_sequence(boot, &default_demos(Charset::A00, 2), 17 * MS);
}

#[test]
fn the_demos_keep_their_timing_with_a_counter_at_62_5_mhz() {
    let boot = Boot::new("", Circuit::default()).counter_hz(62_500_000);
    assert_screen_sequence(boot, &default_demos(Charset::A00, 1), 17 * MS);
}

#[test]
fn the_a02_rom_shows_every_code_and_loads_the_battery_glyphs_once() {
    let boot = Boot::new("lcd.rom=a02 lcd.heal=off", with_a02(Circuit::default()));
    let history = assert_screen_sequence(boot, &default_demos(Charset::A02, 2), 7 * MS);
    let glyphs = history.screens().pop().unwrap().screen.glyphs;
    assert!(BATTERIES.iter().all(|battery| glyphs.contains(battery)));
    let mut loads = history.transfers();
    loads.retain(|sent| matches!(sent.meaning, Meaning::GlyphRow { .. }));
    assert_eq!(loads.len(), 7 * 8);
}

/// Each demo's screens, in the order of `demo all`.
fn screens_of_each_demo(settings: &str, circuit: Circuit) -> Vec<Vec<VisibleScreen>> {
    let settings = format!("{settings} lcd.demo=all lcd.heal=off");
    let mut board = Boot::new(&settings, circuit).skip_idle_time().launch();
    let names = [
        "charset", "battery", "bars", "clock", "unicode", "time", "charset",
    ];
    let starts = names.map(|name| {
        let line = board.wait_for_log("demo: ");
        assert_eq!(line.text, format!("demo: {name}"));
        line.at
    });
    let settled = board.take_history().settled_screens(SETTLE_TIME);
    let screens_in = |span: &[u64]| {
        let within = |timed: &&TimedScreen| (span[0]..span[1]).contains(&timed.at);
        let settled = settled.iter().filter(within);
        settled.map(|timed| timed.screen.clone()).collect()
    };
    starts.windows(2).map(screens_in).collect()
}

#[test]
fn every_demo_fits_small_and_large_panels_on_both_roms() {
    let boards = [
        ("lcd.size=8x1", panel(8, 1)),
        ("lcd.size=16x2 lcd.rom=a02", with_a02(panel(16, 2))),
        ("lcd.size=20x4", panel(20, 4)),
        (
            "lcd.size=40x4 lcd.rom=a02",
            with_a02(two_controllers(40, 13)),
        ),
    ];
    for (settings, circuit) in boards {
        let demos = screens_of_each_demo(settings, circuit);
        let [charset, battery, bars, clock, unicode, time] = &demos[..] else {
            unreachable!()
        };
        let (columns, last_row) = (circuit.geometry.columns(), circuit.geometry.rows() - 1);
        let assert_shows = |screens: &[VisibleScreen], text: &str| {
            let has = |screen: &VisibleScreen| screen.text().concat().contains(text);
            assert!(screens.iter().any(has), "{settings}: no {text}");
        };
        assert_shows(charset, "Charset");
        assert_shows(battery, "Battery");
        assert_shows(clock, "Uptime");
        assert_shows(unicode, "21°C");
        assert_shows(unicode, "Grü");
        assert_shows(time, " ms");
        assert_eq!(battery.len(), 7 * 8, "{settings}");
        assert!(clock.len() >= 10, "{settings}: the clock ticks");
        let kana = usize::from(circuit.charset == Charset::A00);
        assert_eq!(unicode.len(), 8 + kana, "{settings}");
        let has_replacement_character =
            |screen: &&VisibleScreen| screen.text().concat().contains('?');
        let replaced = unicode
            .iter()
            .find(has_replacement_character)
            .map(VisibleScreen::text);
        assert_eq!(replaced, None, "{settings}");
        let is_full = |screen: &VisibleScreen| {
            (0..columns).all(|column| screen.pixels(last_row.min(1), column) == [0x1F; 8])
        };
        assert!(bars.iter().any(is_full), "{settings}: no full bar");
    }
}

#[test]
fn the_clock_shows_the_time_that_was_set_in_big_digits() {
    let mut board = Guest::boot("", Circuit::default());
    let wanted = board.show("big 0 0 2 23:58");
    board.run("clear");
    board.run("clock 23:58");
    board.run("demo clock");
    board.wait_for_screen("23:58", |screen| screen.looks_like(&wanted));
}

#[test]
fn the_console_starts_and_stops_demos() {
    let mut board = Guest::boot("lcd.demo=off", Circuit::default());
    for (command, label) in [("demo battery", "Battery"), ("demo all", "Charset")] {
        board.run(command);
        board.wait_for_screen(label, |screen| screen.text()[0].contains(label));
    }
    assert_eq!(rows(&board.show("demo off")), ["", ""]);
    assert_eq!(board.status("demo"), "off");

    let reply = board.run("demo rom").concat();
    assert!(reply.contains("lcd.rom=a00") && reply.contains("lcd.rom=a02"));
    board.wait_for_screen("code E0", |screen| screen.cells.contains(&0xE0));
}

#[test]
fn a_draw_command_stops_the_demos_permanently() {
    let mut board = Boot::new("", Circuit::default()).skip_idle_time().start();
    board.wait_for_log("demo: ");
    assert_eq!(rows(&board.show("print 1 2 Mine")), ["", "  Mine"]);
    board.take_history();
    board.run_until(board.now() + 3 * SECOND);
    assert_eq!(board.take_history().settled_screens(MS).len(), 1);
}
