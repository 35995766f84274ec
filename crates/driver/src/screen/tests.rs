extern crate std;

use std::string::String;
use std::vec::Vec;

use super::*;
use crate::{Charset, Family, Geometry, Instruction};

const ORIGIN: Position = Position::new(0, 0);
const BOX: Glyph = Glyph::new([31, 17, 17, 17, 17, 17, 31, 0]);

fn screen(columns: u8, rows: u8) -> Screen {
    Screen::for_module(Module::new(
        Geometry::new(columns, rows).unwrap(),
        Family::HD44780,
    ))
}

fn codes(screen: &Screen, row: u8) -> Vec<u8> {
    (0..)
        .map_while(|column| screen.code(Position::new(row, column)))
        .collect()
}

fn rows(screen: &Screen) -> Vec<String> {
    (0..screen.module.geometry.rows())
        .map(|row| codes(screen, row).into_iter().map(char::from).collect())
        .collect()
}

fn glyph_at(screen: &Screen, row: u8, column: u8) -> Option<[u8; 8]> {
    screen
        .glyph(codes(screen, row)[usize::from(column)])
        .map(Glyph::rows)
}

fn laid_out(align: Align, overflow: Overflow, text: &str) -> (Vec<String>, usize) {
    let mut screen = screen(8, 3);
    let drawn = screen
        .print(ORIGIN, Layout { align, overflow }, text)
        .unwrap();
    (rows(&screen), drawn.lost)
}

fn run(screen: &mut Screen, bytes: &[u8]) {
    bytes
        .iter()
        .for_each(|&byte| screen.execute(Instruction::decode(byte).unwrap()));
}

#[test]
fn a_line_break_after_a_full_row_leaves_no_blank_row() {
    let mut screen = screen(4, 4);
    for part in ["abcd", "\r", "\n", "ef\n\ng"] {
        screen.write(part);
    }
    assert_eq!(rows(&screen), ["abcd", "ef  ", "    ", "g   "]);
}

#[test]
fn text_beyond_the_last_cell_is_counted_and_dropped() {
    let mut screen = screen(4, 2);
    assert_eq!(screen.write("abcdefghij").lost, 2);
    assert_eq!(screen.write("k\nl").lost, 2);
    assert_eq!(
        (rows(&screen), screen.cursor_position()),
        (["abcd", "efgh"].map(String::from).into(), None)
    );
}

#[test]
fn layouts_cut_wrap_and_align() {
    let check = |align, overflow, text, wanted: [&str; 3], lost| {
        assert_eq!(
            laid_out(align, overflow, text),
            (wanted.map(String::from).into(), lost),
            "{text}"
        );
    };
    check(
        Align::Left,
        Overflow::Cut,
        "one two three\nx",
        ["one two ", "x       ", "        "],
        5,
    );
    check(
        Align::Left,
        Overflow::Wrap,
        "one two three",
        ["one two ", "three   ", "        "],
        0,
    );
    check(
        Align::Center,
        Overflow::WrapWords,
        "a quick  fox",
        ["a quick ", "  fox   ", "        "],
        0,
    );
    check(
        Align::Right,
        Overflow::WrapWords,
        "12345678 \nab cdefgh",
        ["12345678", "      ab", "  cdefgh"],
        0,
    );
    check(
        Align::Left,
        Overflow::WrapWords,
        " unbreakable it is, so",
        [" unbreak", "able it ", "is, so  "],
        0,
    );
    check(
        Align::Left,
        Overflow::WrapWords,
        "a\nb\nc 3456789",
        ["a       ", "b       ", "c       "],
        7,
    );
}

#[test]
fn raw_codes_are_cells_and_control_characters_are_not_codes() {
    let mut screen = screen(8, 1);
    screen.write(Text::of(&[1, 2, 0, 0x0A].map(Symbol::Code)));
    assert_eq!(screen.write("\u{1}\u{7}").replaced, 2);
    assert_eq!(codes(&screen, 0), *b"\x01\x02\x00\x0A??  ");
}

