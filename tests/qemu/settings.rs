//! cmdline.txt, which QEMU passes with `-append`.

use barelcd_sim::{Circuit, DataPins, Register};
use barelcd_tests::{Boot, Guest, MS, SECOND, panel};

use crate::support::*;

#[test]
fn settings_are_taken_as_people_type_them() {
    let circuit = Circuit {
        wiring: direct(12, 5, DataPins::Four([16, 17, 18, 19])),
        ..panel(20, 4)
    };
    let lines = [
        "\u{FEFF}LCD.SIZE=20X4\tLcd.Rs=GPIO12 lcd.data=gpio16,17,18,19 lcd.text=Hi\\sthere\r\n",
        "lcd.size=20×4 lcd.rs='12' lcd.data=\"16, 17, 18, 19\" lcd.text=“Hi there”",
        "console=serial0,115200 root=PARTUUID=4e639091-02 lcd.size=8x1 lcd.size=20x4 xlcd.rs=1 \
         lcd.rs=12 lcd.data=16,17,18,19 rootwait lcd.text=\"Hi there\" quiet",
    ];
    for line in lines {
        let mut board = Guest::boot(line, circuit);
        board.screen();
        let screen = board.show("print 3 17 end");
        assert_eq!(rows(&screen), ["Hi there", "", "", "                 end"]);
        assert!(!board.run("status").concat().contains("wrong"));
    }
}

#[test]
fn a_key_overrides_its_preset_in_any_order() {
    let circuit = Circuit {
        wiring: direct(12, 8, DataPins::Four([17, 18, 27, 22])),
        ..panel(16, 4)
    };
    for line in [
        "lcd.wiring=mypishop lcd.rs=12 lcd.size=16x4",
        "lcd.rs=12 lcd.size=16x4 lcd.wiring=mypishop",
    ] {
        let screen = Guest::boot(line, circuit).show("print 2 0 third");
        assert_eq!(rows(&screen), ["", "", "third", ""]);
    }
}

#[test]
fn a_message_at_boot_stays_in_place_of_the_demos() {
    let history = record("lcd.text=Hello", Circuit::default(), 4 * SECOND);
    let last = history.settled_screens(MS).pop().unwrap();
    assert_eq!(rows(&last.screen), ["Hello", ""]);
    assert!(last.at < 100 * MS);
}

#[test]
fn the_listed_demos_play_in_their_order() {
    let boot = Boot::new("lcd.demo=unicode,bars lcd.heal=off", Circuit::default());
    let mut board = boot.skip_idle_time().launch();
    for (demo, label) in [
        ("unicode", "Unicode"),
        ("bars", "Bars"),
        ("unicode", "Unicode"),
    ] {
        assert_eq!(board.wait_for_log("demo: ").text, format!("demo: {demo}"));
        let screen = board.wait_for_screen("its first picture", |_| true);
        assert!(screen.text()[0].contains(label), "{:?}", screen.text());
    }
}

/// All the text that moves through the second row, under a heading that says it is wrong.
fn error_text(board: &mut Guest) -> String {
    board.wait_for_log("demo: ");
    let mut whole = String::new();
    for timed in board.take_history().settled_screens(100 * MS) {
        let text = timed.screen.text();
        if text[0].starts_with("Wrong setting") {
            whole.push_str(&text[1][if whole.is_empty() { 0 } else { 15 }..]);
        }
    }
    whole
}

#[test]
fn a_wrong_setting_is_named_with_what_is_right_on_the_uart_and_the_panel() {
    let cases = [
        ("lcd.timing=quick", "safe, fast or slow", Circuit::default()),
        ("lcd.sise=20x4", "lcd.size", Circuit::default()),
        ("lcd.size=41x2", "40x2", Circuit::default()),
        ("lcd.wiring=pixie", "pixi, i2c", pixi(false)),
    ];
    for (word, advice, circuit) in cases {
        let boot = Boot::new(&format!("{word} lcd.heal=off"), circuit);
        let mut board = boot.skip_idle_time().launch();
        let logged = board.wait_for_log("wrong setting: ").text;
        assert!(logged.contains(word) && logged.contains(advice), "{logged}");
        let shown = match word {
            "lcd.wiring=pixie" => "wrong setting: lcd.wiring=pixie: try pixi",
            _ => &logged,
        };
        assert_eq!(format!("wrong setting: {}", error_text(&mut board)), shown);
    }
}

#[test]
fn impossible_wiring_drives_no_pin_and_keeps_the_console_alive() {
    let cases: &[(&str, &[&str])] = &[
        ("lcd.rs=5", &["lcd.rs", "lcd.e", "GPIO5"]),
        ("lcd.e=14", &["lcd.e", "UART"]),
        ("lcd.data=25,24,23,54", &["lcd.data", "54"]),
        (
            "lcd.wiring=i2c lcd.backlight=GPIO3",
            &["lcd.backlight", "lcd.wiring"],
        ),
        ("lcd.wiring=mypishop lcd.rs=4", &["lcd.buttons", "lcd.rs"]),
    ];
    for &(line, names) in cases {
        let mut board = Guest::boot(line, Circuit::default());
        let logged = board.wait_for_log("wrong setting: ").text;
        assert!(names.iter().all(|name| logged.contains(name)), "{logged}");
        for command in ["msg Hello", "init", "demo all", "backlight on", "sync"] {
            let cause = "no panel is driven, as the wiring is impossible; see status";
            assert_eq!(board.refusal(command), cause, "{line}: {command}");
        }
        assert_eq!(board.run("ping alive"), ["pong alive"]);
        for write in board.take_history().gpio_writes() {
            let allowed = match write.register {
                Register::Gpfsel(1) => 0o440000,
                Register::Gppudclk(0) => 0xC000,
                Register::Gppud => 0b11,
                _ => 0,
            };
            assert_eq!(
                write.value & !allowed,
                0,
                "{line}: {write} is not for the UART"
            );
        }
    }
}

#[test]
fn the_baud_rate_sets_the_divisors_for_8n1() {
    const IBRD: usize = 0x3F20_1024;
    const FBRD: usize = 0x3F20_1028;
    const LCRH: usize = 0x3F20_102C;
    // QEMU's firmware reports a UART clock of 3 MHz. The divisor is clock / (16 * baud), in 64ths.
    for (line, whole, fraction) in [("", 1, 40), ("lcd.baud=9600", 19, 34)] {
        let (mut board, mut debugger) = Boot::new(line, Circuit::default()).halt();
        debugger.resume();
        board.wait_for_prompt();
        let registers = [IBRD, FBRD, LCRH].map(|address| debugger.register(address));
        assert_eq!(registers, [whole, fraction, 0x70]);
    }
}
