//! The declarations at the head of a VCD file.

use std::io::BufRead;

use super::formats::hertz;
use super::tokens::Tokens;
use super::variables::{Channels, Declarations};
use super::{CaptureError, RECORDING_COMMENT};

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

#[derive(Default)]
pub(super) struct Header {
    declarations: Declarations,
    pub channels: Channels,
    pub tick_femtos: u64,
    pub sample_rate: Option<f64>,
    pub settings: Option<String>,
}

impl Header {
    pub fn read(tokens: &mut Tokens<impl BufRead>) -> Result<Self, CaptureError> {
        let mut header = Self::default();
        let mut has_begun = false;
        while tokens.advance()? {
            let keyword = tokens
                .current()
                .strip_prefix(BYTE_ORDER_MARK)
                .unwrap_or(tokens.current())
                .to_vec();
            match keyword.as_slice() {
                b"META" => header.read_meta(tokens)?,
                b"$enddefinitions" => return tokens.section().and_then(|_| header.complete()),
                b"$timescale" => {
                    let tick = tick_femtos(&tokens.section()?);
                    header.tick_femtos =
                        tick.ok_or_else(|| tokens.error("$timescale is not like `10 ns`"))?;
                }
                b"$var" => header.read_variable(tokens)?,
                b"$scope" => header.declarations.enter_scope(&tokens.section()?)?,
                b"$upscope" => tokens
                    .section()
                    .map(|_| header.declarations.leave_scope())?,
                b"$comment" => header.read_comment(&tokens.section()?),
                [b'$', ..] => _ = tokens.section()?,
                [] => {}
                _ if has_begun => {
                    return Err(tokens.error(format!("unexpected {}", tokens.quoted())));
                }
                _ => return Err(CaptureError::NotVcd("it does not begin with a $ keyword")),
            }
            has_begun = true;
        }
        Err(CaptureError::NotVcd(if has_begun {
            "it has no $enddefinitions"
        } else {
            "it is empty"
        }))
    }

    fn complete(mut self) -> Result<Self, CaptureError> {
        self.channels = std::mem::take(&mut self.declarations).into_channels()?;
        match (self.tick_femtos, self.channels.names.len()) {
            (0, _) => Err(CaptureError::NotVcd("it has no $timescale")),
            (_, 0) => Err(CaptureError::NotVcd("it has no one-bit channel")),
            _ => Ok(self),
        }
    }

    /// sigrok-cli writes `META samplerate: 1000000` when it converts a file.
    fn read_meta(&mut self, tokens: &mut Tokens<impl BufRead>) -> Result<(), CaptureError> {
        let is_rate = tokens.advance()? && tokens.current() == b"samplerate:";
        if tokens.advance()? && is_rate {
            self.sample_rate = hertz(&String::from_utf8_lossy(tokens.current()));
        }
        Ok(())
    }

    fn read_variable(&mut self, tokens: &mut Tokens<impl BufRead>) -> Result<(), CaptureError> {
        // An identifier can be any printable word, even `$end`, so these three are taken blindly.
        let mut next =
            || Ok::<_, CaptureError>(tokens.advance()?.then(|| tokens.current().to_vec()));
        let (Some(kind), Some(width), Some(identifier)) = (next()?, next()?, next()?) else {
            return Err(tokens.error("$var needs a type, a width, an identifier and a name"));
        };
        let name = tokens.section()?;
        match String::from_utf8_lossy(&width).parse() {
            Ok(width) if kind != b"real" && kind != b"string" => {
                self.declarations.add(identifier, width, name)
            }
            _ => Ok(()),
        }
    }

    /// sigrok's comment ends `at 24 MHz`, and so does a recording's.
    fn read_comment(&mut self, comment: &str) {
        if let Some(settings) = comment.strip_prefix(RECORDING_COMMENT) {
            self.settings = Some(settings.trim().replace("%24", "$").replace("%25", "%"));
        } else if let [unit, number, "at", ..] =
            comment.split_whitespace().rev().collect::<Vec<_>>()[..]
            && unit.ends_with("Hz")
        {
            self.sample_rate = hertz(&format!("{number} {unit}")).or(self.sample_rate);
        }
    }
}

fn tick_femtos(timescale: &str) -> Option<u64> {
    let (number, unit) = timescale.split_at(timescale.find(|c: char| !c.is_ascii_digit())?);
    let thousands = ["fs", "ps", "ns", "us", "ms", "s"]
        .iter()
        .position(|known| *known == unit.trim())?;
    number
        .parse::<u64>()
        .ok()?
        .checked_mul(1000_u64.pow(thousands as u32))
        .filter(|&tick| tick > 0)
}
