//! [`Board`] is what the firmware needs of the machine that it runs on.

mod boot_tags;
mod pwm;

use barelcd::{Clock, Instant};
pub use barelcd_protocol::vocabulary::Crash;

use crate::settings::Settings;
pub use boot_tags::command_line_in_tags;
pub use pwm::BacklightPwm;
pub(crate) use pwm::brightest;

/// Whether a pin is driven.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Input,
    Output,
}

/// GPIO0 to GPIO31. A mask has one bit for each. A change has reached the pins when its call returns.
pub trait Gpio: Clone {
    /// Whether [`Self::levels`] also tells what is really on an output, so that a short shows.
    const READS_OUTPUTS: bool = false;

    fn set_high(&self, mask: u32);
    fn set_low(&self, mask: u32);
    fn levels(&self) -> u32;
    fn set_function(&self, pin: u8, function: Function);
    fn pull_up(&self, mask: u32);

    /// Calls [`BacklightPwm::drive`] now and whenever it asks, whatever else is going on, until this is
    /// called again. A board that keeps this default only switches the backlight.
    fn pulse(&self, pwm: BacklightPwm) {
        pwm.drive(self, Instant::default());
    }
}

/// What the UART delivers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Received {
    Byte(u8),
    /// Input was lost at this point, because it came faster than it was taken.
    Overrun,
    /// A byte arrived broken at this point, as at the wrong baud rate.
    Garbled,
}

/// The heap's use, in bytes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Heap {
    pub used: usize,
    pub size: usize,
}

/// A Raspberry Pi, or a simulation of one.
pub trait Board {
    type Gpio: Gpio;
    type Clock: Clock + Clone;

    /// The git revision that the firmware was built from.
    const REVISION: &'static str;

    fn gpio(&self) -> Self::Gpio;
    fn clock(&self) -> Self::Clock;
    fn receive(&mut self) -> Option<Received>;
    /// Queues `bytes` for the UART, waiting only if the queue is full.
    fn send(&mut self, bytes: &[u8]);
    /// How many queued bytes have yet to go out.
    fn backlog(&self) -> usize;
    fn heap(&self) -> Heap;
    /// The most bytes of the heap that were ever in use, if the board records that.
    fn heap_peak(&self) -> Option<usize> {
        None
    }
    /// Restarts, once the backlog has gone out.
    fn reboot(&mut self);
    fn crash(&mut self, crash: Crash);
    /// Returns the RAM for a loaded image, once. `None` if the board cannot start one.
    #[doc(hidden)]
    fn take_staging(&mut self) -> Option<&'static mut [u8]> {
        None
    }
    /// Starts the checked image in that RAM, once the backlog has gone out.
    #[doc(hidden)]
    fn start_image(&mut self, _is_trial: bool) {}
    /// Whether this firmware was loaded as an update that has yet to be confirmed.
    #[doc(hidden)]
    fn is_trial(&self) -> bool {
        false
    }
    /// The RAM at [`Bitstream::ADDRESS`](crate::Bitstream::ADDRESS), whatever it holds.
    fn bitstream_memory(&self) -> &'static [u8] {
        &[]
    }
    /// The SD card slot, if the board has one.
    #[doc(hidden)]
    fn storage(&self) -> Option<barelcd_storage::Storage> {
        None
    }
    /// Called after `set` has changed the settings, and perhaps the panel that shows a fault.
    fn follow(&mut self, _settings: &Settings) {}
}

pub(crate) fn mask(pins: &[u8]) -> u32 {
    pins.iter().fold(0, |mask, pin| mask | 1 << pin)
}

#[inline(always)]
pub(crate) fn set_level(gpio: &impl Gpio, mask: u32, high: bool) {
    if high {
        gpio.set_high(mask)
    } else {
        gpio.set_low(mask)
    }
}

/// Makes `pins` outputs. The level comes first, so that no other level is driven even for a moment.
pub(crate) fn drive(gpio: &impl Gpio, pins: impl IntoIterator<Item = u8>, high: bool) {
    let pins: heapless::Vec<u8, 9> = pins.into_iter().collect();
    if !pins.is_empty() {
        set_level(gpio, mask(&pins), high);
    }
    pins.iter()
        .for_each(|&pin| gpio.set_function(pin, Function::Output));
}