#[test]
fn the_ninth_glyph_is_replaced_until_a_slot_is_free() {
    let mut screen = screen(16, 2);
    assert_eq!(screen.write("ÀÁÂÃÈÉÊËÀÌ").replaced, 1);
    assert_eq!(codes(&screen, 0)[..10], [0, 1, 2, 3, 4, 5, 6, 7, 0, b'I']);
    let drawn = screen
        .print(Position::new(0, 6), Layout::default(), "ÒÓ")
        .unwrap();
    assert_eq!((drawn.replaced, &codes(&screen, 0)[6..8]), (0, &[6, 7][..]));
}

#[test]
fn a_user_glyph_moves_an_automatic_one_and_stays_until_released() {
    let mut screen = screen(16, 2);
    screen.write("€");
    let euro = glyph_at(&screen, 0, 0);
    screen.define_glyph(0, BOX).unwrap();
    assert_eq!((glyph_at(&screen, 0, 0), codes(&screen, 0)[0]), (euro, 1));
    assert_eq!(screen.write("ÀÁÂÃÈÉÊ").replaced, 1);
    assert_eq!(screen.define_glyph(2, BOX).unwrap().replaced, 1);
    assert_eq!(codes(&screen, 0)[1], b'A');
    screen.release_glyph(0).unwrap();
    assert_eq!(
        glyph_at(&screen, 0, 1),
        Charset::A00.glyph('À').map(Glyph::rows)
    );
}

#[test]
fn raw_addresses_follow_the_shift_and_rows_do_not() {
    let mut screen = screen(4, 2);
    screen.write("abcd");
    run(&mut screen, &[0x18, 0x84]);
    screen.write_data(b'e');
    screen
        .print(Position::new(1, 0), Layout::default(), "x")
        .unwrap();
    assert_eq!(rows(&screen), ["bcde", "x   "]);
    screen.home();
    assert_eq!(rows(&screen), ["abcd", " x  "]);
}

#[test]
fn entry_modes_apply_to_data_and_to_text() {
    let mut screen = screen(4, 2);
    run(&mut screen, &[0x04, 0x83]);
    screen.write("ab");
    screen.write_data(b'c');
    assert_eq!(rows(&screen)[0], " cba");
    run(&mut screen, &[0x01, 0x07, 0x84]);
    screen.write("xy");
    assert_eq!(rows(&screen)[0], "  xy");
}

#[test]
fn raw_data_runs_in_the_controllers_order() {
    let mut screen = screen(20, 4);
    (0..21).for_each(|_| _ = screen.write_data(b'x'));
    assert_eq!((codes(&screen, 1)[0], codes(&screen, 2)[0]), (b' ', b'x'));
}

#[test]
fn raw_cgram_writes_keep_the_text_position() {
    let mut screen = screen(16, 2);
    screen.move_to(Position::new(0, 15)).unwrap();
    run(&mut screen, &[0x48]);
    BOX.rows()
        .into_iter()
        .for_each(|row| _ = screen.write_data(row));
    screen.write(Text::of(&[Symbol::Code(1)]));
    assert_eq!(glyph_at(&screen, 0, 15), Some(BOX.rows()));
}

#[test]
fn a_raw_cgram_write_counts_the_character_that_loses_its_slot() {
    let mut screen = screen(16, 2);
    screen.write("ÀÁÂÃÈÉÊË");
    run(&mut screen, &[0x40]);
    assert_eq!(screen.write_data(0x1F).replaced, 1);
    assert_eq!(codes(&screen, 0)[0], b'A');
}

#[test]
fn drawing_ends_a_vfds_wait_for_its_brightness() {
    let mut screen = Screen::for_module(Module::new(Geometry::default(), Family::VFD));
    run(&mut screen, &[0x28]);
    screen.move_to(Position::new(1, 0)).unwrap();
    screen.write_data(b'C');
    assert_eq!(
        (codes(&screen, 1)[0], screen.look.brightness),
        (b'C', Brightness::Full)
    );
}

#[test]
fn a_step_to_the_right_on_a_full_screen_stays_beyond_it() {
    let mut screen = screen(2, 2);
    screen.write("abcd");
    screen.step_cursor(Direction::Right);
    assert_eq!(screen.write("e").lost, 1);
    assert_eq!(rows(&screen), ["ab", "cd"]);
}

