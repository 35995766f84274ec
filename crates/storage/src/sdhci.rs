//! The SD host controller, polled (SD Host Controller Simplified Specification, version 3.00).
//!
//! It serves the BCM2837's Arasan controller and the BCM2711's EMMC2. Both take only 32-bit
//! accesses, so each constant here names a word, and several of the standard's registers.
//!
//! It uses one data line, default speed and single blocks. That is slow but needs the least of the
//! card and the board. It ignores card detection, which a Pi does not wire to the controller.

use core::task::Poll;

use crate::Error;
use crate::runtime::{Lock, Runtime};

pub(crate) const BLOCK_BYTES: usize = 512;
pub(crate) type Block = [u8; BLOCK_BYTES];

const BLOCK_SIZE_AND_COUNT: usize = 0x04;
const ARGUMENT: usize = 0x08;
const MODE_AND_COMMAND: usize = 0x0C;
const RESPONSE: usize = 0x10;
const BUFFER: usize = 0x20;

const PRESENT_STATE: usize = 0x24;
const COMMAND_INHIBIT: u32 = 1 << 0;
const DATA_INHIBIT: u32 = 1 << 1;
/// A card holds DAT0 low while it programs a block.
const DAT0_HIGH: u32 = 1 << 20;

const HOST_AND_POWER_CONTROL: usize = 0x28;
const BUS_POWER: u32 = 1 << 8;
const VOLTAGE_3V3: u32 = 0b111 << 9;

const CLOCK_AND_RESET: usize = 0x2C;
const INTERNAL_CLOCK_ENABLE: u32 = 1 << 0;
const INTERNAL_CLOCK_STABLE: u32 = 1 << 1;
const SD_CLOCK_ENABLE: u32 = 1 << 2;
/// The longest hardware timeout, so that the timeouts in this file come first.
const MAX_DATA_TIMEOUT: u32 = 0xE << 16;
const RESET_ALL: u32 = 1 << 24;
const RESET_COMMAND_LINE: u32 = 1 << 25;
const MAX_DIVIDER: u32 = 0x3FF;

const INTERRUPT_STATUS: usize = 0x30;
const INTERRUPT_STATUS_ENABLE: usize = 0x34;
const INTERRUPT_SIGNAL_ENABLE: usize = 0x38;
const COMMAND_COMPLETE: u32 = 1 << 0;
const TRANSFER_COMPLETE: u32 = 1 << 1;
const BUFFER_WRITE_READY: u32 = 1 << 4;
const BUFFER_READ_READY: u32 = 1 << 5;
const COMMAND_TIMEOUT: u32 = 1 << 16;
/// Timeout, CRC, end bit and index of a command; timeout, CRC and end bit of data.
const ERRORS: u32 = 0x7F << 16;
const EVENTS: u32 = COMMAND_COMPLETE | TRANSFER_COMPLETE | BUFFER_WRITE_READY | BUFFER_READ_READY;

/// The Arasan can lose a register write that comes within two SD clocks of the previous one. This
/// covers two clocks down to 200 kHz. The buffer register is not affected.
const WRITE_SPACING_MICROS: u32 = 10;
const CONTROLLER_TIMEOUT_MILLIS: u32 = 500;
/// The mailbox has no documented limit.
const POWER_TIMEOUT_MILLIS: u32 = 3000;
/// The standard allows 100 ms for a read and 500 ms for a write. Real cards can take longer.
pub(crate) const DATA_TIMEOUT_MILLIS: u32 = 3000;

/// A command's response type and data direction, as bits of [`MODE_AND_COMMAND`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CommandKind(u32);

impl CommandKind {
    const CHECK_CRC: u32 = 1 << 19;
    const CHECK_INDEX: u32 = 1 << 20;
    const HAS_DATA: u32 = 1 << 21;
    const CARD_TO_HOST: u32 = 1 << 4;

