//! The slave-serial port through which a PiXi's FPGA gets its bitstream.
//!
//! Packets, the CRC and the start-up follow Xilinx's own simulation model of the Spartan-3A. The
//! frames are counted but not kept: any bitstream that starts is taken for the PiXi's.

use crate::gpio::{PinState, bit};
use crate::log::Log;
use crate::time::MILLISECOND;
use crate::{Rule, Spartan, Time};

const CCLK: u8 = 17;
const DIN: u8 = 18;
const PROG_B: u8 = 25;
pub(super) const INIT_B: u8 = 27;

/// The longer of the two families' figures: for PROG_B's pulse, and for the erasing that follows.
const PROGRAM_PULSE: u64 = 500;
const PROGRAM_LATENCY: u64 = 5 * MILLISECOND;
/// For each half of CCLK, and for DIN before it rises. This is 50 MHz.
const CLOCK_LEVEL: u64 = 10;
const START_UP_CLOCKS: u8 = 8;

const SYNC: u32 = 0xAA99_5566;
const NO_OPERATION: u16 = 0x2000;
const CRC: u16 = 0;
const FRAME_DATA: u16 = 3;
const COMMAND: u16 = 5;
const IDCODE: u16 = 14;
const START: u16 = 5;
const RESET_CRC: u16 = 7;
const DESYNC: u16 = 13;

impl Spartan {
    fn idcode(self) -> u32 {
        match self {
            Self::Xc3s200a => 0x0221_8093,
            Self::Xc6slx9 => 0x0400_1093,
        }
    }

    /// A bitstream that the model accepts, with this many words of filler. It is for tests, and
    /// must not be given to a real FPGA.
    pub fn mock_bitstream(self, frame_words: u32) -> Vec<u8> {
        let halves = |value: u32| [(value >> 16) as u16, value as u16];
        let write = |register: u16, count: u16| 0x3000 | register << 5 | count;
        let sum = |crc, register, words: &[u16]| {
            (words.iter()).fold(crc, |crc, &word| next_crc(crc, register, word))
        };
        let is_spartan_6 = self == Self::Xc6slx9;
        let frames = (0..frame_words).map(|n| (n.wrapping_mul(0x9E37_79B9) >> 16) as u16);
        let frames: Vec<_> = frames.collect();

        let mut words = vec![0xFFFF; 8];
        words.extend(&halves(SYNC)[..if is_spartan_6 { 2 } else { 1 }]);
        words.extend([write(COMMAND, 1), RESET_CRC, NO_OPERATION, write(IDCODE, 2)]);
        words.extend(halves(self.idcode()));
        words.push(0x5000 | FRAME_DATA << 5);
        words.extend(halves(frame_words));
        words.extend(&frames);
        let crc = sum(sum(0, IDCODE, &halves(self.idcode())), FRAME_DATA, &frames);
        if is_spartan_6 {
            words.extend(halves(crc));
        }
        words.extend([write(COMMAND, 1), START, write(CRC, 2)]);
        words.extend(halves(next_crc(crc, COMMAND, START)));
        words.extend([write(COMMAND, 1), DESYNC, NO_OPERATION, NO_OPERATION]);
        words.into_iter().flat_map(u16::to_be_bytes).collect()
    }
}

/// 22 bits, shifted once for each word and its register's number.
fn next_crc(crc: u32, register: u16, word: u16) -> u32 {
    let feedback = if crc >> 21 == 1 { 0x40_9081 } else { 0 };
    crc << 1 ^ feedback ^ u32::from(register) << 16 ^ u32::from(word)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ConfigState {
    /// PROG_B has been low since then.
    InReset(Time),
    /// Waiting for the sync word.
    AwaitingSync,
    Loading(Packet),
    StartingUp {
        clocks: u8,
    },
    /// The CRC or the device's code was wrong.
    Failed,
    Running,
}

/// What the next word is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Packet {
    Header,
    /// A long packet's length, in two words.
    Length {
        left: u32,
    },
    Data {
        register: u16,
        left: u32,
    },
}

#[derive(Clone, Debug)]
pub(super) struct Fpga {
    chip: Spartan,
    state: ConfigState,
    /// When PROG_B last rose.
    released: Option<Time>,
    clock: (bool, Option<Time>),
    data: (bool, Option<Time>),
    /// The last 32 bits, and how many of them belong to the next word.
    shifted: u32,
    bits: u8,
    crc: u32,
    may_start: bool,
}

impl Fpga {
    /// `blank` is the chip, if it holds no bitstream.
    pub fn new(blank: Option<Spartan>) -> Self {
        Self {
            chip: blank.unwrap_or(Spartan::Xc3s200a),
            state: blank.map_or(ConfigState::Running, |_| ConfigState::AwaitingSync),
            released: None,
            clock: (false, None),
            data: (false, None),
            shifted: 0,
            bits: 0,
            crc: 0,
            may_start: false,
        }
    }

