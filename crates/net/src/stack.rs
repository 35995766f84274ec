//! TCP/IP on a link that is up. It gets an address, then runs the services.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::NetworkSettings;
use barelcd_link::Link;
use smoltcp::wire::{ArpOperation, EthernetAddress};

use crate::address::{AddressSource, Hostname};
use crate::app::AppApi;
use crate::device::{from_smoltcp_time, to_smoltcp_time};
use crate::frames::{self, Endpoint, Packet};
use crate::host::{Host, IpConfig};
use crate::service::{Context, Service, Wakeup};
use crate::services::SERVICES;

/// smoltcp's deadline leaves out its answers to IGMP queries, which may take 10 s.
const MAX_SLEEP: Duration = Duration::from_secs(1);

pub struct Stack {
    pub host: Host,
    settings: NetworkSettings,
    address: AddressSource,
    /// Empty while there is no address.
    services: Vec<Box<dyn Service>>,
    /// Another device that claims our address.
    conflicting_mac: Option<EthernetAddress>,
    has_dhcp_timed_out: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IpState {
    DhcpPending,
    DhcpTimedOut,
    Up {
        config: IpConfig,
        renames: u32,
        conflicting_mac: Option<EthernetAddress>,
    },
}

impl Stack {
    pub fn new(
        link: &mut dyn Link,
        mac: [u8; 6],
        settings: &NetworkSettings,
        hostname: Hostname,
        seed: u64,
        now: Instant,
    ) -> Self {
        let mut host = Host::new(link, mac, seed, now);
        Self {
            address: AddressSource::new(settings.addressing, hostname, &mut host, now),
            host,
            settings: settings.clone(),
            services: Vec::new(),
            conflicting_mac: None,
            has_dhcp_timed_out: false,
        }
    }

    pub fn state(&self) -> IpState {
        match self.host.config {
            Some(config) => IpState::Up {
                config,
                renames: self.host.renames,
                conflicting_mac: self.conflicting_mac,
            },
            None if self.has_dhcp_timed_out => IpState::DhcpTimedOut,
            None => IpState::DhcpPending,
        }
    }

    /// Takes one frame, polls each service once, and transmits.
    pub fn step(
        &mut self,
        link: &mut dyn Link,
        frame: Option<&[u8]>,
        app: &mut dyn AppApi,
        now: Instant,
    ) -> Wakeup {
        let cx = &mut Context {
            now,
            link,
            host: &mut self.host,
            app,
            wakeup: Wakeup::NONE,
        };
        cx.wakeup.at(now + MAX_SLEEP);
        match frame.and_then(|frame| Some((frame, frames::parse(frame)?))) {
            Some((_, Packet::Arp { from }))
                if cx.host.config.is_some() && from.address() == cx.host.address() =>
            {
                let other = Some(from.mac).filter(|&mac| mac != cx.host.mac);
                self.conflicting_mac = self.conflicting_mac.or(other);
            }
            Some((frame, packet)) => {
                let is_consumed = (self.services.iter_mut()).any(|it| it.receive(&packet, cx));
                if !is_consumed {
                    cx.host.deliver(cx.link, frame, now);
                }
            }
            None => {}
        }

        self.address.poll(cx.host, now);
        if self.address.config != cx.host.config {
            self.conflicting_mac = None;
            self.services = restart_services(&self.address, &self.settings, cx);
        }
        self.has_dhcp_timed_out =
            cx.host.config.is_none() && cx.has_passed(self.address.timeout_at);
        for service in &mut self.services {
            service.poll(cx);
        }

        cx.host.transmit(cx.link, now);
        // While the transmit queue is full, only the link's own deadline counts.
        if cx.link.can_send() {
            for service in &mut self.services {
                service.after_transmit(cx);
            }
            if let Some(due) = (cx.host.interface).poll_at(to_smoltcp_time(now), &cx.host.sockets) {
                cx.wakeup.at(from_smoltcp_time(due));
            }
        }
        cx.wakeup
    }
}

/// Frees the old services' sockets, applies the new address if there is one, and starts services on it.
fn restart_services(
    address: &AddressSource,
    settings: &NetworkSettings,
    cx: &mut Context<'_>,
) -> Vec<Box<dyn Service>> {
    let handles: Vec<_> = cx.host.sockets.iter().map(|(handle, _)| handle).collect();
    for handle in handles {
        if Some(handle) != address.dhcp_socket {
            cx.host.sockets.remove(handle);
        }
    }
    cx.host.configure(address.config);
    if address.config.is_none() {
        return Vec::new();
    }
    // Neighbours may remember another device at this address (RFC 5227, section 2.3).
    let everyone = Endpoint::new(EthernetAddress::BROADCAST, cx.host.address(), 0);
    (cx.link).send(&frames::arp(
        ArpOperation::Request,
        cx.host.endpoint(0),
        everyone,
    ));
    (SERVICES.iter())
        .filter_map(|start| start(settings, cx))
        .collect()
}
