//! Every bus, controller and timing profile.

use barelcd_sim::{
    Backlight, BacklightPins, BusByte, Circuit, Controller, DataPins, Speed, Strobes,
};
use barelcd_tests::{Boot, Guest, History, SECOND, panel};

use crate::support::*;

/// Text, a glyph and the cursor, and then the same picture after a whole repair pass.
fn exercise(settings: &str, circuit: Circuit) -> History {
    let mut board = Boot::new(settings, circuit).skip_idle_time().start();
    board.run(&format!("glyph 3 {HEART_ROWS}"));
    board.run("cursor on");
    let screen = board.show(r"msg Bus \x03 30°C\nworks");
    assert_eq!(rows(&screen)[..2], ["Bus ③ 30°C", "works"]);
    assert_eq!(
        (screen.pixels(0, 4), cursor(&screen)),
        (HEART, Some((1, 5)))
    );
    board.run_until(board.now() + SECOND);
    assert!(board.screen().looks_like(&screen));
    board.take_history()
}

/// The bytes of each SPI or I2C transaction.
fn transactions(history: &History) -> Vec<Vec<u8>> {
    let mut panel = history.start.clone();
    panel.record_bus_bytes();
    let bytes = history.replay(panel).take_bus_bytes();
    let values = |transaction: &[BusByte]| transaction.iter().map(|byte| byte.byte).collect();
    bytes.chunk_by(|_, next| !next.first).map(values).collect()
}

#[test]
fn four_lines_on_any_pins() {
    exercise("lcd.wiring=breadboard", Circuit::default());
    exercise("lcd.wiring=mypishop", mypishop());
    let scattered = wired(direct(27, 0, DataPins::Four([9, 10, 19, 20])));
    exercise("lcd.rs=27 lcd.e=0 lcd.data=9,10,19,20", scattered);
}

#[test]
fn eight_lines_take_one_strobe_a_byte() {
    let transfers = exercise(EIGHT_BIT, eight_bit()).transfers();
    assert!(transfers.iter().all(|sent| sent.strobes == Strobes::Byte));
}

#[test]
fn every_timing_profile_suits_the_slowest_panel_that_it_covers() {
    exercise(
        "lcd.timing=fast",
        with_speed(Speed::Fast, Circuit::default()),
    );
    exercise(
        "lcd.timing=slow",
        with_speed(Speed::Slow, Circuit::default()),
    );
    let fast = format!("lcd.timing=fast {EIGHT_BIT}");
    exercise(&fast, with_speed(Speed::Fast, eight_bit()));
}

#[test]
fn a_vfd_works_on_every_bus() {
    let vfd = |circuit| with_controller(Controller::Vfd, circuit);
    exercise("lcd.controller=vfd", vfd(Circuit::default()));
    exercise(&format!("lcd.controller=vfd {EIGHT_BIT}"), vfd(eight_bit()));
    exercise("lcd.controller=vfd lcd.wiring=pixi", vfd(pixi(false)));
    exercise("lcd.controller=vfd lcd.wiring=i2c", vfd(backpack(0x27)));
}

#[test]
fn an_oled_works_on_every_bus() {
    let oled = |circuit| with_controller(Controller::Oled, circuit);
    exercise("lcd.controller=oled", oled(Circuit::default()));
    exercise(
        &format!("lcd.controller=oled {EIGHT_BIT}"),
        oled(eight_bit()),
    );
    exercise("lcd.controller=oled lcd.wiring=pixi", oled(pixi(false)));
    exercise("lcd.controller=oled lcd.wiring=i2c", oled(backpack(0x27)));
}

#[test]
fn a_vfd_takes_each_brightness_and_keeps_it_through_repair() {
    let vfd = with_controller(Controller::Vfd, Circuit::default());
    let mut board = Boot::new("lcd.controller=vfd lcd.text=Glow", vfd)
        .skip_idle_time()
        .start();
    for step in [3, 0, 1, 2] {
        let screen = board.show(&format!("brightness {step}"));
        assert_eq!(
            (screen.brightness, rows(&screen)[0].as_str()),
            (step, "Glow")
        );
    }
    board.take_history();
    board.run_until(board.now() + 2 * SECOND);
    let settled = board.take_history().settled_screens(500_000);
    assert_eq!((settled.len(), settled[0].screen.brightness), (1, 2));
}

