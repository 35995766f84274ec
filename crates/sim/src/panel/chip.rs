//! One controller's interface: how strobes become bytes, and when it is too busy to take them.

use fastrand::Rng;

use super::memory::Memory;
use crate::log::Log;
use crate::time::{MICROSECOND, MILLISECOND, Time};
use crate::{
    Circuit, Controller, I2cChip, Meaning, Origin, Rule, Speed, Start, Strobes, Transfer, WhileBusy,
};

/// After the first two function sets from cold: figures 23 and 24 of the HD44780U datasheet.
const START_UP_WAITS: &[u64] = &[4_100 * MICROSECOND, 100 * MICROSECOND];
/// A WS0010 takes this many zero nibbles in a row as a reset of its nibble order.
const OLED_SYNC_ZEROS: u8 = 5;

/// One pulse on E, with what it latched.
#[derive(Clone, Copy, Debug)]
pub(super) struct Strobe {
    pub rise: Time,
    pub fall: Time,
    pub rs: bool,
    /// DB7 to DB0.
    pub data: u8,
    pub origin: Origin,
}

impl Strobe {
    /// A strobe of no width.
    pub fn instant(time: Time, rs: bool, data: u8, origin: Origin) -> Self {
        Self {
            rise: time,
            fall: time,
            rs,
            data,
            origin,
        }
    }
}

#[derive(Clone, Copy, Debug)]
struct Busy {
    since: Time,
    length: u64,
    rule: Rule,
}

#[derive(Clone, Copy, Debug)]
struct FirstNibble {
    value: u8,
    rs: bool,
    began: u64,
    came_while_busy: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Chip {
    index: usize,
    pub memory: Memory,
    first_nibble: Option<FirstNibble>,
    busy: Option<Busy>,
    start_up_waits: &'static [u64],
    zero_nibbles: u8,
    pub misses_next_strobe: bool,
}

impl Chip {
    pub fn powered_on(index: usize, circuit: &Circuit, time: Time, noise: &mut Rng) -> Self {
        let length = if circuit.controller == Controller::Vfd {
            260
        } else {
            40
        } * MILLISECOND;
        Self {
            index,
            memory: Memory::after_reset(circuit, noise),
            first_nibble: None,
            busy: Some(Busy {
                since: time,
                length,
                rule: Rule::PowerOn,
            }),
            start_up_waits: if circuit.controller == Controller::Oled
                || circuit.wiring.i2c_controller().is_some()
            {
                &[]
            } else {
                START_UP_WAITS
            },
            zero_nibbles: 0,
            misses_next_strobe: false,
        }
    }

    pub fn at_start(index: usize, circuit: &Circuit, noise: &mut Rng) -> Self {
        let mut chip = Self::powered_on(index, circuit, Time::exact(0), noise);
        if circuit.start == Start::Cold {
            return chip;
        }
        (chip.busy, chip.start_up_waits) = (None, &[]);
        chip.memory.switch_on(circuit.geometry.columns() <= 40);
        chip.memory
            .modes
            .extension
            .switch_on(circuit.geometry.rows());
        if circuit.start == Start::Running {
            chip.memory.eight_bit = circuit.wiring.has_eight_data_lines();
            chip.memory.cgram = [[0; 8]; 8];
        } else {
            chip.memory.eight_bit =
                circuit.start == Start::EightBit || circuit.wiring.i2c_controller().is_some();
            chip.memory.scramble(noise);
        }
        if let Start::HalfByte(value) = circuit.start {
            chip.first_nibble = Some(FirstNibble {
                value: value & 0xF,
                rs: false,
                began: 0,
                came_while_busy: false,
            });
        }
        chip
    }

    pub fn clear_busy(&mut self) {
        self.busy = None;
    }

    /// Returns whether the screen may have changed.
    pub fn latch(&mut self, circuit: &Circuit, strobe: Strobe, log: &mut Log) -> bool {
        let already_lost = self.first_nibble.is_some_and(|first| first.came_while_busy);
        let is_busy = self.check_busy(strobe, !already_lost, log);
        let nibble = strobe.data >> 4;
        let mut transfer = Transfer {
            began: strobe.rise.latest,
            at: strobe.fall.latest,
            controller: self.index,
            rs: strobe.rs,
            mixed_rs: false,
            strobes: Strobes::LoneNibble(nibble),
            byte: strobe.data,
            meaning: Meaning::Lost,
            busy: 0,
            origin: strobe.origin,
        };
        if self.memory.eight_bit && circuit.wiring.has_eight_data_lines() {
            transfer.strobes = Strobes::Byte;
        }
        if is_busy && circuit.while_busy == WhileBusy::IgnoresNibble {
            log.transfers.push(|| transfer);
            return false;
        }

        let resynchronises = self.count_zero_nibbles(circuit, strobe);
        if !self.memory.eight_bit {
            let Some(first) = self.first_nibble.take().filter(|_| !resynchronises) else {
                let began = transfer.began;
                self.first_nibble = Some(FirstNibble {
                    value: nibble,
                    rs: strobe.rs,
                    began,
                    came_while_busy: is_busy,
                });
                return false;
            };
            transfer.began = first.began;
            transfer.mixed_rs = first.rs != strobe.rs;
            transfer.strobes = Strobes::Nibbles(first.value, nibble);
            transfer.byte = first.value << 4 | nibble;
        }

        let mut changed = false;
        if !is_busy && !already_lost {
            (transfer.meaning, changed) = self.memory.write(circuit, strobe.rs, transfer.byte);
            let busy = self.busy_after(circuit, &transfer, strobe.fall);
            (self.busy, transfer.busy) = (Some(busy), busy.length);
        }
        log.transfers.push(|| transfer);
        changed
    }

