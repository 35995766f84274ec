//! Reads a command's text from its arguments, or from standard input.

use std::env;
use std::ffi::OsString;
use std::io::{self, IsTerminal, Read};

use anyhow::{Context, Result, ensure};
use barelcd_protocol::text::trim_file;
use encoding_rs::Encoding;

use crate::encoding;

const MAX_INPUT: usize = 64 * 1024;

#[derive(clap::Args)]
pub struct Input {
    /// The text, shown as it is [default: standard input]
    #[arg(allow_hyphen_values = true)]
    text: Option<OsString>,
    /// More words, joined with spaces
    #[arg(allow_negative_numbers = true, value_name = "MORE")]
    extra_words: Vec<OsString>,
    /// Read \xHH as a character code (\x00 to \x07 are your glyphs), \n as the next row and \\ as a backslash
    #[arg(short = 'e', long)]
    pub codes: bool,
    /// The text's encoding, such as windows-1251 [default: UTF-8 or UTF-16, as detected]
    #[arg(long, value_name = "NAME", value_parser = encoding::parse_label)]
    encoding: Option<&'static Encoding>,
}

impl Input {
    pub fn is_given(&self) -> bool {
        self.text.is_some()
    }

    /// The text's first word, if it looks like an option and no `--` came before it.
    pub fn option_like_word(&self) -> Option<&str> {
        let word = self.text.as_ref()?.to_str()?;
        let name = word.strip_prefix("--").or(word.strip_prefix('-'))?;
        let is_name = name.starts_with(char::is_alphabetic) && !name.contains(char::is_whitespace);
        (is_name && !env::args_os().any(|argument| argument == "--")).then_some(word)
    }

    pub fn read(&self) -> Result<String> {
        let decoded = if self.is_given() {
            let words = self.text.iter().chain(&self.extra_words);
            let words: Vec<_> = words.map(|word| word.as_encoded_bytes()).collect();
            encoding::decode(&words.join(&b' '), self.encoding)
        } else {
            let bytes = read_standard_input()?;
            let encoding = self.encoding.or_else(|| encoding::sniff_utf16(&bytes));
            let mut decoded = encoding::decode(&bytes, encoding);
            decoded.text = trim_file(&decoded.text).into();
            decoded
        };
        if let Some(warning) = decoded.warning {
            eprintln!("lcdctl: {warning}; --encoding names another encoding");
        }
        Ok(decoded.text)
    }
}

/// Reads standard input as text, in the encoding that it appears to have.
pub fn read_standard_text() -> Result<String> {
    Input {
        text: None,
        extra_words: Vec::new(),
        codes: false,
        encoding: None,
    }
    .read()
}

fn read_standard_input() -> Result<Vec<u8>> {
    if io::stdin().is_terminal() {
        eprintln!("Type the text, then Ctrl-D on a new line.");
    }
    let mut bytes = Vec::new();
    let mut bounded = io::stdin().take(MAX_INPUT as u64 + 1);
    let read = bounded.read_to_end(&mut bytes);
    read.context("cannot read standard input")?;
    ensure!(
        bytes.len() <= MAX_INPUT,
        "standard input holds more than {} KiB, so nothing was sent; pass it through `head`",
        MAX_INPUT / 1024
    );
    Ok(bytes)
}
