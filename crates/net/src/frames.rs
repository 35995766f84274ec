//! Parsers and builders for the frames that bypass smoltcp's sockets.

use alloc::vec;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};

use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{
    ArpOperation, ArpPacket, ArpRepr, EthernetAddress, EthernetFrame, EthernetProtocol, IpProtocol,
    Ipv4Packet, Ipv4Repr, TcpPacket, UDP_HEADER_LEN, UdpPacket, UdpRepr,
};

/// The MAC address, IP address and port of a packet's sender or receiver.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Endpoint {
    pub mac: EthernetAddress,
    pub socket: SocketAddrV4,
}

impl Endpoint {
    pub fn new(mac: EthernetAddress, address: Ipv4Addr, port: u16) -> Self {
        let socket = SocketAddrV4::new(address, port);
        Self { mac, socket }
    }

    pub fn address(self) -> Ipv4Addr {
        *self.socket.ip()
    }
}

pub enum Packet<'a> {
    Syn {
        from: Endpoint,
        to: SocketAddrV4,
        frame: &'a [u8],
    },
    Udp {
        from: Endpoint,
        to: SocketAddrV4,
        payload: &'a [u8],
    },
    Arp {
        from: Endpoint,
    },
    Other,
}

/// `None` for a frame to be dropped.
pub fn parse(bytes: &[u8]) -> Option<Packet<'_>> {
    let frame = EthernetFrame::new_checked(bytes).ok()?;
    let mac = Some(frame.src_addr()).filter(EthernetAddress::is_unicast)?;
    if frame.ethertype() == EthernetProtocol::Arp {
        let packet = ArpPacket::new_checked(frame.payload()).ok()?;
        let address: [u8; 4] = packet.source_protocol_addr().try_into().ok()?;
        let from = Endpoint::new(mac, address.into(), 0);
        return Some(Packet::Arp { from });
    } else if frame.ethertype() != EthernetProtocol::Ipv4 {
        return None;
    }
    let checksums = ChecksumCapabilities::default();
    let packet = Ipv4Packet::new_checked(frame.payload()).ok()?;
    let ip = Ipv4Repr::parse(&packet, &checksums).ok()?;
    let from = |port| Endpoint::new(mac, ip.src_addr, port);
    Some(match ip.next_header {
        IpProtocol::Igmp => Packet::Other,
        // smoltcp would take a lease from such a sender, and panic when it is time to renew it.
        _ if !is_unicast(ip.src_addr) => return None,
        IpProtocol::Tcp => match TcpPacket::new_checked(packet.payload()).ok()? {
            segment if segment.syn() && !segment.ack() => Packet::Syn {
                from: from(segment.src_port()),
                to: SocketAddrV4::new(ip.dst_addr, segment.dst_port()),
                frame: bytes,
            },
            _ => Packet::Other,
        },
        IpProtocol::Udp => {
            let datagram = UdpPacket::new_checked(packet.payload()).ok()?;
            let (source, destination) = (ip.src_addr.into(), ip.dst_addr.into());
            UdpRepr::parse(&datagram, &source, &destination, &checksums).ok()?;
            Packet::Udp {
                from: from(datagram.src_port()),
                to: SocketAddrV4::new(ip.dst_addr, datagram.dst_port()),
                payload: datagram.payload(),
            }
        }
        _ => Packet::Other,
    })
}

pub fn is_unicast(address: Ipv4Addr) -> bool {
    !(address.is_unspecified() || address.is_multicast() || address.is_broadcast())
}

pub fn arp(operation: ArpOperation, from: Endpoint, to: Endpoint) -> Vec<u8> {
    let arp = ArpRepr::EthernetIpv4 {
        operation,
        source_hardware_addr: from.mac,
        source_protocol_addr: from.address(),
        target_hardware_addr: match operation {
            ArpOperation::Request => EthernetAddress([0; 6]),
            _ => to.mac,
        },
        target_protocol_addr: to.address(),
    };
    let mut frame = ethernet(EthernetProtocol::Arp, from, to, arp.buffer_len());
    arp.emit(&mut ArpPacket::new_unchecked(frame.payload_mut()));
    frame.into_inner()
}

/// With the hop limit that mDNS asks for (RFC 6762, section 11).
pub fn udp(from: Endpoint, to: Endpoint, payload: &[u8]) -> Vec<u8> {
    let checksums = ChecksumCapabilities::default();
    let ip = Ipv4Repr {
        src_addr: from.address(),
        dst_addr: to.address(),
        next_header: IpProtocol::Udp,
        payload_len: UDP_HEADER_LEN + payload.len(),
        hop_limit: 255,
    };
    let ports = UdpRepr {
        src_port: from.socket.port(),
        dst_port: to.socket.port(),
    };
    let length = ip.buffer_len() + ip.payload_len;
    let mut frame = ethernet(EthernetProtocol::Ipv4, from, to, length);
    let mut packet = Ipv4Packet::new_unchecked(frame.payload_mut());
    ip.emit(&mut packet, &checksums);
    ports.emit(
        &mut UdpPacket::new_unchecked(packet.payload_mut()),
        &ip.src_addr.into(),
        &ip.dst_addr.into(),
        payload.len(),
        |room| room.copy_from_slice(payload),
        &checksums,
    );
    frame.into_inner()
}

fn ethernet(
    protocol: EthernetProtocol,
    from: Endpoint,
    to: Endpoint,
    length: usize,
) -> EthernetFrame<Vec<u8>> {
    let length = EthernetFrame::<&[u8]>::buffer_len(length);
    let mut frame = EthernetFrame::new_unchecked(vec![0; length]);
    frame.set_src_addr(from.mac);
    frame.set_dst_addr(to.mac);
    frame.set_ethertype(protocol);
    frame
}
