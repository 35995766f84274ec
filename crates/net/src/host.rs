//! The board as an IP host on one address: routing, ARP, ping, the transmit queue, and smoltcp's
//! interface, which does TCP and IGMP.

use alloc::collections::VecDeque;
use alloc::string::String;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};

use barelcd::Instant;
use barelcd_link::Link;
use barelcd_protocol::{Cause, cause};
use smoltcp::iface::{Config, Interface, SocketSet};
use smoltcp::wire::{
    ETHERNET_HEADER_LEN, EthernetAddress, EthernetProtocol, HardwareAddress, Ipv4Cidr, Ipv4Packet,
};

use crate::arp::ArpCache;
use crate::device::{Device, from_smoltcp_time, to_smoltcp_time};
use crate::frames::{self, Arp, Packet, Payload, is_unicast};
use crate::random::Random;

/// Enough for one packet from each socket, and some replies. Further frames are dropped.
const MAX_QUEUED_FRAMES: usize = 40;
/// The first ephemeral port (RFC 6335, section 6).
const MIN_EPHEMERAL_PORT: u16 = 0xC000;

/// The address and the route. A change in these ends every connection.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct IpConfig {
    pub subnet: Ipv4Cidr,
    pub gateway: Option<Ipv4Addr>,
}

/// The DHCP options that may change while connections go on.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct LeaseOptions {
    pub dns_servers: Vec<Ipv4Addr>,
    pub ntp_servers: Vec<Ipv4Addr>,
    /// The domain name and the search list, in lower case.
    pub domains: Vec<String>,
}

pub struct Host {
    pub mac: EthernetAddress,
    pub config: IpConfig,
    pub options: LeaseOptions,
    /// The name that mDNS answers to, without `.local`.
    pub name: String,
    /// How often mDNS had to choose another name.
    pub renames: u32,
    pub random: Random,
    pub interface: Interface,
    pub sockets: SocketSet<'static>,
    arp_cache: ArpCache,
    transmit_queue: VecDeque<Vec<u8>>,
    next_packet_id: u16,
}

impl Host {
    pub fn new(
        mac: EthernetAddress,
        config: IpConfig,
        name: &str,
        mut random: Random,
        now: Instant,
    ) -> Self {
        let mut smoltcp = Config::new(HardwareAddress::Ip);
        smoltcp.random_seed = random.next();
        let mut interface = Interface::new(smoltcp, &mut Device::default(), to_smoltcp_time(now));
        interface.update_ip_addrs(|addresses| addresses.extend([config.subnet.into()]));
        // smoltcp only needs some route. `send` chooses the next hop.
        let gateway = config.gateway.unwrap_or(config.subnet.address());
        interface.routes_mut().add_default_ipv4_route(gateway).ok();
        Self {
            mac,
            config,
            options: LeaseOptions::default(),
            name: name.into(),
            renames: 0,
            next_packet_id: random.next() as u16,
            random,
            interface,
            sockets: SocketSet::new(Vec::new()),
            arp_cache: ArpCache::default(),
            transmit_queue: VecDeque::new(),
        }
    }

    pub fn address(&self) -> Ipv4Addr {
        self.config.subnet.address()
    }

    /// Whether `address` is on this link. Link-local addresses always are (RFC 3927, section 2.6.2).
    pub fn is_neighbour(&self, address: Ipv4Addr) -> bool {
        self.config.subnet.contains_addr(&address) || address.is_link_local()
    }

    /// Fails if a client could never reach a server at `address`.
    pub fn check_route(&self, address: Ipv4Addr) -> Result<(), Cause> {
        if !is_unicast(address) || address.is_loopback() || address == self.address() {
            Err(cause!("{address} is not another device's address"))
        } else if self.config.gateway.is_none() && !self.is_neighbour(address) {
            Err(cause!(
                "{address} is on another network, and there is no gateway"
            ))
        } else {
            Ok(())
        }
    }

    pub fn ephemeral_port(&mut self) -> u16 {
        self.random.next() as u16 | MIN_EPHEMERAL_PORT
    }

    /// Updates the cache, and answers a request or a probe for our address.
    pub fn receive_arp(&mut self, arp: Arp, now: Instant) {
        let is_for_us = arp.target == self.address();
        if is_unicast(arp.sender) && (is_for_us || self.arp_cache.contains(arp.sender)) {
            self.learn(arp.sender, arp.sender_mac, now);
        }
        if is_for_us && arp.is_request {
            let reply = Arp {
                is_request: false,
                sender_mac: self.mac,
                sender: arp.target,
                target: arp.sender,
            };
            self.enqueue_frame(reply.to_frame(arp.sender_mac));
        }
    }

