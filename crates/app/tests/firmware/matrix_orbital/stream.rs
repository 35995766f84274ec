//! Control characters, and where each command ends.

use barelcd_sim::Charset;

use super::{draw, panel, text};

#[test]
fn lines_end_and_backspace_erases() {
    for (bytes, wanted) in [
        (&b"Hello\r\nWorld"[..], "Hello|World"),
        (b"Hello\nWorld", "Hello|World"),
        (b"Hello\n\rWorld", "Hello|World"),
        (b"Hello\rJ", "Jello"),
        (b"12345678\r\nab", "12345678|ab"),
        (b"12345678\nab", "12345678|ab"),
        (b"\xFE\x44123456789\nab", "12345678|ab"),
        (b"one\r\ntwo\r\nX", "Xne|two"),
        (b"\xFE\x51one\r\ntwo\r\nX", "two|X"),
        (b"abc\x08", "ab"),
        (b"abc\x08\x08X", "aX"),
        (b"12345678\x08X", "1234567X"),
        (b"123456789\x08\x08", "1234567"),
        (b"\xFE\x47\x08\x02z\xFE\x48\x08a", "a|       z"),
        (b"12345678abcdefgh\x08", "12345678|abcdefg"),
        // lcd4linux switches output 8 off as it starts.
        (b"ab\xFE\x56\x08c", "abc"),
        (b"\xFE\x47\x08\x01a\xFE\x50\x0A\xFE\x50\x0D", "       a"),
    ] {
        let frame = draw(
            &mut panel(8, 2, Charset::A00),
            &[b"\xFE\x58", bytes].concat(),
        );
        assert_eq!(text(&frame), wanted, "{bytes:02X?}");
    }
}

#[test]
fn what_draws_nothing_consumes_exactly_its_arguments() {
    let rig = &mut panel(16, 2, Charset::A00);
    for (codes, count) in [
        (&b"\x3B\x45\x4F\x68\x6D\x6E\x73\x76\x9B"[..], 0),
        (b"\x33\x3E\x3F\x55\x7E\x93\x9C\x9D\x9E\x9F\xA0\xC4\xC5", 1),
        (b"\x34\x3A\x3C\xA4", 2),
        (b"\xCA\xCB", 3),
        (b"\xFD", 4),
        (b"\xC2", 9),
        (b"\xD5", 50),
    ] {
        for &code in codes {
            for argument in [b'x', 0xFE, 0x00, 0x08, 0x0A, 0x0C] {
                let command = [&[0xFE, code][..], &vec![argument; count]].concat();
                let frame = draw(rig, &[b"\xFE\x58<", &command[..], b">"].concat());
                assert_eq!(text(&frame), "<>", "{command:02X?}");
            }
        }
    }
    assert_eq!(rig.take_output(), "");
}

#[test]
fn a_command_whose_length_varies_ends_where_it_should() {
    for command in [
        &b"\xC8\x02"[..],
        b"\xC8\x01\x01\x00\x08",
        b"\xC8\x01\x01\x09\x00xx",
        b"\xC8\x01\x01\x50\x48\x55\xFExxxxxxxx",
        b"\xC0\x00",
        b"\xC0\x01\x80",
        b"\xC0\x04\x0C",
        b"\xC0\x08\xFE",
        b"\xC0\x01\xFE\xFE\x4B",
        b"\xC0\x03\xFE\x4B",
        b"\xC1\x01",
        b"\xC1\x01\xFE\x4B",
        b"\xC1\x04\x07xxxx\xFExxx",
    ] {
        let bytes = [b"\xFE\x58<\xFE", command, b">"].concat();
        let frame = draw(&mut panel(16, 2, Charset::A00), &bytes);
        assert_eq!(text(&frame), "<>", "{command:02X?}");
    }
}

#[test]
fn saved_glyphs_show_once_their_bank_is_loaded() {
    let rig = &mut panel(16, 2, Charset::A00);
    let saves = [&b"\xFE\xC1\x02\x05"[..], &[2; 8], b"\xFE\xC2\x05", &[3; 8]];
    let frame = draw(rig, &[&saves.concat()[..], b"\x05"].concat());
    assert_eq!(frame.pixels(0, 0), [0; 8]);
    let frame = draw(rig, b"\xFE\xC0\x02\x05");
    assert_eq!([frame.pixels(0, 0), frame.pixels(0, 1)], [[2; 8]; 2]);
    assert_eq!(draw(rig, b"\xFE\xC0\x00").pixels(0, 0), [3; 8]);
}

#[test]
fn a_poll_for_keys_is_answered() {
    let rig = &mut panel(16, 2, Charset::A00);
    draw(rig, b"\xFE\x4F\xFE\x26");
    assert_eq!(rig.take_output(), "\0");
}
