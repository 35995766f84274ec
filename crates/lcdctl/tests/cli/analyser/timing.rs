//! Which panels a capture suits.

use super::assert_has;
use super::wave::{MS, US, Waveform};

fn with_clear_wait(nanos: u64) -> Waveform {
    let wave = Waveform::four_bit().with(|wave| (wave.pause, wave.long_pause) = (400 * US, nanos));
    wave.hello()
}

#[test]
fn only_what_a_nominal_panel_would_lose_fails() {
    assert_has(
        &with_clear_wait(2200 * US).shows_hello(),
        "Timing: fine at 270 kHz; a 190 kHz panel would lose 5 bytes after Clear.\n",
    );
    assert_has(
        &with_clear_wait(6 * MS).shows_hello(),
        "fine at 270 kHz and at 190 kHz; the slowest panels would lose 1 byte after Clear.\n",
    );
    let report = with_clear_wait(MS).decode(&[], 1);
    assert_has(&report, "a 270 kHz panel would lose 2 bytes after Clear.");
    assert_has(&report, "│llo, world!     │");
}

#[test]
fn an_explicit_timing_profile_is_checked_strictly() {
    let report = with_clear_wait(2200 * US).decode(&["--args", "lcd.timing=safe"], 1);
    assert_has(&report, "│, world!        │");
    assert_has(&report, "5 violations");

    let marginal =
        Waveform::four_bit().with(|wave| (wave.hertz, wave.pulse) = (1_000_000_000, 450));
    let fast_bus = Waveform::backpack(0x27).with(|wave| wave.half_clock = 1250);
    for (wave, rule) in [
        (marginal, "E pulse too short"),
        (fast_bus, "SCL cycle too short"),
    ] {
        let wave = wave.hello();
        assert_has(&wave.shows_hello(), rule);
        assert_has(&wave.decode(&["--args", "lcd.timing=fast"], 1), rule);
    }
}

#[test]
fn repeated_violations_take_one_line() {
    let report = Waveform::four_bit()
        .with(|wave| wave.pulse = 100)
        .hello()
        .decode(&[], 1);
    assert_has(
        &report,
        "E pulse too short (120 ns, needs 460 ns), and 61 more until",
    );
    assert_eq!(report.matches("too short").count(), 1, "{report}");
}

#[test]
fn lines_that_float_while_the_host_is_in_reset_break_no_rule() {
    let floating = Waveform::four_bit()
        .set("RS", true)
        .wait(MS)
        .set("E", true)
        .wait(50 * MS);
    let wave = floating
        .set("RS", false)
        .wait(MS)
        .set("E", false)
        .wait(5 * MS)
        .hello();
    wave.shows_hello();
    assert_has(
        &wave.decode(&["--args", "lcd.timing=fast"], 1),
        "RS not held",
    );
}
