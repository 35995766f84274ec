//! A LAN7800 without an EEPROM, and with blank OTP memory.

use super::lan::{Lan, RegisterMap, check_sequence};
use super::{Cable, Filter};
use crate::{Function, SetupPacket, Speed, bit, field};

const HW_CFG: u16 = 0x010;
const PMT_CTL: u16 = 0x014;
const USB_CFG0: u16 = 0x080;
const RFE_CTL: u16 = 0x0B0;
const FCT_RX_CTL: u16 = 0x0C0;
const FCT_TX_CTL: u16 = 0x0C4;
const FCT_RX_FIFO_END: u16 = 0x0C8;
const FCT_TX_FIFO_END: u16 = 0x0CC;
const MAC_CR: u16 = 0x100;
const MAC_RX: u16 = 0x104;
const MAC_TX: u16 = 0x108;
const ADDR_FILT_HI: u16 = 0x400;
const ADDR_FILT_LO: u16 = 0x404;

const MAP: RegisterMap = RegisterMap {
    product: 0x7800,
    defaults: &[
        (0x000, 0x7800_0002), // ID_REV
        (0x00C, 0),           // INT_STS
        (HW_CFG, 0),
        (PMT_CTL, 0x1C0),
        (USB_CFG0, 0),
        (0x090, 0),     // BURST_CAP
        (0x094, 0x800), // BULK_IN_DLY
        (RFE_CTL, 0),
        (FCT_RX_CTL, 0),
        (FCT_TX_CTL, 0),
        (FCT_RX_FIFO_END, 0),
        (FCT_TX_FIFO_END, 0),
        (0x0D0, 0), // FCT_FLOW
        (MAC_CR, 0),
        (MAC_RX, 1518 << 16),
        (MAC_TX, 0),
        (0x10C, 0),           // FLOW
        (0x118, 0xFFFF),      // RX_ADDRH
        (0x11C, 0xFFFF_FFFF), // RX_ADDRL
        (ADDR_FILT_HI, 0),
        (ADDR_FILT_LO, 0),
    ],
    lite_reset: (HW_CFG, 0x02),
    phy_reset: (PMT_CTL, 0x10),
    mii: 0x120,
    blank: |register| match register {
        0x040 | 0x1000..0x1040 => Some(0), // E2P_CMD, and the OTP block
        0x044 => Some(0xFF),               // E2P_DATA
        _ => None,
    },
};

pub struct Lan7800(Lan);

impl Lan7800 {
    pub fn new(cable: &Cable) -> Self {
        Self(Lan::new(&MAP, cable))
    }

    /// One direction needs its MAC and its FIFO on, room for a frame, and the PHY's speed and duplex.
    fn is_open(&mut self, now: u64, [mac, fifo, fifo_end]: [u16; 3]) -> bool {
        let chip = &mut self.0;
        chip.phy.has_link(now)
            && bit(chip.get(mac), 0)
            && bit(chip.get(fifo), 31)
            && (3..24).contains(&chip.get(fifo_end))
            && field(chip.get(MAC_CR), 12, 11) == 0b11
    }

    fn receive(&mut self, now: u64) -> Option<Vec<u8>> {
        (self.is_open(now, [MAC_RX, FCT_RX_CTL, FCT_RX_FIFO_END])).then_some(())?;
        let chip = &self.0;
        let (rfe_ctl, mac_rx) = (chip.get(RFE_CTL), chip.get(MAC_RX));
        // The entry must be valid, and for a destination.
        let has_own = bit(rfe_ctl, 1) && chip.get(ADDR_FILT_HI) >> 30 == 0b10;
        let (mut frame, is_damaged) = chip.cable.receive(Filter {
            is_promiscuous: field(rfe_ctl, 10, 8) == 0b111,
            takes_broadcast: bit(rfe_ctl, 10),
            takes_multicast: bit(rfe_ctl, 9),
            own: has_own.then(|| chip.address(ADDR_FILT_HI, ADDR_FILT_LO)),
        })?;
        let is_long = frame.len() as u32 + 4 > field(mac_rx, 29, 16);
        if !bit(mac_rx, 4) {
            frame.extend(check_sequence(&frame));
        }
        let errors = u32::from(is_damaged) << 16 | u32::from(is_long) << 19;
        let command_a = frame.len() as u32 | errors | u32::from(errors != 0) << 22;
        Some([&command_a.to_le_bytes()[..], &[0; 6], &frame].concat())
    }
}

impl Function for Lan7800 {
    fn descriptor(&mut self, kind: u8, index: u8, speed: Speed) -> Option<Vec<u8>> {
        self.0.descriptor(kind, index, speed)
    }

    fn configure(&mut self, value: u8) -> bool {
        self.0.configure(value)
    }

    fn request(&mut self, now: u64, setup: SetupPacket, data: &[u8]) -> Option<Vec<u8>> {
        self.0.request(now, setup, data)
    }

    fn produce(&mut self, now: u64, endpoint: u8) -> Option<Vec<u8>> {
        assert_eq!(endpoint, 0x81, "frames come from endpoint 1");
        // Without BIR, an empty FIFO gives an empty packet.
        (self.receive(now)).or((!bit(self.0.get(USB_CFG0), 6)).then(Vec::new))
    }

    fn consume(&mut self, now: u64, endpoint: u8, packet: &[u8], is_short: bool) {
        let Some(([a, b], frame)) = self
            .0
            .reassemble(endpoint, packet, is_short, |a| field(a, 19, 0))
        else {
            return;
        };
        assert_eq!(a >> 20, 0b100, "TX command A must ask for the FCS alone");
        assert_eq!(b, 0, "TX command B asks for an offload");
        if self.is_open(now, [MAC_TX, FCT_TX_CTL, FCT_TX_FIFO_END]) {
            self.0.cable.send(&frame);
        }
    }
}
