//! A scripted NTP server.

use std::net::Ipv4Addr;

use super::lan::{BOARD, address, datagram_from, udp_frame};
use super::rig::{NetworkRig, SECOND};

pub struct NtpRequest {
    pub sent_at: u64,
    pub server: Ipv4Addr,
    pub port: u16,
    pub message: Vec<u8>,
}

/// Waits up to `seconds` for the board's next request.
pub fn next_request(rig: &mut NetworkRig, seconds: u64) -> Option<NtpRequest> {
    let (port, datagram) = rig.next_frame(seconds * SECOND, |frame| {
        let port = u16::from_be_bytes([frame[34], frame[35]]);
        Some(port).zip(datagram_from(port, frame).filter(|datagram| datagram.to.1 == 123))
    })?;
    Some(NtpRequest {
        sent_at: rig.now(),
        server: datagram.to.0,
        port,
        message: datagram.payload,
    })
}

impl NtpRequest {
    /// A valid reply from a server of stratum 2, with its receive and transmit timestamps.
    pub fn reply(&self, received: u64, sent: u64) -> Vec<u8> {
        let origin = &self.message[40..];
        [
            &[0x24, 2][..],
            &[0; 22],
            origin,
            &received.to_be_bytes(),
            &sent.to_be_bytes(),
        ]
        .concat()
    }

    /// Delivers `reply` as if `host` had sent it, and lets the board process it.
    pub fn answer(&self, rig: &mut NetworkRig, host: u8, reply: &[u8]) {
        rig.lan
            .inject(udp_frame((host, 123), (address(BOARD), self.port), reply));
        rig.run(100_000);
    }
}