    pub const NO_RESPONSE: Self = Self(0);
    /// 48 bits. R6 and R7 have the same format.
    pub const R1: Self = Self(2 << 16 | Self::CHECK_CRC | Self::CHECK_INDEX);
    /// 136 bits.
    pub const R2: Self = Self(1 << 16 | Self::CHECK_CRC);
    /// 48 bits, with no CRC or index.
    pub const R3: Self = Self(2 << 16);
    pub const READ: Self = Self(Self::R1.0 | Self::HAS_DATA | Self::CARD_TO_HOST);
    pub const WRITE: Self = Self(Self::R1.0 | Self::HAS_DATA);
}

pub(crate) struct Controller {
    lock: Lock,
    base_clock_hertz: u32,
    /// The last command's index, for error messages.
    command_index: u8,
}

impl Controller {
    /// Powers and resets the controller. The SD clock is off until [`Self::set_clock`].
    pub async fn start(lock: Lock) -> Result<Self, Error> {
        let (runtime, mut power) = (&lock.0, Poll::Pending);
        let is_ready = || {
            power = runtime.host().power_on();
            power.is_ready()
        };
        runtime
            .wait_until("power-on", POWER_TIMEOUT_MILLIS, is_ready)
            .await?;
        let Poll::Ready(Some(base_clock_hertz @ 1..)) = power else {
            return Err(Error::Unsupported(
                "the boot firmware did not power its controller",
            ));
        };
        // A Pi 4's signal voltage needs this long to rise from 1.8 V.
        runtime.sleep_millis(5).await;

        let this = Self {
            lock,
            base_clock_hertz,
            command_index: 0,
        };
        // A dropped task may have left the card programming, and a reset would spoil that block. If
        // the line stays low, the commands that follow report the fault.
        _ = this
            .wait_for("busy", 500, PRESENT_STATE, DAT0_HIGH, DAT0_HIGH)
            .await;
        this.write(CLOCK_AND_RESET, RESET_ALL);
        this.wait_for_reset().await?;
        this.write(HOST_AND_POWER_CONTROL, VOLTAGE_3V3);
        this.write(HOST_AND_POWER_CONTROL, VOLTAGE_3V3 | BUS_POWER);
        this.write(INTERRUPT_SIGNAL_ENABLE, 0);
        this.write(INTERRUPT_STATUS_ENABLE, EVENTS | ERRORS);
        Ok(this)
    }

    pub fn runtime(&self) -> &Runtime {
        &self.lock.0
    }

    /// Runs the SD clock at `max_hertz` or just below (section 3.2 of the standard).
    pub async fn set_clock(&self, max_hertz: u32) -> Result<(), Error> {
        // The clock is the base divided by twice this 10-bit number.
        let divider = self
            .base_clock_hertz
            .div_ceil(2 * max_hertz)
            .min(MAX_DIVIDER);
        let control =
            MAX_DATA_TIMEOUT | (divider & 0xFF) << 8 | (divider >> 8) << 6 | INTERNAL_CLOCK_ENABLE;
        self.write(
            CLOCK_AND_RESET,
            self.read(CLOCK_AND_RESET) & !SD_CLOCK_ENABLE,
        );
        self.write(CLOCK_AND_RESET, control);
        let (timeout, stable) = (CONTROLLER_TIMEOUT_MILLIS, INTERNAL_CLOCK_STABLE);
        self.wait_for("clock start", timeout, CLOCK_AND_RESET, stable, stable)
            .await?;
        self.write(CLOCK_AND_RESET, control | SD_CLOCK_ENABLE);
        // A card needs 1 ms and 74 clocks before its first command.
        self.runtime().sleep_millis(2).await;
        Ok(())
    }

