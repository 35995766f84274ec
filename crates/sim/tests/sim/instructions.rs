//! Table 6 of the HD44780U datasheet.

use barelcd_sim::{Circuit, Cursor, DataPins, Meaning, PanelWiring, Start, Strobes};

use crate::host::{BitBanger, MS, running, sized};

#[test]
fn the_letter_n_is_0100_then_1110() {
    let mut host = BitBanger::new(running());
    host.sim.record_transfers();
    host.strobe(true, 0b0100_0000)
        .wait(700)
        .strobe(true, 0b1110_0000);
    let [transfer] = host.sim.take_transfers()[..] else {
        panic!("not one transfer")
    };
    assert_eq!(
        transfer.to_string(),
        "     0.001900 ms   1  0100 1110  0x4E  write 'N' at 0x00"
    );
    assert_eq!((transfer.began, transfer.busy), (100, 61_000));
    assert_eq!(host.rows(), ["N", ""]);
}

#[test]
fn each_instruction_is_named() {
    let table = [
        (0x00, "no instruction"),
        (0x01, "clear display"),
        (0x03, "return home"),
        (0x05, "entry mode: decrement, shift on"),
        (0x06, "entry mode: increment, shift off"),
        (0x0D, "display on, cursor off, blink on"),
        (0x14, "move cursor right"),
        (0x18, "shift display left"),
        (0x24, "function set: 4-bit, 1 line, 5x10"),
        (0x28, "function set: 4-bit, 2 lines, 5x8"),
        (0x48, "CGRAM address 0x08"),
        (0xC0, "DDRAM address 0x40"),
    ];
    let mut host = BitBanger::new(running());
    host.sim.record_transfers();
    for (byte, meaning) in table {
        assert_eq!(
            host.send(&[byte]).sim.take_transfers()[0]
                .meaning
                .to_string(),
            meaning
        );
    }
}

#[test]
fn a_lone_nibble_is_a_whole_instruction_with_its_low_bits_high() {
    let mut host = BitBanger::new(Circuit::default());
    host.sim.record_transfers();
    host.wait(40 * MS).start();
    let transfers = host.sim.take_transfers();
    let bytes: Vec<u8> = transfers.iter().map(|transfer| transfer.byte).collect();
    assert_eq!(
        bytes,
        [0x3F, 0x3F, 0x3F, 0x2F, 0x28, 0x08, 0x01, 0x06, 0x0C]
    );
    assert_eq!(transfers[3].strobes, Strobes::LoneNibble(2));
    assert_eq!(host.rules(), []);
}

#[test]
fn eight_lines_carry_a_byte_a_strobe() {
    let data = DataPins::Eight([16, 17, 18, 19, 20, 21, 22, 23]);
    let wiring = PanelWiring::Gpio {
        rs: 6,
        rw: None,
        e: 5,
        e2: None,
        data,
    };
    let mut host = BitBanger::new(Circuit {
        wiring,
        ..Circuit::default()
    });
    host.wait(40 * MS);
    for byte in [0x38, 0x38, 0x38, 0x0C, 0xC1] {
        host.strobe(false, byte).wait(5 * MS);
    }
    assert_eq!(host.strobe(true, b'k').rows(), ["", " k"]);
    assert_eq!(host.rules(), []);
}

#[test]
fn the_address_counter_wraps_between_the_lines() {
    let mut host = BitBanger::new(sized(40, 2));
    host.send(&[0x80 | 0x27])
        .write(b"ab")
        .send(&[0x80 | 0x67])
        .write(b"cd");
    assert_eq!(
        host.rows(),
        [format!("d{:>39}", "a"), format!("b{:>39}", "c")]
    );
    host.send(&[0x01, 0x04])
        .write(b"ef")
        .send(&[0xC0])
        .write(b"gh");
    assert_eq!(
        host.rows(),
        [format!("e{:>39}", "h"), format!("g{:>39}", "f")]
    );
}

#[test]
fn one_line_mode_runs_to_0x4f_and_leaves_the_second_row_undriven() {
    let mut host = BitBanger::new(running());
    host.send(&[0xC0])
        .write(b"low")
        .send(&[0x20, 0x80 | 0x4F])
        .write(b"xy");
    assert_eq!(host.rows(), ["y", ""]);
    assert_eq!(host.send(&[0x1C]).rows(), ["xy", ""]);
    assert_eq!(host.send(&[0x02, 0x28]).rows(), ["y", "low            x"]);
}

