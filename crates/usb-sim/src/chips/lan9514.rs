//! The Ethernet function of a LAN9514 without an EEPROM.

use super::lan::{Lan, RegisterMap, check_sequence};
use super::{Cable, Filter};
use crate::{Function, SetupPacket, Speed, bit, field};

const TX_CFG: u16 = 0x10;
const HW_CFG: u16 = 0x14;
const PM_CTRL: u16 = 0x20;
const MAC_CR: u16 = 0x100;
const ADDRH: u16 = 0x104;
const ADDRL: u16 = 0x108;
const COE_CR: u16 = 0x130;

const MAP: RegisterMap = RegisterMap {
    product: 0xEC00,
    defaults: &[
        (0x00, 0xEC00_0002), // ID_REV
        (0x08, 0),           // INT_STS
        (TX_CFG, 0),
        (HW_CFG, 0),
        (PM_CTRL, 0x1C0),
        (0x24, 0),     // LED_GPIO_CFG
        (0x2C, 0),     // AFC_CFG
        (0x38, 0),     // BURST_CAP
        (0x68, 0),     // INT_EP_CTL
        (0x6C, 0x800), // BULK_IN_DLY
        (MAC_CR, 0x0004_0000),
        (ADDRH, 0xFFFF),
        (ADDRL, 0xFFFF_FFFF),
        (0x11C, 0),      // FLOW
        (0x120, 0xFFFF), // VLAN1
        (COE_CR, 0),
    ],
    lite_reset: (HW_CFG, 0x08),
    phy_reset: (PM_CTRL, 0x10),
    mii: 0x114,
    blank: |register| match register {
        0x30 => Some(0x400), // E2P_CMD: timed out
        0x34 => Some(0xFF),  // E2P_DATA
        _ => None,
    },
};

pub struct Lan9514(Lan);

impl Lan9514 {
    pub fn new(cable: &Cable) -> Self {
        Self(Lan::new(&MAP, cable))
    }

    fn receive(&mut self, now: u64) -> Option<Vec<u8>> {
        let (mac_cr, chip) = (self.0.get(MAC_CR), &mut self.0);
        (chip.phy.has_link(now) && bit(mac_cr, 2)).then_some(())?;
        let (frame, is_damaged) = chip.cable.receive(Filter {
            is_promiscuous: bit(mac_cr, 18),
            takes_broadcast: !bit(mac_cr, 11),
            takes_multicast: bit(mac_cr, 19),
            own: Some(chip.address(ADDRH, ADDRL)),
        })?;
        let offset = vec![0; field(chip.get(HW_CFG), 10, 9) as usize];
        let checksum = vec![0; 2 * usize::from(bit(chip.get(COE_CR), 0))];
        let body = [&frame[..], &check_sequence(&frame), &checksum].concat();
        let errors = if is_damaged { 0x8002 } else { 0 };
        let status = (body.len() as u32) << 16 | errors;
        Some([&status.to_le_bytes()[..], &offset, &body].concat())
    }
}

impl Function for Lan9514 {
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
        (self.receive(now)).or((!bit(self.0.get(HW_CFG), 12)).then(Vec::new))
    }

    fn consume(&mut self, now: u64, endpoint: u8, packet: &[u8], is_short: bool) {
        let chip = &mut self.0;
        let Some(([a, b], frame)) =
            chip.reassemble(endpoint, packet, is_short, |a| field(a, 10, 0))
        else {
            return;
        };
        assert_eq!(a & !0x7FF, 0x3000, "TX command A is not one whole segment");
        assert_eq!(b, frame.len() as u32, "TX command B is not the length");
        let mac_cr = chip.get(MAC_CR);
        if bit(chip.get(TX_CFG), 2) && bit(mac_cr, 3) && chip.phy.has_link(now) {
            chip.cable.wire().is_mac_full_duplex = bit(mac_cr, 20);
            chip.cable.send(&frame);
        }
    }
}
