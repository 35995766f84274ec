//! Each product that `lcd.wiring` names, on the simulator's own description of it.

use barelcd_sim::{Backlight, Circuit, Fault};
use barelcd_tests::{Boot, Guest, MS, SECOND};

use crate::support::*;

fn boot(name: &str, more: &str) -> Boot {
    Boot::new(
        &format!("lcd.wiring={name} {more}"),
        Circuit::product(name).unwrap(),
    )
}

fn hello(name: &str, more: &str) -> Guest {
    let mut board = boot(name, &format!("lcd.text=Hello {more}")).start();
    assert_eq!(rows(&board.screen()), ["Hello", ""], "{name}");
    board
}

#[test]
fn a_product_of_each_kind_shows_text_and_is_right_within_2_s_of_a_loss_of_power() {
    show_text_and_recover(["adafruit-plate", "st7032", "rplcd"]);
}

#[test]
#[ignore = "slow: boots QEMU for each product"]
fn slow_every_product_shows_text_and_recovers() {
    show_text_and_recover(Circuit::products());
}

fn show_text_and_recover(names: impl IntoIterator<Item = &'static str>) {
    for name in names {
        let mut board = boot(name, r"lcd.text=5€\n30C").skip_idle_time().launch();
        let shown = |screen: &_| rows(screen) == ["5⓪", "30C"];
        let wanted = board.wait_for_screen("the text", shown);
        assert_eq!(wanted.backlight(), Backlight::ON, "{name}");
        let injected_at = board.now();
        board.panel_mut().inject(Fault::Replug);
        assert!(!board.panel().screen().looks_like(&wanted));
        board.wait_for_screen("the repair", |screen| screen.looks_like(&wanted));
        assert!(board.now() - injected_at < 2 * SECOND, "{name}");
    }
}

#[test]
fn an_rgb_backlight_takes_its_colour() {
    for name in ["adafruit-plate", "grove", "dfrobot"] {
        let mut board = hello(name, "");
        board.show("backlight yellow");
        assert_eq!(board.panel().backlight_levels(), [255, 255, 0], "{name}");
        board.show("backlight 50%");
        let level = if name == "adafruit-plate" { 255 } else { 128 };
        assert_eq!(
            board.panel().backlight_levels(),
            [level, level, 0],
            "{name}"
        );
    }
}

#[test]
fn contrast_reaches_the_controller() {
    for (name, set, commanded) in [("st7032", 13, 50), ("us2066", 51, 204)] {
        let mut board = hello(name, "lcd.contrast=20");
        assert_eq!(board.panel().contrast(), Some(set));
        board.show("contrast 80");
        assert_eq!(board.panel().contrast(), Some(commanded));
    }
}

#[test]
fn lines_that_read_low_are_mentioned_once_and_cost_no_time() {
    let mut board = boot("i2c", "lcd.text=Hello").skip_idle_time().launch();
    board.wait_for_screen("the text", |screen| rows(screen)[0] == "Hello");
    assert!(board.now() < 70 * MS);
    board.run_until(3 * SECOND);
    let logs = board.take_logs();
    let about_i2c = logs.iter().filter(|line| line.text.contains("SDA"));
    assert_eq!(about_i2c.count(), 1);
}

#[test]
fn a_panic_shows_on_a_controller_with_its_own_i2c() {
    let mut board = boot("us2066", "lcd.text=Hello").skip_idle_time().start();
    board.run("crash panic");
    board.wait_for("the report", |board| {
        (rows(&board.panel().screen())[0] == "PANIC").then_some(())
    });
}
