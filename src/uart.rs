//! The PL011 UART on GPIO14 and GPIO15, at 8N1 (BCM2835 ARM Peripherals, chapter 13).

use core::fmt;

use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::registers::{ReadOnly, ReadWrite, WriteOnly};
use tock_registers::{register_bitfields, register_structs};

use crate::gpio::{GpioBlock, PinFunction};
use crate::mailbox::{self, Message};
use crate::mmio::Block;
use crate::{dma, timer};

/// config.txt's `init_uart_clock`.
pub const DEFAULT_CLOCK: u32 = 48_000_000;
const GET_CLOCK_RATE: u32 = 0x0003_0002;
const UART_CLOCK_ID: u32 = 2;
const TX_PIN: u8 = 14;
const RX_PIN: u8 = 15;
/// The boot firmware gives this UART to the Bluetooth chip, on these pins.
const BLUETOOTH_TX_PIN: u8 = 32;
const BLUETOOTH_RX_PIN: u8 = 33;
/// Longer than a full FIFO takes at the slowest rate, 300 baud.
const TIMEOUT_MS: u32 = 1000;

register_bitfields![u32,
    Data [
        BYTE OFFSET(0) NUMBITS(8) [],
        /// Framing, parity and break.
        ERRORS OFFSET(8) NUMBITS(3) [],
        /// Set on the first byte after those that were lost.
        OVERRUN OFFSET(11) NUMBITS(1) [],
    ],
    Flags [
        BUSY OFFSET(3) NUMBITS(1) [],
        RX_EMPTY OFFSET(4) NUMBITS(1) [],
        TX_FULL OFFSET(5) NUMBITS(1) [],
    ],
    LineControl [
        FIFOS OFFSET(4) NUMBITS(1) [],
        WORD_LENGTH OFFSET(5) NUMBITS(2) [Eight = 3],
    ],
    Control [
        ENABLE OFFSET(0) NUMBITS(1) [],
        TX OFFSET(8) NUMBITS(1) [],
        RX OFFSET(9) NUMBITS(1) [],
    ],
    FifoLevels [
        TX OFFSET(0) NUMBITS(3) [Half = 2],
        RX OFFSET(3) NUMBITS(3) [Quarter = 1],
    ],
    Interrupts [
        RX OFFSET(4) NUMBITS(1) [],
        TX OFFSET(5) NUMBITS(1) [],
        /// Fewer bytes than the RX level have waited for 32 bit times.
        RX_TIMEOUT OFFSET(6) NUMBITS(1) [],
        ALL OFFSET(0) NUMBITS(11) [],
    ],
];

register_structs! {
    Registers {
        (0x00 => dr: ReadWrite<u32, Data::Register>),
        (0x04 => _reserved0),
        (0x18 => fr: ReadOnly<u32, Flags::Register>),
        (0x1C => _reserved1),
        (0x24 => ibrd: WriteOnly<u32>),
        (0x28 => fbrd: WriteOnly<u32>),
        (0x2C => lcrh: WriteOnly<u32, LineControl::Register>),
        (0x30 => cr: WriteOnly<u32, Control::Register>),
        (0x34 => ifls: WriteOnly<u32, FifoLevels::Register>),
        (0x38 => imsc: WriteOnly<u32, Interrupts::Register>),
        (0x3C => _reserved2),
        (0x44 => icr: WriteOnly<u32, Interrupts::Register>),
        (0x48 => @END),
    }
}

fn uart() -> Block<Registers> {
    // SAFETY: the manual puts these registers at bus address 0x7E20_1000.
    unsafe { Block::peripheral(0x20_1000) }
}

/// The UART's clock in hertz.
pub fn clock() -> u32 {
    let message = Message(dma::buffer!(mailbox::words(1, 2)));
    message.call(&[(GET_CLOCK_RATE, &[UART_CLOCK_ID, 0])]);
    match message.response(GET_CLOCK_RATE) {
        Some([_, hertz]) if hertz > 0 => hertz,
        _ => DEFAULT_CLOCK,
    }
}

