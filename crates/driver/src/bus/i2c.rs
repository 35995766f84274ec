//! The I2C bus that [`Pcf8574`](super::Pcf8574), [`Mcp230xx`](super::Mcp230xx) and
//! [`BuiltInI2c`](super::BuiltInI2c) share. Each of them only supplies an [`Encoder`].

use embedded_hal::i2c::{Error, ErrorKind, I2c};
use embedded_hal_async::i2c::I2c as AsyncI2c;

use super::{Capabilities, LedChip, TimedTransfer};
use crate::{Clock, Colour, Instant, Rgb};

/// The bytes of one I2C write: room for a register's number, then an address and 20 cells at six
/// bytes each.
pub(super) type Message = heapless::Vec<u8, 132>;

/// Short I2C writes. The longest list is the set-up of an MCP23017.
pub(super) type Writes = heapless::Vec<Write, 10>;

#[derive(Clone, Copy)]
pub(super) enum Write {
    /// The outputs of a chip that has no registers.
    Outputs([u8; 1]),
    /// A register and its value.
    Register([u8; 2]),
}

impl Write {
    fn bytes(&self) -> &[u8] {
        match self {
            Self::Outputs(bytes) => bytes,
            Self::Register(bytes) => bytes,
        }
    }
}

/// Turns transfers into one chip's I2C bytes. It does no I/O, so blocking and async code share it.
pub(super) trait Encoder {
    fn capabilities(&self) -> Capabilities;

    /// The time from the start of a write until the panel sees any of it. A write may begin this
    /// long before the panel is ready.
    fn lead_time_nanos(&self) -> u32;

    /// Encodes the first of `run`, and as many more as can follow. Returns how many.
    fn encode(&mut self, run: &[TimedTransfer], message: &mut Message) -> usize;

    /// The writes that configure the chip.
    fn set_up_writes(&self) -> Writes {
        Writes::new()
    }

    /// The writes that switch a backlight on the chip's own pins.
    fn backlight_writes(&mut self, _colour: Colour) -> Writes {
        Writes::new()
    }
}

#[derive(Debug)]
pub(super) struct I2cBus<I, E> {
    pub i2c: I,
    pub address: u8,
    pub encoder: E,
    /// The separate backlight chips that the module may have, and the one that answered.
    pub led_chips: &'static [LedChip],
    pub led_chip: Option<LedChip>,
    light: Rgb,
}

impl<I, E: Encoder> I2cBus<I, E> {
    pub fn new(i2c: I, address: u8, encoder: E) -> Self {
        Self {
            i2c,
            address,
            encoder,
            led_chips: &[],
            led_chip: None,
            light: Rgb::FULL,
        }
    }

    /// Forgets the backlight's chip, and lists those to try, with that one first.
    fn led_chips_to_try(&mut self) -> impl Iterator<Item = LedChip> + use<I, E> {
        let known = self.led_chip.take();
        known.into_iter().chain(self.led_chips.iter().copied())
    }

    /// The address and the writes that show `light`.
    fn light_writes(&mut self, light: Rgb) -> (u8, Writes) {
        self.light = light;
        match self.led_chip {
            Some(chip) => (chip.address(), chip.writes(light, false)),
            None => (self.address, self.encoder.backlight_writes(light.colour())),
        }
    }
}

impl<I: I2c, E: Encoder> I2cBus<I, E> {
    pub fn send_run(
        &mut self,
        clock: &mut impl Clock,
        run: &[TimedTransfer],
        not_before: Instant,
    ) -> Result<(usize, Instant), I::Error> {
        let mut message = Message::new();
        let count = self.encoder.encode(run, &mut message);
        clock.wait_until(not_before.sooner_by(self.encoder.lead_time_nanos()));
        self.i2c.write(self.address, &message)?;
        Ok((count, clock.now()))
    }

    pub fn set_up(&mut self) -> Result<(), I::Error> {
        self.write_all(self.address, &self.encoder.set_up_writes())?;
        for chip in self.led_chips_to_try() {
            let result = self.write_all(chip.address(), &chip.writes(self.light, true));
            if has_answered(&result) {
                self.led_chip = Some(chip);
                return result;
            }
        }
        Ok(())
    }

    pub fn set_light(&mut self, light: Rgb) -> Result<(), I::Error> {
        let (address, writes) = self.light_writes(light);
        self.write_all(address, &writes)
    }

    fn write_all(&mut self, address: u8, writes: &[Write]) -> Result<(), I::Error> {
        let mut writes = writes.iter();
        writes.try_for_each(|write| self.i2c.write(address, write.bytes()))
    }
}

