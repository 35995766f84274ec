//! Custom glyphs, and the full block that competes with them on ROM A02.

use barelcd_sim::{Charset, Circuit, VisibleScreen};
use barelcd_tests::{Guest, panel};

use super::{NO_REPAIR, draw, quiet_board, return_to_console, text};

const BLOCK: [u8; 8] = [0x1F; 8];

/// Defines each slot as eight rows of its own number plus `offset`.
fn define_all(offset: u8) -> Vec<u8> {
    let define = |slot| [&[0xFE, 0x4E, slot][..], &[slot + offset; 8]].concat();
    (0..8).flat_map(define).collect()
}

fn first_cells(screen: &VisibleScreen, count: usize) -> Vec<[u8; 8]> {
    (0..count).map(|column| screen.pixels(0, column)).collect()
}

fn a02_board() -> Guest {
    let circuit = Circuit {
        charset: Charset::A02,
        ..panel(16, 2)
    };
    quiet_board("lcd.rom=a02 lcd.heal=off", circuit)
}

#[test]
fn a_definition_changes_the_cells_that_show_it_and_keeps_the_position() {
    let mut board = quiet_board(NO_REPAIR, panel(16, 2));
    let screen = draw(
        &mut board,
        b"\xFE\x58a\xFE\x4E\x07\x01\x02\x03\x04\x05\x06\x07\x08\x07",
    );
    assert_eq!(text(&screen), "a⑦");
    assert_eq!(screen.pixels(0, 1), [1, 2, 3, 4, 5, 6, 7, 8]);

    let screen = draw(&mut board, b"\xFE\x4E\x07\xFE\x58\x0C\x18\x18\x18\x0D\xFFb");
    assert_eq!(text(&screen), "a⑦b");
    assert_eq!(
        screen.pixels(0, 1),
        [0x1E, 0x18, 0x0C, 0x18, 0x18, 0x18, 0x0D, 0x1F]
    );

    assert_eq!(
        draw(&mut board, b"\xFE\x4E\x0Fxxxxxxxx"),
        screen,
        "no such slot"
    );
}

#[test]
fn what_lcdd_repeats_costs_no_bus_traffic() {
    let repeated = [
        b"\xFE\x99\xFF\xFE\x56",
        &define_all(1)[..],
        b"\xFE\x4B\xFE\x47\x01\x01",
    ]
    .concat();
    for mut board in [quiet_board("lcd.heal=off", panel(16, 2)), a02_board()] {
        draw(
            &mut board,
            &[&repeated[..], b"\x00\x01\x02\xFF\xFF"].concat(),
        );
        let before = board.panel().strobes();
        // One at a time, so that a change cannot be undone before the painter sees it.
        for command in repeated.split(|&byte| byte == 0xFE).skip(1) {
            draw(&mut board, &[&[0xFE], command].concat());
        }
        assert_eq!(board.panel().strobes(), before);

        draw(&mut board, b"\xFE\x4E\x00\x01\x01\x01\x01\x01\x01\x01\x02");
        assert_eq!(board.panel().strobes(), before + 4, "an address and a row");
    }
}

#[test]
fn on_a02_the_full_block_borrows_whichever_slot_is_not_showing() {
    let mut board = a02_board();
    let screen = draw(&mut board, &[&define_all(1)[..], b"\xFF"].concat());
    assert_eq!(screen.pixels(0, 0), BLOCK);

    let mut wanted = vec![BLOCK];
    for slot in 0..7 {
        wanted.push([slot + 1; 8]);
        assert_eq!(
            first_cells(&draw(&mut board, &[slot]), wanted.len()),
            wanted
        );
    }
    let screen = draw(&mut board, b"\x07");
    assert_eq!(text(&screen), "#⓪①②③④⑤⑥⑦");
    assert_eq!(screen.pixels(0, 8), [8; 8]);
}

#[test]
fn on_a02_a_block_that_has_scrolled_stays_a_block() {
    let mut board = a02_board();
    draw(
        &mut board,
        b"\xFE\x51\xFE\x47\x01\x02\xFF\x01\xFE\x47\x10\x02ab",
    );
    let screen = draw(&mut board, &define_all(9));
    assert_eq!(first_cells(&screen, 2), [BLOCK, [10; 8]]);
}

#[test]
fn the_console_gets_the_slots_back() {
    let mut board = quiet_board("", panel(16, 2));
    draw(&mut board, &define_all(1));
    return_to_console(&mut board);
    assert_eq!(board.run("msg Ä"), [""; 0], "nothing is replaced");
    let screen = board.screen();
    assert!(screen.code(0, 0) < 8, "{}", text(&screen));
}
