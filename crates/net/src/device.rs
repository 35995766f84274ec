//! The adapter that presents IP packets and the board's clock to smoltcp.

use alloc::vec;
use alloc::vec::Vec;

use barelcd::Instant;
use smoltcp::phy::{self, DeviceCapabilities, Medium};
use smoltcp::time;

/// The size limit of a TCP packet in either direction. smoltcp has no path MTU discovery, and this
/// size passes through VPNs and PPPoE, since IPv6 requires it of every link.
const TCP_MTU: usize = 1280;

pub fn to_smoltcp_time(now: Instant) -> time::Instant {
    time::Instant::from_micros((now.as_nanos() / 1000) as i64)
}

pub fn from_smoltcp_time(time: time::Instant) -> Instant {
    Instant::from_nanos((time.total_micros().max(0) as u64).saturating_mul(1000))
}

/// It gives smoltcp at most one packet, and collects what smoltcp sends.
#[derive(Default)]
pub struct Device<'a> {
    pub received: Option<&'a [u8]>,
    pub sent: Vec<Vec<u8>>,
}

pub struct RxToken<'a>(&'a [u8]);
pub struct TxToken<'a>(&'a mut Vec<Vec<u8>>);

impl phy::Device for Device<'_> {
    type RxToken<'a>
        = RxToken<'a>
    where
        Self: 'a;
    type TxToken<'a>
        = TxToken<'a>
    where
        Self: 'a;

    fn receive(&mut self, _: time::Instant) -> Option<(RxToken<'_>, TxToken<'_>)> {
        Some((RxToken(self.received.take()?), TxToken(&mut self.sent)))
    }

    fn transmit(&mut self, _: time::Instant) -> Option<TxToken<'_>> {
        Some(TxToken(&mut self.sent))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        capabilities.medium = Medium::Ip;
        capabilities.max_transmission_unit = TCP_MTU;
        capabilities
    }
}

impl phy::RxToken for RxToken<'_> {
    fn consume<R, F: FnOnce(&[u8]) -> R>(self, read: F) -> R {
        read(self.0)
    }
}

impl phy::TxToken for TxToken<'_> {
    fn consume<R, F: FnOnce(&mut [u8]) -> R>(self, length: usize, write: F) -> R {
        let mut packet = vec![0; length];
        let result = write(&mut packet);
        self.0.push(packet);
        result
    }
}
