//! The registers and bits in use, under the names that Synopsys gives them.

pub mod gahbcfg {
    pub const OFFSET: usize = 0x008;
    pub const GLOBAL_INTERRUPT: u32 = 1 << 0;
    /// Broadcom's own meaning: an interrupt waits for the DMA's writes. Its bits 1 and 2 are the
    /// burst length, where 0 means four beats.
    pub const WAIT_FOR_AXI_WRITES: u32 = 1 << 4;
    pub const DMA: u32 = 1 << 5;
}

pub mod gusbcfg {
    pub const OFFSET: usize = 0x00C;
    /// Waits seven more PHY clocks for an answer, which each hub on the way delays.
    pub const MAX_TIMEOUT: u32 = 0b111;
    pub const PHY_16_BITS: u32 = 1 << 3;
    pub const ULPI: u32 = 1 << 4;
    pub const FULL_SPEED_PHY: u32 = 1 << 6;
    pub const SRP: u32 = 1 << 8;
    pub const HNP: u32 = 1 << 9;
    pub const ULPI_FS_LS: u32 = 1 << 17;
    pub const ULPI_CLOCK_SUSPEND: u32 = 1 << 19;
    pub const ULPI_EXTERNAL_VBUS: u32 = 1 << 20;
    pub const DATA_LINE_PULSING: u32 = 1 << 22;
    pub const FORCE_HOST: u32 = 1 << 29;
    pub const FORCE_DEVICE: u32 = 1 << 30;
}

pub mod grstctl {
    pub const OFFSET: usize = 0x010;
    pub const SOFT_RESET: u32 = 1 << 0;
    pub const FLUSH_RX: u32 = 1 << 4;
    pub const FLUSH_TX: u32 = 1 << 5;
    pub const ALL_TX_FIFOS: u32 = 0x10 << 6;
    pub const AHB_IDLE: u32 = 1 << 31;
}

pub mod gintsts {
    pub const OFFSET: usize = 0x014;
    pub const HOST_MODE: u32 = 1 << 0;
    pub const CHANNELS: u32 = 1 << 25;
}

pub const GINTMSK: usize = 0x018;
pub const GRXFSIZ: usize = 0x024;
pub const GNPTXFSIZ: usize = 0x028;
pub const GSNPSID: usize = 0x040;
pub const HPTXFSIZ: usize = 0x100;

pub mod hcfg {
    pub const OFFSET: usize = 0x400;
    /// 0 selects the 30 or 60 MHz of a UTMI+ PHY.
    pub const PHY_CLOCK: u32 = 0b11;
    pub const FULL_SPEED_ONLY: u32 = 1 << 2;
}

pub const HFNUM: usize = 0x408;
pub const HAINT: usize = 0x414;
pub const HAINTMSK: usize = 0x418;

pub mod hprt {
    pub const OFFSET: usize = 0x440;
    pub const CONNECTED: u32 = 1 << 0;
    pub const CONNECTION_CHANGED: u32 = 1 << 1;
    /// Writing a 1 here disables the port.
    pub const ENABLED: u32 = 1 << 2;
    pub const OVERCURRENT: u32 = 1 << 4;
    pub const RESET: u32 = 1 << 8;
    pub const POWER: u32 = 1 << 12;
    pub const SPEED: u32 = 0b11 << 17;
    pub const HIGH_SPEED: u32 = 0;
    pub const FULL_SPEED: u32 = 1 << 17;
}

pub const PCGCCTL: usize = 0xE00;

/// The `hc` registers are those of channel 0. Each further channel's are this much higher.
pub const CHANNEL_STRIDE: usize = 0x20;

pub mod hcchar {
    pub const OFFSET: usize = 0x500;
    pub const ENDPOINT_SHIFT: u32 = 11;
    pub const IN: u32 = 1 << 15;
    pub const CONTROL: u32 = 0;
    pub const BULK: u32 = 2 << 18;
    pub const INTERRUPT: u32 = 3 << 18;
    pub const ONE_PER_FRAME: u32 = 1 << 20;
    pub const ADDRESS_SHIFT: u32 = 22;
    pub const ODD_FRAME: u32 = 1 << 29;
    pub const DISABLE: u32 = 1 << 30;
    pub const ENABLE: u32 = 1 << 31;
}

pub const HCSPLT: usize = 0x504;

pub mod hcint {
    pub const OFFSET: usize = 0x508;
    pub const COMPLETE: u32 = 1 << 0;
    pub const HALTED: u32 = 1 << 1;
    pub const AHB_ERROR: u32 = 1 << 2;
    pub const STALL: u32 = 1 << 3;
    pub const NAK: u32 = 1 << 4;
    pub const ACK: u32 = 1 << 5;
    pub const NYET: u32 = 1 << 6;
    pub const TRANSACTION_ERROR: u32 = 1 << 7;
    pub const BABBLE: u32 = 1 << 8;
    pub const ALL: u32 = 0x3FFF;
}

pub const HCINTMSK: usize = 0x50C;

pub mod hctsiz {
    pub const OFFSET: usize = 0x510;
    pub const BYTES: u32 = 0x7_FFFF;
    pub const PACKETS_SHIFT: u32 = 19;
    pub const PACKETS: u32 = 0x3FF << PACKETS_SHIFT;
    pub const PID: u32 = 0b11 << 29;
    pub const DATA0: u32 = 0;
    pub const DATA1: u32 = 2 << 29;
    pub const SETUP: u32 = 3 << 29;
    pub const PING: u32 = 1 << 31;
}

pub const HCDMA: usize = 0x514;
