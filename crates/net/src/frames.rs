//! Parsers and builders for Ethernet frames, and for the IP packets that bypass smoltcp's sockets.

use alloc::vec;
use alloc::vec::Vec;
use core::net::{Ipv4Addr, SocketAddrV4};

use barelcd_link::Link;
use smoltcp::phy::ChecksumCapabilities;
use smoltcp::wire::{
    ArpOperation, ArpPacket, ArpRepr, EthernetAddress, EthernetFrame, EthernetProtocol,
    Icmpv4Message, Icmpv4Packet, IpProtocol, Ipv4Packet, Ipv4Repr, TcpPacket, UDP_HEADER_LEN,
    UdpPacket,
};

pub enum Frame<'a> {
    Arp(Arp),
    Ip(Packet<'a>),
}

#[derive(Clone, Copy)]
pub struct Arp {
    pub is_request: bool,
    pub sender_mac: EthernetAddress,
    /// Unspecified in a probe (RFC 5227).
    pub sender: Ipv4Addr,
    pub target: Ipv4Addr,
}

/// An IPv4 packet with a valid header. Ports are zero where its protocol has none.
pub struct Packet<'a> {
    pub source_mac: EthernetAddress,
    pub from: SocketAddrV4,
    pub to: SocketAddrV4,
    pub payload: Payload<'a>,
    /// The whole packet, with its IP header.
    pub bytes: &'a [u8],
}

#[derive(Clone, Copy)]
pub enum Payload<'a> {
    TcpSyn,
    Udp(&'a [u8]),
    /// The whole ICMP message.
    EchoRequest(&'a [u8]),
    Other,
}

/// Returns `None` for a frame that is invalid, or neither ARP nor IPv4.
pub fn parse(bytes: &[u8]) -> Option<Frame<'_>> {
    let frame = EthernetFrame::new_checked(bytes).ok()?;
    let source_mac = Some(frame.src_addr()).filter(EthernetAddress::is_unicast)?;
    match frame.ethertype() {
        EthernetProtocol::Arp => parse_arp(frame.payload()).map(Frame::Arp),
        EthernetProtocol::Ipv4 => parse_ip(source_mac, frame.payload()).map(Frame::Ip),
        _ => None,
    }
}

fn parse_arp(bytes: &[u8]) -> Option<Arp> {
    match ArpRepr::parse(&ArpPacket::new_checked(bytes).ok()?).ok()? {
        ArpRepr::EthernetIpv4 {
            operation: operation @ (ArpOperation::Request | ArpOperation::Reply),
            source_hardware_addr: sender_mac,
            source_protocol_addr: sender,
            target_protocol_addr: target,
            ..
        } if sender_mac.is_unicast() => Some(Arp {
            is_request: operation == ArpOperation::Request,
            sender_mac,
            sender,
            target,
        }),
        _ => None,
    }
}

fn parse_ip(source_mac: EthernetAddress, bytes: &[u8]) -> Option<Packet<'_>> {
    let packet = Ipv4Packet::new_checked(bytes).ok()?;
    // This also rejects fragments.
    let ip = Ipv4Repr::parse(&packet, &ChecksumCapabilities::default()).ok()?;
    let body = packet.payload();
    let (from, to, payload) = match ip.next_header {
        // A switch may send its IGMP queries from 0.0.0.0.
        IpProtocol::Igmp => (0, 0, Payload::Other),
        _ if !is_unicast(ip.src_addr) => return None,
        IpProtocol::Tcp => {
            let tcp = TcpPacket::new_checked(body).ok()?;
            let is_syn = tcp.syn() && !tcp.ack();
            let payload = if is_syn {
                Payload::TcpSyn
            } else {
                Payload::Other
            };
            (tcp.src_port(), tcp.dst_port(), payload)
        }
        IpProtocol::Udp => {
            let udp = UdpPacket::new_checked(body).ok()?;
            (udp.verify_checksum(&ip.src_addr.into(), &ip.dst_addr.into())).then_some(())?;
            (udp.src_port(), udp.dst_port(), Payload::Udp(udp.payload()))
        }
        IpProtocol::Icmp => {
            let icmp = Icmpv4Packet::new_checked(body).ok()?;
            (icmp.msg_type() == Icmpv4Message::EchoRequest && icmp.verify_checksum())
                .then_some(())?;
            (0, 0, Payload::EchoRequest(body))
        }
        _ => (0, 0, Payload::Other),
    };
    Some(Packet {
        source_mac,
        from: SocketAddrV4::new(ip.src_addr, from),
        to: SocketAddrV4::new(ip.dst_addr, to),
        payload,
        bytes: &bytes[..packet.total_len().into()],
    })
}

