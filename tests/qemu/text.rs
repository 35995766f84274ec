//! UTF-8 in, the right pixels out, on every ROM.

use barelcd_sim::{Charset, Circuit, Pixels, VisibleScreen};
use barelcd_tests::{Guest, panel};

use crate::support::*;

/// Stands for any of the eight glyph slots.
const CUSTOM: u8 = 0;

fn a00() -> Guest {
    Guest::boot("lcd.heal=off", Circuit::default())
}

fn a02() -> Guest {
    Guest::boot("lcd.heal=off lcd.rom=a02", with_a02(Circuit::default()))
}

#[track_caller]
fn assert_codes(board: &mut Guest, cases: &[(&str, &[u8])]) {
    for (text, wanted) in cases {
        assert_eq!(board.run(&format!("msg {text}!")), [""; 0], "{text}");
        let cells = board
            .screen()
            .cells
            .into_iter()
            .take_while(|&code| code != b'!');
        let codes: Vec<_> = cells
            .map(|code| if code < 8 { CUSTOM } else { code })
            .collect();
        assert_eq!(codes, *wanted, "{text}");
    }
}

fn shapes(screen: &VisibleScreen, row: usize) -> Vec<Pixels> {
    (0..screen.columns)
        .map(|column| screen.pixels(row, column))
        .collect()
}

fn mirrored(pixels: Pixels) -> Pixels {
    pixels.map(|row| row.reverse_bits() >> 3)
}

#[test]
fn a00_shows_what_it_has_and_loads_the_rest() {
    let cases: &[(&str, &[u8])] = &[
        ("30°C", &[0x33, 0x30, 0xDF, 0x43]),
        (r"\¥", &[CUSTOM, 0x5C]),
        ("äöüÄ", &[0xE1, 0xEF, 0xF5, CUSTOM]),
        ("~→←€", &[CUSTOM, 0x7E, 0x7F, CUSTOM]),
        ("\u{B5}\u{3BC}\u{2126}\u{3A9}", &[0xE4, 0xE4, 0xF4, 0xF4]),
        ("АВЕКМНОРСТХ", b"ABEKMHOPCTX"),
        ("ΑΒΕΖΗΙΚΜΝ", b"ABEZHIKMN"),
        ("“a”\u{A0}‘b’–", b"\"a\" 'b'-"),
        ("アガパ", &[0xB1, 0xB6, 0xDE, 0xCA, 0xDF]),
        ("a\u{308}n\u{303}", &[0xE1, 0xEE]),
        ("łčğЖїλ", &[CUSTOM; 6]),
    ];
    assert_codes(&mut a00(), cases);
}

#[test]
fn a02_shows_what_it_has_and_loads_the_rest() {
    let cases: &[(&str, &[u8])] = &[
        ("30°C", &[0x33, 0x30, 0xB0, 0x43]),
        (r"\¥~", &[0x5C, 0xA5, 0x7E]),
        ("äöüÄ", &[0xE4, 0xF6, 0xFC, 0xC4]),
        ("e\u{301}A\u{30A}", &[0xE9, 0xC5]),
        ("БЖЯ", &[0x80, 0x82, 0xAD]),
        ("€łč", &[CUSTOM; 3]),
    ];
    assert_codes(&mut a02(), cases);
}

#[test]
fn the_cyrillic_rom_needs_no_slot_for_russian() {
    let cases: &[(&str, &[u8])] = &[
        ("БГЁЖЗИЙЛПУФЧШЪЫ", &Vec::from_iter(0xA0..0xAF)),
        ("ЭЮЯбвгёжзийклмн", &Vec::from_iter(0xAF..0xBE)),
        ("птчшъыьэюя", &Vec::from_iter(0xBE..0xC8)),
        ("ДЦЩдфцщ", &Vec::from_iter(0xE0..0xE7)),
        ("АВЕКМНОРСТХЬ", b"ABEKMHOPCTXb"),
        ("аеорсух", b"aeopcyx"),
        (r"°{}~\єä", &[CUSTOM; 7]),
    ];
    let mut board = Guest::boot("lcd.heal=off lcd.rom=cyrillic", Circuit::default());
    assert_codes(&mut board, cases);
}

#[test]
fn rom_0b_has_accents_and_greek_and_no_full_block() {
    let cases: &[(&str, &[u8])] = &[
        ("30°C", &[0x33, 0x30, 0xB2, 0x43]),
        (r"\¥~", &[0x5C, 0xA6, 0x7E]),
        ("äöüÄé", &[0x84, 0x94, 0x81, 0x8E, 0x82]),
        ("αβγλωΩ", &[0xDF, 0xE0, 0xE1, 0xE9, 0xF4, 0xDE]),
        ("↑→≤½", &[0xC5, 0xC7, 0xB9, 0xB5]),
        ("█€Ж", &[CUSTOM; 3]),
    ];
    let mut board = Guest::boot("lcd.heal=off lcd.rom=0B", Circuit::default());
    assert_codes(&mut board, cases);
}

