//! The four buttons of the MyPiShop board, pressed from outside.

use barelcd_sim::Model;
use barelcd_tests::{Boot, Guest, MS, SECOND, model};

use crate::support::{mypishop, rows, writes};

const NEXT: u8 = 4;
const PREVIOUS: u8 = 23;
const PAUSE: u8 = 10;
const DISPLAY: u8 = 9;

/// Keeps the level until the firmware has seen it, however slowly the host runs.
fn hold(board: &mut Guest, pin: u8, level: &str) {
    board.set_input(pin, level == "up");
    let wanted = format!("GPIO{pin}, {level}");
    board.wait_for(&wanted, |board| {
        let buttons = board.run("buttons");
        board.run_until(board.now() + 10 * MS);
        buttons.concat().contains(&wanted).then_some(())
    });
}

fn press(board: &mut Guest, pin: u8) {
    hold(board, pin, "down");
    hold(board, pin, "up");
}

fn boot(settings: &str) -> Guest {
    let settings = format!("lcd.wiring=mypishop {settings}");
    let mut board = Boot::new(&settings, mypishop()).buttons().start();
    for pin in [NEXT, PREVIOUS, PAUSE, DISPLAY] {
        hold(&mut board, pin, "up");
    }
    board
}

#[test]
fn buttons_are_inputs_with_pull_ups_and_their_presses_are_counted() {
    let mut board = boot("lcd.text=Hello");
    let pull_up: &[&str] = match model() {
        // GPIO10 and then GPIO23 are the last to change in each register.
        Model::Pi4B => &["GPIO+0xE4 0x6A955555", "GPIO+0xE8 0xA0AA6AAA"],
        _ => &[
            "GPPUD 0x00000002",
            "GPPUDCLK0 0x00800610",
            "GPPUD 0x00000000",
            "GPPUDCLK0 0x00000000",
        ],
    };
    let writes = writes(&board.take_history());
    assert!(
        writes.windows(pull_up.len()).any(|run| run == pull_up),
        "{writes:?}"
    );
    for pin in [NEXT, PREVIOUS, PAUSE, DISPLAY] {
        assert!(!board.panel().is_output(pin) && board.panel().level(pin));
    }
    // They read as held at boot, which is not a press.
    assert_eq!(rows(&board.screen())[0], "Hello");

    press(&mut board, PAUSE);
    hold(&mut board, PAUSE, "down");
    let wanted = [
        "next: GPIO4, up, presses 0",
        "previous: GPIO23, up, presses 0",
        "pause: GPIO10, down, presses 2",
        "display: GPIO9, up, presses 0",
    ];
    assert_eq!(board.run("buttons"), wanted);
}

#[test]
fn next_and_previous_step_through_the_demos() {
    let mut board = boot("lcd.text=Hello lcd.demo=battery,unicode,charset");
    let steps = [
        (NEXT, "Battery"),
        (NEXT, "Unicode"),
        (PREVIOUS, "Battery"),
        (PREVIOUS, "Charset"),
    ];
    for (pin, label) in steps {
        press(&mut board, pin);
        let text = board.screen().text().concat();
        assert!(text.contains(label), "no {label} in {text}");
    }
}

#[test]
fn pause_freezes_a_demo_until_it_is_pressed_again() {
    let mut board = boot("lcd.demo=off");
    board.run("demo battery");
    press(&mut board, PAUSE);
    let frozen = board.screen();
    board.take_history();
    // Longer than the demo's own pause.
    board.run_until(board.now() + SECOND + 200 * MS);
    board.screen();
    let settled = board.take_history().settled_screens(50 * MS);
    assert!(settled.iter().all(|timed| timed.screen.looks_like(&frozen)));

    press(&mut board, PAUSE);
    board.wait_for_screen("the demo to go on", |screen| !screen.looks_like(&frozen));
}

#[test]
fn the_display_button_switches_the_display_and_keeps_its_content() {
    let mut board = boot("lcd.text=Hello");
    press(&mut board, DISPLAY);
    assert!(!board.screen().display_on);
    press(&mut board, DISPLAY);
    assert_eq!(rows(&board.screen())[0], "Hello");
}

barelcd_tests::also_on_a_pi_4! {
    buttons_are_inputs_with_pull_ups_and_their_presses_are_counted;
    slow:
    next_and_previous_step_through_the_demos,
    pause_freezes_a_demo_until_it_is_pressed_again,
    the_display_button_switches_the_display_and_keeps_its_content,
}
