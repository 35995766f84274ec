//! Invariants that hold for any input. The seeded tests and the fuzz targets both call these. Each
//! returns how far its input got, so that a test can tell that it reached more than the first check.

use std::net::Ipv4Addr;

use smoltcp::wire::{Icmpv4Packet, IpProtocol, TcpPacket};

use super::lan::{BOARD, UP, address, datagram_from, ip_frame, mac, udp_frame};
use super::ntp::next_request;
use super::rig::{BEARER, MS, NetworkRig, SECOND, TOKEN};
use super::router::ROUTER;

const OTHER_HOST: u8 = 66;
/// What fits a frame, beside any headers.
const MAX_PAYLOAD: usize = 1100;

#[track_caller]
fn assert_it_still_serves(rig: &mut NetworkRig) {
    rig.type_line("init");
    rig.type_line("display on");
    let response = rig.fetch("POST /", &[BEARER], "text=good");
    assert_eq!(response.status, 303, "{response:?}");
    assert_eq!(rig.rows()[0], "good");
}

/// The first byte picks the port, the token and the size of the segments. Without the token,
/// nothing may change. Returns all that the board answered.
pub fn requests(bytes: &[u8]) -> String {
    let [choice, bytes @ ..] = bytes else {
        return String::new();
    };
    let (port, is_locked) = (if choice & 1 == 0 { 80 } else { 2323 }, choice & 2 != 0);
    let mut rig = NetworkRig::online(if is_locked { TOKEN } else { "none" }, "");
    let stream = rig.open(OTHER_HOST, port, "");
    for segment in bytes.chunks(1 + usize::from(choice >> 2).pow(2)) {
        rig.send(stream, segment);
        rig.run(MS / 10);
    }
    rig.lan.stream(stream).closes = true;
    let answer = rig.until_end(stream);
    if is_locked && !String::from_utf8_lossy(bytes).contains(TOKEN) {
        assert_eq!(rig.rows()[0], "192.168.1.50");
    }
    // A notice or a page would cover the text.
    let text = String::from_utf8_lossy(bytes).to_lowercase();
    if !text.contains("notify") && !text.contains("/hook") {
        rig.type_line("unpage all");
        assert_it_still_serves(&mut rig);
    }
    answer
}

/// The message comes while the name is probed for and after that, from both kinds of port.
/// Returns whether the board answered it as a legacy query.
pub fn mdns(bytes: &[u8]) -> bool {
    let mut rig = NetworkRig::online("none", "");
    let group = (Ipv4Addr::new(224, 0, 0, 251), 5353);
    for port in [5353, 5353, 50_000] {
        let message = &bytes[..bytes.len().min(MAX_PAYLOAD)];
        rig.lan
            .inject(udp_frame((OTHER_HOST, port), group, message));
        rig.run(2 * SECOND);
    }
    assert_it_still_serves(&mut rig);
    let mut sent =
        (rig.lan.sent_by_board.iter()).filter_map(|(_, frame)| datagram_from(5353, frame));
    sent.any(|datagram| datagram.to == (address(OTHER_HOST), 50_000))
}

/// Records of a kind, a length and a payload. Checksums are made right, or little would get in.
pub fn frames(mut bytes: &[u8]) -> FramesAccepted {
    let mut leases = 0;
    let mut rig = NetworkRig::online("none", "");
    let (from, to) = (address(OTHER_HOST), address(BOARD));
    while let [kind, length, rest @ ..] = bytes {
        let (payload, after) = rest.split_at(rest.len().min(usize::from(*length)));
        let mut payload = payload.to_vec();
        let frame = match kind % 6 {
            0 => payload,
            1 => [&mac(BOARD).0[..], &mac(OTHER_HOST).0, &[8, 6], &payload].concat(),
            2 if payload.len() >= 20 => {
                let mut segment = TcpPacket::new_unchecked(&mut payload);
                segment.set_dst_port(if kind & 64 == 0 { 80 } else { 2323 });
                segment.fill_checksum(&from.into(), &to.into());
                ip_frame(OTHER_HOST, to, IpProtocol::Tcp, &payload)
            }
            3 if payload.len() >= 8 => {
                // IGMP's checksum is in the same place.
                Icmpv4Packet::new_unchecked(&mut payload).fill_checksum();
                ip_frame(OTHER_HOST, to, (1 + (kind >> 7)).into(), &payload)
            }
            4 => {
                rig.take_log();
                renew_with_options(&mut rig, payload);
                leases += rig.take_log().matches("network: up").count();
                renew_with_options(&mut rig, Vec::new());
                Vec::new()
            }
            _ => udp_frame((OTHER_HOST, 67), (to, u16::from(*kind)), &payload),
        };
        rig.lan.inject(frame);
        rig.run(u64::from(*kind) * MS);
        bytes = after;
    }
    let is_syn_ack = |(_, frame): &&(u64, Vec<u8>)| {
        frame[..6] == mac(OTHER_HOST).0 && frame[23] == 6 && frame.get(47) == Some(&0x12)
    };
    let syn_acks = rig.lan.sent_by_board.iter().filter(is_syn_ack).count();
    assert_it_still_serves(&mut rig);
    FramesAccepted { syn_acks, leases }
}

pub struct FramesAccepted {
    pub syn_acks: usize,
    /// Those whose options came from the input.
    pub leases: usize,
}

/// Has the router give a new lease, with these options.
fn renew_with_options(rig: &mut NetworkRig, options: Vec<u8>) {
    rig.lan.router.options = options;
    for status in [barelcd_net::Status::Starting, UP] {
        rig.set_link(status);
        rig.run(if status == UP { 700 * MS } else { MS });
    }
}

/// `bytes` is the reply to an SNTP request, with its origin timestamp made right if the first byte
/// is even. Returns whether it set the clock, which only a synchronised server's reply may do.
pub fn sntp(bytes: &[u8]) -> bool {
    let mut rig = NetworkRig::online("none", "");
    rig.lan.add_host(ROUTER);
    let request = next_request(&mut rig, 30).expect("the board asks the gateway");
    let mut reply = bytes[..bytes.len().min(MAX_PAYLOAD)].to_vec();
    let is_answer = reply.len() >= 48 && reply[0].is_multiple_of(2);
    if is_answer {
        reply[24..32].copy_from_slice(&request.message[40..]);
    }
    request.answer(&mut rig, ROUTER, &reply);
    assert!(!rig.type_line("time").contains("error"));
    let is_set = rig.app.unix_time().is_some();
    assert!(!is_set || is_answer && reply[0] < 0xC0 && (1..16).contains(&reply[1]));
    assert_it_still_serves(&mut rig);
    is_set
}
