//! The thin driver: each call goes straight to the panel, and nothing is kept in RAM.

use core::fmt;
use core::time::Duration;

use embedded_hal::delay::DelayNs;

use crate::bus::Bus;
use crate::init::{self, InitTarget};
use crate::timing::{BusyTimes, TimingProfiles};
use crate::transfer::{Chips, NO_SECOND_ENABLE, Transfer};
use crate::{
    Clock, Cursor, DirectError, Geometry, Glyph, Instant, Instruction, Position, Rgb, Timing,
};

/// An HD44780 or a clone, driven one byte at a time with no copy of the screen.
///
/// Every call returns when the panel is ready for the next. For Unicode, minimal updates,
/// self-repair or another controller, use [`Lcd`](crate::Lcd).
///
/// ```
/// use barelcd::bus::Bus;
/// use barelcd::{Direct, DirectError, Geometry, Position};
/// use embedded_hal::delay::DelayNs;
///
/// fn greet<B: Bus>(bus: B, delay: impl DelayNs) -> Result<(), DirectError<B::Error>> {
///     let mut lcd = Direct::new(bus, delay, Geometry::default());
///     lcd.start()?;
///     lcd.write_codes(b"Hello")?;
///     lcd.move_to(Position::new(1, 0))?;
///     lcd.write_codes(b"21\xDFC")?;
///     Ok(())
/// }
/// ```
#[derive(Debug)]
pub struct Direct<B, D> {
    bus: B,
    delay: Delay<D>,
    geometry: Geometry,
    busy: BusyTimes,
    /// The controller that receives data. Only a panel of more than 80 cells has a second.
    selected: Chips,
}

impl<B: Bus, D: DelayNs> Direct<B, D> {
    /// A panel on `bus`, with [`Timing::Safe`]. Nothing is sent until [`Self::start`].
    ///
    /// `delay` is asked for as little as 20 ns. If your HAL rounds that down to zero, as nrf-hal's
    /// timer does, wrap it in a [`DelayClock`](crate::DelayClock).
    ///
    /// # Panics
    ///
    /// If the panel has two controllers and the bus has one E.
    #[inline(always)]
    pub fn new(bus: B, delay: D, geometry: Geometry) -> Self {
        let has_enables = !geometry.has_two_controllers() || bus.capabilities().has_second_enable;
        assert!(has_enables, "{}", NO_SECOND_ENABLE);
        Self {
            bus,
            delay: Delay(delay),
            geometry,
            busy: TimingProfiles::HD44780.safe,
            selected: Chips::First,
        }
    }

    /// The same panel with other busy times.
    pub fn with_timing(self, timing: Timing) -> Self {
        let busy = TimingProfiles::HD44780.get(timing);
        Self { busy, ..self }
    }

    /// Waits for the panel to power up, initializes it from any state, and turns on the blank
    /// display and the backlight. Call it first, and again after a bus error or a glitch.
    pub fn start(&mut self) -> Result<(), B::Error> {
        self.bus.set_up()?;
        self.bus.set_light(Rgb::FULL)?;
        let power_on = const { Duration::from_millis(init::POWER_ON_MILLIS as u64) };
        self.delay
            .delay(power_on.max(self.bus.capabilities().power_on_time));
        init::initialize_by_instruction(self)?;
        let cursor = Cursor::default();
        self.instruction(Instruction::DisplayControl { on: true, cursor })
    }

    /// Sends an instruction (RS low) to every controller.
    #[inline(always)]
    pub fn instruction(&mut self, instruction: Instruction) -> Result<(), B::Error> {
        self.send_instruction(instruction.encode())
    }

    /// Sends a data byte (RS high): a character code, or a glyph row after a CGRAM address.
    pub fn data(&mut self, byte: u8) -> Result<(), B::Error> {
        self.send(Transfer::data(self.selected, byte), self.busy.data)
    }

    /// Writes character codes at the cursor. They are the ROM's own, and mostly ASCII.
    ///
    /// Text does not wrap: it follows the controller's addresses. So call [`Self::move_to`] for
    /// each row, and for the second half of a 16x1.
    pub fn write_codes(&mut self, codes: &[u8]) -> Result<(), B::Error> {
        for &code in codes {
            self.data(code)?;
        }
        Ok(())
    }

