//! [`GpioPort`] drives a directly wired panel's lines. All change with one GPSET and one GPCLR.

use core::convert::Infallible;
use core::time::Duration;

use barelcd::bus::{Chips, Port, Register, Width};
use barelcd::{Clock, Timing};

use super::LineReading;
use crate::board::{Gpio, drive, mask, set_level};
use crate::settings::ParallelPins;

/// Ample hold time, in case E fell when it became an output.
const TAKE_OVER_HOLD: Duration = Duration::from_micros(1);

/// With `lcd.timing=slow`, the extra time before and after each edge of E, for long ribbon cables.
const SLOW_EDGE_MARGIN: Duration = Duration::from_micros(1);

pub(crate) struct GpioPort<G, C> {
    gpio: G,
    clock: C,
    width: Width,
    rs: u32,
    /// The pins that are high for each value of the low and of the high four bits. Looking them up
    /// leaves time to spare between the two pulses of a byte.
    nibbles: [[u32; 16]; 2],
    /// RS and the data lines.
    lines: u32,
    /// E, E2 and both, by [`Chips`].
    enables: [u32; 3],
    /// Those of `lines` that are high.
    high: u32,
    /// Whether to read the lines during the next pulse, which makes that longer.
    pub checks_next_pulse: bool,
    pub pulse_reading: LineReading,
    has_slow_edges: bool,
}

impl<G: Gpio, C: Clock> GpioPort<G, C> {
    /// Takes the pins over, all low.
    ///
    /// GPIO0 to GPIO8 are pulled up at reset, so an E there falls and strobes the panel once. E goes
    /// first, so that the other lines are steady for that strobe; start-up then undoes its effect.
    pub fn new(gpio: G, mut clock: C, pins: &ParallelPins, timing: Timing) -> Self {
        drive(&gpio, [pins.e].into_iter().chain(pins.e2), false);
        clock.delay(TAKE_OVER_HOLD);
        drive(
            &gpio,
            [pins.rs].into_iter().chain(pins.data.iter().copied()),
            false,
        );
        let mut nibbles = [[0; 16]; 2];
        for (line, pin) in pins.data.iter().enumerate() {
            for (value, high) in nibbles[line / 4].iter_mut().enumerate() {
                *high |= (value as u32 >> (line % 4) & 1) << pin;
            }
        }
        let (first_e, second_e) = (1 << pins.e, mask(pins.e2.as_slice()));
        Self {
            gpio,
            clock,
            width: if pins.data.len() == 8 {
                Width::Eight
            } else {
                Width::Four
            },
            rs: 1 << pins.rs,
            nibbles,
            lines: mask(&pins.data) | 1 << pins.rs,
            enables: [first_e, second_e, first_e | second_e],
            high: 0,
            checks_next_pulse: false,
            pulse_reading: LineReading::default(),
            has_slow_edges: timing == Timing::Slow,
        }
    }

    /// Masks of all its pins, and of those that are high between two pulses.
    pub fn idle_levels(&self) -> (u32, u32) {
        (self.lines | self.enables[Chips::Both as usize], self.high)
    }

    #[cold]
    #[inline(never)]
    fn make_slow_edge(&mut self, enable: u32, high: bool) {
        self.clock.delay(SLOW_EDGE_MARGIN);
        set_level(&self.gpio, enable, high);
        self.clock.delay(SLOW_EDGE_MARGIN);
    }

    #[cold]
    #[inline(never)]
    fn read_during_pulse(&mut self, enable: u32) {
        let (pins, high) = self.idle_levels();
        self.pulse_reading = LineReading::take(&self.gpio, &mut self.clock, pins, high | enable);
        self.checks_next_pulse = false;
    }
}

impl<G: Gpio, C: Clock> Port for GpioPort<G, C> {
    type Error = Infallible;

    fn width(&self) -> Width {
        self.width
    }

    fn has_second_enable(&self) -> bool {
        self.enables[Chips::Second as usize] != 0
    }

    fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), Infallible> {
        let rs = if register == Register::Data {
            self.rs
        } else {
            0
        };
        let high = rs
            | self.nibbles[0][usize::from(bits & 0x0F)]
            | self.nibbles[1][usize::from(bits >> 4)];
        self.high = high;
        if high != 0 {
            self.gpio.set_high(high);
        }
        if high != self.lines {
            self.gpio.set_low(self.lines & !high);
        }
        Ok(())
    }

    // Inlined, since each instruction here lengthens a byte.
    #[inline(always)]
    fn set_enable(&mut self, chips: Chips, high: bool) -> Result<(), Infallible> {
        let enable = self.enables[chips as usize];
        if !high && self.checks_next_pulse {
            self.read_during_pulse(enable);
        }
        match self.has_slow_edges {
            true => self.make_slow_edge(enable, high),
            false => set_level(&self.gpio, enable, high),
        }
        Ok(())
    }
}
