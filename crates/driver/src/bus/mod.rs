//! The buses that connect a panel. A bus makes the signals and their timing, and does not interpret
//! the bytes.

mod backpack;
mod built_in_i2c;
mod i2c;
mod led_chip;
mod mcp230xx;
mod parallel;
mod pcf8574;
mod pins;
mod pixi;

use core::time::Duration;

use embedded_hal_async::delay::DelayNs;

pub use crate::compat::{Lamp, Order};
pub use crate::transfer::{Chips, Register, TimedTransfer, Transfer, Width};
use crate::{Clock, Colour, Instant, Rgb};
pub use backpack::{BacklightPins, Pinout};
pub use built_in_i2c::{BuiltInI2c, best_i2c_rate};
pub use led_chip::LedChip;
pub use mcp230xx::Mcp230xx;
pub use parallel::{Parallel, Port};
pub use pcf8574::Pcf8574;
pub use pins::{MixedPins, Pins};
pub use pixi::Pixi;

/// What a bus can do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Capabilities {
    /// How many data lines reach the panel.
    pub width: Width,
    /// About how long a byte takes, without the panel's busy time.
    pub byte_time: Duration,
    /// How long after power-on the bus itself is ready.
    pub power_on_time: Duration,
    /// Whether it can reach the lower half of a panel with two controllers.
    pub has_second_enable: bool,
    /// Whether a *run*, several transfers in one call, is cheaper than sending them one by one.
    pub takes_runs: bool,
    /// Whether a dropped [`AsyncBus::send_run`] resumes when it is given the same run again. If
    /// not, the panel is restarted.
    pub can_resume: bool,
}

impl Capabilities {
    /// Those of a bus that can do no more than send.
    pub const fn new(width: Width, byte_time: Duration) -> Self {
        Self {
            width,
            byte_time,
            power_on_time: Duration::ZERO,
            has_second_enable: false,
            takes_runs: false,
            can_resume: false,
        }
    }
}

/// A connection to a panel. A new one implements [`Self::capabilities`] and [`Self::send`].
pub trait Bus {
    /// Why a write failed.
    type Error;

    /// What it can do. Every bus implements this; the default serves those written before it, which
    /// implement the deprecated methods.
    #[allow(deprecated)]
    fn capabilities(&self) -> Capabilities {
        Capabilities {
            power_on_time: self.power_on_time(),
            has_second_enable: self.has_second_enable(),
            takes_runs: self.takes_runs(),
            ..Capabilities::new(self.width(), self.byte_time())
        }
    }

    /// Sends `transfer`, with E rising no earlier than `not_before`, and returns a time by which
    /// the panel has latched it.
    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, Self::Error>;

    /// Sends the first of `run`, as [`Self::send`] does, and as many more as suit this bus, each
    /// after the busy time of the one before. Returns how many went, and when the last was latched.
    fn send_run(
        &mut self,
        clock: &mut impl Clock,
        run: &[TimedTransfer],
        not_before: Instant,
    ) -> Result<(usize, Instant), Self::Error> {
        Ok((1, self.send(clock, run[0].transfer, not_before)?))
    }

    /// Sets up the bus's own chips. It is called at start-up and before each repair pass, since
    /// they may have lost power, so it must not show on a working panel.
    fn set_up(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// Dims the backlight. A bus that can only switch lights every LED whose level is not zero.
    fn set_light(&mut self, light: Rgb) -> Result<(), Self::Error> {
        self.set_backlight(light.colour())
    }

    /// Switches the backlight, where the bus controls it.
    fn set_backlight(&mut self, _colour: Colour) -> Result<(), Self::Error> {
        Ok(())
    }

    crate::compat::deprecated_bus_declarations!();
}

/// A connection to a panel that does not block. Every bus here but [`Pixi`] is one.
#[allow(
    async_fn_in_trait,
    reason = "as in embedded-hal-async, no future needs to be Send"
)]
pub trait AsyncBus {
    /// Why a write failed.
    type Error;

    /// What it can do. Every bus implements this; the default serves those written before it.
    #[allow(deprecated)]
    fn capabilities(&self) -> Capabilities {
        self.abilities()
    }

    /// As [`Self::capabilities`].
    #[deprecated(note = "use `capabilities`")]
    fn abilities(&self) -> Capabilities {
        self.capabilities()
    }

    /// Sends the first of `run` at once, and as many more as suit this bus, each after the busy
    /// time of the one before. Returns how many went, once the last is latched.
    async fn send_run(
        &mut self,
        delay: &mut impl DelayNs,
        run: &[TimedTransfer],
    ) -> Result<usize, Self::Error>;

    /// As [`Bus::set_up`]. If it is dropped, it is called again.
    async fn set_up(&mut self) -> Result<(), Self::Error> {
        Ok(())
    }

    /// As [`Bus::set_light`]. If it is dropped, it is called again.
    async fn set_light(&mut self, _light: Rgb) -> Result<(), Self::Error> {
        Ok(())
    }
}
