//! A PHY at address 1 (IEEE 802.3, clause 22), behind the access register of a LAN chip.

use super::Cable;
use crate::{US, bit, field};

/// 64 bits at 2.5 MHz take half of this. It is long enough for a driver that does not wait to be caught.
const ACCESS_TIME: u64 = 50 * US;

pub struct Phy {
    cable: Cable,
    is_gigabit: bool,
    registers: [u16; 32],
    /// When it began to negotiate with the cable that is plugged in now.
    negotiating_since: Option<u64>,
    /// Registers 4 and 9 as they were when negotiation was last restarted.
    offered: [u16; 2],
    has_lost_link: bool,
    busy_until: u64,
    data: u16,
}

impl Phy {
    pub fn new(cable: Cable, is_gigabit: bool) -> Self {
        let mut registers = [0; 32];
        let model = if is_gigabit { 0xC131 } else { 0xC0C3 };
        registers[..5].copy_from_slice(&[0x3100, 0, 0x0007, model, 0x01E1]);
        if is_gigabit {
            (registers[9], registers[15]) = (0x0300, 0x3000);
        }
        Self {
            cable,
            is_gigabit,
            registers,
            negotiating_since: None,
            offered: [registers[4], registers[9]],
            has_lost_link: false,
            busy_until: 0,
            data: 0,
        }
    }

    pub fn reset(&mut self) {
        *self = Self::new(self.cable.clone(), self.is_gigabit);
    }

    pub fn has_link(&mut self, now: u64) -> bool {
        let wire = self.cable.wire();
        // Negotiation on, neither powered down nor isolated, and an ability in common.
        let [common, gigabit] = self.offered;
        let can_link = self.registers[0] & 0x1C00 == 0x1000 && common & wire.partner & 0x01E0 != 0;
        // Negotiation needs only two pairs, so it chooses a speed that they cannot carry.
        let is_too_fast = wire.has_two_pairs && gigabit & 0x0300 != 0;
        if !(wire.is_plugged && can_link) || is_too_fast {
            self.has_lost_link |= self.negotiating_since.take().is_some();
            return false;
        }
        now >= *self.negotiating_since.get_or_insert(now) + wire.negotiation
    }

    pub fn is_busy(&self, now: u64) -> bool {
        now < self.busy_until
    }

    pub fn data(&mut self, now: u64) -> &mut u16 {
        assert!(!self.is_busy(now), "MII_DATA was touched during an access");
        &mut self.data
    }

    pub fn access(&mut self, now: u64, command: u32) {
        assert!(
            !self.is_busy(now),
            "an access to the PHY began during another"
        );
        self.busy_until = now + ACCESS_TIME;
        let index = field(command, 10, 6) as usize;
        if field(command, 15, 11) != 1 {
            self.data = 0xFFFF;
        } else if !bit(command, 1) {
            self.data = self.read(now, index);
        } else if index != 0 {
            self.registers[index] = self.data;
        } else if self.data & 0x8000 != 0 {
            self.reset();
        } else {
            self.registers[0] = self.data & !0x0200;
            if self.data & 0x0200 != 0 {
                self.negotiating_since = None;
                self.cable.count_negotiation();
                self.offered = [self.registers[4], self.registers[9]];
            }
        }
    }

    fn read(&mut self, now: u64, index: usize) -> u16 {
        let has_link = self.has_link(now);
        match index {
            1 => {
                let is_latched_up = !std::mem::take(&mut self.has_lost_link) && has_link;
                let flags = [(2, is_latched_up), (5, has_link), (8, self.is_gigabit)];
                (flags.iter()).fold(0x7809, |bits, &(at, is_set)| bits | u16::from(is_set) << at)
            }
            5 if has_link => self.cable.wire().partner,
            _ => self.registers[index],
        }
    }
}
