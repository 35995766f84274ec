//! The commands that place text and work the controller. Repair is off, so it can hide nothing.

use barelcd_sim::Circuit;
use barelcd_tests::{Guest, panel};

use crate::support::{HEART, HEART_ROWS, characters, cursor, history_of, rows};

fn board() -> Guest {
    Guest::boot("lcd.heal=off", Circuit::default())
}

/// Each command, and the two rows that it leaves.
#[track_caller]
fn assert_steps(board: &mut Guest, steps: &[(&str, [&str; 2])]) {
    for (command, wanted) in steps {
        assert_eq!(rows(&board.show(command)), wanted, "{command}");
    }
}

#[test]
fn msg_wraps_at_the_last_column_and_counts_what_did_not_fit() {
    let mut board = Guest::boot("", Circuit::default());
    let reply = board.run("msg The quick brown fox jumps over the lazy dog");
    assert_eq!(reply, ["11 characters did not fit"]);
    assert_eq!(
        board.screen().text(),
        ["The quick brown ", "fox jumps over t"]
    );
}

#[test]
fn text_goes_where_each_command_says() {
    let steps = [
        ("msg  Hi", [" Hi", ""]),
        ("write , you", [" Hi, you", ""]),
        ("print 1 12 cut here", [" Hi, you", "            cut"]),
        ("goto 0 14", [" Hi, you", "            cut"]),
        ("write over", [" Hi, you      ov", "er          cut"]),
        ("home", [" Hi, you      ov", "er          cut"]),
        ("WRITE O", ["OHi, you      ov", "er          cut"]),
        ("clear", ["", ""]),
        ("write X", ["X", ""]),
    ];
    assert_steps(&mut board(), &steps);
}

#[test]
fn a_line_break_after_a_full_row_leaves_no_blank_row() {
    let mut board = Guest::boot("lcd.size=16x4 lcd.heal=off", panel(16, 4));
    let wanted = ["0123456789abcdef", "more", "", ""];
    assert_eq!(rows(&board.show(r"msg 0123456789abcdef\nmore")), wanted);

    board.run("clear");
    board.run("raw");
    board.send("0123456789abcdef\r\nmore\r\n\x03");
    (0..2).for_each(|_| _ = board.reply().unwrap());
    assert_eq!(rows(&board.screen()), wanted);
}

#[test]
fn escapes_give_rows_raw_codes_and_backslashes() {
    let screen = board().show(r"msg \x41\xE0\nb\\n\q\x4");
    assert_eq!(rows(&screen), ["Aα", "b⓪n⓪q⓪x4"]);
}

#[test]
fn options_align_and_wrap_text() {
    let steps = [
        (r"msg --center Hi\nthere", ["       Hi", "     there"]),
        ("msg --right 42", ["              42", ""]),
        (
            "print --center 1 8 ab",
            ["              42", "           ab"],
        ),
        (
            "msg --wrap The quick foxes jump over",
            ["The quick foxes", "jump over"],
        ),
        (
            "msg --wrap --right Wrapping between words",
            ["Wrapping between", "           words"],
        ),
        ("msg -- --left", ["--left", ""]),
    ];
    assert_steps(&mut board(), &steps);
}

#[test]
fn the_cursor_shows_blinks_and_moves() {
    let mut board = board();
    assert_eq!(board.show("msg Hello").cursor, None);
    let steps = [
        ("cursor on", (0, 5), false),
        ("cursor left", (0, 4), false),
        ("cursor blink", (0, 4), true),
        ("goto 0 15", (0, 15), true),
        ("cursor right", (1, 0), true),
        ("home", (0, 0), true),
    ];
    for (command, place, blinks) in steps {
        let screen = board.show(command);
        assert_eq!(cursor(&screen), Some(place), "{command}");
        assert_eq!(screen.cursor.unwrap().blink, blinks, "{command}");
    }
    assert_eq!(board.show("cursor off").cursor, None);
}

#[test]
fn display_off_keeps_the_content() {
    let mut board = board();
    board.run("msg Kept");
    assert!(!board.show("display off").display_on);
    assert!(!board.show("write !").display_on);
    assert_eq!(rows(&board.show("display on")), ["Kept!", ""]);
}

#[test]
fn shifts_move_both_rows_until_home() {
    let steps = [
        (r"msg abc\ndef", ["abc", "def"]),
        ("shift left", ["bc", "ef"]),
        ("shift right", ["abc", "def"]),
        ("shift right", [" abc", " def"]),
        ("print 0 0 >", [">abc", " def"]),
        ("home", ["abc", "def"]),
    ];
    assert_steps(&mut board(), &steps);
}

#[test]
fn init_starts_the_panel_afresh() {
    let mut board = board();
    board.run("cursor on");
    board.show("msg Old");
    let sent = history_of(&mut board, "init").transfers();
    assert!(sent.iter().any(|sent| sent.byte == 0x01 && !sent.rs));
    let screen = board.show("write New");
    assert_eq!((rows(&screen)[0].as_str(), screen.cursor), ("New", None));
}

#[test]
fn defining_a_glyph_does_not_move_the_cursor() {
    let mut board = board();
    board.run("goto 0 15");
    board.show(&format!("glyph 1 {HEART_ROWS}"));
    let written = characters(&history_of(&mut board, r"write \x01"));
    assert_eq!(written, [(0, 0x0F, 0x01)]);
    assert_eq!(board.screen().pixels(0, 15), HEART);
    assert_eq!(
        board.show("glyph 1 1F 0 0 0 0 0 0 1").pixels(0, 15),
        [0x1F, 0, 0, 0, 0, 0, 0, 1]
    );
}

#[test]
fn code_zero_does_not_end_the_text() {
    let mut board = board();
    for command in [r"msg \x01\x02\x00aa", "data 01 02 00 61 61"] {
        board.run("clear");
        assert_eq!(
            board.show(command).cells[..6],
            [0x01, 0x02, 0x00, 0x61, 0x61, 0x20]
        );
    }
}

#[test]
fn raw_bytes_act_as_the_datasheet_says_and_later_drawing_agrees() {
    let mut board = board();
    let steps = [
        ("cmd 01 C3", ["", ""]),
        ("data 48 69", ["", "   Hi"]),
        ("write !", ["", "   Hi!"]),
        ("cmd 04 85", ["", "   Hi!"]),
        ("data 61 62", ["    ba", "   Hi!"]),
        ("cmd 06 18", ["   ba", "  Hi!"]),
        ("cmd 02 50", ["    ba", "   Hi!"]),
        (&format!("data {HEART_ROWS}"), ["    ba", "   Hi!"]),
        (r"print 0 0 \x02", ["②   ba", "   Hi!"]),
    ];
    assert_steps(&mut board, &steps);
    assert_eq!(board.screen().pixels(0, 0), HEART);
    assert_eq!(
        board.run("screen"),
        ["|♥   ba          |", "|   Hi!          |"]
    );
    assert_eq!(cursor(&board.show("cmd 0E C7")), Some((1, 7)));
}

#[test]
fn in_raw_mode_two_hex_digits_are_an_instruction_and_the_rest_is_text() {
    let mut board = board();
    for line in ["raw", "01", "clear", "C0", "abc", "0E"] {
        board.run(line);
    }
    board.send("\x03");
    let screen = board.screen();
    assert_eq!(rows(&screen), ["clear", "abc"]);
    assert_eq!(cursor(&screen), Some((1, 3)));
}
