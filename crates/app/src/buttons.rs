//! Up to four push buttons between a pin and ground.

use core::time::Duration;

use barelcd::Instant;

use crate::board::{Function, Gpio, mask};
use crate::settings::Pins;

const SAMPLE_PERIOD: Duration = Duration::from_millis(10);
/// A level counts once this many samples in a row agree, which outlasts a contact's bounce.
const STEADY_SAMPLES: u8 = 3;

/// What the buttons do, in the order of `lcd.buttons`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Next,
    Previous,
    Pause,
    Display,
}

impl Role {
    const ALL: [Self; 4] = [Self::Next, Self::Previous, Self::Pause, Self::Display];

    pub fn name(self) -> &'static str {
        ["next", "previous", "pause", "display"][self as usize]
    }
}

pub(crate) struct Button {
    pub role: Role,
    pub pin: u8,
    pub is_down: bool,
    pub presses: u64,
    samples_against: u8,
}

#[derive(Default)]
pub(crate) struct Buttons {
    pub all: heapless::Vec<Button, 4>,
    next_sample: Instant,
}

impl Buttons {
    pub fn open(gpio: &impl Gpio, pins: &Pins) -> Self {
        pins.iter()
            .for_each(|&pin| gpio.set_function(pin, Function::Input));
        if !pins.is_empty() {
            gpio.pull_up(mask(pins));
        }
        // A button that is down from the start, as all are in QEMU, has not been pressed.
        let levels = gpio.levels();
        let button = |(role, &pin)| Button {
            role,
            pin,
            is_down: is_low(levels, pin),
            presses: 0,
            samples_against: 0,
        };
        Self {
            all: Role::ALL.into_iter().zip(pins).map(button).collect(),
            next_sample: Instant::default(),
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        (!self.all.is_empty()).then_some(self.next_sample)
    }

    /// The buttons that have just gone down.
    pub fn poll(&mut self, gpio: &impl Gpio, now: Instant) -> heapless::Vec<Role, 4> {
        if self.deadline().is_none_or(|deadline| now < deadline) {
            return heapless::Vec::new();
        }
        self.next_sample = now + SAMPLE_PERIOD;
        let levels = gpio.levels();
        self.all
            .iter_mut()
            .filter_map(|button| button.sample(levels).then_some(button.role))
            .collect()
    }
}

impl Button {
    fn sample(&mut self, levels: u32) -> bool {
        self.samples_against = if is_low(levels, self.pin) == self.is_down {
            0
        } else {
            self.samples_against + 1
        };
        if self.samples_against < STEADY_SAMPLES {
            return false;
        }
        self.samples_against = 0;
        self.is_down = !self.is_down;
        self.presses += u64::from(self.is_down);
        self.is_down
    }
}

fn is_low(levels: u32, pin: u8) -> bool {
    levels & 1 << pin == 0
}
