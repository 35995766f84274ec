//! The value changes of a VCD file.

use std::io::BufRead;

use super::header::Header;
use super::samples::{MAX_TIME, Samples};
use super::tokens::Tokens;
use super::{Capture, CaptureError};

impl Capture {
    /// Reads a whole VCD file. Unknown and floating levels read low. A vector of up to eight bits
    /// becomes channels such as `data[7]`, and a wider one is left out.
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
                    let bits = header
                        .channels
                        .identifiers
                        .get(identifier)
                        .ok_or_else(undeclared)?;
                    samples.set(bits, u8::from(level == b'1'));
                }
                [b'b' | b'B' | b'r' | b'R' | b's' | b'S', ref digits @ ..]
                    if !digits.is_empty() =>
                {
                    let value = digits
                        .iter()
                        .fold(0, |value: u8, &digit| value << 1 | u8::from(digit == b'1'));
                    tokens.advance()?;
                    if let Some(bits) = header.channels.identifiers.get(tokens.current()) {
                        samples.set(bits, value);
                    }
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
            paths: header.channels.paths,
            ..samples.finish(header.channels.names, header.sample_rate)?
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
    /// `bits` pairs channels with the bits of `value` that they take.
    fn set(&mut self, bits: &[(usize, usize)], value: u8) {
        for &(channel, bit) in bits {
            self.levels = self.levels & !(1 << channel) | u64::from(value >> bit & 1) << channel;
        }
    }
}
