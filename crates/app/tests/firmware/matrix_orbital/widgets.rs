//! Bars and digits, checked by their pixels.

use barelcd_sim::{Charset, VisibleScreen};

use super::{draw, panel, text};

const ROMS: [Charset; 2] = [Charset::A00, Charset::A02];

/// One line of pixels across a row of cells.
fn across(frame: &VisibleScreen, row: usize, line: usize, columns: usize) -> String {
    let cells = (0..columns).map(|column| format!("{:05b}", frame.pixels(row, column)[line]));
    cells.collect()
}

fn down(frame: &VisibleScreen, column: usize, rows: usize) -> Vec<u8> {
    (0..rows)
        .flat_map(|row| frame.pixels(row, column))
        .collect()
}

#[test]
fn a_horizontal_bar_has_its_length_as_it_grows_and_shrinks() {
    for rom in ROMS {
        let rig = &mut panel(16, 2, rom);
        for length in (0..=85).chain([255, 40, 3, 77, 0]) {
            let bytes = [0xFE, 0x7C, 1, 1, 0, length, 0xFE, 0x7C, 16, 2, 1, length];
            let frame = draw(rig, &bytes);
            let lit = "1".repeat(usize::from(length).min(80));
            for line in 0..8 {
                assert_eq!(across(&frame, 0, line, 16), format!("{lit:0<80}"));
                assert_eq!(across(&frame, 1, line, 16), format!("{lit:0>80}"));
            }
        }
    }
}

#[test]
fn a_horizontal_bar_spares_its_neighbours_and_the_text_position() {
    let rig = &mut panel(16, 2, Charset::A00);
    for (bytes, wanted) in [
        (&b"\xFE\x68\xFE\x7C\x01\x01\x00\x28"[..], "████████"),
        (
            b"\xFE\x7C\x09\x01\x00\x0A\xFE\x47\x0E\x0150%",
            "██████████   50%",
        ),
        (b"\xFE\x7C\x01\x01\x00\x05a", "█       ██   50%|a"),
        (b"\xFE\x7C\x09\x01\x01\x0Fb", "█     ███    50%|ab"),
        (
            b"\xFE\x47\x07\x01x\xFE\x7C\x09\x01\x01\x00",
            "█     x      50%|ab",
        ),
        (
            b"\xFE\x58\xFE\x7C\x11\x01\x01\xFF\xFE\x7C\x01\x03\x00\xFF",
            "",
        ),
    ] {
        assert_eq!(text(&draw(rig, bytes)), wanted, "{bytes:02X?}");
    }
}

#[test]
fn vertical_bars_of_every_height_share_the_screen() {
    for rom in ROMS {
        let rig = &mut panel(20, 4, rom);
        for (start, pixels) in [(&b""[..], 0x1F), (b"\xFE\x73", 0x0C), (b"\xFE\x76", 0x1F)] {
            draw(rig, &[start, b"\xFE\x58"].concat());
            for offset in [15, 0, 7] {
                let bars = (1..=20).flat_map(|column| [0xFE, 0x3D, column, column - 1 + offset]);
                let frame = draw(rig, &bars.collect::<Vec<_>>());
                for column in 0..20 {
                    let mut wanted = [0; 32];
                    wanted[32_usize.saturating_sub(column + usize::from(offset))..].fill(pixels);
                    assert_eq!(down(&frame, column, 4), wanted, "{rom:?} {offset} {column}");
                }
            }
        }
    }
}

#[test]
fn all_ten_medium_digits_show_at_once() {
    for rom in ROMS {
        let digits = (0..10).flat_map(|digit| [0xFE, 0x6F, 1, digit + 1, digit]);
        let frame = draw(&mut panel(16, 2, rom), &digits.collect::<Vec<_>>());
        let segments = [
            "abcdef", "bc", "abdeg", "abcdg", "bcfg", "acdfg", "acdefg", "abc", "abcdefg", "abcdfg",
        ];
        for (digit, wanted) in segments.into_iter().enumerate() {
            let lines = down(&frame, digit, 2);
            let middle = lines[7] | lines[8];
            let probes = [
                lines[0] & 4,
                lines[4] & 1,
                lines[12] & 1,
                lines[15] & 4,
                lines[12] & 16,
                lines[4] & 16,
                middle & 4,
            ];
            let lit = ('a'..).zip(probes).filter(|&(_, pixel)| pixel != 0);
            assert_eq!(lit.map(|(name, _)| name).collect::<String>(), wanted);
        }
    }
}

#[test]
fn a_medium_digit_is_cut_at_the_edges() {
    let rig = &mut panel(16, 2, Charset::A00);
    let frame = draw(
        rig,
        b"\xFE\x6D\xFE\x6F\x01\x01\x02\xFE\x6F\x00\x02\x02\xFE\x6F\x02\x032",
    );
    let (upper, lower) = (frame.pixels(0, 0), frame.pixels(1, 0));
    assert_eq!(down(&frame, 1, 2), [lower, [0; 8]].concat());
    assert_eq!(down(&frame, 2, 2), [[0; 8], upper].concat());
    let nothing = b"\xFE\x6F\x01\x01\x0A\xFE\x6F\xFF\x01\x01\xFE\x6F\x01\xFF\x01\xFE\x23\xFF\x08";
    assert_eq!(draw(rig, nothing), frame);
}

#[test]
fn large_digits_are_those_of_the_console() {
    for (rows, rom) in [
        (4, Charset::A00),
        (4, Charset::A02),
        (2, Charset::A00),
        (2, Charset::A02),
    ] {
        let (console, client) = (&mut panel(20, rows, rom), &mut panel(20, rows, rom));
        for digits in ["01234", "56789"] {
            console.show(&[&format!("big 0 1 {rows} {digits}")]);
            let wanted = console.hardware().sim.screen();
            let places = (2..).step_by(4).zip(digits.bytes());
            let bytes = places.flat_map(|(column, digit)| [0xFE, 0x23, column, digit - b'0']);
            let frame = draw(client, &bytes.collect::<Vec<_>>());
            for column in 0..20 {
                assert_eq!(down(&frame, column, rows), down(&wanted, column, rows));
            }
        }
        assert_eq!(draw(client, b".").code(rows - 1, 19), b'.');
    }
}

#[test]
fn kinds_share_a_screen_with_the_clients_glyphs_and_scroll_with_it() {
    for rom in ROMS {
        let rig = &mut panel(20, 4, rom);
        let bytes = [
            &b"\xFE\x4E\x07"[..],
            &[0x15; 8],
            b"\xFE\x7C\x01\x02\x00\x07\xFE\x6F\x02\x05\x08\xFE\x23\x08\x03\xFE\x3D\x14\x03",
            b"\xFE\x47\x01\x04\x07",
        ];
        let before = draw(rig, &bytes.concat());
        assert_eq!(across(&before, 1, 0, 5), "1111111000000000000011111");
        assert_eq!(before.pixels(3, 0), [0x15; 8]);
        assert_eq!(before.pixels(3, 19), [0, 0, 0, 0, 0, 31, 31, 31]);
        let after = draw(rig, b"\xFE\x51\n");
        for column in 0..20 {
            assert_eq!(down(&after, column, 3), down(&before, column, 4)[8..]);
        }
    }
}

#[test]
fn a_piece_that_finds_no_slot_has_a_fallback() {
    let bytes = b"\xFE\x58\x00\x01\x02\x03\x04\x05\x06\x07\xFE\x7C\x01\x02\x00\x07";
    let frame = draw(&mut panel(16, 2, Charset::A00), bytes);
    assert_eq!(text(&frame), "⓪①②③④⑤⑥⑦|█#");
}
