//! TCP/IP on a link that is up. It gets an address, then runs the services on it.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::Instant;
use barelcd_app::settings::NetworkSettings;
use barelcd_link::Link;
use smoltcp::wire::EthernetAddress;

use crate::address::{AddressManager, Conflict};
use crate::app::AppApi;
use crate::frames::{self, Frame};
use crate::host::{Host, IpConfig};
use crate::random::Random;
use crate::service::{Context, Service, ServiceConfig, Wakeup};
use crate::services::SERVICES;

/// smoltcp's deadline leaves out its answers to IGMP queries, which may take 10 s.
const MAX_SLEEP: Duration = Duration::from_secs(1);

pub struct Stack {
    pub mac: EthernetAddress,
    config: ServiceConfig,
    random: Random,
    address: AddressManager,
    /// Present while the board has an address.
    host: Option<Host>,
    services: Vec<Box<dyn Service>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum IpState {
    DhcpPending,
    DhcpTimedOut,
    /// A static address is being checked for conflicts.
    Probing,
    Up {
        config: IpConfig,
        renames: u32,
    },
}

impl Stack {
    pub fn new(
        mac: [u8; 6],
        settings: &NetworkSettings,
        entropy: &mut dyn FnMut() -> u64,
        now: Instant,
    ) -> Self {
        // Boards that start together must differ, even if their entropy is poor.
        let seed = entropy() ^ now.as_nanos();
        let mut random =
            Random((mac.iter()).fold(seed, |sum, &byte| sum.rotate_left(8) ^ u64::from(byte)));
        let mac = EthernetAddress(mac);
        Self {
            mac,
            config: ServiceConfig {
                settings: settings.clone(),
                // The hardware generator gives zeros while it has no entropy.
                secret: Some(entropy())
                    .filter(|secret| secret.leading_zeros().max(secret.trailing_zeros()) < 32),
            },
            address: AddressManager::new(mac, settings, random.fork(), now),
            random,
            host: None,
            services: Vec::new(),
        }
    }

    pub fn state(&self, now: Instant) -> IpState {
        match &self.host {
            Some(host) => IpState::Up {
                config: host.config,
                renames: host.renames,
            },
            None if self.address.is_static() => IpState::Probing,
            None if self.address.has_dhcp_timed_out(now) => IpState::DhcpTimedOut,
            None => IpState::DhcpPending,
        }
    }

    pub fn conflict(&self) -> Option<Conflict> {
        self.address.conflict
    }

    /// The name that mDNS answers to, without `.local`.
    pub fn name(&self) -> Option<&str> {
        Some(&self.host.as_ref()?.name)
    }

    /// Handles one frame. Any reply is sent by the next [`Self::poll`].
    pub fn receive(
        &mut self,
        frame: &[u8],
        link: &mut dyn Link,
        app: &mut dyn AppApi,
        now: Instant,
    ) -> Wakeup {
        match frames::parse(frame) {
            Some(Frame::Arp(arp)) => {
                let is_ignored =
                    self.address.receive_arp(arp, link, now) || arp.sender_mac == self.mac;
                if let Some(host) = self.host.as_mut().filter(|_| !is_ignored) {
                    host.receive_arp(arp, now);
                }
            }
            Some(Frame::Ip(packet)) => {
                let is_dhcp = self.address.receive(&packet, now);
                if let Some(host) = self.host.as_mut().filter(|_| !is_dhcp) {
                    host.learn_sender(&packet, now);
                    let cx = &mut Context {
                        now,
                        host,
                        app,
                        wakeup: Wakeup::NONE,
                    };
                    if !(self.services.iter_mut()).any(|service| service.receive(&packet, cx)) {
                        cx.host.receive(&packet, now);
                    }
                    return cx.wakeup;
                }
            }
            None => {}
        }
        Wakeup::NONE
    }

    /// Polls the address and each service once, and transmits.
    pub fn poll(&mut self, link: &mut dyn Link, app: &mut dyn AppApi, now: Instant) -> Wakeup {
        let mut wakeup = Wakeup::NONE;
        wakeup.at(now + MAX_SLEEP);
        wakeup.at(self.address.poll(link, self.host.as_mut(), now));
        let config = self.address.config();
        let is_new = config != self.host.as_ref().map(|host| host.config);
        if is_new {
            let (name, random) = (&self.config.settings.name, self.random.fork());
            self.host = config.map(|config| Host::new(self.mac, config, name, random, now));
            self.services.clear();
        }
        let Some(host) = &mut self.host else {
            return wakeup;
        };
        if let Some(options) = self
            .address
            .lease_options()
            .filter(|&new| *new != host.options)
        {
            host.options = options.clone();
        }

        let cx = &mut Context {
            now,
            host,
            app,
            wakeup,
        };
        if is_new {
            self.services
                .extend(SERVICES.iter().filter_map(|start| start(&self.config, cx)));
        }
        for service in &mut self.services {
            service.poll(cx);
        }
        if cx.host.transmit(link, now) {
            for service in &mut self.services {
                service.after_transmit(cx);
            }
        }
        // While the link's queue is full, only the link's own deadline counts.
        if let Some(due) = cx.host.deadline(now).filter(|_| link.can_send()) {
            cx.wakeup.at(due);
        }
        cx.wakeup
    }
}
