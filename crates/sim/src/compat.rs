//! Superseded public items, kept as conversions to and from [`Circuit`] and [`VisibleScreen`].
#![allow(deprecated)]

use std::ops::{Deref, DerefMut, Range};
use std::sync::OnceLock;

pub use crate::BackpackPins as Traces;
use crate::{
    Backlight, BacklightPins, Capture, CaptureError, Charset, Circuit, Controller, Cursor,
    DataPins, Geometry, I2cChip, LowerHalf, PanelWiring, Pixels, Replay, Simulator, Spartan, Speed,
    Start, TimedScreen, VisibleScreen, WhileBusy,
};

#[deprecated(note = "use `Charset`")]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Rom {
    #[default]
    A00,
    A02,
}

impl Rom {
    pub fn rows(self, code: u8) -> [u8; 8] {
        Charset::from(self).rows(code)
    }

    pub fn character(self, code: u8) -> Option<char> {
        Charset::from(self).character(code)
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
    /// The closest [`Rom`].
    #[deprecated(note = "use the `Charset` itself")]
    pub fn rom(self) -> Rom {
        match self {
            Self::A02 | Self::St7066_0B => Rom::A02,
            _ => Rom::A00,
        }
    }
}

#[deprecated(note = "use `PanelWiring`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Wiring {
    Gpio {
        rs: u8,
        e: u8,
        e2: Option<u8>,
        data: DataPins,
    },
    Pixi {
        swapped: bool,
    },
    Pcf8574 {
        address: u8,
    },
}

impl Wiring {
    pub const BREADBOARD: Self = Self::of(PanelWiring::BREADBOARD);
    pub const MYPISHOP: Self = Self::of(PanelWiring::MYPISHOP);

    pub fn lines(self) -> Vec<(&'static str, u8)> {
        Circuit::from(Setup {
            wiring: self,
            ..Setup::default()
        })
        .wiring
        .lines()
    }

    const fn of(wiring: PanelWiring) -> Self {
        match wiring {
            PanelWiring::Gpio {
                rs, e, e2, data, ..
            } => Self::Gpio { rs, e, e2, data },
            PanelWiring::Pixi { swapped, .. } => Self::Pixi { swapped },
            PanelWiring::I2c { address, .. } => Self::Pcf8574 { address },
        }
    }
}

#[deprecated(note = "use `Circuit`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Setup {
    pub geometry: Geometry,
    pub rom: Rom,
    pub controller: Controller,
    pub speed: Speed,
    pub wiring: Wiring,
    pub backlight: BacklightPins,
    pub start: Start,
    pub while_busy: WhileBusy,
    pub keeps_address_after_clear: bool,
    pub seed: u64,
}

impl Default for Setup {
    fn default() -> Self {
        Assembly::of(&Circuit::default()).setup
    }
}

/// A [`Setup`] and the parts that it cannot describe. On I2C, its wiring only gives the address.
#[deprecated(note = "use `Circuit`")]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Assembly {
    pub setup: Setup,
    pub rw: Option<u8>,
    pub i2c: I2cChip,
    pub led_chip: Option<u8>,
    /// The ROM, if it is neither the setup's nor the one that the controller always has.
    pub other_rom: Option<Charset>,
    pub blank_fpga: Option<Spartan>,
}

