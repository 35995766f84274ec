//! This module keeps released names that have since been replaced.

#![allow(deprecated)]

use barelcd::{Clock, Panel, Screen};

pub use crate::board::BacklightPwm as Pulses;
use crate::settings::{Hardware, Wiring};
use crate::{App, Bitstream, Board, Console, Gpio, show_fault_on};

/// [`show_fault_on`], for hardware that a [`Wiring`] and a [`Panel`] describe.
#[deprecated = "use `show_fault_on`"]
pub fn show_fault(
    gpio: impl Gpio,
    clock: impl Clock + Clone,
    wiring: &Wiring,
    panel: Panel,
    text: &str,
) {
    let hardware = Hardware::new(wiring.clone(), panel.into());
    show_fault_on(gpio, clock, &hardware, text);
}

impl Bitstream<'_> {
    #[deprecated = "use `MAX_BYTES`"]
    pub const MOST_BYTES: usize = Self::MAX_BYTES;
}

impl<B: Board> App<B> {
    #[deprecated = "use `feed_console`"]
    pub fn converse(&mut self, console: &mut Console, input: &[u8]) -> usize {
        self.feed_console(console, input)
    }

    #[deprecated = "use `visible_screen`"]
    pub fn glass(&self) -> &Screen {
        self.visible_screen()
    }

    #[deprecated = "use `has_shown_first_text`"]
    pub fn is_past_first_text(&self) -> bool {
        self.has_shown_first_text()
    }
}
