//! [`SoftI2c`] is an I2C master on any two GPIOs, in standard or fast mode. It must be the only one.
//!
//! The lines are open drain: a pin's level stays low, and it is an output to pull the line down or
//! an input to let the pull-up raise it. Each released line is read back, which follows clock
//! stretching and slow edges, and tells a line that is stuck from an acknowledge.
//!
//! In QEMU both lines always read low. Until either is first seen high, nothing is read back.

use core::time::Duration;

use barelcd::{Clock, Instant};
use embedded_hal::i2c::{self, ErrorKind, ErrorType, I2c, NoAcknowledgeSource, Operation};

use crate::board::{Function, Gpio};

const STANDARD_MODE: u32 = 100_000;
/// SDA waits out the fall of SCL, or the change could be read as a start or a stop.
const DATA_HOLD: Duration = Duration::from_nanos(300);
/// SMBus's limit; I2C sets none.
const MAX_CLOCK_STRETCH: Duration = Duration::from_millis(25);
/// A chip that was cut off while it was sending lets go of SDA within a byte and its acknowledge.
const RECOVERY_CLOCKS: usize = 9;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BusError {
    NoAcknowledge,
    SdaHeldLow,
    SclHeldLow,
}

impl i2c::Error for BusError {
    fn kind(&self) -> ErrorKind {
        match self {
            Self::NoAcknowledge => ErrorKind::NoAcknowledge(NoAcknowledgeSource::Unknown),
            Self::SdaHeldLow | Self::SclHeldLow => ErrorKind::Bus,
        }
    }
}

/// The minimum times, in nanoseconds. Each is the specification's, with what an edge may add.
#[derive(Clone, Copy)]
struct I2cTiming {
    cycle: u16,
    /// From when the Pi reads SCL as high, which is before the slowest chip does.
    high: u16,
    /// It also serves around a start and a stop.
    low: u16,
    data_setup: u16,
}

impl I2cTiming {
    fn of(hertz: u32) -> Self {
        let cycle = u16::try_from(1_000_000_000_u32.div_ceil(hertz)).unwrap_or(u16::MAX);
        let (high, low, data_setup) = match hertz {
            ..=STANDARD_MODE => (4600, 4800, 1250),
            _ => (1100, 1350, 400),
        };
        Self {
            cycle,
            high: high.max(cycle / 4),
            low,
            data_setup,
        }
    }
}

#[inline(always)]
fn nanos(nanos: u16) -> Duration {
    Duration::new(0, nanos.into())
}

pub(crate) struct SoftI2c<G, C> {
    gpio: G,
    clock: C,
    sda: u8,
    scl: u8,
    timing: I2cTiming,
    sda_is_released: bool,
    scl_rose: Instant,
    is_unchecked: bool,
}

impl<G: Gpio, C: Clock> SoftI2c<G, C> {
    /// Releases both lines. The clock never exceeds `hertz`, which must be at least 16 kHz.
    pub fn new(gpio: G, clock: C, [sda, scl]: [u8; 2], hertz: u32) -> Self {
        let mut i2c = Self {
            gpio,
            clock,
            sda,
            scl,
            timing: I2cTiming::of(hertz),
            sda_is_released: true,
            scl_rose: Instant::default(),
            is_unchecked: true,
        };
        i2c.set_line(sda, true);
        i2c.set_line(scl, true);
        i2c.gpio.set_low(i2c.both_lines());
        i2c.scl_rose = i2c.clock.delay(nanos(I2cTiming::of(STANDARD_MODE).cycle));
        i2c.is_unchecked = i2c.gpio.levels() & i2c.both_lines() == 0;
        i2c
    }

    /// Returns the mask of SDA and SCL.
    pub fn both_lines(&self) -> u32 {
        1 << self.sda | 1 << self.scl
    }

    /// Whether both lines have only ever read low, so that nothing can be checked.
    pub fn is_unchecked(&self) -> bool {
        self.is_unchecked
    }

    /// The addresses that acknowledge. None is read or given a byte: a read can hang an AiP31068.
    pub fn scan(&mut self) -> heapless::Vec<u8, 8> {
        let usual = self.timing;
        if usual.cycle < I2cTiming::of(STANDARD_MODE).cycle {
            self.timing = I2cTiming::of(STANDARD_MODE);
        }
        let mut found = heapless::Vec::new();
        for address in 0x08..=0x77 {
            match self.write(address, &[]) {
                Ok(()) => _ = found.push(address),
                Err(BusError::NoAcknowledge) => {}
                Err(_) => break,
            }
        }
        self.timing = usual;
        found
    }

    #[inline(always)]
    fn set_line(&self, pin: u8, released: bool) {
        let function = if released {
            Function::Input
        } else {
            Function::Output
        };
        self.gpio.set_function(pin, function);
    }

    fn set_sda(&mut self, released: bool) {
        self.sda_is_released = released;
        self.set_line(self.sda, released);
    }