impl Assembly {
    pub fn products() -> impl Iterator<Item = &'static str> {
        Circuit::products()
    }

    pub fn product(name: &str) -> Option<Self> {
        Circuit::product(name).as_ref().map(Self::of)
    }

    pub fn charset(&self) -> Charset {
        self.other_rom.unwrap_or(match self.serial_controller() {
            Some(I2cChip::St7032 | I2cChip::Us2066) => Charset::St7032_0D,
            _ => self.rom.into(),
        })
    }

    pub fn has_rgb_backlight(&self) -> bool {
        let leds = self.traces().and_then(|traces| traces.leds);
        self.led_chip.is_some() || leds.is_some_and(|[red, green, _]| red != green)
    }

    pub fn traces(&self) -> Option<Traces> {
        self.panel_wiring().backpack_pins()
    }

    pub fn serial_controller(&self) -> Option<I2cChip> {
        self.panel_wiring().i2c_controller()
    }

    fn panel_wiring(&self) -> PanelWiring {
        let Self {
            rw,
            i2c: chip,
            led_chip,
            blank_fpga,
            ..
        } = *self;
        match self.wiring {
            Wiring::Gpio { rs, e, e2, data } => PanelWiring::Gpio {
                rs,
                rw,
                e,
                e2,
                data,
            },
            Wiring::Pixi { swapped } => PanelWiring::Pixi {
                swapped,
                blank_fpga,
            },
            Wiring::Pcf8574 { address } => PanelWiring::I2c {
                address,
                chip,
                led_chip,
                pins: crate::I2cPins::I2C1,
            },
        }
    }

    fn of(circuit: &Circuit) -> Self {
        let mut assembly = Self::from(Setup {
            geometry: circuit.geometry,
            rom: circuit.charset.rom(),
            controller: circuit.controller,
            speed: circuit.speed,
            wiring: Wiring::of(circuit.wiring),
            backlight: circuit.backlight,
            start: circuit.start,
            while_busy: circuit.while_busy,
            keeps_address_after_clear: circuit.keeps_address_after_clear,
            seed: circuit.seed,
        });
        match circuit.wiring {
            PanelWiring::Gpio { rw, .. } => assembly.rw = rw,
            PanelWiring::Pixi { blank_fpga, .. } => assembly.blank_fpga = blank_fpga,
            PanelWiring::I2c { chip, led_chip, .. } => {
                (assembly.i2c, assembly.led_chip) = (chip, led_chip)
            }
        }
        assembly.other_rom = Some(circuit.charset).filter(|&charset| charset != assembly.charset());
        assembly
    }
}

impl From<Setup> for Assembly {
    fn from(setup: Setup) -> Self {
        Self {
            setup,
            rw: None,
            i2c: I2cChip::Pcf8574(Traces::COMMON),
            led_chip: None,
            other_rom: None,
            blank_fpga: None,
        }
    }
}

impl From<Assembly> for Circuit {
    fn from(assembly: Assembly) -> Self {
        Self {
            geometry: assembly.geometry,
            charset: assembly.charset(),
            controller: assembly.controller,
            speed: assembly.speed,
            wiring: assembly.panel_wiring(),
            backlight: assembly.backlight,
            start: assembly.start,
            while_busy: assembly.while_busy,
            keeps_address_after_clear: assembly.keeps_address_after_clear,
            seed: assembly.seed,
            ..Self::default()
        }
    }
}

impl From<Setup> for Circuit {
    fn from(setup: Setup) -> Self {
        Assembly::from(setup).into()
    }
}

impl Deref for Assembly {
    type Target = Setup;

    fn deref(&self) -> &Setup {
        &self.setup
    }
}

impl DerefMut for Assembly {
    fn deref_mut(&mut self) -> &mut Setup {
        &mut self.setup
    }
}

#[deprecated(note = "use `VisibleScreen`")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Frame {
    pub columns: usize,
    pub rows: usize,
    pub rom: Rom,
    pub cells: Vec<u8>,
    pub glyphs: [Pixels; 8],
    pub display_on: bool,
    pub cursor: Option<Cursor>,
    pub backlight: Backlight,
    pub brightness: u8,
    pub lower_half: Option<LowerHalf>,
}

impl Frame {
    pub fn blank(columns: usize, rows: usize, rom: Rom) -> Self {
        Self::of(VisibleScreen::blank(columns, rows, rom.into()), rom)
    }

    pub fn code(&self, row: usize, column: usize) -> u8 {
        VisibleScreen::from(self).code(row, column)
    }

    pub fn pixels(&self, row: usize, column: usize) -> Pixels {
        VisibleScreen::from(self).pixels(row, column)
    }

    pub fn cursor_at(&self, row: usize, column: usize) -> Option<Cursor> {
        VisibleScreen::from(self).cursor_at(row, column)
    }

