//! [`Buttons`] debounces the push buttons: up to four on GPIO, and the five of Adafruit's plate.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::Instant;

use crate::board::{Function, Gpio, mask};
use crate::settings::Hardware;

const SAMPLE_PERIOD: Duration = Duration::from_millis(10);
/// A level counts once this many samples in a row agree, which outlasts a contact's bounce.
const DEBOUNCE_SAMPLES: u8 = 3;
const MAX_BUTTONS: usize = Role::ON_GPIO.len() + Role::ON_PLATE.len();

/// What the buttons do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Next,
    Previous,
    Pause,
    Display,
    Backlight,
}

impl Role {
    /// In the order of `lcd.buttons`.
    const ON_GPIO: [Self; 4] = [Self::Next, Self::Previous, Self::Pause, Self::Display];
    /// With the plate's pins for right, left, select, up and down.
    const ON_PLATE: [(Self, u8); 5] = [
        (Self::Next, 1),
        (Self::Previous, 4),
        (Self::Pause, 0),
        (Self::Display, 3),
        (Self::Backlight, 2),
    ];

    fn name(self) -> &'static str {
        ["next", "previous", "pause", "display", "backlight"][self as usize]
    }
}

struct Button {
    role: Role,
    pin: u8,
    is_on_plate: bool,
    /// `None` until it is first read. One that is down from the start, as all are in QEMU, has not
    /// been pressed.
    is_down: Option<bool>,
    presses: u64,
    differing_samples: u8,
}

#[derive(Default)]
pub(crate) struct Buttons {
    all: heapless::Vec<Button, MAX_BUTTONS>,
    next_sample: Instant,
    /// The plate is read over the panel's bus, and that reading is the next sample.
    wants_plate: bool,
    plate_levels: Option<u8>,
}

impl Buttons {
    pub fn open(gpio: &impl Gpio, hardware: &Hardware) -> Self {
        let pins = &hardware.wiring.buttons;
        pins.iter()
            .for_each(|&pin| gpio.set_function(pin, Function::Input));
        if !pins.is_empty() {
            gpio.pull_up(mask(pins));
        }
        let levels = gpio.levels();
        let button = |(role, &pin)| {
            let mut button = Button::new(role, pin, false);
            button.sample(levels);
            button
        };
        let mut buttons = Self {
            all: Role::ON_GPIO.into_iter().zip(pins).map(button).collect(),
            ..Self::default()
        };
        if hardware.has_plate_buttons() {
            let on_plate = Role::ON_PLATE.map(|(role, pin)| Button::new(role, pin, true));
            buttons.all.extend(on_plate);
        }
        buttons
    }

    /// The reply to `buttons`.
    pub fn list(&self) -> Vec<barelcd_protocol::Button> {
        let entry = |button: &Button| {
            let port = if button.is_on_plate { "P" } else { "GPIO" };
            barelcd_protocol::Button {
                role: button.role.name().into(),
                pin: format!("{port}{}", button.pin),
                down: button.is_down == Some(true),
                presses: button.presses,
            }
        };
        self.all.iter().map(entry).collect()
    }

    pub fn take_plate_request(&mut self) -> bool {
        core::mem::take(&mut self.wants_plate)
    }

    pub fn set_plate_levels(&mut self, levels: u8) {
        self.plate_levels = Some(levels);
    }

    pub fn deadline(&self) -> Option<Instant> {
        (!self.all.is_empty()).then_some(self.next_sample)
    }

    /// The buttons that have just gone down.
    pub fn poll(&mut self, gpio: &impl Gpio, now: Instant) -> heapless::Vec<Role, MAX_BUTTONS> {
        if self.deadline().is_none_or(|deadline| now < deadline) {
            return heapless::Vec::new();
        }
        self.next_sample = now + SAMPLE_PERIOD;
        self.wants_plate = self.all.iter().any(|button| button.is_on_plate);
        let (levels, plate) = (gpio.levels(), self.plate_levels.take().map(u32::from));
        let pressed = |button: &mut Button| {
            let levels = if button.is_on_plate { plate? } else { levels };
            button.sample(levels).then_some(button.role)
        };
        self.all.iter_mut().filter_map(pressed).collect()
    }
}

impl Button {
    fn new(role: Role, pin: u8, is_on_plate: bool) -> Self {
        Self {
            role,
            pin,
            is_on_plate,
            is_down: None,
            presses: 0,
            differing_samples: 0,
        }
    }

    /// Returns whether this makes a press.
    fn sample(&mut self, levels: u32) -> bool {
        let is_low = levels & 1 << self.pin == 0;
        self.differing_samples = if is_low == *self.is_down.get_or_insert(is_low) {
            0
        } else {
            self.differing_samples + 1
        };
        if self.differing_samples < DEBOUNCE_SAMPLES {
            return false;
        }
        self.differing_samples = 0;
        self.is_down = Some(is_low);
        self.presses += u64::from(is_low);
        is_low
    }
}
