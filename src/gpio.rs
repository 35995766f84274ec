//! The GPIO block (BCM2835 ARM Peripherals, chapter 6; BCM2711 ARM Peripherals, chapter 5).
//!
//! [`Output`] is one pin. [`GpioBlock`] changes several at once, and reads them.
//!
//! A write may still be on its way when the store is done. So each change ends by reading GPLEV0,
//! which cannot overtake it, and a wait that follows counts from after the edge.

use core::convert::Infallible;

use embedded_hal::digital::{ErrorType, OutputPin};
use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::register_structs;
use tock_registers::registers::{ReadOnly, ReadWrite, WriteOnly};

use crate::chip::Chip;
use crate::mmio::Block;
use crate::timer::delay_us;

const PINS_PER_SELECT: u8 = 10;
/// The last pin on the header.
const MAX_HEADER_PIN: u8 = 27;

register_structs! {
    Registers {
        (0x00 => gpfsel: [ReadWrite<u32>; 6]),
        (0x18 => _reserved0),
        (0x1C => gpset: [WriteOnly<u32>; 2]),
        (0x24 => _reserved1),
        (0x28 => gpclr: [WriteOnly<u32>; 2]),
        (0x30 => _reserved2),
        (0x34 => gplev0: ReadOnly<u32>),
        (0x38 => _reserved3),
        // The BCM2837's pulls.
        (0x94 => gppud: WriteOnly<u32>),
        (0x98 => gppudclk0: WriteOnly<u32>),
        (0x9C => _reserved4),
        // The BCM2711's.
        (0xE4 => pup_pdn_cntrl: [ReadWrite<u32>; 2]),
        (0xEC => @END),
    }
}

/// A header pin that is driven high or low.
pub struct Output {
    gpio: GpioBlock,
    mask: u32,
}

impl Output {
    /// Makes GPIO `pin` an output, and drives it low. Panics unless it is a free pin of the header.
    // Inlined, so that the checks cost nothing for a constant.
    #[inline(always)]
    #[track_caller]
    pub fn new(pin: u8) -> Self {
        assert!(pin <= MAX_HEADER_PIN, "the header has GPIO0 to GPIO27");
        assert!(!matches!(pin, 14 | 15), "GPIO14 and GPIO15 carry the UART");
        Self::configure(pin)
    }

    fn configure(pin: u8) -> Self {
        let (gpio, mask) = (GpioBlock::default(), 1 << pin);
        gpio.set_low(mask);
        gpio.set_function(pin, PinFunction::Output);
        // GPIO0 to GPIO8 are pulled up at reset, so this may have been an edge that needs a hold time.
        delay_us(1);
        Self { gpio, mask }
    }

    /// Returns once the level has reached the pin.
    pub fn set(&mut self, is_high: bool) {
        match is_high {
            true => self.gpio.set_high(self.mask),
            false => self.gpio.set_low(self.mask),
        }
    }
}

impl ErrorType for Output {
    type Error = Infallible;
}

impl OutputPin for Output {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false);
        Ok(())
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true);
        Ok(())
    }
}

/// A pin's three bits in GPFSEL.
#[derive(Clone, Copy)]
pub enum PinFunction {
    Input = 0b000,
    Output = 0b001,
    Alt0 = 0b100,
    Alt3 = 0b111,
}

/// All pins. A mask has one bit for each of GPIO0 to GPIO31.
///
/// It stores the registers' address, so that no edge waits for the chip to be looked up.
#[derive(Clone, Copy)]
pub struct GpioBlock(Block<Registers>);

impl Default for GpioBlock {
    fn default() -> Self {
        // SAFETY: the manual puts these registers at bus address 0x7E20_0000.
        Self(unsafe { Block::peripheral(0x20_0000) })
    }
}

impl GpioBlock {
    #[inline(always)]
    pub fn set_high(self, mask: u32) {
        self.change(|gpio| gpio.gpset[0].set(mask));
    }

    #[inline(always)]
    pub fn set_low(self, mask: u32) {
        self.change(|gpio| gpio.gpclr[0].set(mask));
    }

    #[inline(always)]
    pub fn levels(self) -> u32 {
        self.0.with(|gpio| gpio.gplev0.get())
    }

    /// Also works for a pin beyond GPIO31.
    pub fn set_level(self, pin: u8, is_high: bool) {
        self.change(|gpio| {
            let registers = if is_high { &gpio.gpset } else { &gpio.gpclr };
            registers[usize::from(pin / 32)].set(1 << (pin % 32));
        });
    }

    /// Only a fault's handler touches GPFSEL, and never returns, so this needs no lock.
    pub fn set_function(self, pin: u8, function: PinFunction) {
        let shift = pin % PINS_PER_SELECT * 3;
        self.change(|gpio| {
            if let Some(register) = gpio.gpfsel.get(usize::from(pin / PINS_PER_SELECT)) {
                register.set(register.get() & !(0b111 << shift) | (function as u32) << shift);
            }
        });
    }

    /// Makes every pin of the header an input, as at reset, except the UART's.
    ///
    /// GPIO0 to GPIO8 then rise. They go last and one at a time, so that on the default wiring RS is
    /// steady before E rises.
    pub fn release_header_pins(self) {
        for pin in (0..=MAX_HEADER_PIN).rev() {
            if !matches!(pin, 14 | 15) {
                self.set_function(pin, PinFunction::Input);
                delay_us(1);
            }
        }
    }

    /// Turns on the pins' pull-up resistors.
    pub fn pull_up(self, mask: u32) {
        match Chip::current() {
            Chip::Bcm2837 => self.pull_up_bcm2837(mask),
            Chip::Bcm2711 => self.pull_up_bcm2711(mask),
        }
    }

    /// One register holds the kind of pull, and another clocks it into the pins.
    fn pull_up_bcm2837(self, mask: u32) {
        const NONE: u32 = 0;
        const UP: u32 = 2;
        /// The manual asks for 150 cycles, and does not say of which clock.
        const SETTLE_US: u32 = 5;
        self.change(|gpio| gpio.gppud.set(UP));
        delay_us(SETTLE_US);
        self.change(|gpio| gpio.gppudclk0.set(mask));
        delay_us(SETTLE_US);
        self.change(|gpio| gpio.gppud.set(NONE));
        self.change(|gpio| gpio.gppudclk0.set(0));
    }

    /// Each pin has two bits of its own.
    fn pull_up_bcm2711(self, mask: u32) {
        /// On a BCM2837 this value pulls down.
        const UP: u32 = 1;
        /// For 50 kΩ to charge a wire, before anything reads it.
        const SETTLE_US: u32 = 10;
        for pin in (0..32).filter(|pin| mask >> pin & 1 != 0) {
            let shift = pin % 16 * 2;
            self.change(|gpio| {
                let register = &gpio.pup_pdn_cntrl[pin / 16 % 2];
                register.set(register.get() & !(0b11 << shift) | UP << shift);
            });
        }
        delay_us(SETTLE_US);
    }

    #[inline(always)]
    fn change(self, write: impl FnOnce(&Registers)) {
        self.0.with(|gpio| {
            write(gpio);
            gpio.gplev0.get();
        });
    }
}
