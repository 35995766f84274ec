//! A controller's memories and modes, and what each byte does to them.
//!
//! The datasheet does not say what an address past a line's end does. Drivers that work on real
//! panels reach the second row by 0x28, so here it means the start of the next line.

use fastrand::Rng;

use super::extension::Extension;
use crate::geometry::CellLocation;
use crate::{Charset, Circuit, Controller, Meaning, Pixels};

const SPACE: u8 = 0x20;
const SECOND_LINE: u8 = 0x40;
/// From one line to the next, where there are four.
const QUARTER: u8 = 0x20;
/// Display memory holds 80 characters, as one line or as two of 40.
const CAPACITY: u8 = 80;

#[derive(Clone, Debug)]
pub(super) struct Memory {
    ddram: [u8; 128],
    pub cgram: [Pixels; 8],
    pub modes: Modes,
    address: u8,
    in_cgram: bool,
    increment: bool,
    shift_on_write: bool,
    after_function_set: bool,
    /// The low two bits of the last function set.
    font_table: u8,
    pub eight_bit: bool,
}

/// The modes that affect the visible screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Modes {
    two_lines: bool,
    on: bool,
    pub underline: bool,
    pub blink: bool,
    /// Places shifted to the left, below [`CAPACITY`].
    shift: u8,
    pub brightness: u8,
    /// False on a WS0010 that is in graphic mode or has its converter off.
    shows_characters: bool,
    pub extension: Extension,
}

impl Memory {
    /// As the internal reset circuit leaves it. It does not touch CGRAM.
    pub fn after_reset(circuit: &Circuit, noise: &mut Rng) -> Self {
        let mut memory = Self {
            ddram: [SPACE; 128],
            cgram: [[0; 8]; 8],
            modes: Modes {
                two_lines: false,
                on: false,
                underline: false,
                blink: false,
                shift: 0,
                brightness: 0,
                shows_characters: circuit.controller != Controller::Oled,
                extension: Extension::after_reset(circuit.wiring.i2c_controller()),
            },
            address: 0,
            in_cgram: false,
            increment: true,
            shift_on_write: false,
            after_function_set: false,
            font_table: 0,
            eight_bit: true,
        };
        memory.scramble_cgram(noise);
        memory
    }

    pub fn switch_on(&mut self, two_lines: bool) {
        self.modes = Modes {
            two_lines,
            on: true,
            shows_characters: true,
            ..self.modes
        };
    }

    /// Sets random contents and modes, as an unknown earlier program might have left.
    pub fn scramble(&mut self, noise: &mut Rng) {
        noise.fill(&mut self.ddram);
        self.address = noise.u8(..CAPACITY / 2);
        self.modes.shift = noise.u8(1..CAPACITY / 2);
        self.modes.underline = noise.bool();
        self.modes.blink = noise.bool();
        self.increment = noise.bool();
        self.shift_on_write = noise.bool();
    }

    pub fn scramble_cgram(&mut self, noise: &mut Rng) {
        self.cgram.as_flattened_mut().fill_with(|| noise.u8(..32));
    }

    pub fn is_lit(&self) -> bool {
        self.modes.on && self.modes.shows_characters && self.modes.extension.is_legible()
    }

    /// The address shown at a place on the screen. One-line mode leaves the second line undriven.
    fn address_at(&self, place: CellLocation) -> Option<u8> {
        if self.modes.extension.has_four_lines() {
            let offset = (place.column as u8 + self.modes.shift) % (CAPACITY / 4);
            return Some(place.row as u8 * QUARTER + offset);
        }
        let length = if self.modes.two_lines {
            CAPACITY / 2
        } else {
            CAPACITY
        };
        let offset = (place.offset as u8 + self.modes.shift) % length;
        (self.modes.two_lines || place.line == 0).then_some(place.line as u8 * SECOND_LINE + offset)
    }

    pub fn code_at(&self, place: CellLocation) -> u8 {
        self.address_at(place)
            .map(|address| self.ddram[usize::from(address)])
            .filter(|&code| self.modes.extension.is_known_code(code))
            .unwrap_or(SPACE)
    }

    /// The cursor follows the address counter even while that points into CGRAM.
    fn cursor_address(&self) -> Option<u8> {
        (self.modes.underline || self.modes.blink).then_some(self.address)
    }

    pub fn has_cursor_at(&self, place: CellLocation) -> bool {
        self.cursor_address()
            .is_some_and(|address| self.address_at(place) == Some(address))
    }

    /// Returns what the byte meant, and whether the screen may have changed.
    pub fn write(&mut self, circuit: &Circuit, rs: bool, byte: u8) -> (Meaning, bool) {
        let before = (self.modes.extension, self.charset(circuit));
        let meaning = if self.modes.extension.consume(rs, byte) {
            Meaning::Nothing
        } else {
            self.interpret(circuit, rs, byte)
        };
        let changed = self.execute(circuit, meaning);
        if matches!(meaning, Meaning::FunctionSet { .. }) {
            self.font_table = byte & 3;
        }
        // On I2C, bytes come whole whatever the function set says.
        self.eight_bit |= circuit.wiring.i2c_controller().is_some();
        (
            meaning,
            changed || before != (self.modes.extension, self.charset(circuit)),
        )
    }