pub fn is_unicast(address: Ipv4Addr) -> bool {
    !(address.is_unspecified() || address.is_multicast() || address.is_broadcast())
}

impl Arp {
    /// A request for `target`, which is also the form of a probe and of an announcement.
    pub fn request(sender_mac: EthernetAddress, sender: Ipv4Addr, target: Ipv4Addr) -> Self {
        Self {
            is_request: true,
            sender_mac,
            sender,
            target,
        }
    }

    pub fn broadcast(self, link: &mut dyn Link) {
        link.send(&self.to_frame(EthernetAddress::BROADCAST));
    }

    pub fn to_frame(self, to: EthernetAddress) -> Vec<u8> {
        let (operation, target_hardware_addr) = match self.is_request {
            true => (ArpOperation::Request, EthernetAddress([0; 6])),
            false => (ArpOperation::Reply, to),
        };
        let mut packet = [0; 28];
        let arp = ArpRepr::EthernetIpv4 {
            operation,
            source_hardware_addr: self.sender_mac,
            source_protocol_addr: self.sender,
            target_hardware_addr,
            target_protocol_addr: self.target,
        };
        arp.emit(&mut ArpPacket::new_unchecked(&mut packet));
        ethernet(self.sender_mac, to, EthernetProtocol::Arp, &packet)
    }
}

pub fn ethernet(
    from: EthernetAddress,
    to: EthernetAddress,
    protocol: EthernetProtocol,
    payload: &[u8],
) -> Vec<u8> {
    [
        &to.0[..],
        &from.0,
        &u16::from(protocol).to_be_bytes(),
        payload,
    ]
    .concat()
}

/// An IP packet with a UDP datagram.
pub fn udp(from: SocketAddrV4, to: SocketAddrV4, payload: &[u8]) -> Vec<u8> {
    let length = (UDP_HEADER_LEN + payload.len()) as u16;
    let header = [from.port(), to.port(), length, 0].map(u16::to_be_bytes);
    let mut datagram = UdpPacket::new_unchecked([header.as_flattened(), payload].concat());
    datagram.fill_checksum(&(*from.ip()).into(), &(*to.ip()).into());
    ip(*from.ip(), *to.ip(), IpProtocol::Udp, datagram.as_ref())
}

/// An IP packet with the reply to the ICMP echo request `message`.
pub fn echo_reply(from: Ipv4Addr, to: Ipv4Addr, message: &[u8]) -> Vec<u8> {
    let mut reply = Icmpv4Packet::new_unchecked(message.to_vec());
    reply.set_msg_type(Icmpv4Message::EchoReply);
    reply.fill_checksum();
    ip(from, to, IpProtocol::Icmp, reply.as_ref())
}

fn ip(from: Ipv4Addr, to: Ipv4Addr, protocol: IpProtocol, payload: &[u8]) -> Vec<u8> {
    let header = Ipv4Repr {
        src_addr: from,
        dst_addr: to,
        next_header: protocol,
        payload_len: payload.len(),
        // mDNS requires this value (RFC 6762, section 11).
        hop_limit: 255,
    };
    let mut packet = Ipv4Packet::new_unchecked(vec![0; header.buffer_len() + payload.len()]);
    header.emit(&mut packet, &ChecksumCapabilities::default());
    packet.payload_mut().copy_from_slice(payload);
    packet.into_inner()
}
