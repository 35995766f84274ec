//! Files as a real analyser writes them.

use std::fs;

use super::{WorkFolder, assert_has, assert_refused, success};

const CHANNELS: &str = "--channel=RS=<b>R&S</b>,E=Channel 1,DB4=D2,DB5=D3,DB6=D4,DB7=D5";

/// The letter N at 10 MHz, whose second pulse is this many samples long.
fn letter_n_capture(pulse: u32) -> WorkFolder {
    let names = ["<b>R&S</b>", "Channel 1", "D2", "D3", "D4", "D5"];
    let variables: String = names
        .iter()
        .zip('a'..)
        .map(|(name, id)| format!("$var wire 1 {id} {name} $end\n"))
        .collect();
    let text = format!(
        "$comment Acquisition with 6/8 channels at 10 MHz $end\n$timescale 100 ns $end\n{variables}\
         $enddefinitions $end\n#0 1a 0b 0c 0d 1e 0f\n#10 1b\n#15 0b\n#20 1d 1f\n#30 1b\n#{} 0b\n#900\n",
        30 + pulse
    );
    let folder = WorkFolder::new();
    fs::write(folder.path("in.vcd"), text).unwrap();
    folder
}

#[test]
fn decode_lists_bytes_and_the_screen_and_saves_pictures() {
    let folder = letter_n_capture(5);
    let report = success(folder.lcdctl(&[
        "decode", "in.vcd", CHANNELS, "--png", "n.png", "--gif", "n.gif",
    ]));
    assert_has(
        &report,
        "0.003500 ms   1  0100 1110  0x4E  write 'N' at 0x00\n",
    );
    assert_has(&report, "N               ");
    assert_has(&report, "1 byte, 0 violations\nEdges are known to 100 ns");
    assert!(
        fs::read(folder.path("n.png"))
            .unwrap()
            .starts_with(b"\x89PNG")
    );
    assert!(
        fs::read(folder.path("n.gif"))
            .unwrap()
            .starts_with(b"GIF89a")
    );
}

#[test]
fn a_violation_is_reported_only_if_the_sample_rate_proves_it() {
    success(letter_n_capture(4).lcdctl(&["decode", "in.vcd", CHANNELS]));
    let folder = letter_n_capture(3);
    let output = folder.lcdctl(&["decode", "in.vcd", CHANNELS]);
    assert_has(
        &String::from_utf8_lossy(&output.stdout),
        "0.003300 ms: E pulse too short (400 ns, needs 460 ns)",
    );
    assert_refused(output, "1 violation");
    success(folder.lcdctl(&["decode", "in.vcd", CHANNELS, "--sample-rate", "5MHz"]));
}

#[test]
fn power_on_brings_in_the_start_up_waits() {
    let output = letter_n_capture(5).lcdctl(&["decode", "in.vcd", CHANNELS, "--power-on"]);
    assert_has(
        &String::from_utf8_lossy(&output.stdout),
        "write too soon after power-on",
    );
}

#[test]
fn a_diagram_is_annotated_and_channel_names_stay_text() {
    let folder = letter_n_capture(3);
    success(folder.lcdctl(&["diagram", "in.vcd", "n.svg", CHANNELS, "--character", "N"]));
    let svg = folder.read("n.svg");
    for part in [
        ">0100<",
        ">1110<",
        "write 'N'",
        "cycle 2 us",
        "E pulse too short",
        "&lt;b&gt;R&amp;S&lt;/b&gt; (RS)",
    ] {
        assert_has(&svg, part);
    }
    assert!(!svg.contains("<b>"));
}

#[test]
fn errors_name_their_cause_and_leave_no_file() {
    let folder = letter_n_capture(5);
    let table: [(&[&str], &str); 14] = [
        (
            &["diagram", "in.vcd", "n.PNG", CHANNELS],
            "the result is SVG, so name it n.svg",
        ),
        (
            &["decode", "in.vcd", CHANNELS, "--png", "n.svg"],
            "the result is PNG",
        ),
        (&["decode", "-"], "cannot read standard input: it is empty"),
        (
            &["diagram", "in.vcd", "n.svg", "--from=9us", "--to=2us"],
            "--to must be later than --from",
        ),
        (&["decode", "absent.vcd"], "cannot read absent.vcd"),
        (&["decode", "in.vcd"], "--channel RS=NAME"),
        (
            &["decode", "in.vcd", "--channel", "VO=D2"],
            "no line \"VO\"; it has RS, E, DB4",
        ),
        (
            &["decode", "in.vcd", CHANNELS, "--channel", "DB7=D2"],
            "given for two lines",
        ),
        (
            &["decode", "in.vcd", CHANNELS, "--png", "./in.vcd"],
            "is the input",
        ),
        (
            &["decode", "in.vcd", CHANNELS, "--gif", "absent/n.gif"],
            "no such folder",
        ),
        (
            &["diagram", "in.vcd", "n.svg", CHANNELS, "--character", "Q"],
            "never writes 'Q'",
        ),
        (
            &["diagram", "in.vcd", "n.svg", CHANNELS, "--from", "1s"],
            "runs from 0 ns to 90 us",
        ),
        (
            &["diagram", "in.vcd", "n.svg", "--from", "5"],
            "with its unit",
        ),
        (
            &["record", "run.vcd", "--send", "msg a\nreboot"],
            "one line",
        ),
    ];
    for (args, cause) in table {
        assert_refused(folder.lcdctl(args), cause);
    }
    assert_eq!(folder.files(), ["in.vcd"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_capture_that_does_not_fit_in_memory_is_refused() {
    let folder = WorkFolder::new();
    let rows = "0,0,0,0,0,0\n0,1,0,0,0,0\n".repeat(300_000);
    fs::write(
        folder.path("in.csv"),
        format!("RS,E,DB4,DB5,DB6,DB7\n{rows}"),
    )
    .unwrap();
    let script = r#"ulimit -v 100000; exec "$0" decode in.csv --sample-rate 1MHz"#;
    let mut shell = std::process::Command::new("sh");
    shell
        .current_dir(&folder.0)
        .args(["-c", script, env!("CARGO_BIN_EXE_lcdctl")]);
    assert_refused(
        shell.output().unwrap(),
        "not enough memory for a capture of 600000 changes",
    );
}
