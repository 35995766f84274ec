//! Captures that decode with no option.

use super::assert_has;
use super::wave::{HELLO, MS, US, Waveform};

#[test]
fn channels_are_found_by_their_usual_names() {
    for names in [
        "rs,rw,e,d4,d5,d6,d7",
        "LCD_RS,R/W,EN,DB4,DB5,DB6,DB7",
        "D0 (RS),D1 (RW),D2 (Enable),Data 4,Data 5,Data 6,Data 7",
        "RS,RW,E,D0,D1,D2,D3",
    ] {
        let report = Waveform::four_bit().hello().renamed(names).shows_hello();
        assert!(!report.contains("guessed"), "{report}");
    }
}

#[test]
fn eight_lines_are_used_only_if_the_low_four_move() {
    assert_has(
        &Waveform::eight_bit().hello().shows_hello(),
        "-          0x68",
    );
    let idle_low_half = Waveform::four_bit()
        .hello()
        .renamed("RS,RW,E,D4,D5,D6,D7,D0,D1,D2,D3");
    assert_has(&idle_low_half.shows_hello(), "0110 1000  0x68");
}

#[test]
fn unnamed_channels_are_found_by_what_they_carry() {
    let four = Waveform::four_bit().hello();
    let report = four
        .clone()
        .unnamed("D", "RS E D4 D5 D6 D7 - -")
        .shows_hello();
    assert_has(
        &report,
        "--channel RS=D0,E=D1,DB4=D2,DB5=D3,DB6=D4,DB7=D5\n",
    );
    four.clone()
        .unnamed("Channel ", "D6 RW D4 RS D7 E D5")
        .shows_hello();
    let half_named = four.unnamed("D", "RS E D4 D5 D6 D7 - -");
    assert_has(&half_named.decode(&["--channel", "rs=d0,E=D1"], 0), HELLO);
    half_named.renamed("RS,E,D2,D3,D4,D5,D6,D7").shows_hello();

    let eight = Waveform::eight_bit().hello();
    eight
        .unnamed("", "D7 D6 D5 D4 D3 D2 D1 D0 E RW RS")
        .shows_hello();
    let backpack = Waveform::backpack(0x3F)
        .hello()
        .unnamed("Channel ", "- SDA SCL");
    assert_has(
        &backpack.shows_hello(),
        "--channel 'SCL=Channel 2,SDA=Channel 1'",
    );
}

#[test]
fn a_backpack_is_found_at_any_address_among_other_chips() {
    for address in [0x27, 0x3F, 0x20] {
        let eeprom: Vec<u8> = (0..400_u32).map(|n| (n * n * 31 + n / 3) as u8).collect();
        let wave = Waveform::backpack(address).i2c(0x50, &eeprom).hello();
        assert_has(
            &wave.shows_hello(),
            &format!("at I2C address 0x{address:02X}."),
        );
    }
}

#[test]
fn reads_of_the_busy_flag_are_no_writes_and_end_the_wait() {
    for wave in [
        Waveform::four_bit(),
        Waveform::eight_bit(),
        Waveform::backpack(0x27),
    ] {
        let mut wave = wave
            .start()
            .with(|wave| (wave.pause, wave.long_pause) = (0, MS));
        wave = wave.send(&[0x01]).read_flag(true).read_flag(false);
        for letter in "hello, world!".bytes() {
            wave = wave.write([letter]).read_flag(true).read_flag(false);
        }
        let report = wave.decode(&[], 0);
        assert_has(&report, "│hello, world!   │");
        assert_has(&report, " bytes, 28 reads, 0 violations");
        assert_has(&report, "and on the slowest panels.");
        if wave.names.len() == 7 {
            let unnamed = wave.unnamed("D", "RS RW E D4 D5 D6 D7");
            assert_has(&unnamed.decode(&[], 0), "│hello, world!   │");
        }
    }
}

#[test]
fn a_capture_that_begins_in_the_middle_has_no_fault() {
    let half_a_byte = || {
        Waveform::four_bit()
            .strobe(true, false, 0x80)
            .wait(120 * US)
    };
    assert_has(
        &half_a_byte().write("some text here").decode(&[], 0),
        "│some text here  │",
    );
    let table: Vec<u8> = (0x80..0xA0).collect();
    let kana = [0xBA, 0xDD, 0xC6, 0xC1, 0xCA, 0x20, 0xBE, 0xB6, 0xB2];
    for wave in [
        half_a_byte().send(&[0x80]).write(table),
        half_a_byte().send(&[0x01]).write(kana),
        (0..9).fold(half_a_byte(), |wave, _| wave.send(&[0x01]).write("test")),
        (0..9).fold(half_a_byte(), |wave, _| wave.send(&[0x80]).write("12:30")),
        (0..9).fold(half_a_byte(), |wave, _| {
            wave.send(&[0xC4]).write([3]).send(&[0xC4]).write([4])
        }),
        Waveform::four_bit().send(&[0x18; 20]),
        Waveform::four_bit().start(),
        Waveform::eight_bit().start().write("no address at all"),
    ] {
        wave.decode(&[], 0);
    }
}

#[test]
fn the_addresses_suggest_a_20x4() {
    let wave = Waveform::four_bit().hello().send(&[0xD4]).write("fourth");
    assert_has(&wave.decode(&[], 0), "│fourth              │\n└");
    assert_has(&wave.decode(&["--args", "lcd.size=16x2"], 0), HELLO);
}

#[test]
fn text_at_0x28_is_on_the_second_row_with_a_remark() {
    let wave = Waveform::four_bit()
        .start()
        .write("hello, world!")
        .send(&[0xA8]);
    assert_has(
        &wave.write("Temp 21.5 C").shows_hello(),
        "Address 0x28 is outside two-line mode's",
    );
}

#[test]
fn bytes_and_the_screen_are_in_the_characters_of_the_rom_that_is_set() {
    let wave = Waveform::four_bit().start().write(b"\xA8p\xB8\xB3e\xBF");
    let report = wave.decode(&["--args", "lcd.rom=cyrillic"], 0);
    assert_has(&report, "write 'П' at 0x00");
    assert_has(&report, "│Пpивeт ");
}
