//! What must hold for any input at all. The seeded tests and the fuzz targets both call these.

use std::net::Ipv4Addr;

use smoltcp::wire::{Icmpv4Packet, IpProtocol, TcpPacket};

use super::lan::{BOARD, UP, address, ip_frame, mac, udp_frame};
use super::rig::{BEARER, MS, NetworkRig, SECOND, TOKEN};

const STRANGER: u8 = 66;
/// What fits a frame, beside any headers.
const LONGEST: usize = 1100;

#[track_caller]
fn assert_it_still_serves(rig: &mut NetworkRig) {
    rig.type_line("init");
    rig.type_line("display on");
    let response = rig.fetch("POST /", &[BEARER], "text=good");
    assert_eq!(response.status, 303, "{response:?}");
    assert_eq!(rig.rows()[0], "good");
}

/// The first byte picks the port, the token and the size of the segments. Without the token,
/// nothing may change.
pub fn requests(bytes: &[u8]) {
    let [choice, bytes @ ..] = bytes else { return };
    let (port, is_locked) = (if choice & 1 == 0 { 80 } else { 2323 }, choice & 2 != 0);
    let mut rig = NetworkRig::online(if is_locked { TOKEN } else { "none" }, "");
    let stream = rig.open(STRANGER, port, "");
    for segment in bytes.chunks(1 + usize::from(choice >> 2).pow(2)) {
        rig.send(stream, segment);
        rig.run(MS / 10);
    }
    rig.lan.stream(stream).closes = true;
    rig.until_end(stream);
    if is_locked && !String::from_utf8_lossy(bytes).contains(TOKEN) {
        assert_eq!(rig.rows()[0], "192.168.1.50");
    }
    // A notice or a page would cover the text.
    if !String::from_utf8_lossy(bytes)
        .to_lowercase()
        .contains("notify")
    {
        rig.type_line("unpage all");
        assert_it_still_serves(&mut rig);
    }
}

/// The message comes while the name is probed for and after that, from both kinds of port.
pub fn mdns(bytes: &[u8]) {
    let mut rig = NetworkRig::online("none", "");
    let group = (Ipv4Addr::new(224, 0, 0, 251), 5353);
    for port in [5353, 5353, 50_000] {
        let message = &bytes[..bytes.len().min(LONGEST)];
        rig.lan.inject(udp_frame((STRANGER, port), group, message));
        rig.run(2 * SECOND);
    }
    assert_it_still_serves(&mut rig);
}

/// Records of a kind, a length and a payload. Checksums are made right, or little would get in.
pub fn frames(mut bytes: &[u8]) {
    let mut rig = NetworkRig::online("none", "");
    let (from, to) = (address(STRANGER), address(BOARD));
    while let [kind, length, rest @ ..] = bytes {
        let (payload, after) = rest.split_at(rest.len().min(usize::from(*length)));
        let mut payload = payload.to_vec();
        let frame = match kind % 6 {
            0 => payload,
            1 => [&mac(BOARD).0[..], &mac(STRANGER).0, &[8, 6], &payload].concat(),
            2 if payload.len() >= 20 => {
                let mut segment = TcpPacket::new_unchecked(&mut payload);
                segment.set_dst_port(if kind & 64 == 0 { 80 } else { 2323 });
                segment.fill_checksum(&from.into(), &to.into());
                ip_frame(STRANGER, to, IpProtocol::Tcp, &payload)
            }
            3 if payload.len() >= 8 => {
                // IGMP's checksum is in the same place.
                Icmpv4Packet::new_unchecked(&mut payload).fill_checksum();
                ip_frame(STRANGER, to, (1 + (kind >> 7)).into(), &payload)
            }
            4 => {
                join_again(&mut rig, payload);
                join_again(&mut rig, Vec::new());
                Vec::new()
            }
            _ => udp_frame((STRANGER, 67), (to, u16::from(*kind)), &payload),
        };
        rig.lan.inject(frame);
        rig.run(u64::from(*kind) * MS);
        bytes = after;
    }
    assert_it_still_serves(&mut rig);
}

/// Has the router give a new lease, with these options.
fn join_again(rig: &mut NetworkRig, options: Vec<u8>) {
    rig.lan.router.options = options;
    for status in [barelcd_net::Status::Starting, UP] {
        rig.set_link(status);
        rig.run(50 * MS);
    }
}
