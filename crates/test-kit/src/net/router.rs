//! A DHCP server, at host 1.

use std::net::Ipv4Addr;

use smoltcp::wire::{DhcpMessageType, DhcpPacket, DhcpRepr};

use super::lan::{BOARD, address, datagram_from, udp_frame};

pub const ROUTER: u8 = 1;
const HOST_NAME: u8 = 12;
const OFFER: u8 = 2;
const ACK: u8 = 5;
const NAK: u8 = 6;

pub struct Router {
    pub is_on: bool,
    pub offers: Ipv4Addr,
    pub lease_seconds: u32,
    /// Further options, as they are sent. They come first, and so win.
    pub options: Vec<u8>,
    /// The name in each message that it has had.
    pub names: Vec<String>,
    /// The time and the type of each message that it has had.
    pub received: Vec<(u64, DhcpMessageType)>,
    pub routers: Vec<Ipv4Addr>,
    /// The delay of each reply, in nanoseconds.
    pub delay: u64,
    /// Whether it answers every REQUEST with a NAK.
    pub refuses: bool,
    /// Whether a second server, at host 3, answers every REQUEST first, with a NAK.
    pub has_authoritative_peer: bool,
    replies: Vec<(u64, Vec<u8>)>,
}

impl Default for Router {
    fn default() -> Self {
        Self {
            is_on: true,
            offers: address(BOARD),
            lease_seconds: 86_400,
            options: Vec::new(),
            names: Vec::new(),
            received: Vec::new(),
            routers: vec![address(ROUTER)],
            delay: 0,
            refuses: false,
            has_authoritative_peer: false,
            replies: Vec::new(),
        }
    }
}

impl Router {
    pub fn receive(&mut self, frame: &[u8], now: u64) {
        let Some(datagram) = datagram_from(68, frame).filter(|_| self.is_on) else {
            return;
        };
        let message = datagram.payload;
        assert!(message.len() >= 300, "RFC 1542 requires 300 bytes");
        let packet = DhcpPacket::new_checked(&message[..]).unwrap();
        let request = DhcpRepr::parse(&packet).unwrap();
        let names = packet.options().filter(|option| option.kind == HOST_NAME);
        (self.names).extend(names.map(|name| String::from_utf8_lossy(name.data).into()));
        self.received.push((now, request.message_type));
        let is_granted =
            request.requested_ip.unwrap_or(request.client_ip) == self.offers && !self.refuses;
        let kind = match request.message_type {
            DhcpMessageType::Discover => OFFER,
            DhcpMessageType::Request if is_granted => ACK,
            DhcpMessageType::Request => NAK,
            _ => return,
        };
        if self.has_authoritative_peer && kind != OFFER {
            self.replies.push((now, self.reply(&message, NAK, 3)));
        }
        self.replies
            .push((now + self.delay, self.reply(&message, kind, ROUTER)));
    }

    fn reply(&self, request: &[u8], kind: u8, server: u8) -> Vec<u8> {
        // RFC 2131: the request's fixed part and magic cookie, as a reply with "your address".
        let mut reply = request[..240].to_vec();
        reply[0] = 2;
        reply[16..20].copy_from_slice(&self.offers.octets());
        reply.extend([53, 1, kind].iter().chain(&self.options));
        for (option, value) in [
            (54, address(server).octets().to_vec()),
            (3, self.routers.iter().flat_map(Ipv4Addr::octets).collect()),
            (1, vec![255, 255, 255, 0]),
            (51, self.lease_seconds.to_be_bytes().to_vec()),
        ] {
            reply.extend([option, value.len() as u8].into_iter().chain(value));
        }
        reply.push(255);
        udp_frame((server, 67), (Ipv4Addr::BROADCAST, 68), &reply)
    }

    pub fn take_replies(&mut self, now: u64) -> Vec<Vec<u8>> {
        let due = self.replies.extract_if(.., |(time, _)| *time <= now);
        due.map(|(_, frame)| frame).collect()
    }

    pub fn deadline(&self) -> u64 {
        self.replies
            .iter()
            .map(|(time, _)| *time)
            .min()
            .unwrap_or(u64::MAX)
    }
}
