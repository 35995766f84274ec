//! An SD memory card (Physical Layer Simplified Specification, chapter 4). eMMC is not supported.

use crate::Error;
use crate::runtime::Lock;
use crate::sdhci::{BLOCK_BYTES, Block, CommandKind, Controller, DATA_TIMEOUT_MILLIS};

const GO_IDLE_STATE: u8 = 0;
const ALL_SEND_CID: u8 = 2;
const SEND_RELATIVE_ADDR: u8 = 3;
const SELECT_CARD: u8 = 7;
const SEND_IF_COND: u8 = 8;
const SEND_CSD: u8 = 9;
const SEND_STATUS: u8 = 13;
const SET_BLOCKLEN: u8 = 16;
const READ_SINGLE_BLOCK: u8 = 17;
const WRITE_BLOCK: u8 = 24;
const SD_SEND_OP_COND: u8 = 41;
const APP_CMD: u8 = 55;

const IDENTIFICATION_HERTZ: u32 = 400_000;
/// Half of default speed's limit, for margin.
const TRANSFER_HERTZ: u32 = 12_500_000;
/// 2.7 to 3.6 V, and a pattern that the card echoes.
const INTERFACE_CONDITION: u32 = 0x1AA;

// The operating conditions register.
const OCR_3V2_TO_3V4: u32 = 0b11 << 20;
const OCR_HIGH_CAPACITY: u32 = 1 << 30;
const OCR_READY: u32 = 1 << 31;

// The card status of an R1 response.
const WRITE_PROTECT_VIOLATION: u32 = 1 << 26;
/// Out of range, address, block length, write protection, locked, ECC, internal and general errors.
const STATUS_ERRORS: u32 = 0xE638_0000;
const STATE_AND_READY: u32 = 0x1F << 8;
const TRANSFER_STATE_AND_READY: u32 = 4 << 9 | 1 << 8;

pub(crate) struct Card {
    controller: Controller,
    /// The relative card address, in the upper half as commands take it.
    address: u32,
    /// A high-capacity card is addressed in blocks, and a standard one in bytes.
    is_high_capacity: bool,
    pub block_count: u32,
    pub is_write_protected: bool,
    /// After a failure the state of the card is unknown, so every later access fails too.
    failure: Option<Error>,
}

impl Card {
    /// Initializes the card from any state (figure 4-2 of the standard), and selects it.
    pub async fn start(lock: Lock) -> Result<Self, Error> {
        let mut card = Self {
            controller: Controller::start(lock).await?,
            address: 0,
            is_high_capacity: false,
            block_count: 0,
            is_write_protected: false,
            failure: None,
        };
        card.controller.set_clock(IDENTIFICATION_HERTZ).await?;
        card.command(GO_IDLE_STATE, CommandKind::NO_RESPONSE, 0)
            .await?;
        card.controller.runtime().sleep_millis(2).await;
        card.is_high_capacity = card.power_up().await? & OCR_HIGH_CAPACITY != 0;
        card.command(ALL_SEND_CID, CommandKind::R2, 0).await?;
        card.address = card.command(SEND_RELATIVE_ADDR, CommandKind::R1, 0).await? & 0xFFFF_0000;
        card.command(SEND_CSD, CommandKind::R2, card.address)
            .await?;
        card.parse_csd(card.controller.long_response())?;
        // Sent without its busy phase, whose end the Arasan may not report. The status is polled instead.
        card.checked_command(SELECT_CARD, CommandKind::R1, card.address)
            .await?;
        card.wait_until_ready().await?;
        card.controller.set_clock(TRANSFER_HERTZ).await?;
        card.checked_command(SET_BLOCKLEN, CommandKind::R1, BLOCK_BYTES as u32)
            .await?;
        Ok(card)
    }