#[test]
fn a_pixi_is_put_in_lcd_mode_and_swaps_its_pins_only_if_asked() {
    let swap = vec![0x39, 0x50, 0x01, 0x00];
    for (settings, swapped) in [
        ("lcd.wiring=pixi", false),
        ("lcd.wiring=pixi lcd.swap=on", true),
    ] {
        let sent = transactions(&exercise(settings, pixi(swapped)));
        let lcd_mode = [
            [0x25, 0x50, 0xAA, 0xAA],
            [0x26, 0x50, 0x00, 0x00],
            [0x2C, 0x50, 0x00, 0x02],
            [0x2D, 0x50, 0x00, 0x02],
        ];
        assert_eq!(sent[..4], lcd_mode);
        assert!(sent.contains(&vec![0x38, 0x50, 0x03, b'B']));
        let for_swap = sent.iter().find(|bytes| bytes[0] == 0x39);
        assert_eq!(for_swap, swapped.then_some(&swap));
    }
}

#[test]
fn pixi_tools_is_centred_through_a_pixi_that_reads_as_zero() {
    let mut board = Boot::new("lcd.wiring=pixi", pixi(false))
        .skip_idle_time()
        .start();
    board.wait_for_log("warning: the PiXi reads as zero");
    let screen = board.show("print 0 3 PiXi-Tools");
    assert_eq!(screen.text(), ["   PiXi-Tools   ", "                "]);
}

#[test]
fn a_backpack_is_addressed_at_0x27_or_where_the_settings_say() {
    let boards = [
        ("lcd.wiring=i2c", 0x27, 0x4E),
        ("lcd.wiring=i2c lcd.address=0x3F", 0x3F, 0x7E),
    ];
    for (settings, address, first_byte) in boards {
        let sent = transactions(&exercise(settings, backpack(address)));
        assert!(sent.iter().all(|bytes| bytes[0] == first_byte));
    }
}

#[test]
fn a_missing_acknowledge_is_reported_and_retried_at_both_addresses() {
    let mut board = Boot::new("lcd.wiring=i2c", backpack(0x3F))
        .buttons()
        .start();
    // In QEMU an input reads what was last written to it, so both lines now look pulled up.
    board.set_input(3, true);
    board.set_input(2, true);
    board.wait_for_log("no acknowledge from I2C");
    assert!(board.refusal("sync").contains("no acknowledge"));
    assert_ne!(board.status("missing acknowledges"), "0");
    let sent = transactions(&board.take_history());
    assert!(sent.contains(&vec![0x4E]) && sent.contains(&vec![0x7E]));

    board.set_input(2, false);
    board.wait_for_log("SDA is held low");
}

#[test]
fn a_backpack_switches_its_backlight() {
    let circuit = Circuit {
        wiring: backpack(0x27).wiring,
        ..panel(20, 4)
    };
    let mut board = Guest::boot("lcd.wiring=i2c lcd.size=20x4", circuit);
    assert_eq!(board.show("print 3 0 Lamp").backlight(), Backlight::ON);
    let dark = board.show("backlight off");
    assert_eq!(
        (dark.backlight(), rows(&dark)[3].as_str()),
        (Backlight::OFF, "Lamp")
    );
    assert_eq!(board.show("backlight on").backlight(), Backlight::ON);
}

#[test]
fn one_backlight_pin_may_be_active_high_or_low() {
    for (settings, active_low) in [("lcd.backlight=18", false), ("lcd.backlight=18,low", true)] {
        let circuit = Circuit {
            backlight: BacklightPins::One {
                pin: 18,
                active_low,
            },
            ..Circuit::default()
        };
        let mut board = Guest::boot(settings, circuit);
        assert_eq!(board.screen().backlight(), Backlight::ON);
        assert_eq!(board.panel().level(18), !active_low);
        assert_eq!(board.show("backlight off").backlight(), Backlight::OFF);
        assert!(board.refusal("backlight red").contains("three pins"));
        assert_eq!(board.show("backlight on").backlight(), Backlight::ON);
    }
}

#[test]
fn three_backlight_pins_mix_colours() {
    let pins = [17, 27, 18];
    let circuit = Circuit {
        backlight: BacklightPins::Rgb {
            pins,
            active_low: true,
        },
        ..Circuit::default()
    };
    let mut board = Guest::boot("lcd.backlight=17,27,18,low", circuit);
    let levels = [
        ("red", [0, 1, 1]),
        ("green", [1, 0, 1]),
        ("blue", [1, 1, 0]),
        ("yellow", [0, 0, 1]),
        ("cyan", [1, 0, 0]),
        ("magenta", [0, 1, 0]),
        ("white", [0, 0, 0]),
        ("off", [1, 1, 1]),
        ("on", [0, 0, 0]),
    ];
    for (colour, wanted) in levels {
        board.show(&format!("backlight {colour}"));
        let panel = board.panel();
        assert!(pins.iter().all(|&pin| panel.is_output(pin)));
        assert_eq!(
            pins.map(|pin| u8::from(panel.level(pin))),
            wanted,
            "{colour}"
        );
    }
}
