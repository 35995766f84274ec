//! Scores how much a sequence of bytes looks like what drivers send.
//!
//! Each byte has a cost, roughly its information content in bits: 8 for a random byte, 2 for a
//! common instruction, 5 for a letter. Wrong wiring turns common bytes into rare ones, which is how
//! it is detected.

use barelcd_sim::{Strobes, Transfer};

const RANDOM_BYTE_COST: i32 = 8;
/// A byte that repeats in a loop is no new evidence after this many times.
const MAX_REPEATS: u8 = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ByteKind {
    Instruction,
    Character,
    GlyphRow,
    /// One strobe of four lines in 8-bit mode, which only a start-up has a use for.
    LoneNibble,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct SentByte {
    pub kind: ByteKind,
    pub value: u8,
}

impl SentByte {
    pub fn cost(self) -> i32 {
        match (self.kind, self.value) {
            (ByteKind::Instruction, value) => instruction_cost(value),
            (ByteKind::Character, value) => character_cost(value),
            (ByteKind::GlyphRow, 0..0x20) => 5,
            (ByteKind::LoneNibble, 0x20..0x40) => 2,
            (ByteKind::GlyphRow | ByteKind::LoneNibble, _) => 11,
        }
    }

    /// No more usual than a random byte.
    pub fn is_unusual(self) -> bool {
        self.cost() >= RANDOM_BYTE_COST
    }

    /// Whether it is the next code of a character table, which test programs like to show.
    pub fn follows(self, previous: Self) -> bool {
        (previous.kind, self.kind) == (ByteKind::Character, ByteKind::Character)
            && previous.value.wrapping_add(1) == self.value
    }

    pub fn is_function_set(self) -> bool {
        matches!(self.kind, ByteKind::Instruction | ByteKind::LoneNibble) && self.value >> 5 == 1
    }
}

fn instruction_cost(value: u8) -> i32 {
    match value {
        0x01 | 0x06 | 0x0C | 0x28 | 0x38 | 0x80 | 0xC0 => 2,
        0x02 | 0x08 | 0x30 | 0x32 | 0x33 | 0x40 => 3,
        0x0E | 0x0F | 0x18 | 0x1C | 0x20 | 0x94 | 0xD4 => 4,
        // 0x17 and 0x39 are an OLED's and an ST7032's.
        0x0D | 0x10 | 0x14 | 0x17 | 0x39 | 0x3C | 0x3F => 5,
        0x48..0x80 if value.is_multiple_of(8) => 5,
        0x81..=0x8F | 0xC1..=0xCF => 5,
        0x03 | 0x04 | 0x07 | 0x20..0x40 | 0x90..=0xA8 | 0xD0..=0xE7 => 7,
        0x09..=0x0B | 0x40..0x80 => 8,
        _ => 11,
    }
}

fn character_cost(value: u8) -> i32 {
    match value {
        b' ' => 3,
        b'e' | b't' | b'a' | b'o' | b'i' | b'n' | b'l' | b'r' | b's' => 4,
        b'j' | b'q' | b'x' | b'z' | b'J' | b'Q' | b'X' | b'Z' => 7,
        b'a'..=b'z' | b'0'..=b'9' => 5,
        b'A'..=b'Z' | b'.' | b',' | b':' | b'!' | b'-' | 0xDF | 0xFF => 6,
        0..8 | b'%' | b'/' | b'\'' | b'?' | b'=' | b'+' | b'(' | b')' => 7,
        // Kana or accented letters, of which a whole screen may consist.
        0xA0.. => 7,
        0x10..0x20 | 0x80..0xA0 => 12,
        _ => 9,
    }
}

/// Tells text from glyph rows, by the last address.
#[derive(Default)]
pub struct ByteClassifier {
    in_cgram: bool,
}

impl ByteClassifier {
    pub fn classify(&mut self, rs: bool, value: u8, is_lone_nibble: bool) -> SentByte {
        let kind = match (rs, self.in_cgram) {
            (false, _) if is_lone_nibble => ByteKind::LoneNibble,
            (true, _) if is_lone_nibble => {
                return SentByte {
                    kind: ByteKind::LoneNibble,
                    value: 0xFF,
                };
            }
            (false, _) => ByteKind::Instruction,
            (true, false) => ByteKind::Character,
            (true, true) => ByteKind::GlyphRow,
        };
        if !rs && matches!(value, 1..=3 | 0x40..) {
            self.in_cgram = value >> 6 == 1;
        }
        SentByte { kind, value }
    }
}

/// The bytes that were sent, whether or not the panel was too busy for them.
pub fn bytes_of(transfers: &[Transfer]) -> impl Iterator<Item = SentByte> {
    let mut classifier = ByteClassifier::default();
    transfers.iter().map(move |transfer| {
        let is_lone = matches!(transfer.strobes, Strobes::LoneNibble(_));
        classifier.classify(transfer.rs, transfer.byte, is_lone)
    })
}

/// Whether text went into the glyphs, as it does after an address that has lost its top bit.
pub fn has_lost_text(transfers: &[Transfer]) -> bool {
    bytes_of(transfers).any(|byte| byte.kind == ByteKind::GlyphRow && byte.value.is_ascii_graphic())
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Likelihood {
    /// How much lower the bytes' cost is than that of random bytes.
    pub gain: i32,
    /// How many of them counted.
    pub bytes: i32,
    /// How many of those are unusual.
    pub unusual: i32,
}

impl Likelihood {
    pub fn of(bytes: impl IntoIterator<Item = SentByte>) -> Self {
        let (mut likelihood, mut seen) = (Self::default(), [[0; 256]; 4]);
        let mut previous = None;
        for byte in bytes {
            let counts_on = previous
                .replace(byte)
                .is_some_and(|previous| byte.follows(previous));
            let cost = if counts_on { 4 } else { byte.cost() };
            let times = &mut seen[byte.kind as usize][usize::from(byte.value)];
            if *times < MAX_REPEATS {
                *times += 1;
                likelihood.gain += RANDOM_BYTE_COST - cost;
                likelihood.bytes += 1;
                likelihood.unusual += i32::from(cost >= RANDOM_BYTE_COST);
            }
        }
        likelihood
    }

    /// Whether the evidence is too strong to be the best of many wrong orders by chance.
    pub fn is_convincing(self) -> bool {
        self.bytes >= 8 && self.gain >= 20 && 2 * self.gain >= 3 * self.bytes
    }

    pub fn is_plausible(self) -> bool {
        self.bytes > 0 && 2 * self.gain >= self.bytes
    }
}
