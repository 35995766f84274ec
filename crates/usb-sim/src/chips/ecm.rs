//! An adapter shaped like an RTL8153: its vendor's protocol in configuration 1, and ECM 1.2 in 2.

use super::{Cable, Filter};
use crate::descriptors::{self, bulk, interface, interrupt};
use crate::{Function, SetupPacket, Speed, bit};

pub struct Ecm {
    cable: Cable,
    configuration: u8,
    is_active: bool,
    packet_filter: u32,
    /// What its last notification said of the cable.
    notified_link: Option<bool>,
    is_speed_pending: bool,
    outgoing: Vec<u8>,
}

impl Ecm {
    pub const ADDRESS: [u8; 6] = [0x00, 0xE0, 0x4C, 0x68, 0x0A, 0xF1];

    pub fn new(cable: &Cable) -> Self {
        Self {
            cable: cable.clone(),
            configuration: 0,
            is_active: false,
            packet_filter: 0,
            notified_link: None,
            is_speed_pending: false,
            outgoing: Vec::new(),
        }
    }

    fn notification(&mut self) -> Option<Vec<u8>> {
        let is_plugged = self.cable.wire().is_plugged;
        if std::mem::take(&mut self.is_speed_pending) {
            let speed = 1_000_000_000_u32.to_le_bytes();
            Some([&[0xA1, 0x2A, 0, 0, 1, 0, 8, 0][..], &speed, &speed].concat())
        } else if self.notified_link.replace(is_plugged) != Some(is_plugged) {
            self.is_speed_pending = is_plugged;
            Some(vec![0xA1, 0x00, is_plugged.into(), 0, 1, 0, 0, 0])
        } else {
            None
        }
    }
}

impl Function for Ecm {
    fn descriptor(&mut self, kind: u8, index: u8, speed: Speed) -> Option<Vec<u8>> {
        let endpoints = [bulk(0x81, speed), bulk(0x02, speed)].concat();
        let vendor: [&[u8]; 2] = [&interface(0, 0, 2, [0xFF, 0xFF]), &endpoints];
        let ecm: [&[u8]; 8] = [
            &interface(0, 0, 1, [2, 6]),
            &[5, 0x24, 0x00, 0x10, 0x01],
            &[5, 0x24, 0x06, 0, 1],
            &[13, 0x24, 0x0F, 3, 0, 0, 0, 0, 0xEA, 0x05, 0, 0, 0],
            &interrupt(0x83, 16),
            &interface(1, 0, 0, [0x0A, 0]),
            &interface(1, 1, 2, [0x0A, 0]),
            &endpoints,
        ];
        match (kind, index) {
            (1, 0) => Some(descriptors::device(0, [0x0BDA, 0x8153], 2)),
            (2, 0) => Some(descriptors::configuration(1, 1, &vendor)),
            (2, 1) => Some(descriptors::configuration(2, 2, &ecm)),
            (3, 0) => Some(vec![4, 3, 0x09, 0x04]),
            (3, 3) => Some(descriptors::string("00E04C680AF1")),
            _ => None,
        }
    }

    fn configure(&mut self, value: u8) -> bool {
        *self = Self::new(&self.cable);
        self.configuration = value;
        value <= 2
    }

    fn request(&mut self, _: u64, setup: SetupPacket, _: &[u8]) -> Option<Vec<u8>> {
        assert_eq!(self.configuration, 2, "that configuration is not ECM");
        match (setup.kind, setup.request, setup.value, setup.index) {
            // Changing the setting clears the filter too (section 3.3).
            (0x01, 11, setting @ 0..2, 1) => {
                (self.is_active, self.packet_filter) = (setting == 1, 0)
            }
            (0x21, 0x43, filter, 0) => self.packet_filter = filter.into(),
            _ => return None,
        }
        Some(Vec::new())
    }

    fn produce(&mut self, _: u64, endpoint: u8) -> Option<Vec<u8>> {
        assert!(
            self.is_active,
            "the data interface is in its default setting"
        );
        if endpoint == 0x83 {
            return self.notification();
        }
        assert_eq!(endpoint, 0x81, "frames come from endpoint 1");
        let (frame, is_damaged) = self.cable.receive(Filter {
            is_promiscuous: bit(self.packet_filter, 0),
            takes_multicast: bit(self.packet_filter, 1),
            own: bit(self.packet_filter, 2).then_some(Self::ADDRESS),
            takes_broadcast: bit(self.packet_filter, 3),
        })?;
        (!is_damaged).then_some(frame)
    }

    fn consume(&mut self, _: u64, endpoint: u8, packet: &[u8], is_short: bool) {
        assert!(
            self.is_active,
            "the data interface is in its default setting"
        );
        assert_eq!(endpoint, 0x02, "frames go to endpoint 2");
        self.outgoing.extend(packet);
        if is_short {
            self.cable.send(&std::mem::take(&mut self.outgoing));
        }
    }
}
