//! The chips that dim a module's backlight. Each is a file of registers, dark after power-on.
//!
//! The PCA9633 has a public datasheet. The others are known from their vendors' libraries.

use crate::Start;

type Registers = [u8; 16];

#[derive(Debug)]
struct LedChipType {
    addresses: &'static [u8],
    at_power_on: Registers,
    /// As a capture that begins mid-stream is taken to find it.
    running: Registers,
    /// The register whose writing makes new levels show, if they wait for one.
    update: Option<u8>,
    levels: fn(&Registers) -> [u8; 3],
}

const fn registers(mut settings: &[(usize, u8)]) -> Registers {
    let mut registers = [0; 16];
    while let [(register, value), rest @ ..] = settings {
        registers[*register] = *value;
        settings = rest;
    }
    registers
}

const LED_CHIP_TYPES: &[LedChipType] = &[
    // A PCA9633, which starts asleep. Register 8 has two bits an LED: off, on, its own level, or
    // that scaled by register 6, unless register 1 makes that a share of a blink.
    LedChipType {
        addresses: &[0x62, 0x60],
        at_power_on: registers(&[(0, 0x11), (6, 255)]),
        running: registers(&[(2, 255), (3, 255), (4, 255), (6, 255), (8, 0xAA)]),
        update: None,
        levels: |registers| {
            [2, 1, 0].map(|led| match registers[8] >> (2 * led) & 3 {
                1 => u8::MAX,
                _ if registers[0] & 0x10 != 0 => 0,
                3 if registers[1] & 0x20 == 0 => {
                    (u16::from(registers[2 + led]) * u16::from(registers[6]) / 255) as u8
                }
                2 | 3 => registers[2 + led],
                _ => 0,
            })
        },
    },
    // Grove's from version 5. Register 4 has two bits an LED, of which 1 is steadily on.
    LedChipType {
        addresses: &[0x30],
        at_power_on: [0; 16],
        running: registers(&[(4, 0x15), (6, 255), (7, 255), (8, 255)]),
        update: None,
        levels: |registers| {
            [0, 1, 2].map(|led| registers[6 + led] * u8::from(registers[4] >> (2 * led) & 3 == 1))
        },
    },
    // DFRobot's version 2.0.
    LedChipType {
        addresses: &[0x2D],
        at_power_on: [0; 16],
        running: registers(&[(1, 255), (2, 255), (3, 255)]),
        update: None,
        levels: |registers| [registers[1], registers[2], registers[3]],
    },
    // DFRobot's version 1.1, which register 0 switches on.
    LedChipType {
        addresses: &[0x6B],
        at_power_on: [0; 16],
        running: registers(&[(0, 0x20), (4, 255), (5, 255), (6, 255)]),
        update: Some(7),
        levels: |registers| [6, 5, 4].map(|at| registers[at] * u8::from(registers[0] == 0x20)),
    },
];

#[derive(Clone, Debug)]
pub(super) struct Led {
    pub address: u8,
    kind: &'static LedChipType,
    registers: Registers,
    pointer: u8,
    levels: [u8; 3],
}

impl Led {
    pub fn at(address: u8, start: Start) -> Option<Self> {
        let kind = LED_CHIP_TYPES
            .iter()
            .find(|kind| kind.addresses.contains(&address))?;
        let registers = if start == Start::Running {
            kind.running
        } else {
            kind.at_power_on
        };
        Some(Self {
            address,
            kind,
            registers,
            pointer: 0,
            levels: (kind.levels)(&registers),
        })
    }

    pub fn reset(&mut self) {
        (self.registers, self.levels) = (self.kind.at_power_on, [0; 3]);
    }

    pub fn levels(&self) -> [u8; 3] {
        self.levels
    }

    /// The first byte picks a register. No known driver writes more than one at a time.
    pub fn write(&mut self, is_first: bool, byte: u8) {
        if is_first {
            self.pointer = byte;
        } else if let Some(register) = self.registers.get_mut(usize::from(self.pointer)) {
            *register = byte;
            if self.kind.update.is_none_or(|update| update == self.pointer) {
                self.levels = (self.kind.levels)(&self.registers);
            }
        }
    }
}
