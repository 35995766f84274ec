//! Released items that newer ones have replaced. Nothing else in the crate uses them.

#![allow(deprecated)]

use embedded_hal_async::delay::DelayNs;

use crate::asynch::{AsyncBus, AsyncLcd};
use crate::bus::Bus;
use crate::{Charset, Clock, Family, Geometry, Glyph, Lcd, Module, Painter, Screen, Timing};

// A re-export cannot be deprecated, and a type alias would not be compatible.
pub use crate::bus::{BacklightPins as Lamp, Capabilities as Abilities, TimedTransfer as Order};

/// One of three controllers. It converts into a [`Family`].
#[deprecated(note = "use `Family`")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Controller {
    /// An HD44780 or one of its clones, such as the KS0066U and SPLC780D.
    #[default]
    Hd44780,
    /// A Noritake-style vacuum fluorescent display, which has a brightness setting.
    Vfd,
    /// A WS0010 character OLED.
    Oled,
}

impl From<Controller> for Family {
    fn from(controller: Controller) -> Self {
        match controller {
            Controller::Hd44780 => Self::HD44780,
            Controller::Vfd => Self::VFD,
            Controller::Oled => Self::WS0010,
        }
    }
}

/// One of Hitachi's two character ROMs. It converts into a [`Charset`].
#[deprecated(note = "use `Charset`")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Rom {
    /// Japanese: the ROM of most panels.
    #[default]
    A00,
    /// European.
    A02,
}

impl Rom {
    /// As [`Charset::character`].
    pub fn character(self, code: u8) -> Option<char> {
        Charset::from(self).character(code)
    }

    /// As [`Charset::code`].
    pub fn code(self, character: char) -> Option<u8> {
        Charset::from(self).code(character)
    }

    /// As [`Charset::glyph`].
    pub fn glyph(self, character: char) -> Option<Glyph> {
        Charset::from(self).glyph(character)
    }

    /// As [`Charset::glyph_character`].
    pub fn glyph_character(self, glyph: Glyph) -> Option<char> {
        Charset::from(self).glyph_character(glyph)
    }
}

impl From<Rom> for Charset {
    fn from(rom: Rom) -> Self {
        match rom {
            Rom::A00 => Self::A00,
            Rom::A02 => Self::A02,
        }
    }
}

impl Charset {
    /// The [`Rom`] that is most like it.
    #[deprecated(note = "use the `Charset` itself")]
    pub const fn nearest_rom(self) -> Rom {
        match self.name().as_bytes() {
            b"a02" | b"0b" => Rom::A02,
            _ => Rom::A00,
        }
    }
}

/// A common panel, by default a 16x2. It converts into a [`Module`].
#[deprecated(note = "use `Module`")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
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

impl From<Panel> for Module {
    #[inline]
    fn from(panel: Panel) -> Self {
        Self {
            charset: panel.rom.into(),
            timing: panel.timing,
            ..Self::new(panel.geometry, panel.controller.into())
        }
    }
}

impl Module {
    /// The [`Panel`] that is most like it.
    #[deprecated(note = "use the `Module` itself")]
    pub fn panel(self) -> Panel {
        Panel {
            geometry: self.geometry,
            controller: match self.family.name() {
                "vfd" => Controller::Vfd,
                "oled" | "us2066" => Controller::Oled,
                _ => Controller::Hd44780,
            },
            rom: self.charset.nearest_rom(),
            timing: self.timing,
        }
    }
}

impl Screen {
    /// As [`Self::for_module`].
    #[deprecated(note = "use `for_module`")]
    pub fn new(panel: Panel) -> Self {
        Self::for_module(panel.into())
    }

    /// The [`Panel`] that is most like its module.
    #[deprecated(note = "use `module`")]
    pub fn panel(&self) -> Panel {
        self.module().panel()
    }
}

impl<B: Bus> Painter<B> {
    /// As [`Self::for_module`].
    #[deprecated(note = "use `for_module`")]
    pub fn new(bus: B, panel: Panel) -> Self {
        Self::for_module(bus, panel.into())
    }

    /// As [`Self::set_auto_repair`].
    #[deprecated(note = "use `set_auto_repair`")]
    pub fn set_healing(&mut self, heals: bool) {
        self.set_auto_repair(heals);
    }
}

impl<B: Bus, C: Clock> Lcd<B, C> {
    /// As [`Self::for_module`].
    #[deprecated(note = "use `for_module`")]
    pub fn new(bus: B, clock: C, panel: Panel) -> Self {
        Self::for_module(bus, clock, panel.into())
    }
}

impl<B: AsyncBus, D: DelayNs> AsyncLcd<B, D> {
    /// As [`Self::for_module`].
    #[deprecated(note = "use `for_module`")]
    pub fn new(bus: B, delay: D, panel: Panel) -> Self {
        Self::for_module(bus, delay, panel.into())
    }
}

/// In an `impl Bus`, answers the deprecated methods from `capabilities`. The trait's own defaults
/// cannot, since `capabilities` defaults to calling them.
macro_rules! deprecated_bus_methods {
    () => {
        fn power_on_time(&self) -> core::time::Duration {
            $crate::bus::Bus::capabilities(self).power_on_time
        }

        fn has_second_enable(&self) -> bool {
            $crate::bus::Bus::capabilities(self).has_second_enable
        }

        fn takes_runs(&self) -> bool {
            $crate::bus::Bus::capabilities(self).takes_runs
        }
    };
}
pub(crate) use deprecated_bus_methods;

/// The deprecated methods of [`Bus`], which `capabilities` replaces.
macro_rules! deprecated_bus_declarations {
    () => {
        /// As [`Capabilities::width`].
        #[deprecated(note = "use `capabilities`")]
        fn width(&self) -> Width {
            self.capabilities().width
        }

        /// As [`Capabilities::byte_time`].
        #[deprecated(note = "use `capabilities`")]
        fn byte_time(&self) -> Duration {
            self.capabilities().byte_time
        }

        /// As [`Capabilities::power_on_time`].
        #[deprecated(note = "use `capabilities`")]
        fn power_on_time(&self) -> Duration {
            Duration::ZERO
        }

        /// As [`Capabilities::has_second_enable`].
        #[deprecated(note = "use `capabilities`")]
        fn has_second_enable(&self) -> bool {
            true
        }

        /// As [`Capabilities::takes_runs`].
        #[deprecated(note = "use `capabilities`")]
        fn takes_runs(&self) -> bool {
            false
        }
    };
}
pub(crate) use deprecated_bus_declarations;
