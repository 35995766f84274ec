//! ARP, address conflicts, routing and packet sizes.

use std::net::Ipv4Addr;

use barelcd_sim::Circuit;
use barelcd_test_kit::net::lan::{BOARD, address, arp_frame, ip_frame, mac, parse_arp};
use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND};
use barelcd_test_kit::net::router::ROUTER;
use smoltcp::wire::{Icmpv4Packet, IpProtocol, Ipv4Packet};

const NO_ADDRESS: Ipv4Addr = Ipv4Addr::UNSPECIFIED;

fn boot_static(host: u8) -> NetworkRig {
    let settings = format!("lcd.net=192.168.1.{host}/24 lcd.token=none lcd.text=. lcd.heal=off");
    NetworkRig::boot(&settings, Circuit::default())
}

fn ping(host: u8, from: Ipv4Addr, size: usize) -> Vec<u8> {
    let mut message =
        Icmpv4Packet::new_unchecked([&[8, 0, 0, 0, 0, 1, 0, 1][..], &vec![7; size]].concat());
    message.fill_checksum();
    let mut frame = ip_frame(host, address(BOARD), IpProtocol::Icmp, message.as_ref());
    let mut packet = Ipv4Packet::new_unchecked(&mut frame[14..]);
    packet.set_src_addr(from);
    packet.fill_checksum();
    frame
}

fn echo_reply(frame: &[u8]) -> Option<Vec<u8>> {
    (frame[12..14] == [8, 0] && frame[23] == 1 && frame[34] == 0).then(|| frame.into())
}

#[test]
fn an_address_is_probed_for_three_times_and_then_announced_twice() {
    let mut rig = boot_static(BOARD);
    rig.run(10 * SECOND);
    let arp = |(time, frame): &(u64, Vec<u8>)| Some((time / (100 * MS), parse_arp(frame)?));
    let sent: Vec<_> = rig.lan.sent_by_board.iter().filter_map(arp).collect();
    let [probe, announcement] =
        [NO_ADDRESS, address(BOARD)].map(|from| (true, from, address(BOARD)));
    assert_eq!(
        sent,
        [
            (0, probe),
            (2, probe),
            (4, probe),
            (6, announcement),
            (26, announcement)
        ]
    );
}

#[test]
fn a_probe_for_the_boards_address_is_answered_and_is_not_a_conflict() {
    let mut rig = NetworkRig::online("none", "");
    rig.lan.sent_by_board.clear();
    rig.lan
        .inject(arp_frame(7, true, NO_ADDRESS, address(BOARD)));
    assert_eq!(
        rig.next_frame(MS, parse_arp),
        Some((false, address(BOARD), NO_ADDRESS))
    );
    assert_eq!(rig.status("network"), "up");
}

#[test]
fn a_static_address_is_not_used_until_the_other_device_has_left() {
    let mut rig = boot_static(51);
    rig.lan.defending_host = Some(51);
    rig.run(25 * SECOND);
    let line = "the device 02:00:00:00:00:33 also uses 192.168.1.51";
    assert_eq!(rig.take_log().matches(line).count(), 1);
    assert_eq!(rig.status("network"), "conflict");
    for (_, frame) in &rig.lan.sent_by_board {
        assert_eq!(parse_arp(frame), Some((true, NO_ADDRESS, address(51))));
    }
    rig.lan.defending_host = None;
    rig.run(7 * SECOND);
    assert_eq!(rig.status("network"), "up");
}

#[test]
fn an_address_in_use_is_defended_once_in_ten_seconds() {
    let mut rig = NetworkRig::online("none", "lcd.net=192.168.1.50/24");
    rig.run(5 * SECOND);
    rig.lan.sent_by_board.clear();
    for _ in 0..15 {
        rig.lan
            .inject(arp_frame(7, true, address(BOARD), address(BOARD)));
        rig.run(SECOND);
    }
    let sent = rig
        .lan
        .sent_by_board
        .iter()
        .filter_map(|(_, frame)| parse_arp(frame));
    assert_eq!(sent.count(), 2);
}

#[test]
fn a_broker_that_is_off_does_not_delay_a_client_behind_the_router() {
    for delay in [0, 300 * MS, 2500 * MS, 70 * SECOND] {
        let mut rig = NetworkRig::online("none", "lcd.mqtt=192.168.1.3");
        rig.lan.add_host(ROUTER);
        rig.run(3 * SECOND + delay);
        rig.lan.inject(ping(ROUTER, Ipv4Addr::new(10, 0, 0, 9), 56));
        let reply = rig.next_frame(MS, echo_reply).unwrap();
        assert_eq!(reply[..6], mac(ROUTER).0);
    }
}

#[test]
fn a_ping_of_a_full_frame_is_answered() {
    let mut rig = NetworkRig::online("none", "");
    rig.lan.inject(ping(LAPTOP, address(LAPTOP), 1472));
    let reply = rig.next_frame(MS, echo_reply).unwrap();
    assert!(Icmpv4Packet::new_unchecked(&reply[34..]).verify_checksum());
    assert_eq!(reply[42..], [7; 1472]);
}

#[test]
fn the_page_is_sent_in_packets_that_fit_1280_bytes_and_may_be_fragmented() {
    let mut rig = NetworkRig::online("none", "");
    rig.lan.sent_by_board.clear();
    assert!(rig.fetch("GET /", &[], "").body.contains("</html>"));
    let frames = rig
        .lan
        .sent_by_board
        .iter()
        .filter(|(_, frame)| frame[12..14] == [8, 0]);
    let packets: Vec<_> = frames
        .map(|(_, frame)| Ipv4Packet::new_unchecked(&frame[14..]))
        .collect();
    assert_eq!(packets.iter().map(Ipv4Packet::total_len).max(), Some(1280));
    assert!(!packets.iter().any(Ipv4Packet::dont_frag));
    assert!(
        packets
            .windows(2)
            .all(|pair| pair[0].ident() != pair[1].ident())
    );
}
