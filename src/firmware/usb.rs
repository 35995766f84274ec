//! The BCM2837's USB controller, as `barelcd-usb` needs it. Nothing here runs unless the network is on.

use core::ops::Range;
use core::sync::atomic::{AtomicBool, Ordering};
use core::task::Poll;

use barelcd_kernel::chip::Chip;
use barelcd_kernel::mailbox::{self, Message};
use barelcd_kernel::mmio::Block;
use barelcd_kernel::{dma, timer};
use barelcd_usb::{DMA_SIZE, Hardware};
use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::registers::ReadWrite;

const SET_POWER_STATE: u32 = 0x0002_8001;
const GET_MAC_ADDRESS: u32 = 0x0001_0003;
const USB_DEVICE: u32 = 3;
const ON: u32 = 1 << 0;
/// In a request, this delays the response until the power is stable.
const WAIT: u32 = 1 << 1;
/// In a response, the same bit says that there is no such device.
const MISSING: u32 = 1 << 1;

/// All but the FIFOs' windows, which are of no use with DMA.
type Registers = [ReadWrite<u32>; 0x1000 / 4];

static IS_POWERED: AtomicBool = AtomicBool::new(false);

fn registers() -> Block<Registers> {
    // SAFETY: the DWC2 is at bus address 0x7E98_0000. Through it the driver could aim DMA anywhere;
    // it aims only at its own buffer, which its tests check for every transfer.
    unsafe { Block::peripheral(0x98_0000) }
}

/// Ends every transfer and resets the controller, so that no frame is written into the next image.
pub fn stop() {
    const GAHBCFG: usize = 0x008 / 4;
    const GRSTCTL: usize = 0x010 / 4;
    const CORE_SOFT_RESET: u32 = 1 << 0;
    const AHB_IDLE: u32 = 1 << 31;
    const CHANNEL_ENABLE: u32 = 1 << 31;
    const CHANNEL_DISABLE: u32 = 1 << 30;
    const TIMEOUT_MS: u32 = 10;
    if !IS_POWERED.load(Ordering::Relaxed) {
        return;
    }
    registers().with(|words| {
        // The HCCHAR of each of the eight channels.
        for channel in words[0x500 / 4..].iter().step_by(0x20 / 4).take(8) {
            if channel.get() & CHANNEL_ENABLE != 0 {
                channel.set(channel.get() | CHANNEL_DISABLE);
                timer::poll_until(TIMEOUT_MS, || channel.get() & CHANNEL_ENABLE == 0);
            }
        }
        timer::poll_until(TIMEOUT_MS, || words[GRSTCTL].get() & AHB_IDLE != 0);
        words[GRSTCTL].set(CORE_SOFT_RESET);
        timer::poll_until(TIMEOUT_MS, || words[GRSTCTL].get() & CORE_SOFT_RESET == 0);
        // This turns off DMA and the interrupt.
        words[GAHBCFG].set(0);
    });
}

pub struct Controller {
    registers: Block<Registers>,
    memory: dma::Buffer,
    message: Message,
    has_requested_power: bool,
}

impl Controller {
    /// None on a Pi 4, whose Ethernet is not on USB. Call it once: there is one controller.
    pub fn take() -> Option<Self> {
        (Chip::current() == Chip::Bcm2837).then(|| Self {
            registers: registers(),
            memory: dma::buffer!(DMA_SIZE / 4),
            message: Message(dma::buffer!(mailbox::words(2, 4))),
            has_requested_power: false,
        })
    }

    fn word(&self, index: usize) -> [u8; 4] {
        self.memory.get(index).unwrap_or(0).to_le_bytes()
    }
}

impl Hardware for Controller {
    fn power_on(&mut self) -> Poll<bool> {
        if !self.has_requested_power {
            self.has_requested_power = self.message.post(&[
                (SET_POWER_STATE, &[USB_DEVICE, ON | WAIT]),
                (GET_MAC_ADDRESS, &[0, 0]),
            ]);
            return Poll::Pending;
        } else if self.message.is_pending() {
            return Poll::Pending;
        }
        self.has_requested_power = false;
        let response = self.message.response(SET_POWER_STATE);
        let is_powered = response.is_some_and(|[_, state]| state & (ON | MISSING) == ON);
        IS_POWERED.fetch_or(is_powered, Ordering::Relaxed);
        Poll::Ready(is_powered)
    }

    /// It came with the response about the power.
    fn mac_address(&mut self) -> Option<[u8; 6]> {
        let mut bytes = self.message.response_bytes(GET_MAC_ADDRESS)?;
        let mut address = [0; 6];
        for byte in &mut address {
            *byte = bytes.next()?;
        }
        Some(address)
    }

    fn read(&mut self, offset: usize) -> u32 {
        self.registers.with(|words| words[offset / 4].get())
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.registers.with(|words| words[offset / 4].set(value));
    }

    fn store(&mut self, offset: usize, bytes: &[u8]) {
        let (words, rest) = bytes.as_chunks();
        let start = offset / 4;
        for (index, &word) in words.iter().enumerate() {
            self.memory.set(start + index, u32::from_le_bytes(word));
        }
        if !rest.is_empty() {
            let last = rest
                .iter()
                .rfold(0, |word, &byte| word << 8 | u32::from(byte));
            self.memory.set(start + words.len(), last);
        }
    }

    // Each word is read once, since every read goes all the way to RAM.
    fn load(&mut self, offset: usize, bytes: &mut [u8]) {
        let mut word = self.word(offset / 4);
        for (at, byte) in (offset..).zip(bytes) {
            if at.is_multiple_of(4) {
                word = self.word(at / 4);
            }
            *byte = word[at % 4];
        }
    }

    /// The memory is never cached.
    fn flush(&mut self, _: Range<usize>) {}

    fn bus_address(&self) -> u32 {
        self.memory.bus_address()
    }
}
