//! The value changes of a VCD file.

use std::io::BufRead;

use super::header::Header;
use super::samples::{MAX_TIME, Samples};
use super::tokens::Tokens;
use super::{Capture, CaptureError};

impl Capture {
    /// Reads a whole VCD file. Unknown and floating levels read low, and wider variables are left out.
    pub fn read(reader: impl BufRead) -> Result<Self, CaptureError> {
        let mut tokens = Tokens::new(reader);
        let header = Header::read(&mut tokens)?;
        let mut samples = Samples::default();
        while tokens.advance()? {
            match *tokens.current() {
                [b'#', ..] => {
                    let at = timestamp(&tokens, header.tick_femtos)?;
                    if samples.now.is_some_and(|now| at < now) {
                        return Err(
                            tokens.error(format!("time goes backwards at {}", tokens.quoted()))
                        );
                    }
                    samples.move_to(at)?;
                }
                [
                    level @ (b'0' | b'1' | b'x' | b'X' | b'z' | b'Z'),
                    ref identifier @ ..,
                ] => {
                    let undeclared =
                        || tokens.error(format!("{} changes no declared channel", tokens.quoted()));
                    samples.set(
                        *header.identifiers.get(identifier).ok_or_else(undeclared)?,
                        level,
                    );
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', .., level] => {
                    tokens.advance()?;
                    samples.set(
                        header
                            .identifiers
                            .get(tokens.current())
                            .copied()
                            .unwrap_or(0),
                        level,
                    );
                }
                _ if tokens.current() == b"$comment" => _ = tokens.section()?,
                // $dumpvars and similar keywords only enclose ordinary changes.
                [b'$', ..] => {}
                _ => return Err(tokens.error(format!("unexpected {}", tokens.quoted()))),
            }
        }
        if samples.now.is_none() {
            return Err(CaptureError::NotVcd("it has no samples"));
        }
        Ok(Self {
            tick_femtos: header.tick_femtos,
            settings: header.settings,
            ..samples.finish(header.channels, header.sample_rate)?
        })
    }
}

fn timestamp(tokens: &Tokens<impl BufRead>, tick_femtos: u64) -> Result<u64, CaptureError> {
    let ticks = str::from_utf8(&tokens.current()[1..])
        .ok()
        .and_then(|digits| digits.parse::<u64>().ok());
    let nanos = ticks.map(|ticks| u128::from(ticks) * u128::from(tick_femtos) / 1_000_000);
    let in_range = nanos
        .filter(|&nanos| nanos <= MAX_TIME.into())
        .map(|nanos| nanos as u64);
    in_range.ok_or_else(|| {
        tokens.error(format!(
            "{} is not a time from 0 to 100 years",
            tokens.quoted()
        ))
    })
}

impl Samples {
    fn set(&mut self, channels: u64, level: u8) {
        self.levels = if level == b'1' {
            self.levels | channels
        } else {
            self.levels & !channels
        };
    }
}