#[test]
fn loaded_glyphs_have_the_right_shapes() {
    let screen = a00().show("msg \\ÄA\u{308}Я");
    assert_eq!(screen.pixels(0, 0), mirrored(Charset::A00.rows(b'/')));
    let umlaut = screen.pixels(0, 1);
    assert_eq!((umlaut[0].count_ones(), mirrored(umlaut)), (2, umlaut));
    assert_eq!(screen.code(0, 2), screen.code(0, 1));
    assert_eq!(screen.pixels(0, 3), mirrored(Charset::A00.rows(b'R')));
}

#[test]
fn when_slots_run_out_the_plain_letter_stands_in_and_is_counted() {
    let mut board = a00();
    assert_eq!(board.run("msg ąćęłńśźżčř中"), ["3 characters replaced"]);
    let screen = board.screen();
    let mut slots = screen.cells[..8].to_vec();
    slots.sort();
    assert_eq!(slots, [0, 1, 2, 3, 4, 5, 6, 7]);
    assert_eq!(screen.cells[8..11], *b"cr?");

    // No cell shows the first letter now, so its slot is free.
    board.run("print 0 0 a");
    assert_eq!(board.run("print 1 0 č"), [""; 0]);
    assert_eq!(board.screen().code(1, 0), screen.code(0, 0));
}

#[test]
fn a_crowded_screen_keeps_its_script() {
    let mut board = a00();
    board.run("print 0 0 Пожалуйста ждите");
    board.run("print 1 0 Идёт загрузка");
    let screen = board.screen();
    // These capitals take exactly eight slots, and so show as they are written.
    let capitals = board.show(r"msg ПОЖАЛуЙСТА ЖДИТЕ\nИДЕТ ЗАГРуЗКА");
    assert!(screen.looks_like(&capitals), "{:?}", screen.text());
    assert_eq!(
        capitals.text()[1]
            .trim_end()
            .chars()
            .filter(|c| !c.is_ascii())
            .count(),
        5
    );
}

#[test]
fn no_cell_shows_a_wrong_shape_while_all_eight_slots_change() {
    let mut board = a00();
    let old = shapes(&board.show("msg ąćęłńśźż"), 0);
    let screens = history_of(&mut board, "msg abcdЯЮЩШЧЦФЖ").screens();
    let new = shapes(&board.screen(), 0);
    assert!((0..12).all(|cell| new[cell] != old[cell] && new[cell] != [0; 8]));
    for timed in screens {
        for (cell, shape) in shapes(&timed.screen, 0).into_iter().enumerate() {
            // A cell that keeps its slot changes a pixel row at a time.
            let is_between =
                (0..8).all(|row| [old[cell][row], new[cell][row]].contains(&shape[row]));
            assert!(is_between || shape == [0; 8], "cell {cell}: {timed:?}");
        }
    }
}

#[test]
fn a_user_s_glyph_is_left_alone_until_it_is_released() {
    let mut board = a00();
    board.run(&format!("glyph 0 {HEART_ROWS}"));
    assert_eq!(board.run("msg ąćęłńśźż"), ["1 character replaced"]);
    assert_eq!(board.show(r"print 1 0 \x00").pixels(1, 0), HEART);
    board.run("glyph 0 free");
    assert_eq!(board.run("msg ąćęłńśźż"), [""; 0]);
    assert!(!board.screen().glyphs.contains(&HEART));
}

#[test]
fn invalid_utf_8_is_a_question_mark_and_controls_are_never_glyph_codes() {
    let mut board = a00();
    board.send(b"msg a\xFFb\xC3(c\x01\x07\x00d\xC2\x85e\xE2\x82\r");
    board.reply().unwrap();
    assert_eq!(rows(&board.screen()), ["a?b?(cd?e?", ""]);
    assert_eq!(rows(&board.show("msg 30°C")), ["30°C", ""]);
}

#[test]
fn both_halves_of_a_40x4_get_the_glyphs() {
    let mut board = Guest::boot("lcd.size=40x4 lcd.heal=off", two_controllers(40, 13));
    let screen = board.show(r"msg Zażółć\n\n\nZażółć");
    assert!(screen.cells[2..6].iter().all(|&code| code < 8));
    assert_eq!(shapes(&screen, 0), shapes(&screen, 3));
}

#[test]
fn the_boot_message_is_text_like_any_other() {
    let settings = r#"lcd.size=20x2 lcd.text="Küche: 21°C\n\xE0 Привет""#;
    let mut board = Guest::boot(settings, panel(20, 2));
    let at_boot = board.screen();
    assert_eq!(rows(&at_boot)[0], "Küche: 21°C");
    assert!(
        board
            .show(r"msg Küche: 21°C\nα Привет")
            .looks_like(&at_boot)
    );
}
