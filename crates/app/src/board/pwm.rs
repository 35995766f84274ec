//! A backlight on GPIO is dimmed by software PWM.

use barelcd::{Instant, Rgb};

use super::{Gpio, set_level};

/// An LED is lit for as many of the 255 steps of a period as its level says. That makes 245 Hz.
const STEP_NANOS: u64 = 16_000;
const PERIOD_NANOS: u64 = 255 * STEP_NANOS;

/// The pins of a backlight, and the duty cycle of each. The default has none.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct BacklightPwm {
    /// Each LED's pin, as a mask, and its level.
    leds: [(u32, u8); 3],
    is_active_low: bool,
}

impl BacklightPwm {
    /// `None` unless there are one or three pins.
    pub(crate) fn new(pins: &[u8], is_active_low: bool, light: Rgb) -> Option<Self> {
        let leds = match *pins {
            [pin] => [(1 << pin, brightest(light)); 3],
            [red, green, blue] => [
                (1 << red, light.red),
                (1 << green, light.green),
                (1 << blue, light.blue),
            ],
            _ => return None,
        };
        Some(Self {
            leds,
            is_active_low,
        })
    }

    /// Masks of the pins that do not toggle, and of those of them that are high.
    pub(crate) fn steady(&self) -> (u32, u32) {
        let at = |wanted| {
            let leds = self.leds.iter().filter(|&&(_, level)| level == wanted);
            leds.fold(0, |pins, (pin, _)| pins | pin)
        };
        let (lit, dark) = (at(u8::MAX), at(0));
        (lit | dark, if self.is_active_low { dark } else { lit })
    }

    /// Gives the pins the levels that are due `now`, and returns when to call again, if ever.
    ///
    /// It only sets and clears these pins, so it may interrupt any other use of GPIO.
    pub fn drive(&self, gpio: &impl Gpio, now: Instant) -> Option<Instant> {
        let phase = now.as_nanos() % PERIOD_NANOS;
        let (mut lit, mut dark, mut next_edge) = (0, 0, u64::MAX);
        for (pin, level) in self.leds {
            let lit_until = u64::from(level) * STEP_NANOS;
            let (pins, edge) = match phase < lit_until {
                true => (&mut lit, lit_until),
                false => (&mut dark, PERIOD_NANOS),
            };
            *pins |= pin;
            if !matches!(level, 0 | u8::MAX) {
                next_edge = next_edge.min(edge);
            }
        }
        for (pins, is_lit) in [(lit, true), (dark, false)] {
            if pins != 0 {
                set_level(gpio, pins, is_lit != self.is_active_low);
            }
        }
        (next_edge != u64::MAX).then(|| Instant::from_nanos(now.as_nanos() - phase + next_edge))
    }
}

pub(crate) fn brightest(light: Rgb) -> u8 {
    light.red.max(light.green).max(light.blue)
}
