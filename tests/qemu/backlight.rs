//! A backlight that is dimmed by the edges on its pins.

use barelcd_sim::{Backlight, BacklightPins, Circuit};
use barelcd_tests::{Boot, Guest, MS};

use crate::support::*;

fn dimmed(settings: &str, mut circuit: Circuit) -> Guest {
    let (pins, active_low) = ([17, 27, 18], true);
    circuit.backlight = BacklightPins::Rgb { pins, active_low };
    let settings = format!("{settings} lcd.backlight=17,27,18,low lcd.text=Hello");
    // In real time, a busy host would make the edges late.
    let mut board = Boot::new(&settings, circuit).skip_idle_time().start();
    board.screen();
    board.run("backlight #C04001");
    board.run_until(board.now() + 20 * MS);
    assert!(is_steady(&board), "{:?}", board.panel().backlight_levels());
    board
}

/// The simulator only takes edges for a level if they come at 200 Hz or more.
fn is_steady(board: &Guest) -> bool {
    let levels = board.panel().backlight_levels().into_iter();
    (levels.zip([0xC0_u8, 0x40, 0x01])).all(|(seen, wanted)| seen > 0 && seen.abs_diff(wanted) <= 1)
}

#[test]
fn the_levels_hold_while_the_bus_is_busy_and_no_rule_is_broken() {
    for (settings, circuit) in [
        ("", Circuit::default()),
        ("lcd.wiring=i2c", Circuit::product("i2c").unwrap()),
    ] {
        let mut board = dimmed(settings, circuit);
        for text in ["abcdefghijklmnop", "0123456789ABCDEF"] {
            board.send(format!("msg {text}{text}\r"));
            board.wait_for("the text", |board| {
                assert!(is_steady(board), "{:?}", board.panel().backlight_levels());
                (rows(&board.panel().screen()) == [text, text]).then_some(())
            });
            assert_eq!(board.reply(), Ok(Vec::new()));
        }
        board.run("backlight off");
        board.wait_for_screen("the dark", |screen| screen.backlight() == Backlight::OFF);
        assert_eq!(board.panel().violation_count(), 0);
    }
}

#[test]
fn a_fault_ends_the_pulses_and_is_shown_in_full_light() {
    let mut board = dimmed("", Circuit::default());
    board.send("crash panic\r");
    board.wait_for_screen("the report", |screen| rows(screen)[0] == "PANIC");
    assert_eq!(board.panel().backlight_levels(), [255; 3]);
}

barelcd_tests::also_on_a_pi_4! {
    a_fault_ends_the_pulses_and_is_shown_in_full_light;
    slow:
    the_levels_hold_while_the_bus_is_busy_and_no_rule_is_broken,
}