    pub fn is_running(&self) -> bool {
        self.state == ConfigState::Running
    }

    /// `None` once the FPGA is configured and releases the pin to the Pi's pull.
    pub fn init_level(&self, now: u64) -> Option<bool> {
        let is_erased = |at: Time| now >= at.latest + PROGRAM_LATENCY;
        match self.state {
            ConfigState::Running => None,
            ConfigState::InReset(_) | ConfigState::Failed => Some(false),
            _ => Some(self.released.is_none_or(is_erased)),
        }
    }

    pub fn on_pin_change(&mut self, time: Time, pins: &PinState, log: &mut Log) {
        // The FPGA's pull-up outweighs the Pi's pull-down.
        let is_in_reset = pins.outputs & bit(PROG_B) != 0 && !pins.level(PROG_B);
        match (self.state, is_in_reset) {
            (ConfigState::InReset(_), true) => {}
            (_, true) => (self.state, self.may_start) = (ConfigState::InReset(time), false),
            (ConfigState::InReset(since), false) => {
                log.require(Rule::StartUp, Some(since), time, PROGRAM_PULSE);
                (self.state, self.released) = (ConfigState::AwaitingSync, Some(time));
            }
            _ => {}
        }

        let (clock, data) = (pins.level(CCLK), pins.level(DIN));
        if data != self.data.0 {
            self.data = (data, Some(time));
        }
        if clock == self.clock.0 {
            return;
        }
        let (_, last_edge) = std::mem::replace(&mut self.clock, (clock, Some(time)));
        if matches!(
            self.state,
            ConfigState::InReset(_) | ConfigState::Failed | ConfigState::Running
        ) {
            return;
        }
        log.require(Rule::SpiCycle, last_edge, time, CLOCK_LEVEL);
        if clock {
            log.require(Rule::StartUp, self.released, time, PROGRAM_LATENCY);
            log.require(Rule::SpiSetup, self.data.1, time, CLOCK_LEVEL);
            if self.init_level(time.latest) == Some(true) {
                self.shift_in(data);
            }
        }
    }

    fn shift_in(&mut self, level: bool) {
        self.shifted = self.shifted << 1 | u32::from(level);
        self.bits = (self.bits + 1) % 16;
        let is_sync = match self.chip {
            Spartan::Xc3s200a => self.shifted & 0xFFFF == SYNC >> 16,
            Spartan::Xc6slx9 => self.shifted == SYNC,
        };
        self.state = match self.state {
            ConfigState::AwaitingSync if is_sync => {
                self.bits = 0;
                ConfigState::Loading(Packet::Header)
            }
            ConfigState::Loading(packet) if self.bits == 0 => self.take_word(packet),
            ConfigState::StartingUp { clocks: 1 } => ConfigState::Running,
            ConfigState::StartingUp { clocks } => ConfigState::StartingUp { clocks: clocks - 1 },
            state => state,
        };
    }

    fn take_word(&mut self, packet: Packet) -> ConfigState {
        let (word, pair) = (self.shifted as u16, self.shifted);
        let data = |register, left| match left {
            0 => Packet::Header,
            _ => Packet::Data { register, left },
        };
        ConfigState::Loading(match packet {
            Packet::Header => match word >> 11 {
                0b00110 => data(word >> 5 & 0x3F, (word & 0x1F).into()),
                0b01010 => Packet::Length { left: 2 },
                _ => Packet::Header,
            },
            Packet::Length { left: 2 } => Packet::Length { left: 1 },
            Packet::Length { .. } => data(FRAME_DATA, pair),
            Packet::Data { register, left } => {
                match (register, word) {
                    (CRC, _) => {}
                    (COMMAND, RESET_CRC) => self.crc = 0,
                    _ => self.crc = next_crc(self.crc, register, word),
                }
                match (register, left, word) {
                    (CRC, 1, _) if pair != self.crc => return ConfigState::Failed,
                    // The top four bits are the silicon's revision.
                    (IDCODE, 1, _) if pair << 4 != self.chip.idcode() << 4 => {
                        return ConfigState::Failed;
                    }
                    (COMMAND, _, START) => self.may_start = true,
                    (COMMAND, _, DESYNC) if self.may_start => {
                        let clocks = START_UP_CLOCKS;
                        return ConfigState::StartingUp { clocks };
                    }
                    (COMMAND, _, DESYNC) => return ConfigState::AwaitingSync,
                    _ => {}
                }
                match (self.chip, register, left) {
                    // A Spartan-6's frames are followed by their CRC, with no header.
                    (Spartan::Xc6slx9, FRAME_DATA, 1) => data(CRC, 2),
                    _ => data(register, left - 1),
                }
            }
        })
    }
}