    pub fn text(&self) -> Vec<String> {
        VisibleScreen::from(self).text()
    }

    pub fn looks_like(&self, other: &Self) -> bool {
        VisibleScreen::from(self).looks_like(&other.into())
    }

    fn of(screen: VisibleScreen, rom: Rom) -> Self {
        Self {
            columns: screen.columns,
            rows: screen.rows,
            rom,
            backlight: screen.backlight(),
            cells: screen.cells,
            glyphs: screen.glyphs,
            display_on: screen.display_on,
            cursor: screen.cursor,
            brightness: screen.brightness,
            lower_half: screen.lower_half,
        }
    }
}

impl From<&Frame> for VisibleScreen {
    fn from(frame: &Frame) -> Self {
        let Backlight { red, green, blue } = frame.backlight;
        Self {
            columns: frame.columns,
            rows: frame.rows,
            charset: frame.rom.into(),
            cells: frame.cells.clone(),
            glyphs: frame.glyphs,
            display_on: frame.display_on,
            cursor: frame.cursor,
            backlight_levels: [red, green, blue].map(|is_lit| u8::MAX * u8::from(is_lit)),
            brightness: frame.brightness,
            lower_half: frame.lower_half.clone(),
            __non_exhaustive: (),
        }
    }
}

#[deprecated(note = "use `VisibleScreen`")]
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Sight {
    pub frame: Frame,
    /// Replaces the frame's ROM.
    pub charset: Charset,
    /// The brightness of red, green and blue, out of 255, where the frame has them lit.
    pub levels: [u8; 3],
}

impl Sight {
    pub fn new(frame: Frame, charset: Charset) -> Self {
        Self {
            frame,
            charset,
            levels: [u8::MAX; 3],
        }
    }

    pub fn dimmed(self, levels: [u8; 3]) -> Self {
        let levels = levels.map(|level| if level == 0 { u8::MAX } else { level });
        Self { levels, ..self }
    }

    pub fn looks_like(&self, other: &Self) -> bool {
        self.frame.looks_like(other) && self.levels == other.levels
    }

    pub fn pixels(&self, row: usize, column: usize) -> Pixels {
        VisibleScreen::from(self).pixels(row, column)
    }

    pub fn text(&self) -> Vec<String> {
        VisibleScreen::from(self).text()
    }
}

impl From<Frame> for Sight {
    fn from(frame: Frame) -> Self {
        let charset = frame.rom.into();
        Self::new(frame, charset)
    }
}

impl From<&Sight> for VisibleScreen {
    fn from(sight: &Sight) -> Self {
        let screen = Self::from(&sight.frame);
        Self {
            charset: sight.charset,
            backlight_levels: [0, 1, 2]
                .map(|led| screen.backlight_levels[led].min(sight.levels[led])),
            ..screen
        }
    }
}

impl Deref for Sight {
    type Target = Frame;

    fn deref(&self) -> &Frame {
        &self.frame
    }
}

impl DerefMut for Sight {
    fn deref_mut(&mut self) -> &mut Frame {
        &mut self.frame
    }
}

#[deprecated(note = "use `TimedScreen`")]
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TimedFrame {
    pub at: u64,
    pub frame: Frame,
}

fn screens(frames: &[TimedFrame]) -> Vec<TimedScreen> {
    let convert = |timed: &TimedFrame| TimedScreen {
        at: timed.at,
        screen: (&timed.frame).into(),
    };
    frames.iter().map(convert).collect()
}

#[deprecated(note = "use `settled_screens`")]
pub fn settled_frames(frames: &[TimedFrame], end: u64, quiet: u64) -> Vec<TimedFrame> {
    let convert = |TimedScreen { at, screen }| {
        let rom = screen.charset.rom();
        TimedFrame {
            at,
            frame: Frame::of(screen, rom),
        }
    };
    let settled = crate::settled_screens(&screens(frames), end, quiet);
    settled.into_iter().map(convert).collect()
}

