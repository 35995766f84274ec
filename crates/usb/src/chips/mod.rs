//! The three kinds of Ethernet chip. Each is set up to pass broadcast, all multicast and its own
//! address, one frame to a transfer, and to answer NAK while it has none.

mod ecm;
pub mod framing;
mod lan;
mod lan7800;
mod lan9514;

use core::time::Duration;

use barelcd::Instant;

use crate::bus::descriptors::{Bulk, Configuration, Ecm};
use crate::bus::device::Device;
use crate::dwc2::{Pipe, PipeRole};
use crate::{Cause, Chip};

/// Vendor and product. The LAN9512 has the LAN9514's.
const LAN9514: (u16, u16) = (0x0424, 0xEC00);
const LAN7800: (u16, u16) = (0x0424, 0x7800);

/// An ECM adapter that sends no notification in this time is assumed to have a link. QEMU 7.2's
/// never sends one.
const NOTIFICATION_TIMEOUT: Duration = Duration::from_secs(1);

pub struct Adapter<'a> {
    pub device: Device<'a>,
    function: Function,
    configuration: u8,
    bulk: Bulk,
}

#[derive(Clone, Copy)]
enum Function {
    Lan9514,
    Lan7800,
    Ecm(Ecm),
}

impl<'a> Adapter<'a> {
    pub fn recognise(
        device: Device<'a>,
        id: (u16, u16),
        configuration: Configuration,
    ) -> Option<Self> {
        let (function, bulk) = match id {
            LAN9514 => (Function::Lan9514, configuration.bulk()?),
            LAN7800 => (Function::Lan7800, configuration.bulk()?),
            _ => configuration
                .ecm()
                .map(|(ecm, bulk)| (Function::Ecm(ecm), bulk))?,
        };
        Some(Self {
            device,
            function,
            configuration: configuration.value,
            bulk,
        })
    }

    pub fn chip(&self) -> Chip {
        match self.function {
            Function::Lan9514 => Chip::Lan9514,
            Function::Lan7800 => Chip::Lan7800,
            Function::Ecm(_) => Chip::CdcEcm,
        }
    }

    /// Returns the chip's MAC address.
    pub async fn set_up(&self) -> Result<[u8; 6], Cause> {
        let device = &self.device;
        device.configure(self.configuration).await?;
        let address = match &self.function {
            Function::Ecm(ecm) => ecm::mac_address(device, ecm).await?,
            _ => device.host.hardware().mac_address(),
        };
        let is_unicast = |address: &[u8; 6]| address[0] & 1 == 0 && *address != [0; 6];
        let address = address.filter(is_unicast).ok_or(Cause::NoMacAddress)?;
        match &self.function {
            Function::Lan9514 => lan9514::set_up(device, address).await?,
            Function::Lan7800 => lan7800::set_up(device, address).await?,
            Function::Ecm(ecm) => ecm::set_up(device, ecm).await?,
        }
        Ok(address)
    }

    /// Restarts the PHY's auto-negotiation. CDC-ECM has no request for that.
    pub async fn renegotiate(&self) -> Result<(), Cause> {
        let registers = match self.function {
            Function::Lan9514 => lan9514::registers(&self.device),
            Function::Lan7800 => lan7800::registers(&self.device),
            Function::Ecm(_) => return Ok(()),
        };
        registers.negotiate().await
    }

    pub fn incoming(&self) -> Pipe<'a> {
        self.device.pipe(PipeRole::BulkIn, self.bulk.incoming)
    }

    pub fn outgoing(&self) -> Pipe<'a> {
        self.device.pipe(PipeRole::BulkOut, self.bulk.outgoing)
    }

    pub fn link(&self) -> LinkMonitor<'_> {
        let notifications = match self.function {
            Function::Ecm(ecm) => ecm.notifications,
            _ => None,
        };
        let timeout = notifications.map_or(Duration::ZERO, |_| NOTIFICATION_TIMEOUT);
        LinkMonitor {
            adapter: self,
            notifications: notifications
                .map(|found| self.device.pipe(PipeRole::InterruptIn, found)),
            was_up: false,
            assume_up_at: Some(self.device.host.now() + timeout),
        }
    }
}

/// Tracks whether the chip has a link.
pub struct LinkMonitor<'a> {
    adapter: &'a Adapter<'a>,
    notifications: Option<Pipe<'a>>,
    was_up: bool,
    /// It is `None` once an ECM adapter has sent a notification.
    assume_up_at: Option<Instant>,
}

impl LinkMonitor<'_> {
    pub async fn is_up(&mut self) -> Result<bool, Cause> {
        let device = &self.adapter.device;
        self.was_up = match self.adapter.function {
            Function::Lan9514 => lan9514::is_up(device, self.was_up).await?,
            Function::Lan7800 => lan7800::is_up(device).await?,
            Function::Ecm(_) => match ecm::connection(device, self.notifications.as_mut()).await? {
                Some(is_connected) => {
                    self.assume_up_at = None;
                    is_connected
                }
                None => (self.assume_up_at).map_or(self.was_up, |time| device.host.now() >= time),
            },
        };
        Ok(self.was_up)
    }
}
