//! A DHCP server, at host 1.

use std::net::Ipv4Addr;

use smoltcp::wire::{DhcpMessageType, DhcpPacket, DhcpRepr};

use super::lan::{BOARD, address, datagram_from, udp_frame};

pub const ROUTER: u8 = 1;
const HOST_NAME: u8 = 12;

pub struct Router {
    pub is_on: bool,
    pub offers: Ipv4Addr,
    pub lease_seconds: u32,
    /// Further options, as they are sent. They come last, and so win.
    pub options: Vec<u8>,
    /// The name in each message that it has had.
    pub names: Vec<String>,
}

impl Default for Router {
    fn default() -> Self {
        Self {
            is_on: true,
            offers: address(BOARD),
            lease_seconds: 86_400,
            options: Vec::new(),
            names: Vec::new(),
        }
    }
}

impl Router {
    pub fn answer(&mut self, frame: &[u8]) -> Option<Vec<u8>> {
        let message = datagram_from(68, frame).filter(|_| self.is_on)?.payload;
        let packet = DhcpPacket::new_checked(&message[..]).unwrap();
        let request = DhcpRepr::parse(&packet).unwrap();
        let names = packet.options().filter(|option| option.kind == HOST_NAME);
        (self.names).extend(names.map(|name| String::from_utf8_lossy(name.data).into()));
        let kind = match request.message_type {
            DhcpMessageType::Discover => 2,
            _ if request.requested_ip.unwrap_or(request.client_ip) == self.offers => 5,
            _ => 6,
        };
        // RFC 2131: the request's fixed part and magic cookie, as a reply with "your address".
        let mut reply = message[..240].to_vec();
        reply[0] = 2;
        reply[16..20].copy_from_slice(&self.offers.octets());
        reply.extend([53, 1, kind]);
        for (option, value) in [
            (54, address(ROUTER).octets()),
            (3, address(ROUTER).octets()),
            (1, [255, 255, 255, 0]),
            (51, self.lease_seconds.to_be_bytes()),
        ] {
            reply.extend([option, 4].into_iter().chain(value));
        }
        reply.extend(self.options.iter().chain(&[255]));
        Some(udp_frame((ROUTER, 67), (Ipv4Addr::BROADCAST, 68), &reply))
    }
}
