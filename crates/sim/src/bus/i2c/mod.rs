//! The chips on the I2C bus: which is addressed, what it acknowledges, and what it answers.
//!
//! They are all on the module, so they lose and regain power with the panel.

mod backpack;
mod decoder;
mod led;
mod mcp;

use self::backpack::Backpack;
use self::led::Led;

use self::decoder::{BusEvent, Decoder};
use crate::gpio::PinState;
use crate::panel::{Lines, Panel};
use crate::time::TimingBound;
use crate::{I2cChip, Start, Time};

/// A control byte with this bit covers one byte; without it, all that follow.
const CONTINUATION: u8 = 0x80;
const CONTROL_RS: u8 = 0x40;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Target {
    Panel,
    Led,
}

#[derive(Clone, Copy, Debug)]
struct Transaction {
    target: Target,
    is_read: bool,
    /// Whether any byte has been written after the address.
    has_begun: bool,
    /// The control byte that covers the next byte, for a controller on the bus itself.
    control: Option<u8>,
    /// Takes effect as it is acknowledged.
    written: Option<u8>,
    /// What is left of the byte being read, top bit first and filled with ones.
    answer: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct I2c {
    decoder: Decoder,
    address: u8,
    /// `None` if the controller is on the bus itself.
    pub backpack: Option<Backpack>,
    led: Option<Led>,
    transaction: Option<Transaction>,
    acknowledging: bool,
    replugs_seen: u32,
}

impl I2c {
    pub fn new(
        address: u8,
        chip: I2cChip,
        led_chip: Option<u8>,
        start: Start,
        pins: &PinState,
    ) -> Self {
        let has_fast_mode = !matches!(chip, I2cChip::Pcf8574(_));
        Self {
            decoder: Decoder::new(pins, has_fast_mode),
            address,
            backpack: Backpack::of(chip, start),
            led: led_chip.and_then(|address| Led::at(address, start)),
            transaction: None,
            acknowledging: false,
            replugs_seen: 0,
        }
    }

    pub fn lines(&self) -> Lines {
        self.backpack
            .as_ref()
            .map(Backpack::lines)
            .unwrap_or_default()
    }

    /// Red, green and blue, from 0 to 255.
    pub fn backlight_levels(&self) -> [u8; 3] {
        match (&self.led, &self.backpack) {
            (Some(led), _) => led.levels(),
            (_, Some(backpack)) => backpack.backlight_levels(),
            _ => [u8::MAX; 3],
        }
    }

    /// Whether a chip is pulling SDA low.
    pub fn holds_sda(&self) -> bool {
        self.acknowledging || self.transaction.is_some_and(|open| open.answer & 0x80 == 0)
    }

    pub fn drive(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        // A capture's SDA already has what the real chips did to it.
        let is_held = self.holds_sda() && panel.log.bound == TimingBound::WorstCase;
        let Some(event) = self.decoder.drive(time, pins, is_held, &mut panel.log) else {
            return;
        };
        match (event, &mut self.transaction) {
            (BusEvent::Byte { byte, first: true }, _) => self.begin(byte, panel),
            (BusEvent::StartOrStop, _) => self.leave_transaction(),
            (_, None) => {}
            (BusEvent::NextBit | BusEvent::Byte { .. }, Some(open)) if open.is_read => {
                open.answer = open.answer << 1 | 1;
            }
            (BusEvent::NextBit, _) => {}
            (BusEvent::Byte { byte, .. }, Some(open)) => {
                (self.acknowledging, open.written) = (true, Some(byte));
            }
            (BusEvent::AcknowledgeClock { sda }, Some(open)) => {
                if let Some(byte) = open.written.take() {
                    self.receive(time, byte, panel);
                } else if sda && open.is_read && !self.acknowledging {
                    self.leave_transaction();
                }
            }
            (BusEvent::AcknowledgeOver, Some(open)) => {
                self.acknowledging = false;
                if let Some(backpack) = self.backpack.as_mut().filter(|_| open.is_read) {
                    open.answer = backpack.read();
                }
            }
        }
    }

    /// Only a backpack can be read.
    fn begin(&mut self, byte: u8, panel: &Panel) {
        let (address, is_read) = (byte >> 1, byte & 1 == 1);
        let target = if self.acknowledges(address, panel) {
            Some(Target::Panel).filter(|_| !is_read || self.backpack.is_some())
        } else {
            let is_led = self.led.as_ref().is_some_and(|led| led.address == address);
            (is_led && panel.plugged_in && !is_read).then_some(Target::Led)
        };
        self.acknowledging = target.is_some();
        self.transaction = target.map(|target| Transaction {
            target,
            is_read,
            has_begun: false,
            control: None,
            written: None,
            answer: u8::MAX,
        });
    }

    fn receive(&mut self, time: Time, byte: u8, panel: &mut Panel) {
        let Some(open) = &mut self.transaction else {
            return;
        };
        let is_first = !std::mem::replace(&mut open.has_begun, true);
        match (open.target, &mut self.led, &mut self.backpack, open.control) {
            (Target::Led, Some(led), ..) => led.write(is_first, byte),
            (_, _, Some(backpack), _) => backpack.write(time, is_first, byte, panel),
            (.., None) => open.control = Some(byte),
            (.., Some(control)) => {
                panel.strobe(time, control & CONTROL_RS != 0, byte);
                open.control = Some(control).filter(|control| control & CONTINUATION == 0);
            }
        }
    }

    pub fn release(&mut self, pins: &PinState) {
        self.decoder.reset(pins);
        self.leave_transaction();
    }

    pub fn acknowledges(&self, address: u8, panel: &Panel) -> bool {
        panel.plugged_in && address == self.address
    }

    pub fn update_power(&mut self, time: Time, panel: &mut Panel) {
        if std::mem::replace(&mut self.replugs_seen, panel.replugs) != panel.replugs {
            self.leave_transaction();
            self.led.iter_mut().for_each(Led::reset);
            self.backpack.iter_mut().for_each(Backpack::reset);
            panel.change_untimed(time, self.lines());
        } else if !panel.plugged_in {
            self.leave_transaction();
        }
    }

    fn leave_transaction(&mut self) {
        (self.transaction, self.acknowledging) = (None, false);
    }
}
