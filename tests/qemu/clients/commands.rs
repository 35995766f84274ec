//! Every command, as literal bytes.

use barelcd_sim::{Backlight, BacklightPins, Circuit, Controller, DataPins, PanelWiring};
use barelcd_tests::panel;

use super::{NO_REPAIR, draw, lit_panel, output, quiet_board, text};

#[test]
fn queries_are_answered_and_the_model_fits_the_size() {
    let two_controllers = Circuit {
        wiring: PanelWiring::Gpio {
            rs: 6,
            rw: None,
            e: 5,
            e2: Some(13),
            data: DataPins::Four([25, 24, 23, 22]),
        },
        ..panel(40, 4)
    };
    for (size, circuit, model) in [
        ("16x2", panel(16, 2), 0x34),
        ("20x2", panel(20, 2), 0x08),
        ("20x4", panel(20, 4), 0x09),
        ("40x2", panel(40, 2), 0x33),
        ("40x4", two_controllers, 0x31),
        ("16x4", panel(16, 4), 0x7F),
    ] {
        let mut board = quiet_board(&format!("lcd.size={size}"), circuit);
        board.send(b"\xFE\x35\xFE\x36\xFE\x37");
        assert_eq!(output(&mut board, 4), [0x00, 0x00, 0x11, model], "{size}");
        assert_eq!(text(&draw(&mut board, b"")), "");
    }
}

#[test]
fn text_goes_where_it_is_sent() {
    let mut board = quiet_board("", panel(16, 2));
    for (bytes, wanted) in [
        (&b"\xFE\x47\x03\x02ab"[..], "|  ab"),
        (b"abc\xFE\x48X", "Xbc"),
        (b"abc\xFE\x58X", "X"),
        (b"abc\x0CX", "X"),
        (b"ab\xFE\x47\x00\x00X", "Xb"),
        (b"\xFE\x47\xFF\xFFX", "|               X"),
        (b"\xFE\x47\x0C\x01X", "           X"),
        (b"\xFE\x47\xFE\x01X", "               X"),
        (b"abc\xFE\x4C\xFE\x4CX", "aXc"),
        (b"a\xFE\x4Db", "a b"),
        (b"\xFE\x4CX", "|               X"),
        (b"\xFE\x47\x10\x02\xFE\x4DX", "X"),
        (b"30\xDFC\xFF\xE1", "30°C█ä"),
        (b"a\xFE\x21b", "ab"),
    ] {
        let screen = draw(&mut board, &[b"\xFE\x58", bytes].concat());
        assert_eq!(text(&screen), wanted, "{bytes:02X?}");
    }
}

#[test]
fn wrapping_and_scrolling_wait_for_the_next_character() {
    let mut board = quiet_board("lcd.size=8x2", panel(8, 2));
    for (bytes, wanted) in [
        (&b"\xFE\x58abcdefghij"[..], "abcdefgh|ij"),
        (b"klmnop", "abcdefgh|ijklmnop"),
        (b"Q", "Qbcdefgh|ijklmnop"),
        (b"\xFE\x51\xFE\x47\x08\x02P", "Qbcdefgh|ijklmnoP"),
        (b"R", "ijklmnoP|R"),
        (b"\xFE\x52\xFE\x47\x08\x02ST", "TjklmnoP|R      S"),
        (b"\xFE\x44\xFE\x58abcdefghij", "abcdefgh"),
        (b"\xFE\x43\xFE\x58abcdefghij", "abcdefgh|ij"),
    ] {
        assert_eq!(text(&draw(&mut board, bytes)), wanted, "{bytes:02X?}");
    }
}

#[test]
fn underline_and_blink_switch_independently() {
    let mut board = quiet_board("", panel(16, 2));
    for (bytes, wanted) in [
        (&b"\xFE\x47\x03\x02\xFE\x4A"[..], Some((1, 2, true, false))),
        (b"\xFE\x53x", Some((1, 3, true, true))),
        (b"\xFE\x4B", Some((1, 3, false, true))),
        (b"\xFE\x54", None),
    ] {
        let cursor = draw(&mut board, bytes).cursor;
        let cursor = cursor.map(|it| (it.row, it.column, it.underline, it.blink));
        assert_eq!(cursor, wanted, "{bytes:02X?}");
    }
}

