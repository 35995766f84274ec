//! What the board adds to the MQTT client: names, TCP and `status`. crates/mqtt has the rules.

use std::net::Ipv4Addr;

use barelcd_net::Status;
use barelcd_sim::Circuit;
use bytes::BytesMut;
use mqttbytes::QoS;
use mqttbytes::v4::Publish;
use simple_dns::rdata::{A, CNAME, RData};
use simple_dns::{CLASS, Name, Packet, PacketFlag, RCODE, ResourceRecord};
use smoltcp::wire::{EthernetFrame, EthernetProtocol, IpProtocol, Ipv4Packet, UdpPacket};

use crate::load::memory_of;
use barelcd_test_kit::net::lan::{BOARD, StreamId, UP, address, udp_frame};
use barelcd_test_kit::net::rig::{MS, NetworkRig, SECOND};
use barelcd_test_kit::net::router::ROUTER;

const BROKER: u8 = 2;
const NAME_SERVERS: [u8; 2] = [8, 9];
/// A CONNACK and a SUBACK.
const CONNACK_AND_SUBACK: [u8; 9] = [0x20, 2, 0, 0, 0x90, 3, 0, 1, 0];

fn boot(net: &str, broker: &str) -> NetworkRig {
    let settings =
        format!("lcd.net={net} lcd.token=none lcd.text=. lcd.heal=off lcd.mqtt={broker}");
    let mut rig = NetworkRig::boot(&settings, Circuit::default());
    // So that these answer ARP.
    for host in [ROUTER, BROKER].into_iter().chain(NAME_SERVERS) {
        rig.lan.add_host(host);
    }
    rig
}

#[track_caller]
fn accept(rig: &mut NetworkRig) -> StreamId {
    let stream = rig.lan.listen(BROKER, 1883);
    let has_connected = |rig: &mut NetworkRig| !rig.lan.stream(stream).received.is_empty();
    assert!(
        rig.run_until(60 * SECOND, has_connected),
        "{}",
        rig.take_log()
    );
    rig.send(stream, CONNACK_AND_SUBACK);
    rig.run(20 * MS);
    assert!(rig.status("mqtt").starts_with("online at "));
    stream
}

fn online() -> (NetworkRig, StreamId) {
    let mut rig = boot("dhcp", "192.168.1.2");
    let stream = accept(&mut rig);
    (rig, stream)
}

fn publish(rig: &mut NetworkRig, stream: StreamId, topic: &str, payload: &str) {
    let mut bytes = BytesMut::new();
    let message = Publish::new(format!("barelcd/all/{topic}"), QoS::AtMostOnce, payload);
    message.write(&mut bytes).unwrap();
    rig.send(stream, bytes);
}

struct Query {
    port: u16,
    to: (Ipv4Addr, u16),
    message: Vec<u8>,
}

#[track_caller]
fn next_query(rig: &mut NetworkRig) -> Query {
    let read = |(_, frame): (u64, Vec<u8>)| {
        let frame = EthernetFrame::new_checked(&frame[..]).unwrap();
        (frame.ethertype() == EthernetProtocol::Ipv4).then_some(())?;
        let ip = Ipv4Packet::new_checked(frame.payload()).unwrap();
        (ip.next_header() == IpProtocol::Udp).then_some(())?;
        let udp = UdpPacket::new_checked(ip.payload()).unwrap();
        // DHCP and the board's own name have ports of their own.
        (![68, 5353].contains(&udp.src_port()) && udp.dst_port() != 123).then(|| Query {
            port: udp.src_port(),
            to: (ip.dst_addr(), udp.dst_port()),
            message: udp.payload().into(),
        })
    };
    let mut query = None;
    rig.run_until(120 * SECOND, |rig| {
        query = rig.lan.sent_by_board.drain(..).find_map(read);
        query.is_some()
    });
    query.expect("the board asked for no name")
}

fn answer(rig: &mut NetworkRig, query: &Query, from: u8, found: Option<Ipv4Addr>) {
    deliver(rig, query, from, &reply_to(query, found));
}

fn deliver(rig: &mut NetworkRig, query: &Query, from: u8, reply: &[u8]) {
    let to = (address(BOARD), query.port);
    rig.lan.inject(udp_frame((from, query.to.1), to, reply));
}

