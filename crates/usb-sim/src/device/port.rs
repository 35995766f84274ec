//! A port of the controller or of a hub, with the timing of USB 2.0, section 7.1.7.

use crate::{Device, MS, Speed};

#[derive(Default)]
pub struct UsbPort {
    /// How long a device takes to connect once it has power.
    pub delay: u64,
    pub has_overcurrent: bool,
    device: Option<Device>,
    pub(crate) powered_at: Option<u64>,
    connected_at: Option<u64>,
    pub(crate) reset_since: Option<u64>,
    pub(crate) is_enabled: bool,
    pub(crate) has_connection_changed: bool,
    pub(crate) has_reset_ended: bool,
}

impl UsbPort {
    pub fn plug(&mut self, device: Device) {
        self.disconnect();
        self.device = Some(device);
    }

    pub fn unplug(&mut self) -> Device {
        self.disconnect();
        self.device.take().expect("the port has a device")
    }

    pub fn device(&mut self) -> &mut Device {
        self.device.as_mut().expect("the port has a device")
    }

    fn disconnect(&mut self) {
        self.has_connection_changed |= self.connected_at.take().is_some();
        self.is_enabled = false;
        self.reset_since = None;
        if let Some(device) = &mut self.device {
            device.reset(0);
            device.resets = 0;
        }
    }

    pub(crate) fn set_power(&mut self, now: u64, is_on: bool) {
        if is_on {
            self.powered_at.get_or_insert(now);
        } else {
            self.disconnect();
            self.powered_at = None;
        }
    }

    /// The speed of the device, if one is connected by now.
    pub(crate) fn connection(&mut self, now: u64) -> Option<Speed> {
        let speed = self.device.as_ref()?.speed;
        let ready_at = self.powered_at? + self.delay;
        if self.has_overcurrent || now < ready_at {
            return None;
        } else if self.connected_at.is_none() {
            // A driver cannot know of it before it first reads the port.
            self.connected_at = Some(now);
            self.has_connection_changed = true;
        }
        Some(speed)
    }

    pub(crate) fn begin_reset(&mut self, now: u64) {
        self.is_enabled = false;
        if let Some(connected_at) = self.connected_at {
            assert!(
                now >= connected_at + 100 * MS,
                "a port was reset without 100 ms of debounce"
            );
            self.reset_since = Some(now);
        }
    }

    pub(crate) fn end_reset(&mut self, now: u64) {
        if self.reset_since.take().is_some() {
            (self.is_enabled, self.has_reset_ended) = (true, true);
            self.device().reset(now);
        }
    }

    /// Collects the devices at `address` that receive a token at `speed` sent into this port.
    pub(crate) fn listeners<'a>(
        &'a mut self,
        address: u8,
        speed: Speed,
        found: &mut Vec<&'a mut Device>,
    ) {
        let is_enabled = self.is_enabled;
        match &mut self.device {
            Some(device) if is_enabled && device.speed == speed => {
                if device.address == address {
                    return found.push(device);
                }
                for port in device.function.ports() {
                    port.listeners(address, speed, found);
                }
            }
            _ => {}
        }
    }
}
