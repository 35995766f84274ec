//! I2C captures of other chips, in which no panel must be found.

use super::assert_has;
use super::wave::{MS, Waveform};

fn bus(address: u8, writes: impl IntoIterator<Item = Vec<u8>>) -> Waveform {
    let send = |wave: Waveform, bytes: Vec<u8>| wave.i2c(address, &bytes).wait(5 * MS);
    writes.into_iter().fold(Waveform::backpack(address), send)
}

#[test]
fn traffic_for_other_chips_is_reported_as_no_panel_with_the_addresses_that_answer() {
    let clock = (0..40).map(|_| vec![0x02, 0x54, 0x03, 0x04, 0x22, 0x02, 0x11, 0x11]);
    let eeprom = (0..128).map(|n| vec![n, n]);
    let expander_registers = (0..40).map(|n| vec![0x01, 0x64 + n % 2 * 0x10]);
    let led_counter = (0..=255).map(|n| vec![n]);
    let running_light = (0..40).map(|n| vec![1 << (n % 8)]);
    for (address, wave) in [
        (0x51, bus(0x51, clock)),
        (0x50, bus(0x50, eeprom)),
        (0x20, bus(0x20, expander_registers)),
        (0x27, bus(0x27, led_counter)),
        (0x38, bus(0x38, running_light)),
    ] {
        let report = wave.fails_with("no panel was found on the I2C bus");
        assert_has(
            &report,
            &format!("these addresses answer: 0x{address:02X} ("),
        );
        assert!(
            !report.contains("The panel is at") && !report.contains("Timing"),
            "{report}"
        );
    }
}

#[test]
fn a_few_bytes_from_the_middle_of_a_backpacks_traffic_are_a_panel() {
    for text in ["N", "Hi", "12:30"] {
        let report = Waveform::backpack(0x3F).write(text).decode(&[], 0);
        assert_has(&report, &format!("│{text} "));
    }
}

#[test]
fn a_panel_at_an_unusual_address_is_decoded_when_the_address_is_given() {
    let report = Waveform::backpack(0x47)
        .hello()
        .decode(&["--args", "lcd.address=0x47"], 0);
    assert_has(&report, super::wave::HELLO);
}
