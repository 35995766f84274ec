//! A CPU exception, decoded from the registers that describe it.

use core::fmt::{self, Write};

use aarch64_cpu::registers::{ELR_EL1, ESR_EL1, FAR_EL1, Readable};

use crate::memory;

// Exception classes, in ESR_EL1's bits 26 to 31.
const INSTRUCTION_ABORT: u64 = 0x21;
const DATA_ABORT: u64 = 0x25;

pub struct Exception {
    cause: &'static str,
    pub is_stack_overflow: bool,
    /// The syndrome, which encodes the cause.
    pub esr: u64,
    /// The address of the instruction.
    pub elr: u64,
    /// For an abort, the address that it accessed.
    pub far: u64,
}

impl Exception {
    /// `vector` is the index within a group of four vectors.
    pub fn read(vector: usize) -> Self {
        let (esr, elr, far) = (ESR_EL1.get(), ELR_EL1.get(), FAR_EL1.get());
        let source = (vector, ESR_EL1.read(ESR_EL1::EC));
        let is_stack_overflow = source == (0, DATA_ABORT) && memory::is_stack_guard(far as usize);
        let cause = match source {
            _ if is_stack_overflow => "stack overflow",
            (0, DATA_ABORT) => "data abort",
            (0, INSTRUCTION_ABORT) => "instruction abort",
            (0, _) => "synchronous",
            (1, _) => "IRQ",
            (2, _) => "FIQ",
            _ => "SError",
        };
        Self {
            cause,
            is_stack_overflow,
            esr,
            elr,
            far,
        }
    }

    /// Writes the report in ASCII. It avoids `write!`, which would add 3 KiB to a small program.
    pub fn write_to(&self, mut write: impl FnMut(u8)) {
        write_text(&mut write, "exception: ");
        write_text(&mut write, self.cause);
        write_register(&mut write, ", ESR 0x", self.esr);
        write_register(&mut write, ", ELR 0x", self.elr);
        write_register(&mut write, ", FAR 0x", self.far);
    }
}

impl fmt::Display for Exception {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut result = Ok(());
        self.write_to(|byte| result = result.and_then(|()| formatter.write_char(byte.into())));
        result
    }
}

fn write_text(write: &mut impl FnMut(u8), text: &str) {
    text.bytes().for_each(write);
}

/// Writes at least eight hex digits.
fn write_register(write: &mut impl FnMut(u8), label: &str, value: u64) {
    write_text(write, label);
    for index in (0..16).rev() {
        let high_part = value >> (4 * index);
        if index < 8 || high_part != 0 {
            write(b"0123456789abcdef"[high_part as usize % 16]);
        }
    }
}
