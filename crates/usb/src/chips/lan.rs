//! Register and PHY access for both Microchip chips. Vendor requests reach the registers, and two
//! of those reach the PHY.

use core::time::Duration;

use crate::Cause;
use crate::bus::device::{Device, Request};
use crate::host::millis;

const WRITE_REGISTER: Request = [0x40, 0xA0];
const READ_REGISTER: Request = [0xC0, 0xA1];
/// A PHY's reset can take over 125 ms. Linux and U-Boot allow this long for each kind.
const TIMEOUT: Duration = millis(1000);

const INTERNAL_PHY: u32 = 1 << 11;
const MII_INDEX_SHIFT: u32 = 6;
const MII_WRITE: u32 = 1 << 1;
const MII_BUSY: u32 = 1 << 0;

// The PHY's registers, from IEEE 802.3, clauses 22 and 28.
const BASIC_CONTROL: u32 = 0;
const RESTART_AUTONEGOTIATION: u32 = 1 << 12 | 1 << 9;
const BASIC_STATUS: u32 = 1;
/// It latches low until it is read, so no loss of the link is missed.
const LINK_UP: u32 = 1 << 2;
const ADVERTISEMENT: u32 = 4;
const PARTNER_ABILITY: u32 = 5;
const IEEE_802_3: u32 = 1;
const HALF_10: u32 = 1 << 5;
const FULL_10: u32 = 1 << 6;
const HALF_100: u32 = 1 << 7;
const FULL_100: u32 = 1 << 8;

pub struct Registers<'a> {
    pub device: &'a Device<'a>,
    /// The PHY's access register. Its data register follows it.
    pub mii_access: u16,
}

/// A MAC address as its low and its high register take it.
pub fn address_words([a, b, c, d, e, f]: [u8; 6]) -> (u32, u32) {
    (
        u32::from_le_bytes([a, b, c, d]),
        u32::from_le_bytes([e, f, 0, 0]),
    )
}

impl Registers<'_> {
    pub async fn read(&self, register: u16) -> Result<u32, Cause> {
        self.device.read_word(READ_REGISTER, register).await
    }

    pub async fn write(&self, register: u16, value: u32) -> Result<(), Cause> {
        (self.device)
            .write(WRITE_REGISTER, 0, register, &value.to_le_bytes())
            .await
    }

    /// Carries out `steps` in order.
    pub async fn run(&self, steps: &[RegisterStep]) -> Result<(), Cause> {
        for &step in steps {
            let (register, value) = match step {
                RegisterStep::Write(register, value) => (register, value),
                RegisterStep::Change { at, clear, set } => {
                    (at, self.read(at).await? & !clear | set)
                }
                RegisterStep::Await { at, mask, value } => {
                    self.wait_for(at, mask, value).await?;
                    continue;
                }
            };
            self.write(register, value).await?;
        }
        Ok(())
    }

    /// Offers 10 and 100 Mbit/s, and no pause frames.
    pub async fn negotiate(&self) -> Result<(), Cause> {
        let abilities = IEEE_802_3 | HALF_10 | FULL_10 | HALF_100 | FULL_100;
        self.write_phy(ADVERTISEMENT, abilities).await?;
        self.write_phy(BASIC_CONTROL, RESTART_AUTONEGOTIATION).await
    }

    pub async fn is_full_duplex(&self) -> Result<bool, Cause> {
        let partner = self.read_phy(PARTNER_ABILITY).await?;
        // Speed outranks duplex.
        Ok(partner & FULL_100 != 0 || partner & (HALF_100 | FULL_10) == FULL_10)
    }

    pub async fn has_link(&self) -> Result<bool, Cause> {
        Ok(self.read_phy(BASIC_STATUS).await? & LINK_UP != 0)
    }

    pub async fn read_phy(&self, index: u32) -> Result<u32, Cause> {
        self.access_phy(index, 0).await?;
        Ok(self.read(self.mii_access + 4).await? & 0xFFFF)
    }

    pub async fn write_phy(&self, index: u32, value: u32) -> Result<(), Cause> {
        self.write(self.mii_access + 4, value).await?;
        self.access_phy(index, MII_WRITE).await
    }

    /// Waits for the access to end, so that the next one finds the PHY idle.
    async fn access_phy(&self, index: u32, direction: u32) -> Result<(), Cause> {
        let command = INTERNAL_PHY | index << MII_INDEX_SHIFT | direction | MII_BUSY;
        self.write(self.mii_access, command).await?;
        self.wait_for(self.mii_access, MII_BUSY, 0).await
    }

    async fn wait_for(&self, register: u16, mask: u32, value: u32) -> Result<(), Cause> {
        let host = self.device.host;
        let deadline = host.now() + TIMEOUT;
        while self.read(register).await? & mask != value {
            host.pause(millis(5), deadline).await?;
        }
        Ok(())
    }
}

/// A step of a chip's set-up.
#[derive(Clone, Copy)]
pub enum RegisterStep {
    Write(u16, u32),
    Change { at: u16, clear: u32, set: u32 },
    Await { at: u16, mask: u32, value: u32 },
}

pub const fn change(at: u16, clear: u32, set: u32) -> RegisterStep {
    RegisterStep::Change { at, clear, set }
}

pub const fn set(at: u16, bits: u32) -> RegisterStep {
    change(at, 0, bits)
}

pub const fn until(at: u16, mask: u32, value: u32) -> RegisterStep {
    RegisterStep::Await { at, mask, value }
}
