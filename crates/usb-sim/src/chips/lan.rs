//! The registers and transmit path that the LAN9514 and the LAN7800 share.

use std::collections::HashMap;

use super::Cable;
use super::phy::Phy;
use crate::{MS, SetupPacket, Speed, descriptors};

/// Where a chip has its registers.
pub struct RegisterMap {
    pub product: u16,
    /// Each register that only holds a value, with the one that it has after a reset.
    pub defaults: &'static [(u16, u32)],
    /// The register and the bit of the reset of all but USB, and of the PHY's. Both clear themselves.
    pub lite_reset: (u16, u32),
    pub phy_reset: (u16, u32),
    /// The register that starts an access to the PHY. Its data is in the next.
    pub mii: u16,
    /// Registers of an EEPROM or OTP memory that holds nothing, and what they read as.
    pub blank: fn(u16) -> Option<u32>,
}

pub struct Lan {
    pub cable: Cable,
    pub phy: Phy,
    map: &'static RegisterMap,
    registers: HashMap<u16, u32>,
    /// The register and the bit of the last reset, and when it ends.
    reset: ((u16, u32), u64),
    /// The part received so far of the frame to be sent, with its two command words.
    outgoing: Vec<u8>,
}

impl Lan {
    pub fn new(map: &'static RegisterMap, cable: &Cable) -> Self {
        Self {
            cable: cable.clone(),
            phy: Phy::new(cable.clone(), map.product == 0x7800),
            map,
            registers: map.defaults.iter().copied().collect(),
            reset: ((0, 0), 0),
            outgoing: Vec::new(),
        }
    }

    pub fn get(&self, register: u16) -> u32 {
        *(self.registers.get(&register)).unwrap_or_else(|| panic!("{register:#x} is not modelled"))
    }

    pub fn address(&self, high: u16, low: u16) -> [u8; 6] {
        let address = u64::from(self.get(high)) << 32 | u64::from(self.get(low));
        std::array::from_fn(|at| address.to_le_bytes()[at])
    }

    pub fn descriptor(&self, kind: u8, index: u8, speed: Speed) -> Option<Vec<u8>> {
        let parts: [&[u8]; 4] = [
            &descriptors::interface(0, 0, 3, [0xFF, 0]),
            &descriptors::bulk(0x81, speed),
            &descriptors::bulk(0x02, speed),
            &descriptors::interrupt(0x83, 16),
        ];
        match (kind, index) {
            (1, 0) => Some(descriptors::device(0xFF, [0x0424, self.map.product], 1)),
            (2, 0) => Some(descriptors::configuration(1, 1, &parts)),
            _ => None,
        }
    }

    pub fn configure(&mut self, value: u8) -> bool {
        if value == 0 {
            *self = Self::new(self.map, &self.cable);
        }
        value <= 1
    }

    pub fn request(&mut self, now: u64, setup: SetupPacket, data: &[u8]) -> Option<Vec<u8>> {
        match (setup.kind, setup.request, setup.value, setup.length) {
            (0xC0, 0xA1, 0, 4) => return Some(self.read(now, setup.index).to_le_bytes().into()),
            (0x40, 0xA0, 0, 4) => self.write(now, setup.index, word(data)),
            // SET_INTERFACE, to the only setting.
            (0x01, 11, 0, 0) => {}
            _ => return None,
        }
        Some(Vec::new())
    }

    fn read(&mut self, now: u64, register: u16) -> u32 {
        match self.reset {
            ((at, bit), end) if at == register && now < end => bit,
            _ if register == self.map.mii => self.phy.is_busy(now).into(),
            _ if register == self.map.mii + 4 => (*self.phy.data(now)).into(),
            _ => (self.map.blank)(register).unwrap_or_else(|| self.get(register)),
        }
    }

    fn write(&mut self, now: u64, register: u16, value: u32) {
        assert!(now >= self.reset.1, "the chip was written during its reset");
        let sets = |(at, bit): (u16, u32)| at == register && value & bit != 0;
        if sets(self.map.lite_reset) {
            *self = Self::new(self.map, &self.cable);
            self.reset = (self.map.lite_reset, now + 2 * MS);
        } else if sets(self.map.phy_reset) {
            self.phy.reset();
            self.reset = (self.map.phy_reset, now + 20 * MS);
        } else if register == self.map.mii {
            self.phy.access(now, value);
        } else if register == self.map.mii + 4 {
            *self.phy.data(now) = value as u16;
        } else if (self.map.blank)(register).is_none() {
            let old = self.registers.insert(register, value);
            assert!(old.is_some(), "{register:#x} is not modelled");
        }
    }

    /// Returns a frame once it is whole, with its two command words. `length` reads the first.
    pub fn reassemble(
        &mut self,
        endpoint: u8,
        packet: &[u8],
        is_short: bool,
        length: fn(u32) -> u32,
    ) -> Option<([u32; 2], Vec<u8>)> {
        assert_eq!(endpoint, 0x02, "frames go to endpoint 2");
        self.outgoing.extend(packet);
        let (commands, frame) = self.outgoing.split_at_checked(8).or_else(|| {
            assert!(self.outgoing.is_empty(), "a transfer ends in its commands");
            None
        })?;
        let commands = [word(commands), word(&commands[4..])];
        let length = length(commands[0]) as usize;
        if frame.len() < length {
            assert!(!is_short, "a transfer is shorter than its command says");
            return None;
        }
        assert!(
            frame.len() <= length.next_multiple_of(4),
            "a transfer is longer than its command says"
        );
        let frame = frame[..length].to_vec();
        self.outgoing.clear();
        Some((commands, frame))
    }
}

fn word(bytes: &[u8]) -> u32 {
    u32::from_le_bytes(*bytes.first_chunk().expect("four bytes"))
}

pub fn check_sequence(frame: &[u8]) -> [u8; 4] {
    crc32fast::hash(frame).to_le_bytes()
}
