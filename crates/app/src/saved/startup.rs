//! The file of console commands that `lcd.startup` runs.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::Geometry;
use barelcd_protocol::limits::MAX_LINE;
use barelcd_protocol::{Access, Cause, Command, Spec, cause};

use super::text::{Decoded, decode};

/// The largest startup file, in bytes.
pub const MAX_BYTES: usize = 64 << 10;
/// `save` spells out options that the user's own line may have left out.
const MAX_LINE_BYTES: usize = MAX_LINE + 256;
const HEADER: &str = "# Written by barelcd's save command. Checksum";

/// A decoded startup file, which yields each line that has a command, with its number.
pub struct Script {
    text: String,
    /// Where the next line starts.
    offset: usize,
    line_number: usize,
    /// Whether it was in no Unicode encoding, and so was read as Windows-1252.
    pub is_encoding_guessed: bool,
}

impl Script {
    pub fn new(file: &[u8]) -> Result<Self, Cause> {
        let Decoded {
            mut text,
            is_guessed,
        } = decode(file);
        if !is_unedited(file) {
            // Text that was pasted from a web page has no-break spaces between its words.
            text = text.replace(['\u{A0}', '\u{202F}'], " ");
        }
        if text.starts_with("{\\rtf") || file.starts_with(b"PK\x03\x04") {
            return Err(cause!(
                "it is a word processor's document; save it as plain text"
            ));
        }
        Ok(Self {
            text,
            offset: 0,
            line_number: 0,
            is_encoding_guessed: is_guessed,
        })
    }
}

impl Iterator for Script {
    type Item = (usize, String);

    fn next(&mut self) -> Option<(usize, String)> {
        loop {
            let line = self.text.get(self.offset..)?.split('\n').next()?;
            self.offset += line.len() + 1;
            self.line_number += 1;
            let line = line.trim_start();
            if !line.is_empty() && !["#", ";", "//"].iter().any(|mark| line.starts_with(mark)) {
                return Some((self.line_number, line.replace('\t', " ")));
            }
        }
    }
}

/// Parses one line of a startup file, for a panel of `geometry`.
pub fn parse(line: &str, geometry: Geometry) -> Result<Option<Command>, Cause> {
    if line.len() > MAX_LINE_BYTES {
        return Err(cause!("the line is over {MAX_LINE} bytes"));
    } else if line.contains(char::is_control) {
        return Err(cause!("the line holds a control character"));
    }
    // A command that restarts the board or writes to the card would do so again at every boot.
    let permit = |spec: &Spec| match spec.name() {
        name if spec.access > Access::Draw || spec.is_console_mode() || name == "timetest" => {
            Err(cause!("{name} is not allowed in a startup file"))
        }
        _ => Ok(()),
    };
    Command::parse(line, geometry, &permit)
}

/// Returns the file that runs `commands`. Its first line lets [`is_unedited`] recognise it.
pub(super) fn render(commands: &[String]) -> Vec<u8> {
    let body: String = commands.iter().flat_map(|line| [line, "\n"]).collect();
    (header(body.as_bytes()) + &body).into_bytes()
}

/// Whether `save` wrote this file, and nobody has changed it since.
pub fn is_unedited(file: &[u8]) -> bool {
    let body_start = file
        .iter()
        .position(|&byte| byte == b'\n')
        .map_or(0, |end| end + 1);
    let (first_line, body) = file.split_at(body_start);
    // The driver leaves an empty file where it cannot delete one.
    file.is_empty() || first_line == header(body).as_bytes()
}

fn header(body: &[u8]) -> String {
    let fnv_1a = |hash: u32, &byte: &u8| (hash ^ u32::from(byte)).wrapping_mul(16_777_619);
    format!("{HEADER} {:08x}\n", body.iter().fold(2_166_136_261, fnv_1a))
}