    /// Waits while a chip stretches the clock.
    #[cold]
    fn await_scl(&mut self) -> Result<(), BusError> {
        let limit = self.clock.now() + MAX_CLOCK_STRETCH;
        while self.gpio.levels() & 1 << self.scl == 0 {
            if self.clock.delay(DATA_HOLD) > limit {
                return Err(BusError::SclHeldLow);
            }
        }
        Ok(())
    }

    /// One cycle, from SCL high to SCL high. Returns SDA's level at its end.
    fn clock_bit(&mut self, bit: bool) -> Result<bool, BusError> {
        let (timing, is_unchecked) = (self.timing, self.is_unchecked);
        self.set_line(self.scl, false);
        let fell = self.clock.delay(DATA_HOLD);
        if bit != self.sda_is_released {
            self.set_sda(bit);
            self.clock.delay(nanos(timing.data_setup));
        }
        let after = |edge: Instant, wait: u16| edge.as_nanos() + u64::from(wait);
        let rise = after(fell, timing.low).max(after(self.scl_rose, timing.cycle));
        self.clock.wait_until(Instant::from_nanos(rise));
        self.set_line(self.scl, true);
        if !is_unchecked && self.gpio.levels() & 1 << self.scl == 0 {
            self.await_scl()?;
        }
        self.scl_rose = self.clock.delay(nanos(timing.high));
        Ok(self.gpio.levels() & 1 << self.sda != 0)
    }

    fn send(&mut self, byte: u8) -> Result<(), BusError> {
        for position in (0..8).rev() {
            let bit = byte >> position & 1 == 1;
            if !self.clock_bit(bit)? && bit && !self.is_unchecked {
                return Err(BusError::SdaHeldLow);
            }
        }
        match self.clock_bit(true)? {
            true => Err(BusError::NoAcknowledge),
            false => Ok(()),
        }
    }

    /// The last byte gets no acknowledge, which makes the chip let go.
    fn receive(&mut self, is_last: bool) -> Result<u8, BusError> {
        let mut byte = 0;
        for _ in 0..8 {
            byte = byte << 1 | u8::from(self.clock_bit(true)?);
        }
        self.clock_bit(is_last)?;
        Ok(byte)
    }

    /// SDA falling while SCL is high is a start, and SDA rising a stop.
    fn start_or_stop(&mut self, sda: bool) {
        self.set_sda(sda);
        self.clock.delay(nanos(self.timing.low));
    }

    fn stop(&mut self) -> Result<(), BusError> {
        let clocked = self.clock_bit(false);
        self.start_or_stop(true);
        clocked?;
        match self.is_unchecked || self.gpio.levels() & 1 << self.sda != 0 {
            true => Ok(()),
            false => Err(BusError::SdaHeldLow),
        }
    }

    /// Makes sure that both lines are high. A restart of the Pi can leave a chip halfway through a byte.
    fn recover_bus(&mut self) -> Result<(), BusError> {
        let levels = self.gpio.levels() & self.both_lines();
        self.is_unchecked &= levels == 0;
        if levels == self.both_lines() || self.is_unchecked {
            return Ok(());
        }
        self.await_scl()?;
        self.scl_rose = self.clock.delay(nanos(self.timing.low));
        // Every clock tries a stop, since a chip that is sending may take SDA again at its next bit.
        match (0..RECOVERY_CLOCKS)
            .map(|_| self.stop())
            .find(|&stop| stop != Err(BusError::SdaHeldLow))
        {
            Some(result) => result,
            None => Err(BusError::SdaHeldLow),
        }
    }

    fn exchange(&mut self, address: u8, operations: &mut [Operation<'_>]) -> Result<(), BusError> {
        let mut direction = None;
        let mut operations = operations.iter_mut().peekable();
        while let Some(operation) = operations.next() {
            let is_read = matches!(operation, Operation::Read(_));
            if direction != Some(is_read) {
                if direction.replace(is_read).is_some() {
                    self.clock_bit(true)?;
                    self.clock.delay(nanos(self.timing.low));
                }
                self.start_or_stop(false);
                self.send(address << 1 | u8::from(is_read))?;
            }
            match operation {
                Operation::Write(bytes) => bytes.iter().try_for_each(|&byte| self.send(byte))?,
                Operation::Read(bytes) => {
                    let continues = matches!(operations.peek(), Some(Operation::Read(_)));
                    let count = bytes.len();
                    for (at, byte) in bytes.iter_mut().enumerate() {
                        *byte = self.receive(at + 1 == count && !continues)?;
                    }
                }
            }
        }
        Ok(())
    }
}

impl<G, C> ErrorType for SoftI2c<G, C> {
    type Error = BusError;
}

impl<G: Gpio, C: Clock> I2c for SoftI2c<G, C> {
    fn transaction(
        &mut self,
        address: u8,
        operations: &mut [Operation<'_>],
    ) -> Result<(), BusError> {
        self.recover_bus()?;
        let result = self.exchange(address, operations);
        if result == Err(BusError::SclHeldLow) {
            self.start_or_stop(true);
            return result;
        }
        // A stuck line is the real cause of whatever error the transfer had.
        self.stop().and(result)
    }
}
