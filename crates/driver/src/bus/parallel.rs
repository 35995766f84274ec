//! The parallel bus: RS, E and four or eight data lines on GPIO.
//!
//! The minima are the strictest over the HD44780U, KS0066U and SPLC780D at any rated supply. The
//! data's set-up time, 195 ns before E falls, is met by setting the data before E rises.

use core::mem;
use core::time::Duration;

use embedded_hal_async::delay::DelayNs;

use super::{AsyncBus, Bus, Capabilities, Chips, Register, TimedTransfer, Transfer, Width};
use crate::{Clock, Instant};

/// From one rise of E to the next.
const CYCLE: Duration = Duration::from_nanos(1200);
const E_HIGH: Duration = Duration::from_nanos(460);
/// RS is steady this long before E rises.
const SET_UP: Duration = Duration::from_nanos(60);
/// RS and the data are steady this long after E falls.
const HOLD: Duration = Duration::from_nanos(20);

/// The lines of a panel, for boards that can set several at once. For the others, there are
/// [`Pins`](super::Pins) and [`MixedPins`](super::MixedPins).
///
/// Each method returns only when the levels have reached the pins.
pub trait Port {
    /// Why a line could not be set.
    type Error;

    /// How many data lines there are.
    fn width(&self) -> Width;

    /// Whether E of a second controller is among the lines.
    fn has_second_enable(&self) -> bool {
        true
    }

    /// Sets RS and the data lines. Bit 0 of `bits` is the lowest line that is wired.
    fn set_lines(&mut self, register: Register, bits: u8) -> Result<(), Self::Error>;

    /// Raises or lowers E.
    fn set_enable(&mut self, chips: Chips, high: bool) -> Result<(), Self::Error>;
}

/// A directly wired panel.
#[derive(Debug)]
pub struct Parallel<P> {
    port: P,
    /// How far an async transfer has got, so that it resumes there if its future is dropped.
    steps_done: u8,
}

impl<P: Port> Parallel<P> {
    /// A bus on `port`, whose E must be low.
    pub fn new(port: P) -> Self {
        Self {
            port,
            steps_done: 0,
        }
    }

    /// The port.
    pub fn port(&mut self) -> &mut P {
        &mut self.port
    }

    /// Gives the port back.
    pub fn release(self) -> P {
        self.port
    }
}

impl<P: Port> Bus for Parallel<P> {
    type Error = P::Error;

    #[inline(always)]
    fn capabilities(&self) -> Capabilities {
        let width = self.port.width();
        let byte_time = match width {
            Width::Four => const { CYCLE.saturating_add(E_HIGH) },
            Width::Eight => E_HIGH,
        };
        Capabilities {
            has_second_enable: self.port.has_second_enable(),
            can_resume: true,
            ..Capabilities::new(width, byte_time)
        }
    }

    fn send(
        &mut self,
        clock: &mut impl Clock,
        transfer: Transfer,
        not_before: Instant,
    ) -> Result<Instant, P::Error> {
        let Transfer {
            chips,
            register,
            byte,
            is_lone_nibble,
        } = transfer;
        let is_four_bit = self.port.width() == Width::Four;
        let mut has_second_nibble = is_four_bit && !is_lone_nibble;
        let mut next_rise = not_before;
        // The lines change while the panel is still busy, so only E waits for it.
        self.port
            .set_lines(register, if is_four_bit { byte >> 4 } else { byte })?;
        clock.delay(SET_UP);
        loop {
            clock.wait_until(next_rise);
            self.port.set_enable(chips, true)?;
            let rose = clock.delay(E_HIGH);
            self.port.set_enable(chips, false)?;
            let fell = clock.delay(HOLD);
            if !mem::take(&mut has_second_nibble) {
                return Ok(fell);
            }
            self.port.set_lines(register, byte & 0x0F)?;
            // Not `+`, which is a call that the compiler cannot fold away for `Direct`.
            next_rise =
                Instant::from_nanos(rose.as_nanos().saturating_add(CYCLE.as_nanos() as u64));
        }
    }

    crate::compat::deprecated_bus_methods!();
}

impl<P: Port> AsyncBus for Parallel<P> {
    type Error = P::Error;

    fn capabilities(&self) -> Capabilities {
        Bus::capabilities(self)
    }

    /// Each step can be repeated without making an edge, and none has a maximum time.
    async fn send_run(
        &mut self,
        delay: &mut impl DelayNs,
        run: &[TimedTransfer],
    ) -> Result<usize, P::Error> {
        const STEPS_PER_PULSE: u8 = 3;
        let (transfer, is_four_bit) = (run[0].transfer, self.port.width() == Width::Four);
        let (port, chips, register, byte) = (
            &mut self.port,
            transfer.chips,
            transfer.register,
            transfer.byte,
        );
        let pulses = 1 + u8::from(is_four_bit && !transfer.is_lone_nibble);
        while self.steps_done < pulses * STEPS_PER_PULSE {
            let (result, wait) = match self.steps_done {
                0 if is_four_bit => (port.set_lines(register, byte >> 4), SET_UP),
                0 => (port.set_lines(register, byte), SET_UP),
                1 | 4 => (port.set_enable(chips, true), E_HIGH),
                2 | 5 => (port.set_enable(chips, false), HOLD),
                _ => (port.set_lines(register, byte & 0x0F), CYCLE - E_HIGH - HOLD),
            };
            result.inspect_err(|_| self.steps_done = 0)?;
            delay.delay_ns(wait.subsec_nanos()).await;
            self.steps_done += 1;
        }
        self.steps_done = 0;
        Ok(1)
    }
}