    /// A strobe with R/W high, which also advances the nibble phase. Returns whether it completes a
    /// byte. A clear busy flag ends the busy time early.
    pub fn read(&mut self, time: Time, rs: bool, data: u8, flag_is_clear: bool) -> bool {
        let is_first = self.first_nibble.take().is_none();
        if is_first && !rs && flag_is_clear {
            self.busy = None;
        }
        if is_first && !self.memory.eight_bit {
            self.first_nibble = Some(FirstNibble {
                value: data >> 4,
                rs,
                began: time.latest,
                came_while_busy: false,
            });
            return false;
        }
        if rs {
            self.memory.read_data();
        }
        true
    }

    fn check_busy(&self, strobe: Strobe, should_report: bool, log: &mut Log) -> bool {
        let Some(Busy {
            since,
            length,
            rule,
        }) = self.busy
        else {
            return false;
        };
        if should_report && strobe.origin == Origin::Firmware {
            log.require(rule, Some(since), strobe.rise, length);
        }
        log.bound.gap(since, strobe.rise) < length
    }

    /// Whether this strobe resets a WS0010, whose next transfer is then a low nibble.
    fn count_zero_nibbles(&mut self, circuit: &Circuit, strobe: Strobe) -> bool {
        let is_zero = !strobe.rs && strobe.data >> 4 == 0;
        self.zero_nibbles = if is_zero {
            self.zero_nibbles.saturating_add(1)
        } else {
            0
        };
        circuit.controller == Controller::Oled && self.zero_nibbles >= OLED_SYNC_ZEROS
    }

    fn busy_after(&mut self, circuit: &Circuit, transfer: &Transfer, since: Time) -> Busy {
        let length = execution_time(circuit, transfer);
        match (transfer.meaning, self.start_up_waits) {
            (
                Meaning::FunctionSet {
                    eight_bit: true, ..
                },
                [wait, rest @ ..],
            ) => {
                self.start_up_waits = rest;
                return Busy {
                    since,
                    length: length.max(*wait),
                    rule: Rule::StartUp,
                };
            }
            // Any other instruction means that the program relies on the internal reset circuit.
            _ if !transfer.rs && transfer.origin == Origin::Firmware => self.start_up_waits = &[],
            _ => {}
        }
        Busy {
            since,
            length,
            rule: Rule::Busy,
        }
    }
}

fn execution_time(circuit: &Circuit, transfer: &Transfer) -> u64 {
    let (instruction, data, long) = match (circuit.speed, circuit.wiring.i2c_controller()) {
        // At 270 kHz, and at its slowest 190 kHz.
        (Speed::Fast, Some(I2cChip::Aip31068)) => (39, 43, 1_530),
        (Speed::Safe, Some(I2cChip::Aip31068)) => (56, 62, 2_175),
        // At 380 kHz, and at its slowest 350 kHz.
        (Speed::Fast, Some(I2cChip::St7032)) => (27, 27, 1_080),
        (Speed::Safe, Some(I2cChip::St7032)) => (29, 29, 1_173),
        // A US2066's datasheet gives no times, so it is held to these too.
        (Speed::Fast, _) => (37, 41, 1_520),
        (Speed::Safe, _) => (53, 61, 4_100),
        (Speed::Slow, _) => (100, 110, 6_200),
    };
    let micros = match (transfer.meaning, circuit.controller) {
        (Meaning::Clear, Controller::Vfd) => 2_300,
        // The WS0010's datasheet times Clear alone. Newhaven's support gives 600 us for the rest.
        (Meaning::Clear | Meaning::Home, Controller::Oled) => 6_200,
        (Meaning::Clear | Meaning::Home, _) => long,
        (_, Controller::Oled) if circuit.speed == Speed::Slow => 600,
        _ if transfer.rs => data,
        _ => instruction,
    };
    micros * MICROSECOND
}