/// Takes the pins, and starts the UART with nothing to send and its interrupts off.
pub fn init(clock: u32, baud: u32) {
    wait_until_sent();
    uart().with(|uart| {
        uart.cr.set(0);
        uart.lcrh.set(0);
    });
    let gpio = GpioBlock::default();
    gpio.set_function(BLUETOOTH_TX_PIN, PinFunction::Input);
    gpio.set_function(BLUETOOTH_RX_PIN, PinFunction::Input);
    // With no adapter attached, RX must idle high.
    gpio.pull_up(1 << RX_PIN);
    gpio.set_function(TX_PIN, PinFunction::Alt0);
    gpio.set_function(RX_PIN, PinFunction::Alt0);
    // The divisor is clock / (16 * baud), with six bits of fraction.
    let divisor = ((4 * u64::from(clock) + u64::from(baud / 2)) / u64::from(baud)) as u32;
    uart().with(|uart| {
        uart.imsc.set(0);
        uart.icr.write(Interrupts::ALL::SET);
        uart.ibrd.set(divisor >> 6);
        uart.fbrd.set(divisor & 0x3F);
        // This write also latches the divisor.
        uart.lcrh
            .write(LineControl::WORD_LENGTH::Eight + LineControl::FIFOS::SET);
        uart.ifls
            .write(FifoLevels::TX::Half + FifoLevels::RX::Quarter);
        uart.cr
            .write(Control::ENABLE::SET + Control::TX::SET + Control::RX::SET);
    });
}

/// An entry of the receive FIFO.
#[derive(Clone, Copy)]
pub struct RxEntry {
    /// `None` after a framing error, a parity error or a break.
    pub byte: Option<u8>,
    /// Whether input was lost before it.
    pub follows_overrun: bool,
}

/// The next entry of the receive FIFO, if there is one.
pub fn read() -> Option<RxEntry> {
    let data = uart().with(|uart| (!uart.fr.is_set(Flags::RX_EMPTY)).then(|| uart.dr.extract()))?;
    Some(RxEntry {
        byte: (!data.is_set(Data::ERRORS)).then(|| data.read(Data::BYTE) as u8),
        follows_overrun: data.is_set(Data::OVERRUN),
    })
}

/// Returns whether the transmit FIFO had room.
pub fn try_write(byte: u8) -> bool {
    uart().with(|uart| {
        (!uart.fr.is_set(Flags::TX_FULL))
            .then(|| uart.dr.set(byte.into()))
            .is_some()
    })
}

/// Waits for room. A UART that is stuck loses the byte.
pub fn write(byte: u8) {
    timer::poll_until(TIMEOUT_MS, || try_write(byte));
}

pub fn write_str(text: &str) {
    text.bytes().for_each(write);
}

/// Formatted output, by polling.
pub struct Writer;

impl fmt::Write for Writer {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        write_str(text);
        Ok(())
    }
}

/// Writes a formatted line to the UART.
#[macro_export]
macro_rules! println {
    ($($argument:tt)+) => {{
        _ = core::fmt::Write::write_fmt(&mut $crate::uart::Writer, format_args!($($argument)+));
        $crate::uart::write_str("\r\n");
    }};
}

pub fn wait_until_sent() {
    timer::poll_until(TIMEOUT_MS, || {
        uart().with(|uart| !uart.fr.is_set(Flags::BUSY))
    });
}

/// Emptying or filling a FIFO clears its interrupts. That of TX only comes as its FIFO drains
/// through the level, so enable it only after filling the FIFO.
pub fn set_interrupts(on_receive: bool, on_room: bool) {
    let (rx, tx) = (u32::from(on_receive), u32::from(on_room));
    uart().with(|uart| {
        uart.imsc
            .write(Interrupts::RX.val(rx) + Interrupts::RX_TIMEOUT.val(rx) + Interrupts::TX.val(tx))
    });
}