    /// Sends a command, and returns the low word of its response, or `None` if none came.
    pub async fn command(
        &mut self,
        index: u8,
        kind: CommandKind,
        argument: u32,
    ) -> Result<Option<u32>, Error> {
        self.command_index = index;
        let inhibit = COMMAND_INHIBIT | DATA_INHIBIT;
        self.wait_for("busy", DATA_TIMEOUT_MILLIS, PRESENT_STATE, inhibit, 0)
            .await?;
        self.write(INTERRUPT_STATUS, EVENTS | ERRORS);
        if kind.0 & CommandKind::HAS_DATA != 0 {
            self.write(BLOCK_SIZE_AND_COUNT, 1 << 16 | BLOCK_BYTES as u32);
        }
        self.write(ARGUMENT, argument);
        self.write(MODE_AND_COMMAND, u32::from(index) << 24 | kind.0);
        match self.wait_for_event("a command", COMMAND_COMPLETE).await {
            Ok(()) => Ok(Some(self.read(RESPONSE))),
            Err(Error::Command { status, .. }) if status & ERRORS == COMMAND_TIMEOUT => {
                self.write(
                    CLOCK_AND_RESET,
                    self.read(CLOCK_AND_RESET) | RESET_COMMAND_LINE,
                );
                self.wait_for_reset().await?;
                Ok(None)
            }
            Err(error) => Err(error),
        }
    }

    /// The last 136-bit response, numbered as the card's register is. The controller drops the CRC byte.
    pub fn long_response(&self) -> u128 {
        let word = |number: usize| u128::from(self.read(RESPONSE + 4 * number)) << (32 * number);
        (0..4).map(word).sum::<u128>() << 8
    }

    /// Receives the data of a [`CommandKind::READ`].
    pub async fn receive(&self, block: &mut Block) -> Result<(), Error> {
        self.wait_for_event("a read", BUFFER_READ_READY).await?;
        for word in block.as_chunks_mut().0 {
            *word = self.read(BUFFER).to_le_bytes();
        }
        self.wait_for_event("a read", TRANSFER_COMPLETE).await
    }

    /// Sends the data of a [`CommandKind::WRITE`], and waits until the card releases DAT0.
    pub async fn send(&self, block: &Block) -> Result<(), Error> {
        self.wait_for_event("a write", BUFFER_WRITE_READY).await?;
        for &word in block.as_chunks().0 {
            self.runtime()
                .host()
                .write(BUFFER, u32::from_le_bytes(word));
        }
        self.wait_for_event("a write", TRANSFER_COMPLETE).await
    }

    /// Waits for `event` or an error. The next command clears the status.
    async fn wait_for_event(&self, step: &'static str, event: u32) -> Result<(), Error> {
        let mut status = 0;
        let has_ended = || {
            status = self.read(INTERRUPT_STATUS);
            status & (event | ERRORS) != 0
        };
        self.runtime()
            .wait_until(step, DATA_TIMEOUT_MILLIS, has_ended)
            .await?;
        match status & ERRORS {
            0 => Ok(()),
            _ => Err(Error::Command {
                index: self.command_index,
                status,
            }),
        }
    }

    fn wait_for_reset(&self) -> impl Future<Output = Result<(), Error>> {
        let resets = RESET_ALL | RESET_COMMAND_LINE;
        self.wait_for(
            "a reset",
            CONTROLLER_TIMEOUT_MILLIS,
            CLOCK_AND_RESET,
            resets,
            0,
        )
    }

    /// Waits until the bits `mask` of a register equal `value`.
    fn wait_for(
        &self,
        step: &'static str,
        timeout_millis: u32,
        offset: usize,
        mask: u32,
        value: u32,
    ) -> impl Future<Output = Result<(), Error>> {
        self.runtime().wait_until(step, timeout_millis, move || {
            self.read(offset) & mask == value
        })
    }

    fn read(&self, offset: usize) -> u32 {
        self.runtime().host().read(offset)
    }

    fn write(&self, offset: usize, value: u32) {
        let mut host = self.runtime().host();
        host.write(offset, value);
        host.delay_micros(WRITE_SPACING_MICROS);
    }
}