    /// Learns a neighbour's MAC address from a packet to us, which saves an ARP request.
    pub fn learn_sender(&mut self, packet: &Packet<'_>, now: Instant) {
        let sender = *packet.from.ip();
        if *packet.to.ip() == self.address() && self.is_neighbour(sender) {
            self.learn(sender, packet.source_mac, now);
        }
    }

    fn learn(&mut self, address: Ipv4Addr, mac: EthernetAddress, now: Instant) {
        for packet in self.arp_cache.learn(address, mac, now) {
            self.enqueue(mac, &packet);
        }
    }

    /// Handles a packet that no service has consumed.
    pub fn receive(&mut self, packet: &Packet<'_>, now: Instant) {
        match packet.payload {
            // smoltcp would drop a reply that exceeds its MTU.
            Payload::EchoRequest(message) if *packet.to.ip() == self.address() => {
                self.send(
                    frames::echo_reply(self.address(), *packet.from.ip(), message),
                    now,
                );
            }
            _ => self.deliver(packet.bytes, now),
        }
    }

    /// Passes an IP packet to smoltcp.
    pub fn deliver(&mut self, packet: &[u8], now: Instant) {
        let mut device = Device {
            received: Some(packet),
            sent: Vec::new(),
        };
        (self.interface).poll_ingress_single(to_smoltcp_time(now), &mut device, &mut self.sockets);
        for reply in device.sent {
            self.send(reply, now);
        }
    }

    pub fn send_udp(&mut self, port: u16, to: SocketAddrV4, payload: &[u8], now: Instant) {
        let from = SocketAddrV4::new(self.address(), port);
        self.send(frames::udp(from, to, payload), now);
    }

    /// Answers a datagram at the MAC address that it came from, whatever the sender's subnet.
    pub fn reply_udp(&mut self, request: &Packet<'_>, payload: &[u8]) {
        let from = SocketAddrV4::new(self.address(), request.to.port());
        self.enqueue(
            request.source_mac,
            &frames::udp(from, request.from, payload),
        );
    }

    /// Routes an IP packet, and queues its frame.
    fn send(&mut self, packet: Vec<u8>, now: Instant) {
        let packet = Ipv4Packet::new_unchecked(packet);
        let to = packet.dst_addr();
        let mac = if to.is_broadcast() {
            Some(EthernetAddress::BROADCAST)
        } else if to.is_multicast() {
            let [_, b, c, d] = to.octets();
            Some(EthernetAddress([0x01, 0x00, 0x5E, b & 0x7F, c, d]))
        } else {
            let next_hop = self.is_neighbour(to).then_some(to).or(self.config.gateway);
            next_hop.and_then(|hop| self.arp_cache.resolve(hop, packet.as_ref(), now))
        };
        if let Some(mac) = mac {
            self.enqueue(mac, packet.as_ref());
        }
    }

    fn enqueue(&mut self, to: EthernetAddress, packet: &[u8]) {
        let mut frame = frames::ethernet(self.mac, to, EthernetProtocol::Ipv4, packet);
        // Routers may fragment it, so a path that is narrower than our MTU works too.
        let mut header = Ipv4Packet::new_unchecked(&mut frame[ETHERNET_HEADER_LEN..]);
        header.set_dont_frag(false);
        header.set_ident(self.next_packet_id);
        header.fill_checksum();
        self.next_packet_id = self.next_packet_id.wrapping_add(1);
        self.enqueue_frame(frame);
    }

    fn enqueue_frame(&mut self, frame: Vec<u8>) {
        if self.transmit_queue.len() < MAX_QUEUED_FRAMES {
            self.transmit_queue.push_back(frame);
        }
    }

    /// Moves queued frames to the link. Once all have left, each socket may add one packet, so the
    /// sockets share the link round-robin. Returns whether the sockets had that chance.
    pub fn transmit(&mut self, link: &mut dyn Link, now: Instant) -> bool {
        self.flush(link, now);
        if !self.transmit_queue.is_empty() {
            return false;
        }
        let mut device = Device::default();
        (self.interface).poll_egress(to_smoltcp_time(now), &mut device, &mut self.sockets);
        for packet in device.sent {
            self.send(packet, now);
        }
        self.flush(link, now);
        true
    }

    fn flush(&mut self, link: &mut dyn Link, now: Instant) {
        while link.can_send() {
            if let Some(target) = self.arp_cache.next_request(now) {
                Arp::request(self.mac, self.address(), target).broadcast(link);
            } else if let Some(frame) = self.transmit_queue.pop_front() {
                link.send(&frame);
            } else {
                break;
            }
        }
    }

    /// When there is next something to transmit.
    pub fn deadline(&mut self, now: Instant) -> Option<Instant> {
        let sockets = self.interface.poll_at(to_smoltcp_time(now), &self.sockets);
        let queue = (!self.transmit_queue.is_empty()).then_some(now);
        let deadlines = [
            queue,
            sockets.map(from_smoltcp_time),
            self.arp_cache.deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }
}
