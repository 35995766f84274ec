//! The rules that the simulator enforces.

use std::fmt;

use crate::time::{Moment, Nanos};

/// A rule of the panel or of the bus in front of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rule {
    EnableCycle,
    EnableHigh,
    RsSetup,
    RsHold,
    DataSetup,
    DataHold,
    PowerOn,
    StartUp,
    Busy,
    SpiMode,
    SpiCycle,
    SpiSetup,
    SpiSelectHold,
    PixiPacket,
    PixiLcdMode,
    PixiSwap,
    PixiRs,
    PixiOverflow,
    I2cDrivenHigh,
    I2cCycle,
    I2cLow,
    I2cHigh,
    I2cSetup,
    I2cStartSetup,
    I2cStartHold,
    I2cStopSetup,
    I2cBusFree,
    ReadWriteHigh,
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::EnableCycle => "E cycle too short",
            Self::EnableHigh => "E pulse too short",
            Self::RsSetup => "RS set too late before E rises",
            Self::RsHold => "RS not held until after E falls",
            Self::DataSetup => "data set too late before E falls",
            Self::DataHold => "data not held after E falls",
            Self::PowerOn => "write too soon after power-on",
            Self::StartUp => "start-up wait too short",
            Self::Busy => "write while busy",
            Self::SpiMode => "SCLK high as CE0 changes, which is not SPI mode 0",
            Self::SpiCycle => "SCLK cycle too short",
            Self::SpiSetup => "MOSI not set before SCLK rises",
            Self::SpiSelectHold => "CE0 released too soon after the last clock",
            Self::PixiPacket => "SPI transaction is not a PiXi read or write of four bytes",
            Self::PixiLcdMode => "PiXi port is not in LCD mode",
            Self::PixiSwap => "PiXi pin swap does not match the module",
            Self::PixiRs => "PiXi RS bits 8 and 9 differ",
            Self::PixiOverflow => "PiXi FIFO full, word dropped",
            Self::I2cDrivenHigh => "open-drain I2C line driven high",
            Self::I2cCycle => "SCL cycle too short",
            Self::I2cLow => "SCL low too short",
            Self::I2cHigh => "SCL high too short",
            Self::I2cSetup => "SDA set too late before SCL rises",
            Self::I2cStartSetup => "I2C start too soon after SCL rises",
            Self::I2cStartHold => "I2C start not held",
            Self::I2cStopSetup => "I2C stop too soon after SCL rises",
            Self::I2cBusFree => "I2C start too soon after a stop",
            Self::ReadWriteHigh => "R/W high, so the panel drives the bus",
        })
    }
}

/// A broken rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Violation {
    pub at: u64,
    pub rule: Rule,
    /// For a rule that sets a minimum time.
    pub shortfall: Option<Shortfall>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Shortfall {
    pub measured: u64,
    pub minimum: u64,
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {}", Moment(self.at), self.rule)?;
        match self.shortfall {
            Some(Shortfall { measured, minimum }) => {
                write!(f, " ({}, needs {})", Nanos(measured), Nanos(minimum))
            }
            None => Ok(()),
        }
    }
}
