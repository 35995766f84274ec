//! Captures of panels that misbehave.

use super::assert_has;
use super::wave::{HELLO, MS, US, Waveform};

fn line(channel: &str) -> String {
    channel.replace('D', "DB")
}

#[test]
fn a_line_that_never_moves_is_named() {
    for good in [Waveform::four_bit().hello(), Waveform::eight_bit().hello()] {
        for channel in good.names.iter().filter(|name| *name != "RW") {
            for high in [false, true] {
                let fault = format!("{} never moves", line(channel));
                good.clone().held(channel, high).fails_with(&fault);
            }
        }
        good.held("RW", true)
            .fails_with("RW is high at every strobe");
    }
    // Two instructions that differ by one, once they read as text, look like a character table.
    let blinking = Waveform::four_bit().start().write("hello, world!");
    let blinking = blinking.send(&[0x0C, 0x0D, 0x0C]).held("RS", true);
    blinking.fails_with("RS never moves");
    let no_clock = Waveform::backpack(0x27).hello().held("SCL", true);
    no_clock.fails_with("SCL never moves");
}

#[test]
fn any_two_swapped_lines_are_named() {
    let good = Waveform::four_bit().hello();
    let channels = ["RS", "E", "RW", "D4", "D5", "D6", "D7"];
    for (index, one) in channels.iter().enumerate() {
        for other in &channels[index + 1..] {
            let fault = format!("{} and {} are swapped", line(one), line(other));
            assert_has(&good.clone().swapped(one, other).fails_with(&fault), HELLO);
        }
    }
    let eight = Waveform::eight_bit().hello();
    eight
        .clone()
        .swapped("D6", "D7")
        .fails_with("DB6 and DB7 are swapped");
    eight
        .swapped("D0", "D1")
        .fails_with("DB0 and DB1 are swapped");
    let backpack = Waveform::backpack(0x3F).hello().swapped("SCL", "SDA");
    assert_has(&backpack.fails_with("SCL and SDA are swapped"), HELLO);
}

#[test]
fn reversed_lines_are_named_with_the_option_that_corrects_the_probes() {
    let wave = Waveform::four_bit()
        .hello()
        .swapped("D4", "D7")
        .swapped("D5", "D6");
    let report = wave.fails_with("DB4 to DB7 are swapped end for end");
    assert_has(&report, "--channel DB4=D7,DB5=D6,DB6=D5,DB7=D4 ");
    assert_has(
        &wave.decode(&["--channel", "DB4=D7,DB5=D6,DB6=D5,DB7=D4"], 0),
        HELLO,
    );
}

#[test]
fn shorted_lines_are_named() {
    let wave = Waveform::four_bit().hello().joined("D7", "D6");
    wave.fails_with("DB6 and DB7 always have the same level");
}

#[test]
fn a_spike_on_e_is_named_and_left_out() {
    for (hertz, spike) in [(50_000_000, 20), (1_000_000, US)] {
        let wave = Waveform::four_bit()
            .with(|wave| wave.hertz = hertz)
            .start()
            .write("hello, ");
        let wave = wave
            .pulse("E", spike)
            .wait(MS)
            .write("world!")
            .send(&[0xC0])
            .write("Temp 21.5 C");
        assert_has(&wave.fails_with("E has 1 glitch spike"), HELLO);
    }
}

#[test]
fn a_lost_pulse_is_named() {
    let wave = Waveform::four_bit()
        .hello()
        .strobe(true, false, 0x40)
        .wait(MS);
    let wave = wave
        .with(|wave| wave.pulse = 60 * US)
        .send(&[0x80])
        .write("ab");
    assert_has(
        &wave.decode(&[], 1),
        "Fault: the nibbles are out of step by",
    );
}

#[test]
fn nothing_reaching_the_panel_never_passes() {
    let half_a_byte = Waveform::four_bit().strobe(true, false, 0x40);
    assert_has(
        &half_a_byte
            .held("E", false)
            .decode(&["--args", "lcd.timing=safe"], 1),
        "E never moves",
    );
    let only_zeros = Waveform::four_bit().send(&[0]);
    only_zeros.fails_with("nothing reached the panel");
    let absent = Waveform::backpack(0x3F)
        .with(|wave| wave.acknowledges = false)
        .hello();
    absent.fails_with("nothing acknowledges address 0x3F");
    let elsewhere = Waveform::backpack(0x3F)
        .hello()
        .decode(&["--args", "lcd.address=0x27"], 1);
    assert_has(&elsewhere, "nothing reached a panel at 0x27");
    assert_has(&elsewhere, "These do answer: 0x3F");
}

#[test]
fn a_start_up_that_leaves_a_row_or_all_blank_is_remarked_on() {
    let start = || Waveform::four_bit().start();
    assert_has(
        &start().send(&[0x20]).write("one").decode(&[], 0),
        "chooses one line",
    );
    assert_has(
        &start().write("off").send(&[0x08]).decode(&[], 0),
        "switched off at the end",
    );
}
