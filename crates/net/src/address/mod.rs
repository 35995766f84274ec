//! The board's address. It comes from DHCP or from the settings, and is used only once no other
//! device is found to have it. There is no link-local fallback.

mod conflict;
mod dhcp;
mod dhcp_message;

use core::net::{Ipv4Addr, SocketAddrV4};
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::{Addressing, NetworkSettings};
use barelcd_link::Link;
use smoltcp::wire::{EthernetAddress, EthernetProtocol, Ipv4Cidr};

use crate::frames::{self, Arp, Packet, Payload};
use crate::host::{Host, IpConfig, LeaseOptions};
use crate::random::Random;
use crate::service::NEVER;
use conflict::ConflictDetector;
use dhcp::{CLIENT_PORT, DhcpClient, SERVER_PORT};

/// After this long without a lease, the user is told. The client keeps trying.
pub const DHCP_TIMEOUT: Duration = Duration::from_secs(10);
/// The delay after probing has found the address in use (RFC 2131, section 3.1).
const CONFLICT_RETRY_DELAY: Duration = Duration::from_secs(10);

/// Another device that uses the address that the board has or wants.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Conflict {
    pub mac: EthernetAddress,
    pub address: Ipv4Addr,
}

pub struct AddressManager {
    mac: EthernetAddress,
    static_config: Option<IpConfig>,
    dhcp: Option<DhcpClient>,
    /// Present while there is a static or a leased address.
    detector: Option<ConflictDetector>,
    /// It is cleared when an address is next claimed.
    pub conflict: Option<Conflict>,
    /// When to tell the user that there is no lease.
    dhcp_timeout_at: Instant,
}

impl AddressManager {
    pub fn new(
        mac: EthernetAddress,
        settings: &NetworkSettings,
        random: Random,
        now: Instant,
    ) -> Self {
        let static_config = match settings.addressing {
            Addressing::Fixed {
                address,
                prefix,
                gateway,
            } => {
                let subnet = Ipv4Cidr::new(address, prefix);
                Some(IpConfig { subnet, gateway })
            }
            _ => None,
        };
        Self {
            mac,
            static_config,
            dhcp: (static_config.is_none())
                .then(|| DhcpClient::new(mac, &settings.name, random, now)),
            detector: None,
            conflict: None,
            dhcp_timeout_at: now + DHCP_TIMEOUT,
        }
    }

    /// The static or leased configuration, whether or not its address has been claimed.
    fn candidate(&self) -> Option<IpConfig> {
        (self.static_config).or_else(|| Some(self.dhcp.as_ref()?.lease()?.config))
    }

    /// The configuration to use.
    pub fn config(&self) -> Option<IpConfig> {
        let detector = self.detector.as_ref().filter(|it| it.is_claimed())?;
        self.candidate()
            .filter(|config| config.subnet.address() == detector.address)
    }

    pub fn lease_options(&self) -> Option<&LeaseOptions> {
        Some(&self.dhcp.as_ref()?.lease()?.options)
    }

    pub fn is_static(&self) -> bool {
        self.static_config.is_some()
    }

    pub fn has_dhcp_timed_out(&self, now: Instant) -> bool {
        now >= self.dhcp_timeout_at
    }

    /// Returns whether `arp` comes from a conflicting device.
    pub fn receive_arp(&mut self, arp: Arp, link: &mut dyn Link, now: Instant) -> bool {
        let Some(detector) = &mut self.detector else {
            return false;
        };
        if !detector.is_conflict(arp, link, now) {
            return false;
        }
        let conflict = Conflict {
            mac: arp.sender_mac,
            address: detector.address,
        };
        if detector.is_claimed() {
            self.conflict.get_or_insert(conflict);
            return true;
        }
        self.conflict = Some(conflict);
        let retry_at = now + CONFLICT_RETRY_DELAY;
        *detector = ConflictDetector::new(self.mac, conflict.address, retry_at);
        if let Some((message, _)) = self.dhcp.as_mut().and_then(|dhcp| dhcp.decline(retry_at)) {
            broadcast_without_address(self.mac, &message, link);
        }
        true
    }

    /// Returns whether `packet` was for the DHCP client.
    pub fn receive(&mut self, packet: &Packet<'_>, now: Instant) -> bool {
        match (&mut self.dhcp, packet.payload) {
            (Some(dhcp), Payload::Udp(payload)) if packet.to.port() == CLIENT_PORT => {
                dhcp.receive(payload, *packet.from.ip(), now);
                true
            }
            _ => false,
        }
    }

    /// Sends what is due, and returns the next deadline. `host` sends the renewals of a lease.
    pub fn poll(&mut self, link: &mut dyn Link, host: Option<&mut Host>, now: Instant) -> Instant {
        if let Some(dhcp) = &mut self.dhcp
            && let Some((message, to)) = dhcp.poll(now)
        {
            match host.filter(|_| dhcp.lease().is_some()) {
                Some(host) => host.send_udp(
                    CLIENT_PORT,
                    SocketAddrV4::new(to, SERVER_PORT),
                    &message,
                    now,
                ),
                None => broadcast_without_address(self.mac, &message, link),
            }
        }
        let address = self.candidate().map(|config| config.subnet.address());
        if address != self.detector.as_ref().map(|detector| detector.address) {
            self.detector = address.map(|address| ConflictDetector::new(self.mac, address, now));
            self.dhcp_timeout_at = if address.is_some() {
                NEVER
            } else {
                now + DHCP_TIMEOUT
            };
        }
        if let Some(detector) = &mut self.detector {
            let was_claimed = detector.is_claimed();
            detector.poll(link, now);
            if detector.is_claimed() && !was_claimed {
                self.conflict = None;
            }
        }
        let deadlines = [
            self.dhcp.as_ref().map(|dhcp| dhcp.deadline),
            self.detector.as_ref().map(|detector| detector.deadline),
            Some(self.dhcp_timeout_at).filter(|&time| time > now),
        ];
        deadlines.into_iter().flatten().min().unwrap_or(NEVER)
    }
}

fn broadcast_without_address(mac: EthernetAddress, message: &[u8], link: &mut dyn Link) {
    let from = SocketAddrV4::new(Ipv4Addr::UNSPECIFIED, CLIENT_PORT);
    let packet = frames::udp(
        from,
        SocketAddrV4::new(Ipv4Addr::BROADCAST, SERVER_PORT),
        message,
    );
    link.send(&frames::ethernet(
        mac,
        EthernetAddress::BROADCAST,
        EthernetProtocol::Ipv4,
        &packet,
    ));
}
