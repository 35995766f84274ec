//! Reading, replaying and writing VCD files.

use std::convert::Infallible;
use std::fmt::Write;
use std::io::{self, BufReader, Read};

use barelcd_sim::{
    Capture, CaptureError, Circuit, Drive, PanelWiring, Recorder, Replay, Rule, Simulator,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::host::{rules, running, with_e_pulled_down};

fn header(comment: &str) -> String {
    let mut text = format!("$comment {comment} $end\n$timescale 1 ns $end\n");
    for (identifier, name) in "re4567"
        .chars()
        .zip(["RS", "E", "DB4", "DB5", "DB6", "DB7"])
    {
        writeln!(text, "$var wire 1 {identifier} {name} $end").unwrap();
    }
    text + "$enddefinitions $end\n#0 0r 0e 04 05 06 07\n"
}

/// Strobes of (RS, nibble), each followed by the given gap.
fn strobes(comment: &str, strobes: impl IntoIterator<Item = (u8, u8, u64)>) -> String {
    let (mut text, mut now) = (header(comment), 1000);
    for (rs, nibble, gap) in strobes {
        let [d4, d5, d6, d7] = [0, 1, 2, 3].map(|bit| nibble >> bit & 1);
        writeln!(
            text,
            "#{now} {rs}r {d4}4 {d5}5 {d6}6 {d7}7\n#{} 1e\n#{} 0e",
            now + 1000,
            now + 2000
        )
        .unwrap();
        now += 2000 + gap;
    }
    text
}

fn play(text: &[u8], circuit: Circuit) -> Result<Simulator, CaptureError> {
    let replay = Replay::with_circuit(Capture::read(text)?, circuit, &[])?;
    let mut sim = replay.simulator();
    let Ok(()) = replay.run(&mut sim, |_| Ok::<_, Infallible>(()));
    Ok(sim)
}

fn first_row(text: &str) -> String {
    play(text.as_bytes(), running()).unwrap().screen().text()[0]
        .trim_end()
        .to_owned()
}

#[test]
fn only_what_the_sample_rate_proves_is_reported() {
    let pulse = |comment, width: u64| {
        let text = format!("{}#1000 1e\n#{} 0e\n#9000\n", header(comment), 1000 + width);
        rules(&mut play(text.as_bytes(), running()).unwrap())
    };
    assert_eq!(pulse("at 100 MHz", 440), [Rule::EnableHigh]);
    assert_eq!(pulse("at 100 MHz", 450), []);
    assert_eq!(pulse("at 4 MHz", 250), []);
    assert_eq!(
        pulse("no rate", 250),
        [],
        "these could be neighbouring samples"
    );
    assert_eq!(pulse("no rate", 200), [Rule::EnableHigh]);
}

#[test]
fn a_capture_may_begin_with_either_nibble() {
    // Slow enough that neither reading breaks a rule; then so even that only RS tells.
    for (inner, outer) in [(1_000, 70_000), (100_000, 900_000), (200_000, 200_000)] {
        let bytes = [(1, b'x'), (0, 0x80), (1, b'H'), (1, b'i')];
        let nibbles = bytes
            .map(|(rs, byte)| [(rs, byte >> 4, inner), (rs, byte & 15, outer)])
            .concat();
        for skipped in [0, 1] {
            assert_eq!(
                first_row(&strobes("at 1 MHz", nibbles[skipped..].to_vec())),
                "Hi"
            );
        }
    }
    let text_only = [
        (1, 8, 900_000),
        (1, 4, 100_000),
        (1, 8, 900_000),
        (1, 6, 100_000),
        (1, 9, 900_000),
    ];
    assert_eq!(first_row(&strobes("at 1 MHz", text_only)), "Hi");
}

#[test]
fn a_strobe_with_rw_high_is_a_read() {
    // Clear; the busy flag; A; a read of data, which skips a cell; B.
    let row_and_rules = |flag: u8| {
        let nibbles = [
            (0, 0),
            (0, 1),
            (0, flag),
            (0, 0),
            (1, 4),
            (1, 1),
            (1, 2),
            (1, 0),
            (1, 4),
            (1, 2),
        ];
        let text = strobes("at 1 MHz", nibbles.map(|(rs, nibble)| (rs, nibble, 98_000)))
            .replace("$enddef", "$var wire 1 w RW $end $enddef")
            .replace("#201000 ", "#201000 1w ")
            .replace("#401000 ", "#401000 0w ")
            .replace("#601000 ", "#601000 1w ")
            .replace("#801000 ", "#801000 0w ");
        let mut sim = play(text.as_bytes(), running()).unwrap();
        (
            sim.screen().text()[0].trim_end().to_owned(),
            sim.reads(),
            rules(&mut sim),
        )
    };
    assert_eq!(row_and_rules(0), ("A B".to_owned(), 2, vec![]));
    assert!(row_and_rules(8).2.contains(&Rule::Busy));
}

#[test]
fn other_writers_dialects_are_read() {
    let clean = strobes("at 1 MHz", [(1, 4, 1000), (1, 14, 1000)]);
    let dialects = [
        format!("\u{FEFF}{}", clean.replace('\n', "\r\n")),
        format!("META samplerate: 1000000\n{clean}"),
        clean
            .replace("1 ns", "\n\t1ns\n")
            .replace("1 r RS", "1 r rs"),
        clean.replace(
            "#0 0r 0e 04 05 06 07",
            "$dumpvars xr ze $end #0 $comment 1e $end",
        ),
        clean
            .replace("$enddef", "$var wire 8 v bus [7:0] $end $enddef")
            .replace(" 1e", " b1 e b1010 v"),
    ];
    for dialect in dialects {
        assert_eq!(first_row(&dialect), "N", "{dialect}");
    }
}

#[test]
fn errors_name_their_cause() {
    let good = header("");
    let many = "$var wire 1 ! x $end ".repeat(65) + &good;
    let table = [
        (String::new(), "it is empty"),
        (
            "Time,Channel 0\n0,1\n".to_owned(),
            "does not begin with a $ keyword",
        ),
        ("PK\x03\x04\0\0".to_owned(), "binary data"),
        (
            "$comment never closed".to_owned(),
            "line 1: \"$comment\" has no $end",
        ),
        (good.replace("$timescale 1 ns $end", ""), "no $timescale"),
        (good.replace("1 ns", "1 week"), "line 2: $timescale"),
        (good.replace("#0", ""), "no samples"),
        (good.replace("DB7", "D7"), "no channel is named \"DB7\""),
        (
            good.replace("DB7", "RS"),
            "several channels are named \"RS\"",
        ),
        (format!("{good}#9\n#8"), "line 12: time goes backwards"),
        (format!("{good}#18446744073709551615"), "100 years"),
        (format!("{good}1?"), "no declared channel"),
        (format!("{good}\x1b[2J"), r#"unexpected "\u{1b}[2J""#),
        (many, "more than 64 channels"),
    ];
    for (text, cause) in table {
        let error = play(text.as_bytes(), running()).unwrap_err().to_string();
        assert!(error.contains(cause), "{error:?} lacks {cause:?}");
    }
}

#[test]
fn endless_input_is_refused() {
    let error = |byte| {
        Capture::read(BufReader::new(b"$comment ".chain(io::repeat(byte))))
            .unwrap_err()
            .to_string()
    };
    assert!(error(b'a').contains("longer than 4096 bytes"));
    assert!(error(b' ').contains("more than 256 MiB"));
}

#[test]
fn a_recording_keeps_its_settings_and_even_a_pulse_of_no_width() {
    let settings = "lcd.text=\"$end %24 at 1 Hz";
    let mut sim = Simulator::with_circuit(with_e_pulled_down(running()));
    let mut file = Vec::new();
    let mut recorder = Recorder::new(&mut file, &sim, settings, 20_000_000).unwrap();
    for drive in [Drive::High, Drive::Low] {
        sim.set_pin(5_000, 12, drive);
        recorder.follow(&sim).unwrap();
    }
    recorder.finish(9_000).unwrap();

    let capture = Capture::read(&file[..]).unwrap();
    assert_eq!(capture.channels(), ["RS", "E", "DB4", "DB5", "DB6", "DB7"]);
    assert_eq!(
        (capture.settings(), capture.uncertainty()),
        (Some(settings), 50)
    );
    assert_eq!(
        rules(&mut play(&file, running()).unwrap()),
        [Rule::EnableHigh]
    );
}

fn word() -> impl Strategy<Value = Vec<u8>> {
    let keywords = [
        "$end",
        "$var",
        "$comment",
        "$timescale",
        "$enddefinitions",
        "META",
        "b",
        "b1",
        "#",
        "0",
        "at",
        "s",
    ];
    prop_oneof![
        prop::sample::select(keywords.to_vec()).prop_map(Vec::from),
        any::<u64>().prop_map(|number| (number >> (number % 64)).to_string().into_bytes()),
        any::<u64>().prop_map(|number| format!("#{}", number >> (number % 64)).into_bytes()),
        prop::collection::vec(any::<u8>(), 0..6),
    ]
}

proptest! {
    #![proptest_config(Config { rng_seed: RngSeed::Fixed(44780), failure_persistence: None, ..Config::with_cases(600) })]

    #[test]
    fn a_damaged_file_is_read_or_refused(damage in prop::collection::vec((any::<prop::sample::Index>(), word()), 1..4)) {
        let clean = strobes("at 24 MHz", [(1, 4, 1000), (1, 14, 70_000), (0, 0, 1000), (0, 1, 1000)]);
        let mut words: Vec<Vec<u8>> = clean.split_whitespace().map(Vec::from).collect();
        for (place, word) in damage {
            *place.get_mut(&mut words) = word;
        }
        if let Err(error) = play(&words.join(&b' '), running()) {
            prop_assert!(!error.to_string().contains(char::is_control));
        }
    }

    #[test]
    fn any_waveform_replays_on_any_bus(changes in prop::collection::vec((0..200_000_u64, 0..6_usize), 0..400)) {
        let (mut text, mut now, mut levels) = (header("at 1 GHz"), 0, [0; 6]);
        for (gap, line) in changes {
            now += gap;
            levels[line] ^= 1;
            writeln!(text, "#{now} {}{}", levels[line], &"re4567"[line..=line]).unwrap();
        }
        let buses = [
            (PanelWiring::BREADBOARD, text.clone()),
            (PanelWiring::pixi(false), text.replace("RS", "CE0").replace("DB4", "SCLK").replace("DB5", "MOSI")),
            (PanelWiring::pcf8574(0x27), text.replace("RS", "SDA").replace("DB4", "SCL")),
        ];
        for (wiring, text) in buses {
            let sim = play(text.as_bytes(), Circuit { wiring, ..running() }).unwrap();
            prop_assert_eq!(sim.now(), now);
        }
    }
}