    /// A WS0010 has the Cyrillic ROM, but shows it only when a function set asks for it.
    pub fn charset(&self, circuit: &Circuit) -> Charset {
        const ENGLISH_RUSSIAN: u8 = 2;
        let is_ws0010 =
            circuit.controller == Controller::Oled && circuit.wiring.i2c_controller().is_none();
        match circuit.charset {
            _ if is_ws0010 && self.font_table == ENGLISH_RUSSIAN => Charset::Cyrillic,
            Charset::Cyrillic if is_ws0010 => Charset::A00,
            charset => charset,
        }
    }

    fn interpret(&self, circuit: &Circuit, rs: bool, byte: u8) -> Meaning {
        let address = self.address;
        match (rs, circuit.controller) {
            (false, Controller::Oled) if byte & 0xF3 == 0x13 => Meaning::OledMode {
                graphic: byte & 8 != 0,
                power: byte & 4 != 0,
            },
            (false, _) => Meaning::of_instruction(byte),
            (true, Controller::Vfd) if self.after_function_set => Meaning::Brightness(byte & 3),
            _ if self.in_cgram => Meaning::GlyphRow {
                slot: address / 8,
                row: address % 8,
                bits: byte & 0x1F,
            },
            _ => Meaning::Character {
                address,
                code: byte,
                shows: self.charset(circuit).character(byte),
            },
        }
    }

    /// Returns whether the screen may have changed.
    fn execute(&mut self, circuit: &Circuit, meaning: Meaning) -> bool {
        let before = (self.modes, self.cursor_address());
        let mut rewritten = false;
        self.after_function_set = matches!(meaning, Meaning::FunctionSet { .. });
        match meaning {
            Meaning::Nothing | Meaning::Lost => {}
            Meaning::Clear => {
                self.ddram.fill(SPACE);
                rewritten = true;
                self.modes.shift = 0;
                self.increment = true;
                self.in_cgram = false;
                if !circuit.keeps_address_after_clear {
                    self.address = 0;
                }
            }
            Meaning::Home => (self.address, self.in_cgram, self.modes.shift) = (0, false, 0),
            Meaning::EntryMode { increment, shift } => {
                (self.increment, self.shift_on_write) = (increment, shift);
            }
            Meaning::DisplayControl {
                on,
                underline,
                blink,
            } => {
                self.modes = Modes {
                    on,
                    underline,
                    blink,
                    ..self.modes
                };
            }
            Meaning::MoveCursor { right } => self.step_address(right),
            Meaning::ShiftDisplay { right } => self.shift_display(right),
            Meaning::OledMode { graphic, power } => self.modes.shows_characters = power && !graphic,
            Meaning::FunctionSet {
                eight_bit,
                two_lines,
                ..
            } => {
                (self.eight_bit, self.modes.two_lines) = (eight_bit, two_lines);
            }
            Meaning::CgramAddress(address) => (self.address, self.in_cgram) = (address, true),
            Meaning::DdramAddress(address) => {
                self.in_cgram = false;
                self.address = match (self.modes.two_lines, address) {
                    _ if self.modes.extension.has_four_lines() => address,
                    (true, 0x28..SECOND_LINE) => SECOND_LINE,
                    (true, 0x68..) | (false, CAPACITY..) => 0,
                    _ => address,
                };
            }
            Meaning::Character { address, code, .. } => {
                rewritten = std::mem::replace(&mut self.ddram[usize::from(address)], code) != code;
                self.step_address(self.increment);
                if self.shift_on_write {
                    self.shift_display(!self.increment);
                }
            }
            Meaning::GlyphRow { slot, row, bits } => {
                let stored = &mut self.cgram[usize::from(slot)][usize::from(row)];
                rewritten = std::mem::replace(stored, bits) != bits;
                self.step_address(self.increment);
            }
            Meaning::Brightness(level) => self.modes.brightness = level,
        }
        rewritten || before != (self.modes, self.cursor_address())
    }

    /// Reading data moves the address counter as writing does.
    pub fn read_data(&mut self) {
        self.step_address(self.increment);
    }

    fn step_address(&mut self, up: bool) {
        let next = self.address.wrapping_add_signed(if up { 1 } else { -1 });
        self.address = match (self.modes.two_lines, up, self.address) {
            _ if self.in_cgram => next & 0x3F,
            (_, true, at) if self.modes.extension.has_four_lines() && at % QUARTER == 0x13 => {
                (at - 0x13 + QUARTER) & 0x7F
            }
            _ if self.modes.extension.has_four_lines() => next & 0x7F,
            (true, true, 0x27) => 0x40,
            (true, true, 0x67) | (false, true, 0x4F) => 0x00,
            (true, false, 0x40) => 0x27,
            (true, false, 0x00) => 0x67,
            (false, false, 0x00) => 0x4F,
            _ => next & 0x7F,
        };
    }

    fn shift_display(&mut self, right: bool) {
        self.modes.shift = (self.modes.shift + if right { CAPACITY - 1 } else { 1 }) % CAPACITY;
    }
}
