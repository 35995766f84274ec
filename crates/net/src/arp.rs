//! The ARP cache (RFC 826). It replaces smoltcp's, which sends one request per second for all
//! neighbours together, so that one absent host delays every other.

use alloc::vec::Vec;
use core::net::Ipv4Addr;
use core::time::Duration;

use barelcd::Instant;
use smoltcp::wire::EthernetAddress;

const MAX_NEIGHBOURS: usize = 64;
/// For all neighbours together. One neighbour has at most two, so it cannot displace the others'.
const MAX_PENDING_PACKETS: usize = 8;
const MAX_PENDING_PER_NEIGHBOUR: usize = 2;
/// After this long without traffic from a neighbour, its address is still used, but is verified.
const REACHABLE_TIME: Duration = Duration::from_secs(60);
const REQUEST_INTERVAL: Duration = Duration::from_secs(1);
const MAX_REQUESTS: u8 = 3;

#[derive(Default)]
pub struct ArpCache {
    neighbours: Vec<Neighbour>,
    /// IP packets that wait for an ARP reply, each with its next hop.
    pending: Vec<(Ipv4Addr, Vec<u8>)>,
}

struct Neighbour {
    address: Ipv4Addr,
    mac: Option<EthernetAddress>,
    updated_at: Instant,
    /// During resolution: the time of the next request, and the number sent so far.
    resolution: Option<(Instant, u8)>,
}

impl ArpCache {
    pub fn contains(&self, address: Ipv4Addr) -> bool {
        self.neighbours.iter().any(|it| it.address == address)
    }

    /// Records a neighbour's MAC address, and returns the packets that were waiting for it.
    pub fn learn(&mut self, address: Ipv4Addr, mac: EthernetAddress, now: Instant) -> Vec<Vec<u8>> {
        let neighbour = self.entry(address, now);
        (neighbour.mac, neighbour.updated_at, neighbour.resolution) = (Some(mac), now, None);
        let released = self.pending.extract_if(.., |(hop, _)| *hop == address);
        released.map(|(_, packet)| packet).collect()
    }

    /// The MAC address of `next_hop`. If it is unknown, `packet` is kept until [`Self::learn`].
    pub fn resolve(
        &mut self,
        next_hop: Ipv4Addr,
        packet: &[u8],
        now: Instant,
    ) -> Option<EthernetAddress> {
        let neighbour = self.entry(next_hop, now);
        let mac = neighbour.mac;
        if mac.is_none() || now - neighbour.updated_at > REACHABLE_TIME {
            neighbour.resolution.get_or_insert((now, 0));
        }
        if mac.is_none() {
            let queued = self.pending.iter().filter(|(hop, _)| *hop == next_hop);
            if queued.count() < MAX_PENDING_PER_NEIGHBOUR {
                if self.pending.len() == MAX_PENDING_PACKETS {
                    self.pending.remove(0);
                }
                self.pending.push((next_hop, packet.into()));
            }
        }
        mac
    }

    /// Returns an address whose ARP request is due, and forgets the neighbours that never replied.
    pub fn next_request(&mut self, now: Instant) -> Option<Ipv4Addr> {
        self.neighbours.retain(|neighbour| {
            let has_failed =
                matches!(neighbour.resolution, Some((due, MAX_REQUESTS)) if due <= now);
            if has_failed {
                self.pending.retain(|(hop, _)| *hop != neighbour.address);
            }
            !has_failed
        });
        self.neighbours.iter_mut().find_map(|neighbour| {
            let (_, sent) = neighbour.resolution.filter(|&(due, _)| due <= now)?;
            neighbour.resolution = Some((now + REQUEST_INTERVAL, sent + 1));
            Some(neighbour.address)
        })
    }

    pub fn deadline(&self) -> Option<Instant> {
        (self.neighbours.iter())
            .filter_map(|it| Some(it.resolution?.0))
            .min()
    }

    /// Finds or adds an entry. A full cache evicts its oldest.
    fn entry(&mut self, address: Ipv4Addr, now: Instant) -> &mut Neighbour {
        let neighbours = &mut self.neighbours;
        if let Some(index) = neighbours.iter().position(|it| it.address == address) {
            return &mut neighbours[index];
        }
        if neighbours.len() == MAX_NEIGHBOURS {
            let oldest = (0..MAX_NEIGHBOURS).min_by_key(|&index| neighbours[index].updated_at);
            neighbours.swap_remove(oldest.unwrap_or_default());
        }
        let index = neighbours.len();
        neighbours.push(Neighbour {
            address,
            mac: None,
            updated_at: now,
            resolution: None,
        });
        &mut neighbours[index]
    }
}