    /// Blanks the display, and moves the cursor to the first cell.
    pub fn clear(&mut self) -> Result<(), B::Error> {
        self.instruction(Instruction::Clear)
    }

    /// Moves the cursor to a cell, as it lies while the display is not shifted.
    pub fn move_to(&mut self, position: Position) -> Result<(), DirectError<B::Error>> {
        self.geometry.check(position).map_err(DirectError::Draw)?;
        let index = self.geometry.index(position);
        self.instruction(Instruction::DdramAddress(self.geometry.address(index)))?;
        self.selected = Geometry::controller_of(index);
        Ok(())
    }

    /// Loads the glyph that code `slot`, from 0 to 7, shows. The cursor ends in the first cell.
    pub fn define_glyph(&mut self, slot: u8, glyph: Glyph) -> Result<(), DirectError<B::Error>> {
        crate::glyph::checked_slot(slot).map_err(DirectError::Draw)?;
        self.instruction(Instruction::CgramAddress(8 * slot))?;
        self.selected = self.geometry.controllers();
        self.write_codes(&glyph.rows())?;
        self.move_to(Position::default())
    }

    /// The bus, as for [setting the backlight](Bus::set_light).
    pub fn bus(&mut self) -> &mut B {
        &mut self.bus
    }

    /// The delay, for a program that has no other to wait with.
    pub fn delay(&mut self) -> &mut D {
        &mut self.delay.0
    }

    /// Gives the bus and the delay back. The panel keeps its picture.
    pub fn release(self) -> (B, D) {
        (self.bus, self.delay.0)
    }

    /// Sends one transfer, and waits until the panel has executed it.
    fn send(&mut self, transfer: Transfer, busy_micros: u16) -> Result<(), B::Error> {
        let latched = self.bus.send(&mut self.delay, transfer, NOW)?;
        self.delay.wait_until(latched);
        self.delay.0.delay_ns(1000 * u32::from(busy_micros));
        Ok(())
    }
}

impl<B: Bus, D: DelayNs> InitTarget for Direct<B, D> {
    type Error = B::Error;

    fn send_instruction(&mut self, byte: u8) -> Result<(), B::Error> {
        // Clear and Return Home move the cursor to the first controller.
        if byte <= 0x03 {
            self.selected = Chips::First;
        }
        let (all, busy) = (self.geometry.controllers(), self.busy.of_instruction(byte));
        self.send(Transfer::instruction(all, byte), busy)
    }

    fn set_interface(&mut self) -> Result<(), B::Error> {
        let width = self.bus.capabilities().width;
        let function_set = init::function_set(width, self.geometry.has_two_lines());
        let all = self.geometry.controllers();
        init::reset_interface(
            width,
            function_set,
            self.busy,
            #[inline(always)]
            |byte, busy| self.send(Transfer::pulse(all, byte, width), busy),
        )?;
        self.send_instruction(function_set)
    }
}

/// Writes printable ASCII at the cursor, and `?` for any other character. An error means that the
/// bus failed.
impl<B: Bus, D: DelayNs> fmt::Write for Direct<B, D> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        text.chars().try_for_each(|character| {
            let is_printable = matches!(character, ' '..='~');
            self.data(if is_printable { character as u8 } else { b'?' })
                .map_err(|_| fmt::Error)
        })
    }
}

/// A delay as the [`Clock`] that a bus needs. It always reads [`NOW`], so every deadline is a
/// relative time. That can only lengthen a wait, and it saves 64-bit arithmetic. One wait lasts
/// at most 4.29 s; the longest of any bus here is 1.2 s.
#[derive(Debug)]
struct Delay<D>(D);

const NOW: Instant = Instant::from_nanos(0);

impl<D: DelayNs> Clock for Delay<D> {
    fn now(&mut self) -> Instant {
        NOW
    }

    #[inline(always)]
    fn wait_until(&mut self, deadline: Instant) {
        if deadline != NOW {
            self.0
                .delay_ns(deadline.as_nanos().try_into().unwrap_or(u32::MAX));
        }
    }

    #[inline(always)]
    fn delay(&mut self, duration: Duration) -> Instant {
        self.wait_until(Instant::from_nanos(duration.as_nanos() as u64));
        NOW
    }
}
