//! Ethernet chips, and their cable.

mod ecm;
mod lan;
mod lan7800;
mod lan9514;
mod phy;

use std::collections::VecDeque;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

pub use ecm::Ecm;
pub use lan7800::Lan7800;
pub use lan9514::Lan9514;

use crate::MS;

/// The far end of a chip's cable. Frames have no check sequence.
pub struct Wire {
    pub is_plugged: bool,
    /// What the other side offers, as in the PHY's register 5.
    pub partner: u16,
    /// Only the pairs for 10 and 100 Mbit/s are wired. The other side offers 1000 all the same.
    pub has_two_pairs: bool,
    /// How long the PHY takes to find a link.
    pub negotiation: u64,
    /// The chip takes these as it is asked for them, so none is lost for want of room.
    pub to_chip: VecDeque<Vec<u8>>,
    pub from_chip: VecDeque<Vec<u8>>,
    /// This many of the next frames arrive with a bad check sequence.
    pub damaged: usize,
    /// How a LAN9514's MAC was set when it last sent.
    pub is_mac_full_duplex: bool,
}

/// A [`Wire`] that a chip and a test share.
#[derive(Clone)]
pub struct Cable(Arc<Mutex<Wire>>, Arc<AtomicUsize>);

impl Default for Cable {
    fn default() -> Self {
        Self(
            Arc::new(Mutex::new(Wire {
                is_plugged: true,
                partner: 0x41E1,
                has_two_pairs: false,
                negotiation: 300 * MS,
                to_chip: VecDeque::new(),
                from_chip: VecDeque::new(),
                damaged: 0,
                is_mac_full_duplex: false,
            })),
            Arc::default(),
        )
    }
}

impl Cable {
    pub fn wire(&self) -> MutexGuard<'_, Wire> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// How often the driver has restarted auto-negotiation.
    #[doc(hidden)]
    pub fn negotiations(&self) -> usize {
        self.1.load(Ordering::Relaxed)
    }

    fn count_negotiation(&self) {
        self.1.fetch_add(1, Ordering::Relaxed);
    }

    /// The next frame that `filter` lets in, and whether it is damaged.
    fn receive(&self, filter: Filter) -> Option<(Vec<u8>, bool)> {
        let mut wire = self.wire();
        let frame = std::iter::from_fn(|| wire.to_chip.pop_front()).find(|frame| {
            filter.is_promiscuous
                || match &frame[..6] {
                    [0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF] => filter.takes_broadcast,
                    [first, ..] if first & 1 == 1 => filter.takes_multicast,
                    address => filter.own.is_some_and(|own| own == address),
                }
        })?;
        let is_damaged = wire.damaged > 0;
        wire.damaged -= usize::from(is_damaged);
        Some((frame, is_damaged))
    }

    fn send(&self, frame: &[u8]) {
        assert!((14..=1518).contains(&frame.len()), "that is no frame");
        self.wire().from_chip.push_back(frame.to_vec());
    }
}

struct Filter {
    is_promiscuous: bool,
    takes_broadcast: bool,
    takes_multicast: bool,
    own: Option<[u8; 6]>,
}
