//! The adapter from a [`Link`] and the board's clock to smoltcp's device and time.

use barelcd::Instant;
use barelcd_link::{Link, MAX_FRAME};
use smoltcp::phy::{self, DeviceCapabilities, Medium};
use smoltcp::time;

pub fn to_smoltcp_time(now: Instant) -> time::Instant {
    time::Instant::from_micros((now.as_nanos() / 1000) as i64)
}

pub fn from_smoltcp_time(time: time::Instant) -> Instant {
    Instant::from_nanos((time.total_micros().max(0) as u64).saturating_mul(1000))
}

/// Services see each frame first, so smoltcp receives only the one that it is handed.
pub struct Device<'a> {
    link: &'a mut dyn Link,
    frame: Option<&'a [u8]>,
}

impl<'a> Device<'a> {
    pub fn new(link: &'a mut dyn Link, frame: Option<&'a [u8]>) -> Self {
        Self { link, frame }
    }
}

pub struct RxToken<'a>(&'a [u8]);
pub struct TxToken<'a>(&'a mut dyn Link);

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
        Some((RxToken(self.frame.take()?), TxToken(self.link)))
    }

    fn transmit(&mut self, _: time::Instant) -> Option<TxToken<'_>> {
        self.link.can_send().then_some(TxToken(self.link))
    }

    fn capabilities(&self) -> DeviceCapabilities {
        let mut capabilities = DeviceCapabilities::default();
        capabilities.medium = Medium::Ethernet;
        capabilities.max_transmission_unit = MAX_FRAME;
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
        let frame = &mut [0; MAX_FRAME][..length];
        let result = write(frame);
        self.0.send(frame);
        result
    }
}
