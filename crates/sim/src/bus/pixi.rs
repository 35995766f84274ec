//! The PiXi's FPGA: 16-bit registers behind SPI, and a slow FIFO in front of an 8-bit panel.
//!
//! Application note AN-004 puts RS in bit 8 of a word and the published gateware in bit 9, so a word
//! in which they differ is wrong on one of them. Unless it is blank, a cold FPGA is taken to have been
//! configured at time zero. Its greeting starts the panel, but is not drawn.

use std::collections::VecDeque;

use super::fpga::{Fpga, INIT_B};
use super::spi::Spi;
use crate::circuit::MISO;
use crate::gpio::PinState;
use crate::panel::Panel;
use crate::time::MILLISECOND;
use crate::{Rule, Spartan, Start, Time};

const WRITE: u8 = 0x50;
const READ: u8 = 0x80;
/// Registers 0 to 2: a year, a month and so on to a second, in decimal digits.
const BUILD_TIME: [u16; 3] = [0x0714, 0x4017, 0x1405];
const PORT_MODE_LOW: u8 = 0x25;
const PORT_MODE_HIGH: u8 = 0x26;
const LCD_WORD: u8 = 0x38;
const LCD_CONTROL: u8 = 0x39;
const LCD_MODE: [u16; 2] = [0xAAAA, 0x0000];

const FIFO_WORDS: usize = 96;
const WORD_TIME: u64 = 2 * MILLISECOND;
/// A fresh bitstream holds its registers in reset for 2^20 cycles of 33 MHz.
const RESET_TIME: u64 = 32 * MILLISECOND;
const GREETING_TIME: u64 = 1_200 * MILLISECOND;

#[derive(Clone, Debug)]
pub(crate) struct Pixi {
    spi: Spi,
    fpga: Fpga,
    /// When the bitstream leaves its reset.
    ready_at: u64,
    module_is_swapped: bool,
    port_mode: [u16; 2],
    swaps: bool,
    /// Each word, with the time at which it will leave for the panel.
    fifo: VecDeque<(Time, u16)>,
    free_at: Time,
}

impl Pixi {
    pub fn new(
        module_is_swapped: bool,
        blank_fpga: Option<Spartan>,
        start: Start,
        pins: &PinState,
    ) -> Self {
        let running = start == Start::Running;
        Self {
            spi: Spi::new(pins),
            fpga: Fpga::new(blank_fpga),
            ready_at: 0,
            module_is_swapped,
            port_mode: if running { LCD_MODE } else { [0; 2] },
            swaps: running && module_is_swapped,
            fifo: VecDeque::new(),
            free_at: Time::exact(if start == Start::Cold {
                GREETING_TIME
            } else {
                0
            }),
        }
    }

    pub fn on_pin_change(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        let was_running = self.fpga.is_running();
        self.fpga.on_pin_change(time, pins, &mut panel.log);
        if self.fpga.is_running() != was_running {
            self.fifo.clear();
            (self.port_mode, self.swaps) = ([0; 2], false);
            (self.ready_at, self.free_at) = (time.latest + RESET_TIME, time.plus(GREETING_TIME));
        }
        match self.spi.on_pin_change(time, pins, &mut panel.log) {
            Some(packet) if packet.bits == 32 => {
                self.transaction(time, &packet.word.to_be_bytes(), panel)
            }
            Some(_) => panel.log.report(Rule::PixiPacket, time),
            None => {}
        }
    }

    /// What the board puts on one of the Pi's pins, if anything.
    pub fn level(&self, gpio: u8, now: u64) -> Option<bool> {
        match gpio {
            INIT_B => self.fpga.init_level(now),
            MISO if self.is_ready(now) => {
                let ([register, command], bit) = self.spi.awaited_bit()?;
                let value = BUILD_TIME.get(usize::from(register))?;
                Some(command == READ && value >> bit & 1 == 1)
            }
            _ => None,
        }
    }

    fn is_ready(&self, now: u64) -> bool {
        self.fpga.is_running() && now >= self.ready_at
    }

    pub fn on_host_reset(&mut self, pins: &PinState) {
        self.spi = Spi::new(pins);
    }

    pub fn transaction(&mut self, time: Time, bytes: &[u8], panel: &mut Panel) {
        let (register, value) = match *bytes {
            [register, WRITE, high, low] => (register, u16::from_be_bytes([high, low])),
            [_, READ, _, _] => return,
            _ => return panel.log.report(Rule::PixiPacket, time),
        };
        match register {
            _ if !self.is_ready(time.latest) => {}
            PORT_MODE_LOW => self.port_mode[0] = value,
            PORT_MODE_HIGH => self.port_mode[1] = value,
            LCD_CONTROL => self.swaps = value & 0x100 != 0,
            LCD_WORD if self.fifo.len() == FIFO_WORDS => panel.log.report(Rule::PixiOverflow, time),
            LCD_WORD => {
                if value >> 8 & 1 != value >> 9 & 1 {
                    panel.log.report(Rule::PixiRs, time);
                }
                let leaves = time.later_of(self.free_at);
                self.free_at = leaves.plus(WORD_TIME);
                self.fifo.push_back((leaves, value));
                self.advance(time.latest, panel);
            }
            _ => {}
        }
    }

    pub fn advance(&mut self, nanos: u64, panel: &mut Panel) {
        while let Some(&(time, word)) = self.fifo.front().filter(|(time, _)| time.latest <= nanos) {
            self.fifo.pop_front();
            panel.advance(time.latest);
            if self.port_mode != LCD_MODE {
                panel.log.report(Rule::PixiLcdMode, time);
            } else if self.swaps != self.module_is_swapped {
                panel.log.report(Rule::PixiSwap, time);
            } else {
                panel.strobe(time, word & 0x100 != 0, word as u8);
            }
        }
    }

    pub fn is_empty(&self) -> bool {
        self.fifo.is_empty()
    }
}