/// An answer through a CNAME, or else NXDOMAIN.
fn reply_to(query: &Query, found: Option<Ipv4Addr>) -> Vec<u8> {
    let asked = Packet::parse(&query.message).unwrap();
    let (name, alias) = (
        asked.questions[0].qname.clone(),
        Name::new_unchecked("nas.lan"),
    );
    let mut reply = Packet::new_reply(asked.id());
    reply.set_flags(PacketFlag::RECURSION_AVAILABLE);
    reply.questions = asked.questions.clone();
    match found {
        Some(found) => reply.answers.extend([
            ResourceRecord::new(name, CLASS::IN, 10, RData::CNAME(CNAME(alias.clone()))),
            ResourceRecord::new(alias, CLASS::IN, 10, RData::A(A::from(found))),
        ]),
        None => *reply.rcode_mut() = RCODE::NameError,
    }
    reply.build_bytes_vec_compressed().unwrap()
}

#[test]
fn a_name_is_asked_of_each_of_dhcps_servers_in_turn() {
    let mut rig = boot("dhcp", "broker.example.org");
    let servers = NAME_SERVERS.map(|host| address(host).octets());
    rig.lan.router.options = [&[6, 8], servers.as_flattened()].concat();
    for (host, found, cause) in [
        (8, None, "no address was found for that name"),
        (
            9,
            Some(Ipv4Addr::UNSPECIFIED),
            "0.0.0.0 is not another device's address",
        ),
    ] {
        let query = next_query(&mut rig);
        assert_eq!(query.to, (address(host), 53));
        answer(&mut rig, &query, host, found);
        rig.run(MS);
        let state = format!("retrying broker.example.org:1883: {cause}");
        assert_eq!(rig.status("mqtt"), state);
    }
    let query = next_query(&mut rig);
    answer(&mut rig, &query, 8, Some(address(BROKER)));
    accept(&mut rig);
}

#[test]
fn a_local_name_is_resolved_by_mdns_and_another_by_the_gateway() {
    let group = Ipv4Addr::new(224, 0, 0, 251);
    for (net, name, to, from) in [
        (
            "192.168.1.50/24",
            "homeassistant.local",
            (group, 5353),
            BROKER,
        ),
        (
            "192.168.1.50/24,192.168.1.1",
            "nas",
            (address(ROUTER), 53),
            ROUTER,
        ),
    ] {
        let mut rig = boot(net, name);
        let query = next_query(&mut rig);
        let asked = Packet::parse(&query.message).unwrap();
        assert_eq!(
            (query.to, asked.questions[0].qname.to_string()),
            (to, name.into())
        );
        answer(&mut rig, &query, from, Some(address(BROKER)));
        accept(&mut rig);
    }
}

fn queried_name(query: &Query) -> String {
    Packet::parse(&query.message).unwrap().questions[0]
        .qname
        .to_string()
}

#[test]
fn a_search_domain_under_local_is_asked_of_dns() {
    let mut rig = boot("dhcp", "nas");
    rig.lan.router.options = [&[15, 10], &b"corp.local"[..]].concat();
    for (name, found) in [("nas.corp.local", None), ("nas", Some(address(BROKER)))] {
        let query = next_query(&mut rig);
        assert_eq!(
            (query.to, queried_name(&query)),
            ((address(ROUTER), 53), name.into())
        );
        answer(&mut rig, &query, ROUTER, found);
    }
    accept(&mut rig);
}

#[test]
fn names_compare_without_case() {
    for (name, from) in [
        ("MyBroker.local", BROKER),
        ("mybroker.LOCAL.", BROKER),
        ("MyBroker.lan", ROUTER),
    ] {
        let mut rig = boot("dhcp", name);
        let mut query = next_query(&mut rig);
        query.message[13..21].copy_from_slice(b"mYbROKER");
        answer(&mut rig, &query, from, Some(address(BROKER)));
        accept(&mut rig);
    }
}

#[test]
fn dhcps_search_domains_are_tried_in_order() {
    for (name, expected) in [
        ("broker", &["broker.lan", "broker.home", "broker"][..]),
        (
            "broker.iot",
            &["broker.iot", "broker.iot.lan", "broker.iot.home"],
        ),
    ] {
        let mut rig = boot("dhcp", name);
        rig.lan.router.options = b"\x77\x05\x03lan\0\x0F\x04home".into();
        for full_name in expected {
            let query = next_query(&mut rig);
            assert_eq!(queried_name(&query), *full_name);
            let is_last = Some(full_name) == expected.last();
            answer(&mut rig, &query, ROUTER, is_last.then(|| address(BROKER)));
        }
        accept(&mut rig);
    }
}

#[test]
fn an_answer_with_another_id_or_from_another_server_is_ignored() {
    let mut rig = boot("dhcp", "broker.lan");
    let mut query = next_query(&mut rig);
    answer(&mut rig, &query, 66, Some(address(66)));
    query.message[0] ^= 1;
    answer(&mut rig, &query, ROUTER, Some(address(66)));
    query.message[0] ^= 1;
    answer(&mut rig, &query, ROUTER, Some(address(BROKER)));
    accept(&mut rig);
}

