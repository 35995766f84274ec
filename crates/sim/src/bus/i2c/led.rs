//! Models of the LED controllers that dim a module's backlight. Each is a register file, and its
//! LEDs are off at power-on.
//!
//! The PCA9633 has a public datasheet. The others are known from their vendors' libraries.

use crate::Start;

type Registers = [u8; 16];

#[derive(Debug)]
struct LedChipType {
    addresses: &'static [u8],
    at_power_on: Registers,
    /// The register values that are assumed when a capture starts after initialisation.
    after_init: Registers,
    /// Writing this register latches the PWM values. `None` if they apply immediately.
    latch_register: Option<u8>,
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
    // A PCA9633, which starts in sleep mode. LEDOUT (8) has two bits per LED: off, on, PWMx, or
    // PWMx scaled by GRPPWM (6). If MODE2.DMBLNK is set, GRPPWM is the blink duty cycle instead.
    LedChipType {
        addresses: &[0x62, 0x60],
        at_power_on: registers(&[(0, 0x11), (6, 255)]),
        after_init: registers(&[(2, 255), (3, 255), (4, 255), (6, 255), (8, 0xAA)]),
        latch_register: None,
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
    // Grove RGB LCD v5 and later. Register 4 has two bits per LED; 0b01 means always on.
    LedChipType {
        addresses: &[0x30],
        at_power_on: [0; 16],
        after_init: registers(&[(4, 0x15), (6, 255), (7, 255), (8, 255)]),
        latch_register: None,
        levels: |registers| {
            [0, 1, 2].map(|led| registers[6 + led] * u8::from(registers[4] >> (2 * led) & 3 == 1))
        },
    },
    // DFRobot's version 2.0.
    LedChipType {
        addresses: &[0x2D],
        at_power_on: [0; 16],
        after_init: registers(&[(1, 255), (2, 255), (3, 255)]),
        latch_register: None,
        levels: |registers| [registers[1], registers[2], registers[3]],
    },
    // DFRobot's version 1.1, which register 0 switches on.
    LedChipType {
        addresses: &[0x6B],
        at_power_on: [0; 16],
        after_init: registers(&[(0, 0x20), (4, 255), (5, 255), (6, 255)]),
        latch_register: Some(7),
        levels: |registers| [6, 5, 4].map(|at| registers[at] * u8::from(registers[0] == 0x20)),
    },
];

#[derive(Clone, Debug)]
pub(super) struct LedController {
    pub address: u8,
    kind: &'static LedChipType,
    registers: Registers,
    pointer: u8,
    levels: [u8; 3],
}

impl LedController {
    pub fn for_address(address: u8, start: Start) -> Option<Self> {
        let kind = LED_CHIP_TYPES
            .iter()
            .find(|kind| kind.addresses.contains(&address))?;
        let registers = if start == Start::Running {
            kind.after_init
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
            if self
                .kind
                .latch_register
                .is_none_or(|latch_register| latch_register == self.pointer)
            {
                self.levels = (self.kind.levels)(&self.registers);
            }
        }
    }
}