#[test]
fn bars_are_exact_to_a_pixel() {
    let mut screen = screen(16, 2);
    screen.bar(ORIGIN, 4, Level::new(12, 20)).unwrap();
    assert_eq!(codes(&screen, 0)[..4], [0xFF, 0xFF, 0, b' ']);
    assert_eq!(glyph_at(&screen, 0, 2), Some([0b11000; 8]));
    screen
        .graph(Position::new(0, 8), 2, &[Level::new(11, 16)])
        .unwrap();
    assert_eq!(
        (glyph_at(&screen, 0, 8), codes(&screen, 1)[8]),
        (Some([0, 0, 0, 0, 0, 31, 31, 31]), 0xFF)
    );
}

#[test]
fn a_marquee_loops_with_a_gap() {
    let mut screen = screen(6, 1);
    assert_eq!(
        ["abcdefg", "a"].map(|text| screen.marquee_period(text)),
        [11, 6]
    );
    for (step, wanted) in [(0, "abcdef"), (4, "efg   "), (8, "   abc"), (11, "abcdef")] {
        screen.marquee(0, step, "abcdefg").unwrap();
        assert_eq!(rows(&screen), [wanted]);
    }
}

#[test]
fn a_refused_call_changes_nothing() {
    let mut screen = screen(16, 2);
    screen.write("keep");
    let before = rows(&screen);
    assert_eq!(
        screen.move_to(Position::new(2, 0)),
        Err(DrawError::NoSuchRow { last: 1 })
    );
    assert_eq!(
        screen.bar(ORIGIN, 17, Level::new(1, 1)),
        Err(DrawError::DoesNotFit {
            columns: 17,
            rows: 1
        })
    );
    assert_eq!(
        screen.big(ORIGIN, BigSize::FourRows, "12:34"),
        Err(DrawError::DoesNotFit {
            columns: 15,
            rows: 4
        })
    );
    assert_eq!(
        screen.big(ORIGIN, BigSize::TwoRows, "1234a567"),
        Err(DrawError::DoesNotFit {
            columns: 27,
            rows: 2
        })
    );
    assert_eq!(screen.define_glyph(8, BOX), Err(DrawError::NoSuchSlot));
    assert_eq!(
        (rows(&screen), screen.cursor_position()),
        (before, Some(Position::new(0, 4)))
    );
}

#[test]
fn a_cell_is_named_unless_it_shows_a_picture() {
    let mut screen = screen(9, 1);
    screen.define_glyph(7, BOX).unwrap();
    screen.write("Café 5€");
    screen.write_data(7);
    screen
        .battery(Position::new(0, 8), Level::new(1, 2))
        .unwrap();
    let name = |column| screen.character(Position::new(0, column)).unwrap_or('∅');
    assert_eq!((0..10).map(name).collect::<String>(), "Café 5€∅∅∅");
}

#[test]
fn a_row_is_replaced_whole_and_leaves_the_cursor() {
    let mut screen = screen(6, 2);
    screen.write("abcdefgh");
    for (align, text, wanted, lost) in [
        (Align::Center, "x\ny", " x y  ", 0),
        (Align::Right, "x", "     x", 0),
        (Align::Right, "12345678", "123456", 2),
    ] {
        assert_eq!(screen.set_row(0, align, text).unwrap().lost, lost);
        assert_eq!(rows(&screen), [wanted, "gh    "]);
    }
    assert_eq!(screen.cursor_position(), Some(Position::new(1, 2)));
    assert!(screen.set_row(2, Align::Left, "x").is_err());
}

#[test]
fn codes_are_written_as_text_of_codes_is() {
    for set_up in [&[][..], &[0x83], &[0x90], &[0x04, 0xC3], &[0x07, 0x84]] {
        for length in [0, 1, 4, 5, 8, 11] {
            let mut screens = [screen(4, 2), screen(4, 2)];
            screens.iter_mut().for_each(|screen| run(screen, set_up));
            let codes = &b"\x00ab\n\xFFdefghi"[..length];
            let symbols: Vec<Symbol> = codes.iter().copied().map(Symbol::Code).collect();
            let drawn = screens[0].write(Text::of(&symbols));
            assert_eq!(screens[1].write_codes(codes), drawn);
            let [one, other] = screens.map(|screen| (rows(&screen), screen.cursor_position()));
            assert_eq!(one, other, "{set_up:?} {length}");
        }
    }
}