impl<I: AsyncI2c, E: Encoder> I2cBus<I, E> {
    pub async fn send_run_async(&mut self, run: &[TimedTransfer]) -> Result<usize, I::Error> {
        let mut message = Message::new();
        let count = self.encoder.encode(run, &mut message);
        self.i2c.write(self.address, &message).await?;
        Ok(count)
    }

    pub async fn set_up_async(&mut self) -> Result<(), I::Error> {
        let writes = self.encoder.set_up_writes();
        self.write_all_async(self.address, &writes).await?;
        for chip in self.led_chips_to_try() {
            let writes = chip.writes(self.light, true);
            let result = self.write_all_async(chip.address(), &writes).await;
            if has_answered(&result) {
                self.led_chip = Some(chip);
                return result;
            }
        }
        Ok(())
    }

    pub async fn set_light_async(&mut self, light: Rgb) -> Result<(), I::Error> {
        let (address, writes) = self.light_writes(light);
        self.write_all_async(address, &writes).await
    }

    async fn write_all_async(&mut self, address: u8, writes: &[Write]) -> Result<(), I::Error> {
        for write in writes {
            self.i2c.write(address, write.bytes()).await?;
        }
        Ok(())
    }
}

fn has_answered(result: &Result<(), impl Error>) -> bool {
    !matches!(result, Err(error) if matches!(error.kind(), ErrorKind::NoAcknowledge(_)))
}

/// The shortest period of a clock of at most `hertz`. Below 10 kHz, the waits are covered anyway.
pub(super) fn clock_nanos(hertz: u32) -> u32 {
    1_000_000_000 / hertz.clamp(10_000, 1_000_000_000)
}

/// Makes `$name<I>`, a tuple struct around an [`I2cBus`], a blocking and an async bus.
macro_rules! forward_to_i2c_bus {
    ($name:ident) => {
        const _: () = {
            use $crate::bus::{AsyncBus, Bus, Capabilities, TimedTransfer, Transfer};
            use $crate::{Clock, Colour, Instant, Rgb};

            impl<I> $name<I> {
                /// Talks to another address from now on.
                pub fn set_address(&mut self, address: u8) {
                    self.0.address = address;
                }

                /// The I2C bus, for the other devices on it.
                pub fn i2c(&mut self) -> &mut I {
                    &mut self.0.i2c
                }

                /// Gives the I2C bus back.
                pub fn release(self) -> I {
                    self.0.i2c
                }
            }

            impl<I: embedded_hal::i2c::I2c> Bus for $name<I> {
                type Error = I::Error;

                fn capabilities(&self) -> Capabilities {
                    self.0.encoder.capabilities()
                }

                fn send(
                    &mut self,
                    clock: &mut impl Clock,
                    transfer: Transfer,
                    not_before: Instant,
                ) -> Result<Instant, I::Error> {
                    let run = [TimedTransfer::new(transfer, 0)];
                    Ok(self.0.send_run(clock, &run, not_before)?.1)
                }

                fn send_run(
                    &mut self,
                    clock: &mut impl Clock,
                    run: &[TimedTransfer],
                    not_before: Instant,
                ) -> Result<(usize, Instant), I::Error> {
                    self.0.send_run(clock, run, not_before)
                }

                fn set_up(&mut self) -> Result<(), I::Error> {
                    self.0.set_up()
                }

                fn set_light(&mut self, light: Rgb) -> Result<(), I::Error> {
                    self.0.set_light(light)
                }

                fn set_backlight(&mut self, colour: Colour) -> Result<(), I::Error> {
                    self.0.set_light(Rgb::FULL.within(colour))
                }

                $crate::compat::deprecated_bus_methods!();
            }

            impl<I: embedded_hal_async::i2c::I2c> AsyncBus for $name<I> {
                type Error = I::Error;

                fn capabilities(&self) -> Capabilities {
                    self.0.encoder.capabilities()
                }

                async fn send_run(
                    &mut self,
                    _: &mut impl embedded_hal_async::delay::DelayNs,
                    run: &[TimedTransfer],
                ) -> Result<usize, I::Error> {
                    self.0.send_run_async(run).await
                }

                async fn set_up(&mut self) -> Result<(), I::Error> {
                    self.0.set_up_async().await
                }

                async fn set_light(&mut self, light: Rgb) -> Result<(), I::Error> {
                    self.0.set_light_async(light).await
                }
            }
        };
    };
}
pub(super) use forward_to_i2c_bus;