#[test]
fn an_unsupported_command_consumes_exactly_its_arguments() {
    let mut board = quiet_board(&format!("lcd.backlight=18 {NO_REPAIR}"), lit_panel(16, 2));
    let plain = draw(&mut board, b"\xFE\x58<>");
    assert_eq!(text(&plain), "<>");
    for (code, count) in [
        (0x39, 1),
        (0x40, 32),
        (0x41, 0),
        (0x50, 1),
        (0x59, 1),
        (0x60, 0),
        (0x91, 1),
        (0xC0, 2),
        (0xC1, 1),
        (0xC3, 2),
        (0xD1, 2),
    ] {
        for argument in [b'x', 0xFE, 0x0C] {
            let command = [&[0xFE, code][..], &vec![argument; count]].concat();
            let screen = draw(&mut board, &[b"\xFE\x58<", &command[..], b">"].concat());
            assert_eq!(screen, plain, "{command:02X?}");
        }
    }
}

#[test]
fn an_outputs_number_is_taken_only_if_it_is_1_to_8() {
    let mut board = quiet_board("", panel(16, 2));
    for code in [0x56, 0x57] {
        for (after, wanted) in [
            (&b"\x01a"[..], "a"),
            (b"\x08a", "a"),
            (b"\x01\x01a", "①a"),
            (b"\x00a", "⓪a"),
            (b"\x09a", "①a"),
            (b"a", "a"),
            (b"\xFE\x4Da", " a"),
        ] {
            let screen = draw(&mut board, &[&[0xFE, 0x58, 0xFE, code], after].concat());
            assert_eq!(text(&screen), wanted, "{code:02X} {after:02X?}");
        }
    }
}

#[test]
fn the_backlight_follows_every_command_for_it() {
    let circuit = Circuit {
        backlight: BacklightPins::Rgb {
            pins: [17, 27, 18],
            active_low: false,
        },
        ..panel(16, 2)
    };
    let mut board = quiet_board("lcd.backlight=17,27,18", circuit);
    // A dimmed backlight never lets the firmware sleep for long, so the host's tests have those levels.
    for (bytes, wanted) in [
        (&b"\xFE\x58"[..], "rgb"),
        (b"\xFE\x46", ""),
        (b"\xFE\x42\x00", "rgb"),
        (b"\xFE\x99\x00", ""),
        (b"\xFE\x99\xFF", "rgb"),
        (b"\xFE\x98\x00", ""),
        (b"\xFE\x98\xFF", "rgb"),
        (b"\xFE\x59\x00", "rgb"),
        (b"\xFE\xD0\xFF\xFF\x00", "rg"),
        (b"\xFE\xD0\x00\x00\xFF", "b"),
        (b"\xFE\x46\xFE\x42\x00", "b"),
        (b"\xFE\xD0\x00\x00\x00", ""),
        (b"\xFE\x99\xFF", "b"),
    ] {
        let wanted = Backlight {
            red: wanted.contains('r'),
            green: wanted.contains('g'),
            blue: wanted.contains('b'),
        };
        let screen = draw(&mut board, bytes);
        assert_eq!(screen.backlight(), wanted, "{bytes:02X?}");
        assert_eq!(text(&screen), "", "{bytes:02X?}");
    }
}

#[test]
fn a_vfd_is_brightest_at_the_highest_level() {
    let circuit = Circuit {
        controller: Controller::Vfd,
        ..panel(16, 2)
    };
    let mut board = quiet_board("lcd.controller=vfd", circuit);
    for (bytes, percent) in [
        (b"\xFE\x59\x00", 25),
        (b"\xFE\x59\x01", 50),
        (b"\xFE\x59\x02", 75),
        (b"\xFE\x59\x03", 100),
        (b"\xFE\x99\x00", 25),
        (b"\xFE\x59\xFC", 100),
        (b"\xFE\x98\x7F", 50),
        (b"\xFE\x99\x80", 75),
        (b"\xFE\x99\xFF", 100),
    ] {
        let screen = draw(&mut board, bytes);
        assert_eq!(100 - 25 * screen.brightness, percent, "{bytes:02X?}");
    }
}
