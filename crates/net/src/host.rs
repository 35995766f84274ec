//! The board as an IP host: its addresses, its name, and smoltcp's interface and sockets.

use alloc::string::String;
use alloc::vec::Vec;
use core::net::Ipv4Addr;

use barelcd::Instant;
use barelcd_link::Link;
use barelcd_protocol::{Cause, cause};
use smoltcp::iface::{Config, Interface, SocketSet};
use smoltcp::wire::{EthernetAddress, Ipv4Cidr};

use crate::device::{Device, to_smoltcp_time};
use crate::frames::{Endpoint, is_unicast};

/// A change in these ends every connection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct IpConfig {
    pub subnet: Ipv4Cidr,
    pub gateway: Option<Ipv4Addr>,
}

pub struct Host {
    pub mac: EthernetAddress,
    /// `None` only while no service is running.
    pub config: Option<IpConfig>,
    pub dns_servers: Vec<Ipv4Addr>,
    /// The name that mDNS answers to, without `.local`.
    pub name: String,
    /// How often mDNS had to choose another name.
    pub renames: u32,
    pub seed: u64,
    pub interface: Interface,
    pub sockets: SocketSet<'static>,
}

impl Host {
    pub fn new(link: &mut dyn Link, mac: [u8; 6], seed: u64, now: Instant) -> Self {
        let mac = EthernetAddress(mac);
        let mut config = Config::new(mac.into());
        // Boards that start together must differ, even if their entropy is poor.
        config.random_seed =
            (mac.0.iter()).fold(seed, |sum, &byte| sum.rotate_left(8) ^ u64::from(byte));
        let device = &mut Device::new(link, None);
        Self {
            mac,
            config: None,
            dns_servers: Vec::new(),
            name: String::new(),
            renames: 0,
            seed,
            interface: Interface::new(config, device, to_smoltcp_time(now)),
            sockets: SocketSet::new(Vec::new()),
        }
    }

    pub fn configure(&mut self, config: Option<IpConfig>) {
        self.config = config;
        self.interface.update_ip_addrs(|addresses| {
            addresses.clear();
            addresses.extend(config.map(|config| config.subnet.into()));
        });
        let routes = self.interface.routes_mut();
        routes.remove_default_ipv4_route();
        if let Some(gateway) = config.and_then(|config| config.gateway) {
            routes.add_default_ipv4_route(gateway).ok();
        }
    }

    pub fn address(&self) -> Ipv4Addr {
        (self.config).map_or(Ipv4Addr::UNSPECIFIED, |config| config.subnet.address())
    }

    pub fn gateway(&self) -> Option<Ipv4Addr> {
        self.config?.gateway
    }

    pub fn endpoint(&self, port: u16) -> Endpoint {
        Endpoint::new(self.mac, self.address(), port)
    }

    pub fn is_on_subnet(&self, address: Ipv4Addr) -> bool {
        (self.config).is_some_and(|config| config.subnet.contains_addr(&address))
    }

    /// Fails if a client could never reach a server at `address`.
    pub fn check_route(&self, address: Ipv4Addr) -> Result<(), Cause> {
        if !is_unicast(address) || address.is_loopback() || address == self.address() {
            Err(cause!("{address} is not another device's address"))
        } else if self.gateway().is_none() && !self.is_on_subnet(address) {
            Err(cause!(
                "{address} is on another network, and there is no gateway"
            ))
        } else {
            Ok(())
        }
    }

    /// Hands a frame to smoltcp.
    pub fn deliver(&mut self, link: &mut dyn Link, frame: &[u8], now: Instant) {
        let device = &mut Device::new(link, Some(frame));
        (self.interface).poll_ingress_single(to_smoltcp_time(now), device, &mut self.sockets);
    }

    /// Lets each socket send a packet.
    pub fn transmit(&mut self, link: &mut dyn Link, now: Instant) {
        let device = &mut Device::new(link, None);
        (self.interface).poll_egress(to_smoltcp_time(now), device, &mut self.sockets);
    }
}
