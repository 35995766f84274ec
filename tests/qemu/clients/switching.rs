//! Between the console and the protocol, and what the UART says meanwhile.

use barelcd_tests::{Boot, Guest, MS, SECOND, panel};

use super::{
    ASK_VERSION, BUTTONS, NO_REPAIR, draw, output, quiet_board, return_to_console, text,
    wait_for_text,
};

/// Waits long enough for a demo to draw, and for a repair pass.
fn assert_still_and_silent(board: &mut Guest, wanted: &str) {
    board.run_until(board.now() + SECOND);
    assert_eq!(text(&draw(board, b"")), wanted);
}

#[test]
fn a_command_stops_the_demos_clears_the_screen_and_silences_the_console() {
    let mut board = Guest::boot("", panel(16, 2));
    board.run("demo bars");
    board.send(b"half a li\xFE\x48hi");
    wait_for_text(&mut board, "hi");
    board.take_history();
    assert_eq!(text(&draw(&mut board, b"help\r")), "hihelp");
    assert_still_and_silent(&mut board, "hihelp");

    return_to_console(&mut board);
    assert_eq!(board.run("ping"), ["pong"], "the half line is gone");
}

#[test]
fn the_form_feed_that_older_lcd4linux_models_start_with_does_no_harm() {
    let mut board = quiet_board("", panel(16, 2));
    board.send(b"\x0C\xFE\x42\x00hi");
    wait_for_text(&mut board, "hi");
}

#[test]
fn an_unknown_code_does_not_switch() {
    let mut board = quiet_board("", panel(16, 2));
    board.send(b"msg a\xFE!b\r");
    assert!(board.reply().is_ok());
    assert_eq!(text(&board.screen()), "a?!b");
}

#[test]
fn protocol_console_never_switches() {
    let mut board = quiet_board("lcd.protocol=console", panel(16, 2));
    board.send(b"msg a\xFE\x58b\r");
    assert!(board.reply().is_ok());
    assert_eq!(text(&board.screen()), "a?Xb");
}

#[test]
fn protocol_matrix_orbital_is_silent_from_the_boot_and_takes_text_first() {
    let mut board = Boot::new("lcd.protocol=matrix-orbital", panel(16, 2)).launch();
    board.wait_for_screen("the splash", |screen| text(screen).contains("barelcd"));
    assert_eq!(text(&draw(&mut board, b"hi")), "hi");
    assert_still_and_silent(&mut board, "hi");
    return_to_console(&mut board);
    assert_eq!(board.status("lcd.protocol"), "matrix-orbital");
}

#[test]
fn the_escape_sequence_keeps_the_screen_and_the_next_client_starts_afresh() {
    let mut board = quiet_board(NO_REPAIR, panel(16, 2));
    let left = draw(&mut board, b"\xFE\x44\xFE\x4Afirst");
    return_to_console(&mut board);
    assert_eq!(board.screen(), left);

    board.take_history();
    let screen = draw(&mut board, b"\xFE\x47\x10\x01ab");
    assert_eq!(text(&screen), "               a|b");
    assert_eq!(screen.cursor, None);
}

#[test]
fn only_the_whole_escape_sequence_leaves_the_protocol() {
    let mut board = quiet_board("", panel(16, 2));
    for bytes in [
        &b"\x18\x18\r"[..],
        b"\x18\x18\x18a\r",
        b"\x18\x18\xFE\x4B\x18\r",
        b"\xFE\x50\x18\x18\x18\r",
        b"\x03\x04\x1B+++\r\n",
    ] {
        let screen = draw(&mut board, &[b"\xFE\x58", bytes, b"\x0Cstill"].concat());
        assert_eq!(text(&screen), "still", "{bytes:02X?}");
    }
}

#[test]
fn a_command_that_is_cut_off_does_not_eat_the_next_clients_start() {
    let mut board = quiet_board("", panel(16, 2));
    let cut_off = [
        &b"\xFE"[..],
        b"\xFE\x47\x01",
        b"\xFE\x4E\x00\x1F",
        b"\xFE\x40abc",
    ];
    for bytes in cut_off {
        board.send([ASK_VERSION, bytes].concat());
        output(&mut board, 1);
        board.run_until(board.now() + 500 * MS);
        let screen = draw(&mut board, b"a\xFE\x58next\x00");
        assert_eq!(text(&screen), "next⓪", "{bytes:02X?}");
        assert_eq!(screen.pixels(0, 4), [0; 8], "a glyph was half defined");
    }
    return_to_console(&mut board);
    assert_eq!(board.status("cut-off commands"), "4");
}

#[test]
fn the_buttons_are_keys_a_to_d_and_do_nothing_else() {
    let settings = format!("lcd.demo=off lcd.buttons=12,16,20,21 {NO_REPAIR}");
    let mut board = Boot::new(&settings, panel(16, 2)).buttons().start();
    for gpio in BUTTONS {
        board.set_input(gpio, true);
    }
    board.screen();
    board.run_until(board.now() + 100 * MS);
    board.take_history();
    let before = draw(&mut board, b"\xFE\x58keys");
    for (gpio, key) in BUTTONS.into_iter().zip(*b"ABCD") {
        board.set_input(gpio, false);
        assert_eq!(output(&mut board, 1), [key]);
    }
    assert_eq!(draw(&mut board, b""), before);
}
