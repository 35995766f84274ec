//! The LAN7800 inside the Pi 3B+'s LAN7515.
//!
//! It is held to 100 Mbit/s. Offered 1000, it never gets a link on a cable of two pairs, and Linux
//! needs pause frames and a retuned PHY to make that speed reliable.

use super::lan::RegisterStep::Write;
use super::lan::{Registers, address_words, change, set, until};
use crate::Cause;
use crate::bus::device::Device;

const INT_STS: u16 = 0x00C;
const HW_CFG: u16 = 0x010;
const LITE_RESET: u32 = 1 << 1;
const MULTIPLE_FRAMES_PER_TRANSFER: u32 = 1 << 4;
const LEDS_0_AND_1: u32 = 0b11 << 20;
const PMT_CTL: u16 = 0x014;
const PHY_RESET: u32 = 1 << 4;
const READY: u32 = 1 << 7;
const USB_CFG0: u16 = 0x080;
const BURST_CAP_ENABLE: u32 = 1 << 5;
const NAK_WHEN_EMPTY: u32 = 1 << 6;
const BURST_CAP: u16 = 0x090;
const BULK_IN_DLY: u16 = 0x094;
const DEFAULT_BULK_IN_DELAY: u32 = 0x800;
const RFE_CTL: u16 = 0x0B0;
const PERFECT_FILTER: u32 = 1 << 1;
const ALL_MULTICAST: u32 = 1 << 9;
const BROADCAST: u32 = 1 << 10;
const FCT_RX_CTL: u16 = 0x0C0;
const FCT_TX_CTL: u16 = 0x0C4;
const FIFO_ENABLE: u32 = 1 << 31;
const FCT_RX_FIFO_END: u16 = 0x0C8;
const FCT_TX_FIFO_END: u16 = 0x0CC;
/// Each FIFO has 12 KiB, in blocks of 512 bytes.
const LAST_FIFO_BLOCK: u32 = 23;
const FCT_FLOW: u16 = 0x0D0;
const MAC_CR: u16 = 0x100;
const FOLLOW_PHY_SPEED: u32 = 1 << 11;
const FOLLOW_PHY_DUPLEX: u32 = 1 << 12;
const MAC_RX: u16 = 0x104;
const MAC_TX: u16 = 0x108;
const MAC_ENABLE: u32 = 1 << 0;
/// With a VLAN tag and the check sequence.
const MAX_FRAME_SIZE: u32 = 1522 << 16;
const FLOW: u16 = 0x10C;
const RX_ADDRH: u16 = 0x118;
const RX_ADDRL: u16 = 0x11C;
const MII_ACC: u16 = 0x120;
const MAF_HI_0: u16 = 0x400;
const FILTER_VALID: u32 = 1 << 31;
const MAF_LO_0: u16 = 0x404;

/// The register of the PHY that offers 1000 Mbit/s (IEEE 802.3, clause 40).
const GIGABIT_CONTROL: u32 = 9;
/// A register of the PHY, with four bits for each LED.
const LED_MODES: u32 = 0x1D;
/// As Raspberry Pi OS has them: LED 0 for a link at 1000 Mbit/s, LED 1 for one at 10 or 100.
const LINK_AND_ACTIVITY: u32 = 0x61;

pub fn registers<'a>(device: &'a Device) -> Registers<'a> {
    let mii_access = MII_ACC;
    Registers { device, mii_access }
}

pub async fn set_up(device: &Device<'_>, address: [u8; 6]) -> Result<(), Cause> {
    let (low, high) = address_words(address);
    let steps = [
        set(HW_CFG, LITE_RESET),
        until(HW_CFG, LITE_RESET, 0),
        Write(RX_ADDRL, low),
        Write(RX_ADDRH, high),
        Write(MAF_LO_0, low),
        Write(MAF_HI_0, high | FILTER_VALID),
        Write(BURST_CAP, 0),
        Write(BULK_IN_DLY, DEFAULT_BULK_IN_DELAY),
        change(HW_CFG, MULTIPLE_FRAMES_PER_TRANSFER, LEDS_0_AND_1),
        change(USB_CFG0, BURST_CAP_ENABLE, NAK_WHEN_EMPTY),
        Write(FCT_RX_FIFO_END, LAST_FIFO_BLOCK),
        Write(FCT_TX_FIFO_END, LAST_FIFO_BLOCK),
        Write(INT_STS, u32::MAX),
        Write(FLOW, 0),
        Write(FCT_FLOW, 0),
        Write(RFE_CTL, BROADCAST | ALL_MULTICAST | PERFECT_FILTER),
        set(PMT_CTL, PHY_RESET),
        until(PMT_CTL, PHY_RESET | READY, READY),
        set(MAC_CR, FOLLOW_PHY_SPEED | FOLLOW_PHY_DUPLEX),
        set(MAC_TX, MAC_ENABLE),
        set(FCT_TX_CTL, FIFO_ENABLE),
        // The size may only change while the receiver is off.
        Write(MAC_RX, MAX_FRAME_SIZE),
        set(MAC_RX, MAC_ENABLE),
        set(FCT_RX_CTL, FIFO_ENABLE),
    ];
    let chip = registers(device);
    chip.run(&steps).await?;
    let modes = chip.read_phy(LED_MODES).await?;
    chip.write_phy(LED_MODES, modes & !0xFF | LINK_AND_ACTIVITY)
        .await?;
    chip.write_phy(GIGABIT_CONTROL, 0).await?;
    chip.negotiate().await
}

pub async fn is_up(device: &Device<'_>) -> Result<bool, Cause> {
    registers(device).has_link().await
}