#[test]
fn an_unreachable_broker_is_reported_and_blocks_nothing() {
    let fixed = "192.168.1.50/24";
    for (net, broker, cause) in [
        ("dhcp", "192.168.1.2", "the connection was refused"),
        ("dhcp", "192.168.1.3", "no answer in 20 s"),
        ("dhcp", "nobody.local", "no address was found for that name"),
        ("dhcp", "nobody", "no address was found for that name"),
        (
            "dhcp",
            "127.0.0.1",
            "127.0.0.1 is not another device's address",
        ),
        (
            fixed,
            "10.0.0.1",
            "10.0.0.1 is on another network, and there is no gateway",
        ),
        (
            fixed,
            "nas",
            "there is no DNS server; give the broker's address",
        ),
    ] {
        let mut rig = boot(net, broker);
        rig.run(60 * SECOND);
        assert!(rig.polls < 5000, "{broker}: {} polls", rig.polls);
        assert_eq!(rig.take_log().matches("mqtt: retrying").count(), 1);
        assert_eq!(
            rig.status("mqtt"),
            format!("retrying {broker}:1883: {cause}")
        );
        rig.type_line("msg Alive");
        assert_eq!(rig.rows()[0], "Alive");
        assert_eq!(rig.fetch("GET /api/status", &[], "").status, 200);
    }
}

#[test]
fn a_message_is_on_the_panel_in_milliseconds_and_an_idle_board_sleeps() {
    let (mut rig, stream) = online();
    rig.run(5 * SECOND);
    publish(&mut rig, stream, "text", "At once");
    assert!(rig.run_until(5 * MS, |rig| rig.rows() == ["At once", ""]));
    let polls = rig.polls;
    rig.run(10 * SECOND);
    assert!(rig.polls - polls < 100, "{}", rig.polls - polls);
}

#[test]
fn it_returns_after_a_silent_broker_and_after_a_pulled_cable() {
    let (mut rig, first) = online();
    rig.lan.stream(first).reads = false;
    rig.run(40 * SECOND);
    assert!(rig.take_log().contains("1883: it has fallen silent"));
    accept(&mut rig);
    rig.set_link(Status::NoCable(barelcd_net::Chip::Lan9514));
    rig.run(SECOND);
    assert_eq!(rig.status("mqtt"), "waiting for the network");
    rig.set_link(UP);
    let stream = accept(&mut rig);
    publish(&mut rig, stream, "text", "Back");
    assert!(rig.run_until(SECOND, |rig| rig.rows() == ["Back", ""]));
}

#[test]
fn a_flood_loses_no_command_and_stays_in_bounded_memory() {
    let flood = |time| {
        let (mut rig, stream) = online();
        rig.lan.stream(stream).reads = false;
        publish(&mut rig, stream, "text", &"x".repeat(100_000));
        for number in 0..=3000 {
            publish(&mut rig, stream, "command", &format!("row 0 {number}"));
            publish(&mut rig, stream, "row/1", &format!("{number}"));
        }
        let has_ended = rig.run_until(time, |rig| rig.rows() == ["3000", "3000"]);
        (rig, has_ended)
    };
    let (mut rig, has_ended) = flood(10 * SECOND);
    assert!(
        has_ended
            && rig
                .status("mqtt skipped")
                .starts_with("1, the last on text: 100000")
    );
    let (rig, has_ended) = flood(50 * MS);
    let growth = memory_of(rig) - memory_of(online().0);
    assert!(
        !has_ended && (2000..48 * 1024).contains(&growth),
        "{growth}"
    );
}

#[test]
fn damaged_answers_to_a_query_do_no_harm() {
    let mut random = fastrand::Rng::with_seed(53);
    let mut rig = boot("dhcp", "homeassistant.local");
    for _ in 0..300 {
        let query = next_query(&mut rig);
        let mut reply = reply_to(&query, Some(address(BROKER)));
        let at = random.usize(2..reply.len());
        reply[at] = random.choice([0, 12, 0xC0, 0xFF, at as u8]).unwrap();
        reply.truncate(reply.len() - random.usize(..2));
        deliver(&mut rig, &query, BROKER, &reply);
    }
    let log = rig.take_log();
    assert!(log.contains("no address was found") && log.contains("was refused"));
}

#[test]
fn the_web_page_reports_the_broker_only_until_it_is_online() {
    let mut rig = boot("dhcp", &address(BROKER).to_string());
    rig.run(2 * SECOND);
    let page = rig.fetch("GET /status", &[], "").body;
    assert!(page.contains("Check that the broker runs"), "{page}");
    accept(&mut rig);
    let page = rig.fetch("GET /status", &[], "").body;
    assert!(page.contains("No problems."), "{page}");
}
