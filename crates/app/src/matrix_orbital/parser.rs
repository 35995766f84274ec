//! [`Parser`] splits a Matrix Orbital stream into text and commands: 0xFE, a code, and arguments.
//!
//! Two codes differ between models. With fans, which lcd4linux assumes, 0xC0 is a fan and its power
//! and 0xC1 is a fan. Later firmware loads a bank of glyphs with the one and saves to it with the
//! other. Fans count from 1 and banks end at 4, and lcd4linux follows every command with 0xFE.

use core::time::Duration;

use barelcd::{Geometry, Instant};

pub(crate) const PREFIX: u8 = 0xFE;
/// A command that has had no byte for this long was cut off. At 300 baud a byte takes 33 ms.
pub(crate) const TIMEOUT: Duration = Duration::from_millis(250);
/// A bank, a slot and a glyph's rows. Longer commands are ignored, so their bytes are not kept.
const MAX_ARGUMENTS: usize = 10;
pub(super) const BANKS: usize = 5;
const LAST_BANK: u8 = BANKS as u8 - 1;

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
    /// 0xC0 named a fan, or a bank that nothing was saved to.
    FanPower,
    /// 0xC1 named a fan, or this bank.
    SlotOfBank(u8),
}

/// How many arguments `code` takes at least, or `None` if it is no command.
pub(crate) fn argument_count(code: u8, geometry: Geometry) -> Option<usize> {
    Some(match code {
        0x26 | 0x35..=0x37 | 0x3B | 0x41 | 0x43..=0x46 | 0x48 | 0x4A..=0x4D | 0x4F => 0,
        0x51..=0x54 | 0x56..=0x58 | 0x60 | 0x68 | 0x6D | 0x6E | 0x73 | 0x76 | 0x9B => 0,
        0x33 | 0x39 | 0x3E | 0x3F | 0x42 | 0x50 | 0x55 | 0x59 | 0x7E | 0x91 | 0x93 => 1,
        0x98 | 0x99 | 0x9C..=0xA0 | 0xC0 | 0xC1 | 0xC4 | 0xC5 | 0xC8 => 1,
        0x23 | 0x34 | 0x3A | 0x3C | 0x3D | 0x47 | 0xA4 | 0xC3 | 0xD1 => 2,
        0x6F | 0xCA | 0xCB | 0xD0 => 3,
        0x7C | 0xFD => 4,
        0x4E | 0xC2 => 9,
        0xD5 => 50,
        0x40 => usize::from(geometry.columns()) * usize::from(geometry.rows()),
        _ => return None,
    })
}

/// How many more arguments the last of `arguments` calls for.
fn further_count(code: u8, arguments: &[u8]) -> usize {
    match (code, arguments) {
        (0xC0, &[fan]) if fan > LAST_BANK => 1,
        // A 1-Wire transaction: flags, the bits to send and to receive, and then those to send.
        (0xC8, [1]) => 3,
        (0xC8, &[1, _, bits, _]) => usize::from(bits).div_ceil(8),
        _ => 0,
    }
}

#[derive(Default)]
pub(super) struct Parser {
    expecting: Expecting,
    last_byte: Instant,
    /// The banks that this client has saved to, whose numbers therefore mean no fan.
    is_bank: [bool; BANKS],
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
                let missing = missing - 1 + further_count(code, &arguments);
                (code, arguments, missing)
            }
            // As a fan's power, 0xFE is followed by the prefix proper, and two count as one.
            (_, PREFIX) => {
                self.expecting = Expecting::Code;
                return None;
            }
            (Expecting::OutputNumber, 1..=8) | (Expecting::FanPower, _) => return None,
            (Expecting::SlotOfBank(bank), 0..=7) => {
                self.is_bank[usize::from(bank)] = true;
                (0xC1, Arguments::from_array([bank, byte]), 8)
            }
            (Expecting::Code, _) => (byte, Arguments::new(), argument_count(byte, geometry)?),
            _ => return Some(Item::Text(byte)),
        };
        if missing > 0 {
            self.expecting = Expecting::Arguments {
                code,
                arguments,
                missing,
            };
            return None;
        }
        self.expecting = match (code, &arguments[..]) {
            (0x56 | 0x57, _) => Expecting::OutputNumber,
            (0xC0, &[fan @ 1..=LAST_BANK]) if !self.is_bank[usize::from(fan)] => {
                Expecting::FanPower
            }
            (0xC1, &[bank @ ..=LAST_BANK]) => Expecting::SlotOfBank(bank),
            _ => Expecting::Text,
        };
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