#[test]
fn an_address_past_a_line_means_the_start_of_the_next() {
    for (instructions, rows) in [
        ([0x28, 0x80 | 0x28], ["", "ab"]),
        ([0x28, 0x80 | 0x3F], ["", "ab"]),
        ([0x28, 0x80 | 0x68], ["ab", ""]),
        ([0x20, 0x80 | 0x50], ["ab", ""]),
        ([0x20, 0x80 | 0x28], ["", ""]),
    ] {
        let mut host = BitBanger::new(running());
        assert_eq!(host.send(&instructions).write(b"ab").rows(), rows);
    }
}

#[test]
fn shifts_move_both_lines_and_home_undoes_them() {
    let mut host = BitBanger::new(running());
    host.write(b"abc").send(&[0xC0]).write(b"def");
    assert_eq!(host.send(&[0x18]).rows(), ["bc", "ef"]);
    assert_eq!(host.send(&[0x1C, 0x1C]).rows(), [" abc", " def"]);
    assert_eq!(host.send(&[0x02]).write(b"A").rows(), ["Abc", "def"]);
    assert_eq!(host.send(&[0x18; 40]).rows(), ["Abc", "def"]);
}

#[test]
fn entry_shift_follows_text_but_not_glyph_rows() {
    let mut host = BitBanger::new(running());
    assert_eq!(host.send(&[0x07, 0x84]).write(b"ab").rows(), ["  ab", ""]);
    assert_eq!(host.send(&[0x40]).write(&[1, 2]).rows(), ["  ab", ""]);
}

#[test]
fn clear_sets_increment_but_keeps_entry_shift() {
    let mut host = BitBanger::new(running());
    host.write(b"old").send(&[0x05, 0x01, 0x84]).write(b"ab");
    assert_eq!(host.rows(), ["  ab", ""]);
}

#[test]
fn display_off_keeps_the_content() {
    let mut host = BitBanger::new(running());
    assert_eq!(host.write(b"kept").send(&[0x08]).rows(), ["", ""]);
    assert_eq!(host.sim.screen().pixels(0, 0), [0; 8]);
    assert_eq!(host.send(&[0x0C]).rows(), ["kept", ""]);
}

#[test]
fn the_cursor_is_the_eighth_row_of_its_cell() {
    let mut host = BitBanger::new(running());
    let screen = host.send(&[0x0E, 0xC3, 0x14, 0x14, 0x10]).sim.screen();
    assert_eq!(
        screen.cursor,
        Some(Cursor {
            row: 1,
            column: 4,
            underline: true,
            blink: false
        })
    );
    assert_eq!(screen.pixels(1, 4), [0, 0, 0, 0, 0, 0, 0, 0x1F]);
    assert_eq!(host.send(&[0x90]).sim.screen().cursor, None);
}

#[test]
fn a_glyph_shows_under_two_codes_and_cgram_stays_selected() {
    let battery = [0x0E, 0x1B, 0x11, 0x11, 0x11, 0x11, 0x11, 0x1F];
    let mut host = BitBanger::new(running());
    host.write(&[0x07, 0x0F])
        .send(&[0x40 + 8 * 7])
        .write(&battery)
        .sim
        .record_transfers();
    let screen = host.write(b"A").sim.screen();
    assert_eq!([screen.pixels(0, 0), screen.pixels(0, 1)], [battery; 2]);
    assert_eq!(host.rows(), ["⑦⑦", ""]);
    assert_eq!(
        host.sim.take_transfers()[0].meaning,
        Meaning::GlyphRow {
            slot: 0,
            row: 0,
            bits: 0x01
        }
    );
}

#[test]
fn cgram_holds_seeded_noise_at_power_on() {
    let glyphs = |seed| {
        BitBanger::new(Circuit {
            seed,
            start: Start::Cold,
            ..running()
        })
        .sim
        .screen()
        .glyphs
    };
    assert_eq!(glyphs(7), glyphs(7));
    assert_ne!(glyphs(7), glyphs(8));
}
