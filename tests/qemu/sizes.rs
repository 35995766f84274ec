//! Every size of panel, and where its cells lie in display memory.

use barelcd_sim::{Circuit, Geometry};
use barelcd_tests::{Guest, panel};

use crate::support::{characters, history_of, two_controllers};

/// The controller and the address at which `command` puts its only `#`.
fn place_of_hash(board: &mut Guest, command: &str) -> (usize, u8) {
    board.show("clear");
    let mut written = characters(&history_of(board, command));
    written.retain(|&(.., code)| code == b'#');
    assert_eq!(written.len(), 1, "{command}: {written:02X?}");
    (written[0].0, written[0].1)
}

fn linear_16x1() -> Circuit {
    Circuit {
        geometry: Geometry::linear(16).unwrap(),
        ..Circuit::default()
    }
}

#[test]
fn a_message_fills_every_cell_of_every_size_in_reading_order() {
    let sizes = [
        ("lcd.size=8x1", panel(8, 1)),
        ("lcd.size=8x2", panel(8, 2)),
        ("lcd.size=16x1", panel(16, 1)),
        ("lcd.size=16x1-linear", linear_16x1()),
        ("lcd.size=16x2", panel(16, 2)),
        ("lcd.size=16x4", panel(16, 4)),
        ("lcd.size=20x2", panel(20, 2)),
        ("lcd.size=20x4", panel(20, 4)),
        ("lcd.size=24x2", panel(24, 2)),
        ("lcd.size=40x2", panel(40, 2)),
        ("lcd.size=40x4", two_controllers(40, 13)),
        ("lcd.size=12x3", panel(12, 3)),
        ("lcd.size=80x1", panel(80, 1)),
        ("lcd.size=27x4 lcd.e2=26", two_controllers(27, 26)),
    ];
    // 59 letters, so that no two rows of any size are alike.
    let alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456".repeat(3);
    for (settings, circuit) in sizes {
        let cells = circuit.geometry.columns() * circuit.geometry.rows();
        let mut board = Guest::boot(settings, circuit);
        let reply = board.run(&format!("msg {}", &alphabet[..cells + 3]));
        assert_eq!(reply, ["3 characters did not fit"]);
        assert_eq!(board.screen().text().concat(), alphabet[..cells]);
    }
}

#[test]
fn rows_2_and_3_continue_the_two_lines() {
    let mut board = Guest::boot("lcd.size=16x4 lcd.heal=off", panel(16, 4));
    assert_eq!(place_of_hash(&mut board, "print 2 0 #"), (0, 0x10));
    assert_eq!(place_of_hash(&mut board, "print 3 0 #"), (0, 0x50));

    let mut board = Guest::boot("lcd.size=20x4 lcd.heal=off", panel(20, 4));
    assert_eq!(place_of_hash(&mut board, "print 2 0 #"), (0, 0x14));
    assert_eq!(place_of_hash(&mut board, "print 3 0 #"), (0, 0x54));
}

#[test]
fn the_21st_character_of_a_20x4_is_on_the_second_row() {
    let mut board = Guest::boot("lcd.size=20x4 lcd.heal=off", panel(20, 4));
    let place = place_of_hash(&mut board, "msg 12345678901234567890#");
    assert_eq!(place, (0, 0x40));
}

#[test]
fn the_ninth_character_of_a_16x1_depends_on_its_kind() {
    let message = "msg 12345678#0123456";
    let mut board = Guest::boot("lcd.size=16x1 lcd.heal=off", panel(16, 1));
    assert_eq!(place_of_hash(&mut board, message), (0, 0x40));

    let mut board = Guest::boot("lcd.size=16x1-linear lcd.heal=off", linear_16x1());
    assert_eq!(place_of_hash(&mut board, message), (0, 0x08));
}

#[test]
fn row_2_of_a_40x4_pulses_only_the_second_e() {
    let mut board = Guest::boot("lcd.size=40x4 lcd.heal=off", two_controllers(40, 13));
    board.show("clear");
    let history = history_of(&mut board, "print 2 0 #");
    assert_eq!(characters(&history), [(1, 0x00, b'#')]);
    let touching_e: Vec<_> = (history.gpio_writes().into_iter())
        .filter(|write| write.value & 1 << 5 != 0)
        .map(|write| write.to_string())
        .filter(|write| write.starts_with("GPSET"))
        .collect();
    assert_eq!(touching_e, [""; 0]);
}

#[test]
fn a_40x4_shows_one_cursor() {
    let mut board = Guest::boot("lcd.size=40x4", two_controllers(40, 13));
    board.run("cursor on");
    for place in [(2, 7), (1, 39), (3, 0), (0, 0)] {
        let screen = board.show(&format!("goto {} {}", place.0, place.1));
        let cells = (0..4).flat_map(|row| (0..40).map(move |column| (row, column)));
        let cursors: Vec<_> = cells
            .filter(|&(row, column)| screen.cursor_at(row, column).is_some())
            .collect();
        assert_eq!(cursors, [place]);
    }
}
