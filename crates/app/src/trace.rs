//! The last transfers on the bus, for the `trace` command.

use alloc::format;
use alloc::string::{String, ToString};

use barelcd::bus::{Chips, Register};
use barelcd::{Controller, Instruction, Panel, Sent};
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

    pub fn lines(&self, panel: Panel, with_repairs: bool) -> impl Iterator<Item = String> {
        let entries = if with_repairs {
            &self.all
        } else {
            &self.updates
        };
        entries
            .oldest_ordered()
            .map(move |entry| entry.describe(panel))
    }
}

impl Entry {
    fn describe(&self, panel: Panel) -> String {
        let Sent {
            transfer,
            latched,
            is_repair,
            ..
        } = self.sent;
        let micros = latched.as_nanos() / 1000;
        let is_data = transfer.register == Register::Data;
        let bits = match transfer.is_lone_nibble {
            true => format!("{:X}-", transfer.byte >> 4),
            false => format!("{:02X}", transfer.byte),
        };
        let chips = match transfer.chips {
            Chips::First => "",
            Chips::Second => " (E2)",
            Chips::Both => " (E and E2)",
        };
        format!(
            "{}.{:06} s  {}  {bits}  {}{chips}{}",
            micros / 1_000_000,
            micros % 1_000_000,
            if is_data { "data" } else { "cmd " },
            if is_data {
                self.data_meaning(panel)
            } else {
                self.instruction_meaning(panel)
            },
            if is_repair { " (repair)" } else { "" },
        )
    }

    fn instruction_meaning(&self, panel: Panel) -> String {
        match Instruction::decode(self.sent.transfer.byte) {
            Some(Instruction::MoveCursor(_)) if panel.controller == Controller::Oled => {
                "character mode, power on".into()
            }
            Some(instruction) if !self.sent.transfer.is_lone_nibble => instruction.to_string(),
            _ => "lone nibble, to resynchronise".into(),
        }
    }

    fn data_meaning(&self, panel: Panel) -> String {
        let byte = self.sent.transfer.byte;
        match (self.after, panel.rom.character(byte)) {
            (Some(Instruction::FunctionSet { .. }), _) => "brightness".into(),
            (Some(Instruction::CgramAddress(_)), _) => format!("glyph row {byte:05b}"),
            (_, Some(character)) => format!("'{character}'"),
            _ if byte < 16 => format!("glyph {}", byte % 8),
            _ => "empty ROM code".into(),
        }
    }
}
