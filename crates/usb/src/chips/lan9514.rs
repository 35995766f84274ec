//! The Ethernet half of the Pi 3B's LAN9514, for 10 and 100 Mbit/s.

use super::lan::RegisterStep::Write;
use super::lan::{Registers, address_words, change, set, until};
use crate::Cause;
use crate::bus::device::Device;

const INT_STS: u16 = 0x008;
const TX_CFG: u16 = 0x010;
const TX_ON: u32 = 1 << 2;
const HW_CFG: u16 = 0x014;
const BURST_CAP_ENABLE: u32 = 1 << 1;
const LITE_RESET: u32 = 1 << 3;
const MULTIPLE_FRAMES_PER_TRANSFER: u32 = 1 << 5;
const RX_DATA_OFFSET: u32 = 0b11 << 9;
const NAK_WHEN_EMPTY: u32 = 1 << 12;
const PM_CTRL: u16 = 0x020;
const PHY_RESET: u32 = 1 << 4;
const LED_GPIO_CFG: u16 = 0x024;
/// The pins of the speed, link and duplex LEDs show those, rather than being GPIOs.
const LEDS: u32 = 1 << 24 | 1 << 20 | 1 << 16;
const BURST_CAP: u16 = 0x038;
const MAC_CR: u16 = 0x100;
const RX_ENABLE: u32 = 1 << 2;
const TX_ENABLE: u32 = 1 << 3;
const ALL_MULTICAST: u32 = 1 << 19;
const FULL_DUPLEX: u32 = 1 << 20;
const IGNORE_OWN_FRAMES: u32 = 1 << 23;
const ADDRH: u16 = 0x104;
const ADDRL: u16 = 0x108;
const MII_ADDR: u16 = 0x114;
const FLOW: u16 = 0x11C;
const COE_CR: u16 = 0x130;

/// Without the promiscuous bit, which a reset sets.
const RUNNING: u32 = RX_ENABLE | TX_ENABLE | ALL_MULTICAST;

pub fn registers<'a>(device: &'a Device) -> Registers<'a> {
    let mii_access = MII_ADDR;
    Registers { device, mii_access }
}

pub async fn set_up(device: &Device<'_>, address: [u8; 6]) -> Result<(), Cause> {
    let (low, high) = address_words(address);
    let bursts = BURST_CAP_ENABLE | MULTIPLE_FRAMES_PER_TRANSFER;
    let steps = [
        Write(HW_CFG, LITE_RESET),
        until(HW_CFG, LITE_RESET, 0),
        Write(PM_CTRL, PHY_RESET),
        until(PM_CTRL, PHY_RESET, 0),
        Write(ADDRL, low),
        Write(ADDRH, high),
        Write(BURST_CAP, 0),
        change(HW_CFG, bursts | RX_DATA_OFFSET, NAK_WHEN_EMPTY),
        Write(INT_STS, u32::MAX),
        set(LED_GPIO_CFG, LEDS),
        Write(FLOW, 0),
        // Checksum offload would add two bytes to each frame.
        Write(COE_CR, 0),
        Write(MAC_CR, RUNNING),
        Write(TX_CFG, TX_ON),
    ];
    let chip = registers(device);
    chip.run(&steps).await?;
    chip.negotiate().await
}

/// This MAC does not follow its PHY, so it is told the duplex of each new link.
pub async fn is_up(device: &Device<'_>, was_up: bool) -> Result<bool, Cause> {
    let chip = registers(device);
    let is_up = chip.has_link().await?;
    if is_up && !was_up {
        let duplex = if chip.is_full_duplex().await? {
            FULL_DUPLEX
        } else {
            IGNORE_OWN_FRAMES
        };
        chip.write(MAC_CR, RUNNING | duplex).await?;
    }
    Ok(is_up)
}
