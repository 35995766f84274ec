//! Decodes I2C from GPIO2 and GPIO3, and checks the minimum times of standard or fast mode.

use crate::circuit::I2cPins;
use crate::gpio::{PinState, bit};
use crate::log::Log;
use crate::{Rule, Time};

#[derive(Debug)]
struct Minima {
    cycle: u64,
    low: u64,
    high: u64,
    data_setup: u64,
    start_setup: u64,
    start_hold: u64,
    stop_setup: u64,
    bus_free: u64,
}

/// 100 kHz, which is all that a PCF8574 is rated for.
const STANDARD: Minima = Minima {
    cycle: 10_000,
    low: 4_700,
    high: 4_000,
    data_setup: 250,
    start_setup: 4_700,
    start_hold: 4_000,
    stop_setup: 4_000,
    bus_free: 4_700,
};

/// 400 kHz. An ST7032 and an AiP31068 want more than the usual 100 ns of set-up.
const FAST: Minima = Minima {
    cycle: 2_500,
    low: 1_300,
    high: 600,
    data_setup: 180,
    start_setup: 600,
    start_hold: 600,
    stop_setup: 600,
    bus_free: 1_300,
};

/// What a device on the bus has to act on.
#[derive(Clone, Copy, Debug)]
pub(super) enum BusEvent {
    /// SCL has fallen within a byte.
    NextBit,
    /// Eight bits are in and SCL has fallen: time to acknowledge.
    Byte {
        byte: u8,
        first: bool,
    },
    /// SCL has risen for the acknowledge, with the master's SDA at this level.
    AcknowledgeClock {
        sda: bool,
    },
    AcknowledgeEnd,
    StartOrStop,
}

#[derive(Clone, Copy, Debug, Default)]
struct Incoming {
    byte: u8,
    clocks: u8,
    first: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Decoder {
    lines: I2cPins,
    minima: &'static Minima,
    scl: bool,
    sda: bool,
    driven_high: bool,
    /// `None` outside a transaction.
    incoming: Option<Incoming>,
    scl_rose: Option<Time>,
    scl_fell: Option<Time>,
    sda_changed: Option<Time>,
    started: Option<Time>,
    stopped: Option<Time>,
}

impl Decoder {
    pub fn new(lines: I2cPins, pins: &PinState, has_fast_mode: bool) -> Self {
        Self::idle(lines, pins, if has_fast_mode { &FAST } else { &STANDARD })
    }

    pub fn reset(&mut self, pins: &PinState) {
        *self = Self::idle(self.lines, pins, self.minima);
    }

    fn idle(lines: I2cPins, pins: &PinState, minima: &'static Minima) -> Self {
        Self {
            lines,
            minima,
            scl: pins.level(lines.scl),
            sda: pins.level(lines.sda),
            driven_high: false,
            incoming: None,
            scl_rose: None,
            scl_fell: None,
            sda_changed: None,
            started: None,
            stopped: None,
        }
    }

    /// When both lines change at once, SDA is taken to change while SCL is low. While it `is_held`
    /// low by a device, the master can make no start or stop.
    pub fn on_pin_change(
        &mut self,
        time: Time,
        pins: &PinState,
        is_held: bool,
        log: &mut Log,
    ) -> Option<BusEvent> {
        let driven_high = pins.driven_high() & (bit(self.lines.scl) | bit(self.lines.sda)) != 0;
        if !std::mem::replace(&mut self.driven_high, driven_high) && driven_high {
            log.report(Rule::I2cDrivenHigh, time);
        }
        let (scl, sda) = (pins.level(self.lines.scl), pins.level(self.lines.sda));
        let sda_moved = std::mem::replace(&mut self.sda, sda) != sda;
        if sda_moved {
            self.sda_changed = Some(time);
        }
        match (std::mem::replace(&mut self.scl, scl), scl) {
            (false, true) => self.clock_rises(time, is_held, log),
            (true, false) => self.clock_falls(time, log),
            (true, true) if sda_moved && !is_held => Some(self.start_or_stop(time, log)),
            _ => None,
        }
    }

    fn start_or_stop(&mut self, time: Time, log: &mut Log) -> BusEvent {
        let min = self.minima;
        if self.sda {
            log.require(Rule::I2cStopSetup, self.scl_rose, time, min.stop_setup);
            (self.incoming, self.stopped) = (None, Some(time));
        } else {
            log.require(Rule::I2cStartSetup, self.scl_rose, time, min.start_setup);
            log.require(Rule::I2cBusFree, self.stopped.take(), time, min.bus_free);
            self.incoming = Some(Incoming {
                first: true,
                ..Incoming::default()
            });
            self.started = Some(time);
        }
        BusEvent::StartOrStop
    }

    fn clock_rises(&mut self, time: Time, is_held: bool, log: &mut Log) -> Option<BusEvent> {
        let min = self.minima;
        log.require(Rule::I2cLow, self.scl_fell, time, min.low);
        log.require(Rule::I2cCycle, self.scl_rose.replace(time), time, min.cycle);
        log.require(Rule::I2cSetup, self.sda_changed, time, min.data_setup);
        let incoming = self.incoming.as_mut()?;
        incoming.clocks += 1;
        incoming.byte = incoming.byte << 1 | u8::from(self.sda && !is_held);
        (incoming.clocks == 9).then_some(BusEvent::AcknowledgeClock { sda: self.sda })
    }

    fn clock_falls(&mut self, time: Time, log: &mut Log) -> Option<BusEvent> {
        let min = self.minima;
        log.require(Rule::I2cHigh, self.scl_rose, time, min.high);
        log.require(
            Rule::I2cStartHold,
            self.started.take(),
            time,
            min.start_hold,
        );
        self.scl_fell = Some(time);
        let Incoming {
            byte,
            clocks,
            first,
        } = self.incoming?;
        match clocks {
            8 => {
                log.bus_byte(time, byte, first);
                Some(BusEvent::Byte { byte, first })
            }
            9 => {
                self.incoming = Some(Incoming::default());
                Some(BusEvent::AcknowledgeEnd)
            }
            _ => Some(BusEvent::NextBit),
        }
    }
}
