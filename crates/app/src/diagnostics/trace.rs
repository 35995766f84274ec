//! [`Trace`] keeps the last transfers on the bus, for the `trace` command.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt;

use barelcd::bus::{Chips, Register};
use barelcd::{Charset, Instruction, Sent};
use heapless::HistoryBuf;

const DEPTH: usize = 32;

#[derive(Clone, Copy)]
struct Entry {
    sent: Sent,
    /// The last instruction before it, which decides what a data byte means.
    after: Option<Instruction>,
}

#[derive(Default)]
pub(crate) struct Trace {
    all: HistoryBuf<Entry, DEPTH>,
    /// Kept apart, since one repair pass would push them all out.
    updates: HistoryBuf<Entry, DEPTH>,
    last_instruction: Option<Instruction>,
}

impl Trace {
    pub fn record(&mut self, sent: Sent) {
        let entry = Entry {
            sent,
            after: self.last_instruction,
        };
        if sent.transfer.register == Register::Instruction {
            self.last_instruction = Instruction::decode(sent.transfer.byte);
        }
        self.all.write(entry);
        if !sent.is_repair {
            self.updates.write(entry);
        }
    }

    pub fn list(&self, charset: Charset, with_repairs: bool) -> Vec<String> {
        let entries = if with_repairs {
            &self.all
        } else {
            &self.updates
        };
        entries
            .oldest_ordered()
            .map(|&entry| Described(entry, charset).to_string())
            .collect()
    }
}

struct Described(Entry, Charset);

impl fmt::Display for Described {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(Entry { sent, after }, charset) = *self;
        let (byte, micros) = (sent.transfer.byte, sent.latched.as_nanos() / 1000);
        write!(f, "{}.{:06} s  ", micros / 1_000_000, micros % 1_000_000)?;
        let is_data = sent.transfer.register == Register::Data;
        if let Some(purpose) = sent.purpose {
            let register = if is_data { "data" } else { "cmd " };
            write!(f, "{register}  {byte:02X}  {purpose}")?;
        } else if is_data {
            write!(f, "data  {byte:02X}  ")?;
            match (after, charset.character(byte)) {
                (Some(Instruction::CgramAddress(_)), _) => f.write_str("glyph row"),
                (_, Some(character)) => write!(f, "'{character}'"),
                _ if byte < 16 => write!(f, "glyph {}", byte % 8),
                _ => f.write_str("empty ROM code"),
            }?;
        } else {
            match Instruction::decode(byte).filter(|_| !sent.transfer.is_lone_nibble) {
                Some(instruction) => write!(f, "cmd   {byte:02X}  {instruction}"),
                None => write!(f, "cmd   {:X}-  lone nibble, to resynchronise", byte >> 4),
            }?;
        }
        f.write_str(match sent.transfer.chips {
            Chips::First => "",
            Chips::Second => " (E2)",
            Chips::Both => " (E and E2)",
        })?;
        f.write_str(if sent.is_repair { " (repair)" } else { "" })
    }
}
