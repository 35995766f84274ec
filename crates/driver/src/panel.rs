//! What kind of panel is attached, and how long it stays busy.
//!
//! R/W is tied to ground, so the busy flag cannot be read and every wait is timed. A busy time
//! runs from the fall of E that completes a byte to the next rise of E.

use core::time::Duration;

use crate::{Geometry, Rom};

/// The chip behind the glass.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Controller {
    /// An HD44780 or one of its clones, such as the KS0066U and SPLC780D.
    #[default]
    Hd44780,
    /// A Noritake-style vacuum fluorescent display, which has a brightness setting.
    Vfd,
    /// A WS0010 character OLED.
    Oled,
}

/// How slow a panel the busy times allow for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Timing {
    /// The slowest rated oscillator, 190 kHz.
    #[default]
    Safe,
    /// An HD44780U at its nominal 270 kHz or above.
    Fast,
    /// An SPLC780D over its whole temperature range.
    Slow,
}

/// Everything the driver needs to know about a panel. The default is the common 16x2.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Panel {
    /// Its size.
    pub geometry: Geometry,
    /// Its controller.
    pub controller: Controller,
    /// Its character set.
    pub rom: Rom,
    /// Its speed.
    pub timing: Timing,
}

impl Panel {
    pub(crate) fn power_on_time(self) -> Duration {
        Duration::from_millis(match self.controller {
            Controller::Hd44780 => 40,
            Controller::Vfd => 260,
            Controller::Oled => 500,
        })
    }

    pub(crate) fn instruction_time(self) -> Duration {
        Duration::from_micros(match self.timing {
            Timing::Safe => 53,
            Timing::Fast => 37,
            Timing::Slow => 100,
        })
    }

    /// Longer than an instruction's, since the address counter moves after the write (tADD).
    pub(crate) fn data_time(self) -> Duration {
        Duration::from_micros(match self.timing {
            Timing::Safe => 61,
            Timing::Fast => 41,
            Timing::Slow => 110,
        })
    }

    /// The busy time of Clear and of Return Home.
    pub(crate) fn clear_time(self) -> Duration {
        Duration::from_micros(match (self.timing, self.controller) {
            (Timing::Slow, _) | (_, Controller::Oled) => 6200,
            (Timing::Safe, _) => 4100,
            (Timing::Fast, Controller::Vfd) => 2300,
            (Timing::Fast, Controller::Hd44780) => 1520,
        })
    }
}
