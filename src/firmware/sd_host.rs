//! The SD host controller, as `barelcd-storage` needs it. Nothing here runs until a file is used.
//!
//! A Pi 3 boots through its SDHOST controller, so the card's pins are moved to the Arasan controller.
//! A Pi 4's card is wired to EMMC2 alone. Both are SDHCI.

use core::ops::RangeInclusive;
use core::task::Poll;

use barelcd::Clock;
use barelcd_app::storage::{Host, Storage};
use barelcd_kernel::chip::Chip;
use barelcd_kernel::dma;
use barelcd_kernel::gpio::{GpioBlock, PinFunction};
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::mmio::Block;
use barelcd_kernel::timer::{self, Timer};
use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::registers::ReadWrite;

const SET_POWER_STATE: u32 = 0x0002_8001;
const SD_CARD_DEVICE: u32 = 0;
const ON: u32 = 1 << 0;
/// In a request, this delays the response until the power is stable.
const WAIT: u32 = 1 << 1;

const GET_CLOCK_RATE: u32 = 0x0003_0002;
const ARASAN_CLOCK: u32 = 1;
const EMMC2_CLOCK: u32 = 12;

const SET_EXPANDER_PIN: u32 = 0x0003_8041;
/// While it is high, a Pi 4 signals to the card at 1.8 V.
const LOW_VOLTAGE_PIN: u32 = 132;

/// On a Pi 3, the boot firmware may have given the Arasan these pins, which go to the Wi-Fi chip.
const WIFI_PINS: RangeInclusive<u8> = 34..=39;
const CARD_PINS: RangeInclusive<u8> = 48..=53;

type Registers = [ReadWrite<u32>; 0x100 / 4];

struct SdHost {
    registers: Block<Registers>,
    timer: Timer,
    message: Message,
    has_requested_power: bool,
}

/// The board's SD card slot. Call it once: there is one controller.
pub fn storage(timer: Timer) -> Storage {
    let offset = match Chip::current() {
        Chip::Bcm2837 => 0x30_0000,
        Chip::Bcm2711 => 0x34_0000,
    };
    Storage::new(SdHost {
        // SAFETY: the Arasan is at bus address 0x7E30_0000, and EMMC2 at 0x7E34_0000. The driver
        // never enables DMA, which its tests check for every command, so it cannot reach memory.
        registers: unsafe { Block::peripheral(offset) },
        timer,
        message: Message(dma::buffer!(mailbox::words(3, 6))),
        has_requested_power: false,
    })
}

impl Host for SdHost {
    fn power_on(&mut self) -> Poll<Option<u32>> {
        let is_pi_4 = Chip::current() == Chip::Bcm2711;
        if !self.has_requested_power {
            let clock = if is_pi_4 { EMMC2_CLOCK } else { ARASAN_CLOCK };
            let tags: [mailbox::Tag<'_>; 3] = [
                (SET_POWER_STATE, &[SD_CARD_DEVICE, ON | WAIT]),
                (GET_CLOCK_RATE, &[clock, 0]),
                (SET_EXPANDER_PIN, &[LOW_VOLTAGE_PIN, 0]),
            ];
            // A Pi 3 uses that pin of its expander for something else.
            self.has_requested_power = self.message.post(&tags[..2 + usize::from(is_pi_4)]);
            return Poll::Pending;
        } else if self.message.is_pending() {
            return Poll::Pending;
        }
        self.has_requested_power = false;
        if !is_pi_4 {
            let gpio = GpioBlock::default();
            WIFI_PINS.for_each(|pin| gpio.set_function(pin, PinFunction::Input));
            CARD_PINS.for_each(|pin| gpio.set_function(pin, PinFunction::Alt3));
        }
        // The second bit of the response means that there is no such device.
        let power = self.message.response(SET_POWER_STATE);
        let is_on = power.is_some_and(|[_, state]| state & 0b11 == ON);
        let clock = self.message.response(GET_CLOCK_RATE);
        Poll::Ready(clock.filter(|_| is_on).map(|[_, hertz]| hertz))
    }

    fn read(&mut self, offset: usize) -> u32 {
        self.registers.with(|words| words[offset / 4].get())
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.registers.with(|words| words[offset / 4].set(value));
    }

    fn now_micros(&mut self) -> u64 {
        self.timer.now().as_nanos() / 1000
    }

    fn delay_micros(&mut self, micros: u32) {
        timer::delay_us(micros);
    }
}
