//! A hub's ports (USB 2.0, chapter 11). They are polled, so its interrupt endpoint is unused.

use core::time::Duration;

use super::device::{Device, Request};
use crate::Cause;
use crate::dwc2::{DEBOUNCE, RESET_RECOVERY, Speed};
use crate::host::millis;

const GET_HUB_DESCRIPTOR: Request = [0xA0, 6];
const GET_PORT_STATUS: Request = [0xA3, 0];
const CLEAR_PORT_FEATURE: Request = [0x23, 1];
const SET_PORT_FEATURE: Request = [0x23, 3];
const HUB_DESCRIPTOR: u8 = 0x29;

// A feature's number is also that of its bit in the port's status and changes.
const CONNECTION: u16 = 0;
const ENABLE: u16 = 1;
const OVERCURRENT: u16 = 3;
const RESET: u16 = 4;
const POWER: u16 = 8;
const LOW_SPEED: u16 = 9;
const HIGH_SPEED: u16 = 10;
const CONNECTION_CHANGED: u16 = 16;
const RESET_CHANGED: u16 = 20;

const MAX_PORTS: u8 = 15;
/// Some hubs need longer than their descriptor states, so Linux waits this long at least.
const MIN_POWER_UP: Duration = millis(100);
const RESET_TIMEOUT: Duration = millis(800);

pub struct Hub<'a> {
    device: Device<'a>,
    pub ports: u8,
    /// A bit for each port whose current device has been enumerated.
    seen: u16,
}

#[derive(Clone, Copy)]
struct PortStatus(u32);

impl PortStatus {
    fn has(self, feature: u16) -> bool {
        self.0 & 1 << feature != 0
    }
}

/// The result of polling a port.
pub enum PortEvent {
    Unchanged,
    /// A device that answers at address 0, and must leave it before another port is reset.
    Reset(Speed),
    Unusable(Cause),
}

impl<'a> Hub<'a> {
    /// Configures the hub, and powers its ports.
    pub async fn start(device: Device<'a>, configuration: u8) -> Result<Self, Cause> {
        device.configure(configuration).await?;
        let mut buffer = [0; 9];
        let value = u16::from_be_bytes([HUB_DESCRIPTOR, 0]);
        let descriptor = device.read(GET_HUB_DESCRIPTOR, value, 0, &mut buffer);
        let [_, HUB_DESCRIPTOR, ports, _, _, power_up, ..] = *descriptor.await? else {
            return Err(Cause::Malformed);
        };
        let hub = Self {
            device,
            ports: ports.min(MAX_PORTS),
            seen: 0,
        };
        for port in 1..=hub.ports {
            hub.change(SET_PORT_FEATURE, port, POWER).await?;
        }
        let power_up = MIN_POWER_UP.max(millis(2 * u64::from(power_up)));
        device.host.sleep(power_up + millis(1)).await;
        Ok(hub)
    }

    /// Resets the port, if it has a new device. Fails only if the hub itself does.
    pub async fn poll_port(&mut self, port: u8) -> Result<PortEvent, Cause> {
        let status = self.status(port).await?;
        if status.has(OVERCURRENT) {
            return Ok(PortEvent::Unusable(Cause::Overcurrent));
        }
        if status.has(CONNECTION_CHANGED) {
            self.change(CLEAR_PORT_FEATURE, port, CONNECTION_CHANGED)
                .await?;
            self.retry_port(port);
        }
        // Low speed has no bulk endpoints, and so no Ethernet.
        if !status.has(CONNECTION) || status.has(LOW_SPEED) || self.seen & 1 << port != 0 {
            return Ok(PortEvent::Unchanged);
        }
        self.device.host.sleep(DEBOUNCE).await;
        let status = self.status(port).await?;
        if !status.has(CONNECTION) || status.has(CONNECTION_CHANGED) {
            return Ok(PortEvent::Unchanged);
        }
        self.seen |= 1 << port;
        self.reset(port).await
    }

    /// Disables the port, which frees its device's address.
    pub async fn disable(&self, port: u8) -> Result<(), Cause> {
        self.change(CLEAR_PORT_FEATURE, port, ENABLE).await
    }

    /// Makes the next poll reset the port's device again.
    pub fn retry_port(&mut self, port: u8) {
        self.seen &= !(1 << port);
    }

    async fn reset(&self, port: u8) -> Result<PortEvent, Cause> {
        let host = self.device.host;
        self.change(SET_PORT_FEATURE, port, RESET).await?;
        let deadline = host.now() + RESET_TIMEOUT;
        let status = loop {
            if let Err(cause) = host.pause(millis(20), deadline).await {
                return Ok(PortEvent::Unusable(cause));
            }
            let status = self.status(port).await?;
            if !status.has(CONNECTION) {
                return Ok(PortEvent::Unchanged);
            } else if status.has(ENABLE) && !status.has(RESET) {
                break status;
            }
        };
        self.change(CLEAR_PORT_FEATURE, port, RESET_CHANGED).await?;
        if !status.has(HIGH_SPEED) && self.device.speed == Speed::High {
            self.disable(port).await?;
            return Ok(PortEvent::Unusable(Cause::SlowDevice));
        }
        host.sleep(RESET_RECOVERY).await;
        Ok(PortEvent::Reset(self.device.speed))
    }

    async fn status(&self, port: u8) -> Result<PortStatus, Cause> {
        let status = self.device.read_word(GET_PORT_STATUS, port.into());
        status.await.map(PortStatus)
    }

    async fn change(&self, request: Request, port: u8, feature: u16) -> Result<(), Cause> {
        self.device.write(request, feature, port.into(), &[]).await
    }
}
