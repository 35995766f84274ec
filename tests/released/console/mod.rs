//! Replays scripts against the bytes that a release sent in answer, recorded on [`Firmware`].
//! `sharing.txt` is from 856d308, and the rest from dee67e3.
//!
//! In a transcript, `@ SETTINGS` boots, `< BYTES` is sent, and the indented lines below are the
//! answer, cut at each CR LF. `\r`, `\\` and `\xHH` are bytes; `\o` is an overrun of the UART and
//! `\g` a garbled byte. Inputs whose wrong results have since been corrected are left out.

pub mod allowance;

use barelcd_app::Received;

use crate::board::Firmware;

const TRANSCRIPTS: [&str; 7] = [
    include_str!("text.txt"),
    include_str!("widgets.txt"),
    include_str!("control.txt"),
    include_str!("reports.txt"),
    include_str!("errors.txt"),
    include_str!("keys.txt"),
    include_str!("sharing.txt"),
];

fn unescape(mut text: &str) -> Vec<Received> {
    let mut input = Vec::new();
    while let Some((plain, escape)) = text.split_once('\\') {
        input.extend(plain.bytes().map(Received::Byte));
        let (meant, length) = match &escape[..1] {
            "r" => (Received::Byte(b'\r'), 1),
            "\\" => (Received::Byte(b'\\'), 1),
            "o" => (Received::Overrun, 1),
            "g" => (Received::Garbled, 1),
            _ => (
                Received::Byte(u8::from_str_radix(&escape[1..3], 16).unwrap()),
                3,
            ),
        };
        input.push(meant);
        text = &escape[length..];
    }
    input.extend(text.bytes().map(Received::Byte));
    input
}

/// The lines of `output` as a transcript has them.
fn escape(output: &[u8]) -> Vec<String> {
    let mut text = String::new();
    for chunk in output.utf8_chunks() {
        text += &chunk.valid().replace('\\', r"\\");
        text.extend(chunk.invalid().iter().map(|byte| format!(r"\x{byte:02X}")));
    }
    // Logs are no replies: they come when they will, and scripts skip them.
    while let Some((before, log)) = text.split_once("\r\x1b[K# ")
        && let Some((_, after)) = log.split_once("\r\n> ")
    {
        text = [before, after].concat();
    }
    let escape_line = |line: &str| {
        let escaped = line.char_indices().map(|(at, character)| match character {
            '\r' => r"\r".into(),
            ' ' if at + 1 == line.len() => r"\x20".into(),
            '\0'..' ' | '\x7F' => format!(r"\x{:02X}", character as u8),
            _ => character.to_string(),
        });
        escaped.collect()
    };
    text.split("\r\n").map(escape_line).collect()
}

#[test]
fn scripts_get_the_released_replies() {
    let mut failures = Vec::new();
    let mut lines = TRANSCRIPTS.into_iter().flat_map(str::lines).peekable();
    while let Some(line) = lines.next() {
        let settings = line.strip_prefix("@ ").expect(line);
        let mut firmware = Firmware::boot(settings);
        while let Some(line) = lines.next_if(|line| line.starts_with("< ")) {
            let input = &line[2..];
            let released =
                std::iter::from_fn(|| lines.next_if(|line| !line.starts_with(['<', '@'])));
            let released: Vec<_> = released.map(|line| line.get(2..).unwrap_or("")).collect();
            let today = escape(&firmware.exchange(unescape(input)));
            let today: Vec<_> = today.iter().map(String::as_str).collect();
            if !allowance::allows(input, &released, &today) {
                failures.push(format!(
                    "@ {settings}\n< {input}\nreleased:\n  {}\ntoday:\n  {}\n",
                    released.join("\n  "),
                    today.join("\n  ")
                ));
            }
        }
    }
    assert!(failures.is_empty(), "\n{}", failures.join("\n"));
}

#[test]
fn the_scripts_run_and_misuse_every_command_of_the_released_help() {
    let reports = TRANSCRIPTS[3].lines();
    let help = reports.skip_while(|line| *line != r"< help\r").skip(2);
    let names: Vec<_> = help
        .map_while(|line| line.split_whitespace().next())
        .take_while(|name| name.starts_with(char::is_lowercase))
        .collect();
    assert_eq!(names.len(), 33);
    let all = TRANSCRIPTS.concat();
    let added = [
        "row", "notify", "page", "pages", "unpage", "contrast", "set", "hold",
    ];
    for name in names.into_iter().chain(added) {
        let ends_in = |ending| {
            let mut exchanges = all.split("\n< ");
            exchanges
                .any(|text| text.split([' ', '\\']).next() == Some(name) && text.contains(ending))
        };
        assert!(ends_in("\n  ok\n"), "{name} never succeeds");
        assert!(
            name == "ping" || ends_in("\n  error: "),
            "{name} never fails"
        );
    }
}
