//! A hub whose ports are switched one by one (USB 2.0, chapter 11).

use crate::{Device, Function, MS, SetupPacket, Speed, UsbPort, descriptors};

/// Longer than the 100 ms that drivers wait in any case, so that one must read the descriptor.
const POWER_UP: u64 = 120 * MS;
const RESET: u64 = 20 * MS;

pub struct Hub(Vec<UsbPort>);

impl Hub {
    /// A hub with so many ports, and `devices` in the first of them.
    pub fn with(speed: Speed, ports: usize, devices: impl IntoIterator<Item = Device>) -> Device {
        let mut ports: Vec<_> = (0..ports).map(|_| UsbPort::default()).collect();
        for (port, device) in ports.iter_mut().zip(devices) {
            port.plug(device);
        }
        Device::new(speed, Self(ports))
    }
}

impl Function for Hub {
    fn descriptor(&mut self, kind: u8, index: u8, _: Speed) -> Option<Vec<u8>> {
        let interface = descriptors::interface(0, 0, 1, [9, 0]);
        let changes = descriptors::interrupt(0x81, 1);
        match (kind, index) {
            (1, 0) => Some(descriptors::device(9, [0x0424, 0x2514], 1)),
            (2, 0) => Some(descriptors::configuration(1, 1, &[&interface, &changes])),
            _ => None,
        }
    }

    fn configure(&mut self, value: u8) -> bool {
        self.0.iter_mut().for_each(|port| port.set_power(0, false));
        value <= 1
    }

    fn request(&mut self, now: u64, setup: SetupPacket, _: &[u8]) -> Option<Vec<u8>> {
        if (setup.kind, setup.request, setup.value) == (0xA0, 6, 0x2900) {
            let (ports, power_up) = (self.0.len() as u8, (POWER_UP / 2 / MS) as u8);
            return Some(vec![9, 0x29, ports, 0x09, 0, power_up, 1, 0, 0xFF]);
        }
        let port = self.0.get_mut(usize::from(setup.index).checked_sub(1)?)?;
        if let Some(start) = port.reset_since.filter(|start| now >= start + RESET) {
            port.end_reset(start + RESET);
        }
        match (setup.kind, setup.request, setup.value) {
            (0xA3, 0, 0) => return Some(status(port, now).to_le_bytes().into()),
            (0x23, 3, 4) => port.begin_reset(now),
            (0x23, 3, 8) => port.set_power(now, true),
            (0x23, 1, 1) => port.is_enabled = false,
            (0x23, 1, 8) => port.set_power(now, false),
            (0x23, 1, 16) => port.has_connection_changed = false,
            (0x23, 1, 20) => port.has_reset_ended = false,
            _ => return None,
        }
        Some(Vec::new())
    }

    fn ports(&mut self) -> &mut [UsbPort] {
        &mut self.0
    }
}

/// Tables 11-21 and 11-22.
fn status(port: &mut UsbPort, now: u64) -> u32 {
    let powered_at = port
        .powered_at
        .expect("a hub's port was read without power");
    assert!(
        now >= powered_at + POWER_UP,
        "a hub's port was read before its power was good"
    );
    let speed = port.connection(now);
    let bits = [
        (0, speed.is_some()),
        (1, port.is_enabled),
        (3, port.has_overcurrent),
        (4, port.reset_since.is_some()),
        (8, !port.has_overcurrent),
        (9, speed == Some(Speed::Low)),
        // High speed is agreed on during the reset.
        (10, speed == Some(Speed::High) && port.is_enabled),
        (16, port.has_connection_changed),
        (20, port.has_reset_ended),
    ];
    bits.iter()
        .map(|&(at, is_set)| u32::from(is_set) << at)
        .sum()
}
