//! Bars, graphs, big digits, batteries and marquees, pixel by pixel.

use barelcd_sim::{Circuit, Pixels, VisibleScreen};
use barelcd_tests::{Boot, Guest, MS, SECOND, panel};

use crate::support::*;

fn each_board(mut check: impl FnMut(&mut Guest, Circuit)) {
    let boards = [
        ("lcd.size=16x2", panel(16, 2)),
        ("lcd.size=20x4 lcd.rom=a02", with_a02(panel(20, 4))),
        ("lcd.size=40x4", two_controllers(40, 13)),
    ];
    for (settings, circuit) in boards {
        check(
            &mut Guest::boot(&format!("{settings} lcd.heal=off"), circuit),
            circuit,
        );
    }
}

/// The lit pixels along one pixel row of a row of cells, as `#` and `.`.
fn across(screen: &VisibleScreen, row: usize, line: usize) -> String {
    let cell = |column| format!("{:05b}", screen.pixels(row, column)[line]);
    let bits: String = (0..screen.columns).map(cell).collect();
    bits.replace('1', "#").replace('0', ".")
}

/// Each cell as a character: which of its top, middle and bottom are lit.
fn sketch(screen: &VisibleScreen) -> Vec<String> {
    let cell = |pixels: Pixels| match [pixels[0], pixels[3] & pixels[4], pixels[7]] {
        _ if pixels == [0; 8] => ' ',
        [0x1F, 0x1F, 0x1F] => '#',
        [0x1F, 0, 0x1F] => '=',
        [0x1F, 0, 0] => '^',
        [0, 0, 0x1F] => '_',
        _ => '.',
    };
    let row =
        |row| String::from_iter((0..screen.columns).map(|column| cell(screen.pixels(row, column))));
    (0..screen.rows)
        .map(|n| row(n).trim_end().to_owned())
        .collect()
}

#[test]
fn a_bar_is_right_to_one_pixel() {
    each_board(|board, circuit| {
        let row = circuit.geometry.rows() - 1;
        let levels = [
            ("0", 0),
            ("1/50", 1),
            ("37/50", 37),
            ("38/50", 38),
            ("100", 50),
            ("50", 25),
            ("8", 4),
        ];
        for (level, pixels) in levels {
            let screen = board.show(&format!("bar {row} 2 10 {level}"));
            let wanted = format!("{}{}", ".".repeat(10), "#".repeat(pixels));
            for line in 0..8 {
                let lit = across(&screen, row, line);
                assert_eq!(
                    lit.trim_end_matches('.'),
                    wanted.trim_end_matches('.'),
                    "{level}"
                );
            }
        }
    });
}

#[test]
fn a_graph_is_right_to_one_pixel() {
    each_board(|board, circuit| {
        let (top, heights) = (
            circuit.geometry.rows() / 2 - 1,
            [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16],
        );
        let levels = heights.map(|height| format!("{height}/16")).join(" ");
        assert_eq!(board.run(&format!("graph {top} 1 2 {levels}")), [""; 0]);
        let screen = board.screen();
        for (column, height) in (1..).zip(heights) {
            let lines = [screen.pixels(top, column), screen.pixels(top + 1, column)].concat();
            assert_eq!(lines, [vec![0; 16 - height], vec![0x1F; height]].concat());
        }
    });
}

#[test]
fn a_battery_has_seven_levels() {
    each_board(|board, _| {
        for level in 0..7 {
            board.run(&format!("battery 1 {level} {level}/6"));
        }
        let screen = board.screen();
        assert_eq!(
            [0, 1, 2, 3, 4, 5, 6].map(|column| screen.pixels(1, column)),
            BATTERIES
        );
    });
}

#[test]
fn big_digits_are_two_or_four_rows_high() {
    each_board(|board, circuit| {
        let two_rows = sketch(&board.show("big 0 0 2 10:48"));
        assert_eq!(two_rows[..2], ["^#  #^#.#_# #=#", "_#_ #_#.  # #_#"]);
        board.run("clear");
        if circuit.geometry.rows() < 4 {
            board.refusal("big 0 0 4 1");
            return;
        }
        let four_rows = ["    ^^# #^#", " __   # # #", "     #  # #", "     # .#_#"];
        assert_eq!(sketch(&board.show("big 0 1 4 -7.0")), four_rows);
    });
}

#[test]
fn widgets_and_text_share_the_slots() {
    let mut board = Guest::boot("lcd.heal=off", Circuit::default());
    board.run("msg ąćęłńś");
    board.run("battery 1 15 0");
    board.run("bar 1 0 4 7/20");
    assert_eq!(board.run("print 0 8 ż"), ["1 character replaced"]);
    let screen = board.screen();
    assert_eq!(
        (screen.pixels(1, 15), screen.code(0, 8)),
        (BATTERIES[0], b'z')
    );
    assert!(across(&screen, 1, 3).starts_with("#######............."));
}

#[test]
fn a_marquee_moves_a_cell_every_300_ms_while_the_other_row_stays_usable() {
    let text = "abcdefghijklmnopqrstuvwxyz";
    let mut board = Boot::new("", Circuit::default()).skip_idle_time().start();
    board.show("clear");
    board.take_history();
    board.send(format!("scroll 1 {text}\rprint 0 0 Top\r"));
    (0..2).for_each(|_| _ = board.reply().unwrap());
    board.run_until(board.now() + 3 * SECOND);
    let mut settled = board.take_history().settled_screens(5 * MS);
    settled.retain(|timed| rows(&timed.screen)[0] == "Top");
    let first = text.find(&rows(&settled[0].screen)[1]).unwrap();
    assert!(settled.len() >= 6);
    for (step, timed) in (first..=10).zip(&settled) {
        assert_eq!(rows(&timed.screen)[1], text[step..step + 16]);
    }
    for pair in settled[1..].windows(2) {
        assert_near(pair[1].at - pair[0].at, 300 * MS, 15 * MS);
    }

    board.show("scroll off");
    board.take_history();
    board.run_until(board.now() + SECOND);
    assert_eq!(board.take_history().settled_screens(MS).len(), 1);
}
