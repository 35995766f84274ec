//! Splits a Matrix Orbital stream into text and commands: 0xFE, a code, and its arguments.

use core::time::Duration;

use barelcd::{Geometry, Instant};

pub(crate) const PREFIX: u8 = 0xFE;
/// A command that has had no byte for this long was cut off. At 300 baud a byte takes 33 ms.
pub(crate) const TIMEOUT: Duration = Duration::from_millis(250);
/// A glyph's slot and rows. Only the splash text is longer, and it is not kept.
const MAX_ARGUMENTS: usize = 9;

pub(super) type Arguments = heapless::Vec<u8, MAX_ARGUMENTS>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Item {
    Text(u8),
    Command(u8, Arguments),
}

#[derive(Clone, Debug, Default)]
enum Expecting {
    #[default]
    Text,
    Code,
    Arguments {
        code: u8,
        arguments: Arguments,
        missing: usize,
    },
    /// Some clients follow 0x56 and 0x57 with an output's number, and some do not.
    OutputNumber,
}

/// How many arguments `code` takes, or `None` if it is no command.
pub(crate) fn argument_count(code: u8, geometry: Geometry) -> Option<usize> {
    Some(match code {
        0x35..=0x37
        | 0x41
        | 0x43
        | 0x44
        | 0x46
        | 0x48
        | 0x4A..=0x4D
        | 0x51..=0x54
        | 0x56..=0x58
        | 0x60 => 0,
        0x39 | 0x42 | 0x50 | 0x59 | 0x91 | 0x98 | 0x99 | 0xC1 => 1,
        0x47 | 0xC0 | 0xC3 | 0xD1 => 2,
        0xD0 => 3,
        0x4E => MAX_ARGUMENTS,
        0x40 => usize::from(geometry.columns()) * usize::from(geometry.rows()),
        _ => return None,
    })
}

#[derive(Default)]
pub(super) struct Parser {
    expecting: Expecting,
    last_byte: Instant,
}

impl Parser {
    pub fn feed(&mut self, byte: u8, geometry: Geometry, now: Instant) -> Option<Item> {
        self.last_byte = now;
        let (code, arguments, missing) = match (core::mem::take(&mut self.expecting), byte) {
            (
                Expecting::Arguments {
                    code,
                    mut arguments,
                    missing,
                },
                _,
            ) => {
                arguments.push(byte).ok();
                (code, arguments, missing - 1)
            }
            (Expecting::OutputNumber, 1..=8) => return None,
            (_, PREFIX) => {
                self.expecting = Expecting::Code;
                return None;
            }
            (Expecting::Code, _) => (byte, Arguments::new(), argument_count(byte, geometry)?),
            (Expecting::Text | Expecting::OutputNumber, _) => return Some(Item::Text(byte)),
        };
        if missing > 0 {
            self.expecting = Expecting::Arguments {
                code,
                arguments,
                missing,
            };
            return None;
        }
        if matches!(code, 0x56 | 0x57) {
            self.expecting = Expecting::OutputNumber;
        }
        Some(Item::Command(code, arguments))
    }

    /// When to give up on the command that is under way.
    pub fn deadline(&self) -> Option<Instant> {
        (!matches!(self.expecting, Expecting::Text)).then(|| self.last_byte + TIMEOUT)
    }

    /// Gives up on the command that is under way, and returns whether it was incomplete.
    pub fn abandon(&mut self) -> bool {
        matches!(
            core::mem::take(&mut self.expecting),
            Expecting::Code | Expecting::Arguments { .. }
        )
    }
}
