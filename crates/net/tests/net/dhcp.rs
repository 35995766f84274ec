//! The DHCP client beside servers that are slow, refuse, or compete.

use barelcd_sim::Circuit;
use barelcd_test_kit::net::lan::{BOARD, address, datagram_from, parse_arp};
use barelcd_test_kit::net::rig::{MS, NetworkRig, SECOND};
use barelcd_test_kit::net::router::{ROUTER, Router};
use smoltcp::wire::DhcpMessageType::{Decline, Discover, Request};

fn boot(settings: &str, edit: impl FnOnce(&mut Router)) -> NetworkRig {
    let settings = format!("lcd.net=dhcp lcd.token=none lcd.text=. lcd.heal=off {settings}");
    let mut rig = NetworkRig::boot(&settings, Circuit::default());
    edit(&mut rig.lan.router);
    rig
}

fn gets_address(rig: &mut NetworkRig, within: u64) -> bool {
    rig.run_until(within, |rig| rig.rows()[0].starts_with("192.168.1."))
}

#[test]
fn a_nak_from_another_server_is_ignored_when_selecting_and_renewing() {
    let mut rig = boot("", |router| {
        (
            router.has_authoritative_peer,
            router.delay,
            router.lease_seconds,
        ) = (true, 5 * MS, 20);
    });
    assert!(gets_address(&mut rig, SECOND));
    rig.run(100 * SECOND);
    let mut kinds = rig.lan.router.received.iter().map(|&(_, kind)| kind);
    assert_eq!(kinds.next(), Some(Discover));
    assert!(kinds.len() > 5 && kinds.all(|kind| kind == Request));
}

#[test]
fn retries_after_a_nak_back_off_exponentially() {
    let mut rig = boot("", |router| router.refuses = true);
    rig.run(200 * SECOND);
    let discovers = (rig.lan.router.received.iter()).filter(|(_, kind)| *kind == Discover);
    let seconds: Vec<_> = discovers.map(|(time, _)| time / SECOND).collect();
    assert_eq!(seconds, [0, 1, 3, 7, 15, 31, 63, 127, 191]);
    assert_eq!(rig.status("network"), "no-dhcp");
}

#[test]
fn replies_that_come_after_a_retransmission_give_a_lease() {
    for seconds in [3, 5, 10] {
        let mut rig = boot("", |router| router.delay = seconds * SECOND);
        assert!(
            gets_address(&mut rig, (2 * seconds + 1) * SECOND),
            "{seconds} s"
        );
    }
}

#[test]
fn the_gateway_is_the_first_usable_router_of_the_list() {
    for first in [None, Some([0, 0, 0, 0].into()), Some(address(BOARD))] {
        let routers = first.into_iter().chain([address(7), address(8)]).collect();
        let mut rig = boot("lcd.mqtt=10.0.0.1", |router| router.routers = routers);
        let other_target = |frame: &[u8]| parse_arp(frame).filter(|arp| arp.2 != address(BOARD));
        assert_eq!(
            rig.next_frame(5 * SECOND, other_target).unwrap().2,
            address(7)
        );
    }
}

#[test]
fn a_lease_is_renewed_by_unicast_and_then_rebound_by_broadcast() {
    let mut rig = boot("", |router| router.lease_seconds = 80);
    rig.lan.add_host(ROUTER);
    rig.run(SECOND);
    rig.lan.router.is_on = false;
    rig.lan.sent_by_board.clear();
    for (second, to) in [(40, address(ROUTER)), (70, [255; 4].into())] {
        let request = rig
            .next_frame(60 * SECOND, |frame| datagram_from(68, frame))
            .unwrap();
        assert_eq!(
            (rig.now() / SECOND, request.from, request.to),
            (second, address(BOARD), (to, 67))
        );
    }
}

#[test]
fn a_leased_address_that_is_in_use_is_declined_and_reported() {
    let mut rig = boot("", |_| {});
    rig.lan.defending_host = Some(BOARD + 1);
    rig.lan.router.offers = address(BOARD + 1);
    assert!(!gets_address(&mut rig, 5 * SECOND));
    assert!(
        rig.take_log()
            .contains("the device 02:00:00:00:00:33 also uses 192.168.1.51")
    );
    assert_eq!(rig.status("network"), "conflict");
    rig.lan.router.offers = address(BOARD);
    assert!(gets_address(&mut rig, 7 * SECOND));
    let received = (rig.lan.router.received.iter()).map(|&(time, kind)| (time / SECOND, kind));
    let expected = [
        (0, Discover),
        (0, Request),
        (0, Decline),
        (10, Discover),
        (10, Request),
    ];
    assert_eq!(received.collect::<Vec<_>>(), expected);
    assert_eq!(rig.status("network"), "up");
}

#[test]
fn without_a_token_the_boards_name_is_accepted_under_dhcps_domains() {
    let options = b"\x0F\x0AFritz.Box\0\x77\x0C\x03lan\0\x04hall\xC0\0";
    let mut rig = boot("", |router| router.options = options.into());
    rig.run(SECOND);
    for (domain, status) in [
        ("fritz.box", 200),
        ("lan", 200),
        ("hall.lan", 200),
        ("home.arpa", 200),
        ("local.", 200),
        ("box", 403),
    ] {
        let response = rig.fetch("GET /api/ping", &[&format!("Host: barelcd.{domain}")], "");
        assert_eq!(response.status, status, "{domain}");
    }
}
