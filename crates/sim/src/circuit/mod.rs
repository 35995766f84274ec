//! The simulated hardware: the panel, its initial state and its wiring.

mod products;
mod wiring;

pub use self::wiring::{
    BacklightPins, BackpackPins, DataPins, I2cChip, I2cPins, PanelWiring, Spartan,
};
pub(crate) use self::wiring::{CE0, MISO, MOSI, SCLK};
use crate::{Charset, Geometry};

/// A panel and its wiring. The default is a cold 16x2 at 190 kHz on the breadboard pins.
///
/// More fields may be added, so build it with `..`:
///
/// ```
/// use barelcd_sim::{Circuit, Geometry, Simulator};
///
/// let sim = Simulator::with_circuit(Circuit {
///     geometry: Geometry::new(20, 4).unwrap(),
///     ..Circuit::product("adafruit-plate").unwrap()
/// });
/// assert_eq!(sim.screen().rows, 4);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Circuit {
    pub geometry: Geometry,
    pub charset: Charset,
    pub controller: Controller,
    pub speed: Speed,
    pub wiring: PanelWiring,
    pub backlight: BacklightPins,
    pub start: Start,
    pub while_busy: WhileBusy,
    /// Some clones leave the address counter where it was after Clear.
    pub keeps_address_after_clear: bool,
    /// Seeds the random initial contents of memory.
    pub seed: u64,
    /// Unlike `#[non_exhaustive]`, this allows `..Circuit::default()` in other crates.
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

impl Default for Circuit {
    fn default() -> Self {
        Self {
            geometry: Geometry::default(),
            charset: Charset::A00,
            controller: Controller::Hd44780,
            speed: Speed::Safe,
            wiring: PanelWiring::BREADBOARD,
            backlight: BacklightPins::None,
            start: Start::Cold,
            while_busy: WhileBusy::CountsNibble,
            keeps_address_after_clear: false,
            seed: 1,
            __non_exhaustive: (),
        }
    }
}

impl Circuit {
    /// Whether the backlight has separate red, green and blue LEDs.
    pub fn has_rgb_backlight(&self) -> bool {
        let leds = self.wiring.backpack_pins().and_then(|pins| pins.leds);
        matches!(self.backlight, BacklightPins::Rgb { .. })
            || self.wiring.led_chip().is_some()
            || leds.is_some_and(|[red, green, _]| red != green)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Controller {
    Hd44780,
    /// A Noritake-style vacuum fluorescent display.
    Vfd,
    /// A WS0010.
    Oled,
}

/// The panel's execution times: the longest that the timing profile of the same name allows for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    /// An oscillator at its nominal 270 kHz.
    Fast,
    /// The slowest rated oscillator, 190 kHz.
    Safe,
    /// An SPLC780D at the end of its temperature range.
    Slow,
}

/// The panel's state at time zero. A warm panel is switched on and shows random characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Start {
    /// Power arrives at time zero.
    Cold,
    EightBit,
    FourBit,
    /// In 4-bit mode, having latched this first nibble of an instruction.
    HalfByte(u8),
    /// Started and blank, on whichever interface is wired: for a capture that begins mid-stream.
    Running,
}

impl Start {
    /// The 18 states in which a reboot can find a panel.
    pub fn warm_states() -> impl Iterator<Item = Self> {
        [Self::EightBit, Self::FourBit]
            .into_iter()
            .chain((0..16).map(Self::HalfByte))
    }
}

/// What a strobe does to a busy panel, which the datasheets do not specify. The byte is lost either
/// way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WhileBusy {
    /// The strobe still advances the nibble phase.
    CountsNibble,
    IgnoresNibble,
}
