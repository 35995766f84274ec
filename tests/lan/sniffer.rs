//! Records the frames on the bridge. tcpdump cannot run in a user namespace.

use crate::network::{Network, log_of};

const SCRIPT: &str = r#"
import socket
bridge = socket.socket(socket.AF_PACKET, socket.SOCK_RAW)
bridge.bind(("br0", 3))
print("ready")
while True:
    print(bridge.recv(2048).hex())
"#;
const ETHERTYPE_IPV4: [u8; 2] = [0x08, 0x00];
const ETHERTYPE_ARP: [u8; 2] = [0x08, 0x06];
const PROTOCOL_UDP: u8 = 17;

pub struct Sniffer;

impl Sniffer {
    pub fn start(network: &mut Network) -> Self {
        network.start("sniffer", &format!("python3 -u -c '{SCRIPT}'"), "ready");
        Self
    }

    /// The payloads of the UDP datagrams from this port.
    pub fn udp_from(&self, port: u16) -> Vec<Vec<u8>> {
        let payload = |packet: Vec<u8>| {
            let datagram = packet.get(4 * usize::from(packet[0] & 0x0F)..)?;
            let is_match = packet[9] == PROTOCOL_UDP && datagram.starts_with(&port.to_be_bytes());
            let length = u16::from_be_bytes([*datagram.get(4)?, *datagram.get(5)?]);
            Some(
                datagram
                    .get(8..length.into())
                    .filter(|_| is_match)?
                    .to_vec(),
            )
        };
        packets(ETHERTYPE_IPV4)
            .into_iter()
            .filter_map(payload)
            .collect()
    }

    pub fn arp_requests_for(&self, address: [u8; 4]) -> usize {
        let is_request = |packet: &&Vec<u8>| packet[7] == 1 && packet[24..28] == address;
        packets(ETHERTYPE_ARP).iter().filter(is_request).count()
    }
}

fn packets(ethertype: [u8; 2]) -> Vec<Vec<u8>> {
    let log = log_of("sniffer");
    let complete_lines = log
        .split_inclusive('\n')
        .filter_map(|line| line.strip_suffix('\n'));
    let bytes = |line: &str| -> Vec<u8> {
        let byte = |at| u8::from_str_radix(&line[at..at + 2], 16).unwrap();
        (0..line.len()).step_by(2).map(byte).collect()
    };
    let frames = complete_lines.skip(1).map(bytes);
    frames
        .filter(|frame| frame[12..14] == ethertype)
        .map(|frame| frame[14..].to_vec())
        .collect()
}
