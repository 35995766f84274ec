//! The chips on the I2C bus: which is addressed, what it acknowledges, and what it answers.
//!
//! They are all on the module, so they lose and regain power with the panel.

mod backpack;
mod decoder;
mod led;
mod mcp;

use self::backpack::Backpack;
use self::led::LedController;

use self::decoder::{BusEvent, Decoder};
use crate::gpio::PinState;
use crate::panel::{Lines, Panel};

use crate::{I2cChip, Start, Time};

/// The Co bit: if it is set, the control byte applies only to the next data byte.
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
    first_byte_received: bool,
    /// The control byte for the next data byte, on an LCD controller with a native I2C interface.
    control: Option<u8>,
    /// The received byte, which is applied on the ACK clock.
    pending_write: Option<u8>,
    /// What is left of the byte being read, top bit first and filled with ones.
    read_shift_register: u8,
}

#[derive(Clone, Debug)]
pub(crate) struct I2c {
    decoder: Decoder,
    address: u8,
    /// `None` if the LCD controller has a native I2C interface.
    pub backpack: Option<Backpack>,
    led: Option<LedController>,
    transaction: Option<Transaction>,
    acknowledging: bool,
    last_power_cycle_count: u32,
}

impl I2c {
    pub fn new(
        lines: crate::I2cPins,
        address: u8,
        chip: I2cChip,
        led_chip: Option<u8>,
        start: Start,
        pins: &PinState,
    ) -> Self {
        let has_fast_mode = !matches!(chip, I2cChip::Pcf8574(_));
        Self {
            decoder: Decoder::new(lines, pins, has_fast_mode),
            address,
            backpack: Backpack::of(chip, start),
            led: led_chip.and_then(|address| LedController::for_address(address, start)),
            transaction: None,
            acknowledging: false,
            last_power_cycle_count: 0,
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
        self.acknowledging
            || self
                .transaction
                .is_some_and(|transaction| transaction.read_shift_register & 0x80 == 0)
    }

    pub fn on_pin_change(&mut self, time: Time, pins: &PinState, panel: &mut Panel) {
        // A captured SDA trace already includes the devices' ACK and data bits.
        let is_held = self.holds_sda() && !panel.log.is_capture();
        let Some(event) = self
            .decoder
            .on_pin_change(time, pins, is_held, &mut panel.log)
        else {
            return;
        };
        match (event, &mut self.transaction) {
            (BusEvent::Byte { byte, first: true }, _) => self.begin(byte, panel),
            (BusEvent::StartOrStop, _) => self.end_transaction(),
            (_, None) => {}
            (BusEvent::NextBit | BusEvent::Byte { .. }, Some(transaction))
                if transaction.is_read =>
            {
                transaction.read_shift_register = transaction.read_shift_register << 1 | 1;
            }
            (BusEvent::NextBit, _) => {}
            (BusEvent::Byte { byte, .. }, Some(transaction)) => {
                (self.acknowledging, transaction.pending_write) = (true, Some(byte));
            }
            (BusEvent::AcknowledgeClock { sda }, Some(transaction)) => {
                if let Some(byte) = transaction.pending_write.take() {
                    self.receive(time, byte, panel);
                } else if sda && transaction.is_read && !self.acknowledging {
                    self.end_transaction();
                }
            }
            (BusEvent::AcknowledgeEnd, Some(transaction)) => {
                self.acknowledging = false;
                if let Some(backpack) = self.backpack.as_mut().filter(|_| transaction.is_read) {
                    transaction.read_shift_register = backpack.read();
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
            first_byte_received: false,
            control: None,
            pending_write: None,
            read_shift_register: u8::MAX,
        });
    }

    fn receive(&mut self, time: Time, byte: u8, panel: &mut Panel) {
        let Some(transaction) = &mut self.transaction else {
            return;
        };
        let is_first = !std::mem::replace(&mut transaction.first_byte_received, true);
        match (
            transaction.target,
            &mut self.led,
            &mut self.backpack,
            transaction.control,
        ) {
            (Target::Led, Some(led), ..) => led.write(is_first, byte),
            (_, _, Some(backpack), _) => backpack.write(time, is_first, byte, panel),
            (.., None) => transaction.control = Some(byte),
            (.., Some(control)) => {
                panel.strobe(time, control & CONTROL_RS != 0, byte);
                transaction.control = Some(control).filter(|control| control & CONTINUATION == 0);
            }
        }
    }

    pub fn on_host_reset(&mut self, pins: &PinState) {
        self.decoder.reset(pins);
        self.end_transaction();
    }

    pub fn acknowledges(&self, address: u8, panel: &Panel) -> bool {
        panel.plugged_in && address == self.address
    }

    pub fn update_power(&mut self, time: Time, panel: &mut Panel) {
        if std::mem::replace(&mut self.last_power_cycle_count, panel.power_cycles)
            != panel.power_cycles
        {
            self.end_transaction();
            self.led.iter_mut().for_each(LedController::reset);
            self.backpack.iter_mut().for_each(Backpack::reset);
            panel.set_lines_without_timing_checks(time, self.lines());
        } else if !panel.plugged_in {
            self.end_transaction();
        }
    }

    fn end_transaction(&mut self) {
        (self.transaction, self.acknowledging) = (None, false);
    }
}