    /// Waits for the card's power-up to end, and returns its operating conditions register.
    async fn power_up(&mut self) -> Result<u32, Error> {
        let echo = self
            .controller
            .command(SEND_IF_COND, CommandKind::R1, INTERFACE_CONDITION);
        let conditions = match echo.await? {
            // Cards before version 2.00 ignore that command, and have standard capacity.
            None => OCR_3V2_TO_3V4,
            Some(echo) if echo & 0xFFF == INTERFACE_CONDITION => OCR_3V2_TO_3V4 | OCR_HIGH_CAPACITY,
            Some(_) => return Err(Error::Unsupported("it does not work at 3.3 V")),
        };
        // The standard allows one second, and this waits for two.
        for _ in 0..200 {
            self.controller
                .command(APP_CMD, CommandKind::R1, 0)
                .await?
                .ok_or(Error::NoCard)?;
            let ocr = self
                .command(SD_SEND_OP_COND, CommandKind::R3, conditions)
                .await?;
            if ocr & OCR_READY != 0 {
                return Ok(ocr);
            }
            self.controller.runtime().sleep_millis(10).await;
        }
        Err(Error::Timeout("initialization"))
    }

    /// Takes the capacity and the write protection from the card-specific data (section 5.3).
    fn parse_csd(&mut self, csd: u128) -> Result<(), Error> {
        let field = |low_bit: u32, bits: u32| (csd >> low_bit) as u64 & ((1 << bits) - 1);
        let blocks = match (field(126, 2), self.is_high_capacity) {
            (0, false) => (field(62, 12) + 1) << (field(47, 3) + 2 + field(80, 4)) >> 9,
            (1, true) => (field(48, 22) + 1) << 10,
            _ => return Err(Error::Unsupported("its capacity is in an unknown format")),
        };
        let max_blocks = u32::MAX
            / if self.is_high_capacity {
                1
            } else {
                BLOCK_BYTES as u32
            };
        self.block_count = blocks.min(max_blocks.into()) as u32;
        self.is_write_protected = field(12, 2) != 0;
        Ok(())
    }

    pub async fn read(&mut self, number: u32, block: &mut Block) -> Result<(), Error> {
        let address = self.data_address(number)?;
        let mut result = self
            .checked_command(READ_SINGLE_BLOCK, CommandKind::READ, address)
            .await
            .map(drop);
        if result.is_ok() {
            result = self.controller.receive(block).await;
        }
        result.inspect_err(|error| self.failure = Some(error.clone()))
    }

    /// Writes a block, waits until the card has programmed it, and reads it back.
    pub async fn write(&mut self, number: u32, block: &Block) -> Result<(), Error> {
        let result = self.write_and_verify(number, block).await;
        result.inspect_err(|error| self.failure = Some(error.clone()))
    }

    async fn write_and_verify(&mut self, number: u32, block: &Block) -> Result<(), Error> {
        let address = self.data_address(number)?;
        self.checked_command(WRITE_BLOCK, CommandKind::WRITE, address)
            .await?;
        self.controller.send(block).await?;
        // An error in programming only shows in the next status.
        self.wait_until_ready().await?;
        let mut stored = [0; BLOCK_BYTES];
        self.read(number, &mut stored).await?;
        if stored != *block {
            return Err(Error::Verification { block: number });
        }
        Ok(())
    }

    fn data_address(&self, number: u32) -> Result<u32, Error> {
        match &self.failure {
            Some(error) => Err(error.clone()),
            None if number >= self.block_count => Err(Error::Damaged("it extends beyond the card")),
            None if self.is_high_capacity => Ok(number),
            None => Ok(number * BLOCK_BYTES as u32),
        }
    }

    async fn wait_until_ready(&mut self) -> Result<(), Error> {
        for _ in 0..DATA_TIMEOUT_MILLIS {
            let status = self
                .checked_command(SEND_STATUS, CommandKind::R1, self.address)
                .await?;
            if status & STATE_AND_READY == TRANSFER_STATE_AND_READY {
                return Ok(());
            }
            self.controller.runtime().sleep_millis(1).await;
        }
        Err(Error::Timeout("a write"))
    }

    /// Sends a command whose response is the card status, and fails if that reports an error.
    async fn checked_command(
        &mut self,
        index: u8,
        kind: CommandKind,
        argument: u32,
    ) -> Result<u32, Error> {
        match self.command(index, kind, argument).await? {
            status if status & WRITE_PROTECT_VIOLATION != 0 => Err(Error::WriteProtected),
            status if status & STATUS_ERRORS != 0 => Err(Error::Command { index, status }),
            status => Ok(status),
        }
    }

    async fn command(&mut self, index: u8, kind: CommandKind, argument: u32) -> Result<u32, Error> {
        self.controller
            .command(index, kind, argument)
            .await?
            .ok_or(Error::NoCard)
    }
}