#[deprecated(note = "use `mismatches`")]
pub fn differences(frames: &[TimedFrame], end: u64, wanted: &Frame) -> Vec<Range<u64>> {
    crate::mismatches(&screens(frames), end, &wanted.into())
}

#[deprecated(note = "use `longest_mismatch`")]
pub fn longest_difference(frames: &[TimedFrame], end: u64, wanted: &Frame) -> u64 {
    crate::longest_mismatch(&screens(frames), end, &wanted.into())
}

/// Storage for [`Simulator::assembly`], which returns a reference.
#[derive(Clone, Debug, Default)]
pub(crate) struct AssemblyCache(OnceLock<Assembly>);

impl Simulator {
    #[deprecated(note = "use `with_circuit`")]
    pub fn new(setup: Setup) -> Self {
        Self::of(setup)
    }

    #[deprecated(note = "use `with_circuit`")]
    pub fn of(assembly: impl Into<Assembly>) -> Self {
        let assembly = assembly.into();
        Self::with_circuit(assembly.into()).caching(assembly)
    }

    #[deprecated(note = "use `for_capture`")]
    pub fn probing(setup: Setup, levels: u64) -> Self {
        Self::for_capture(setup.into(), levels).caching(setup.into())
    }

    #[deprecated(note = "use `circuit`")]
    pub fn setup(&self) -> &Setup {
        self.assembly()
    }

    #[deprecated(note = "use `circuit`")]
    pub fn assembly(&self) -> &Assembly {
        self.compat.0.get_or_init(|| Assembly::of(self.circuit()))
    }

    #[deprecated(note = "use `screen`")]
    pub fn frame(&self) -> Frame {
        Frame::of(self.screen(), self.assembly().rom)
    }

    #[deprecated(note = "use `screen`")]
    pub fn sight(&self) -> Sight {
        Sight::new(self.frame(), self.charset()).dimmed(self.backlight_levels())
    }

    #[deprecated(note = "use `record_screens`")]
    pub fn record_frames(&mut self) {
        self.record_screens();
    }

    #[deprecated(note = "use `take_screens`")]
    pub fn take_frames(&mut self) -> Vec<TimedFrame> {
        let rom = self.assembly().rom;
        let convert = |TimedScreen { at, screen }| TimedFrame {
            at,
            frame: Frame::of(screen, rom),
        };
        let mut frames: Vec<_> = self.take_screens().into_iter().map(convert).collect();
        // A frame has no backlight levels, so screens that differ only in those are one frame.
        frames.dedup_by(|next, kept| next.frame == kept.frame);
        frames
    }

    #[deprecated(note = "use `tolerate_pwm_jitter`")]
    pub fn forgive_late_pulses(&mut self) {
        self.tolerate_pwm_jitter();
    }

    fn caching(mut self, assembly: Assembly) -> Self {
        self.compat = AssemblyCache(assembly.into());
        self
    }
}

impl Replay {
    #[deprecated(note = "use `with_circuit`")]
    pub fn new(
        capture: Capture,
        setup: Setup,
        names: &[(String, String)],
    ) -> Result<Self, CaptureError> {
        Self::with_circuit(capture, setup.into(), names)
    }

    #[deprecated(note = "use `with_circuit`")]
    pub fn of(
        capture: Capture,
        setup: Assembly,
        names: &[(String, String)],
    ) -> Result<Self, CaptureError> {
        Self::with_circuit(capture, setup.into(), names)
    }
}

impl Capture {
    #[deprecated(note = "use `MAX_MEBIBYTES`")]
    pub const MOST_MEBIBYTES: usize = Self::MAX_MEBIBYTES;
    #[deprecated(note = "use `MAX_CHANNELS`")]
    pub const MOST_CHANNELS: usize = Self::MAX_CHANNELS;
    #[deprecated(note = "use `MAX_SAMPLES`")]
    pub const MOST_SAMPLES: usize = Self::MAX_SAMPLES;
}

#[cfg(unix)]
impl crate::Machine {
    #[deprecated(note = "use `wait_for_exit`")]
    pub fn cause_of_end(&mut self) -> crate::QemuError {
        self.wait_for_exit()
    }
}
