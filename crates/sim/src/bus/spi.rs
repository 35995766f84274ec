//! Decodes SPI mode 0, MSB first, from the Pi's SPI0 pins, and checks the PiXi's timing.

use crate::circuit::{CE0, MOSI, SCLK};
use crate::gpio::PinState;
use crate::log::Log;
use crate::time::MICROSECOND;
use crate::{Rule, Time};

/// 8 MHz.
const CYCLE: u64 = 125;
/// No figure is published, so this only asks that MOSI changes first.
const SETUP: u64 = 1;
const SELECT_HOLD: u64 = MICROSECOND;

/// What was clocked in under one chip select.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Packet {
    pub bits: u64,
    /// The last 32 of them.
    pub word: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Spi {
    selected: bool,
    clock: bool,
    data: bool,
    /// `None` until a select is seen to begin, so that half a transaction is not checked.
    packet: Option<Packet>,
    data_changed: Option<Time>,
    clock_rose: Option<Time>,
    clock_changed: Option<Time>,
}

impl Spi {
    pub fn new(pins: &PinState) -> Self {
        Self {
            selected: !pins.level(CE0),
            clock: pins.level(SCLK),
            data: pins.level(MOSI),
            packet: None,
            data_changed: None,
            clock_rose: None,
            clock_changed: None,
        }
    }

    /// Returns a transaction as its select ends.
    pub fn on_pin_change(&mut self, time: Time, pins: &PinState, log: &mut Log) -> Option<Packet> {
        let (selected, clock, data) = (!pins.level(CE0), pins.level(SCLK), pins.level(MOSI));
        let was_selected = std::mem::replace(&mut self.selected, selected);
        if selected != was_selected && self.clock && clock {
            log.report(Rule::SpiMode, time);
        }
        if selected && !was_selected {
            (self.packet, self.clock_rose, self.clock_changed) =
                (Some(Packet::default()), None, None);
        }
        if std::mem::replace(&mut self.data, data) != data {
            self.data_changed = Some(time);
        }
        if std::mem::replace(&mut self.clock, clock) != clock {
            self.clock_changed = Some(time);
            if clock {
                self.sample(time, log);
            }
        }
        let packet = self
            .packet
            .take_if(|_| !selected)
            .filter(|packet| packet.bits > 0)?;
        log.require(Rule::SpiSelectHold, self.clock_changed, time, SELECT_HOLD);
        Some(packet)
    }

    /// The first two bytes of the transaction that is under way, and which bit of the last two is
    /// due on MISO.
    pub fn awaited_bit(&self) -> Option<([u8; 2], u64)> {
        let Packet { bits, word } = self.packet?;
        let sent = bits.checked_sub(16 + u64::from(self.clock))?;
        let head = word.checked_shr(bits as u32 - 16)? as u16;
        Some((head.to_be_bytes(), 15_u64.checked_sub(sent)?))
    }

    fn sample(&mut self, time: Time, log: &mut Log) {
        let Some(packet) = &mut self.packet else {
            return;
        };
        log.require(Rule::SpiCycle, self.clock_rose.replace(time), time, CYCLE);
        log.require(Rule::SpiSetup, self.data_changed, time, SETUP);
        packet.word = packet.word << 1 | u32::from(self.data);
        packet.bits += 1;
        if packet.bits % 8 == 0 {
            log.bus_byte(time, packet.word as u8, packet.bits == 8);
        }
    }
}
