//! `NAME.local`. The simple-dns crate writes each question, and reads each message of the board's.

use std::net::Ipv4Addr;

use simple_dns::rdata::{A, RData};
use simple_dns::{CLASS, Name, Packet, PacketFlag, QTYPE, Question, ResourceRecord, TYPE};

use barelcd_test_kit::net::lan::{BOARD, address, datagram_from, udp_frame};
use barelcd_test_kit::net::rig::{LAPTOP, MS, NetworkRig, SECOND};

const PORT: u16 = 5353;
const GROUP: (Ipv4Addr, u16) = (Ipv4Addr::new(224, 0, 0, 251), PORT);
const ANSWER: &str = "barelcd.local A 192.168.1.50 120 flush, barelcd.local NSEC [40] 120 flush";

fn describe(message: &[u8]) -> String {
    let packet = Packet::parse(message).unwrap();
    let is_answer = packet.has_flags(PacketFlag::RESPONSE | PacketFlag::AUTHORITATIVE_ANSWER);
    assert_eq!(is_answer, packet.name_servers.is_empty());
    let records = [
        packet.answers,
        packet.name_servers,
        packet.additional_records,
    ]
    .concat();
    let records = records.iter().map(|record| {
        let data = match &record.rdata {
            RData::A(a) => format!("A {}", Ipv4Addr::from_bits(a.address)),
            RData::NSEC(nsec) => {
                assert_eq!(nsec.next_name, record.name);
                format!("NSEC {:x?}", nsec.type_bit_maps[0].bitmap)
            }
            RData::PTR(ptr) => format!("PTR {}", ptr.0),
            RData::SRV(srv) => format!("SRV {}:{}", srv.target, srv.port),
            RData::TXT(txt)
                if txt.attributes()["version"].as_deref() == Some(env!("CARGO_PKG_VERSION")) =>
            {
                format!("TXT {}", txt.attributes()["product"].as_ref().unwrap())
            }
            other => panic!("{other:?}"),
        };
        let flush = if record.cache_flush { " flush" } else { "" };
        format!("{} {data} {}{flush}", record.name, record.ttl)
    });
    let questions = packet.questions.iter();
    let questions = questions.map(|question| format!("{}?", question.qname));
    questions.chain(records).collect::<Vec<_>>().join(", ")
}

/// The time, the addressee and the content of what the board has sent since the last call.
fn take_messages(rig: &mut NetworkRig) -> Vec<(u64, (Ipv4Addr, u16), String)> {
    let message = |(time, frame): (u64, Vec<u8>)| {
        let datagram = datagram_from(PORT, &frame)?;
        Some((time, datagram.to, describe(&datagram.payload)))
    };
    rig.lan
        .sent_by_board
        .drain(..)
        .filter_map(message)
        .collect()
}

fn settled() -> NetworkRig {
    let mut rig = NetworkRig::online("none", "");
    rig.run(4 * SECOND);
    rig.lan.sent_by_board.clear();
    rig
}

fn query(names: &[&'static str], kind: impl Into<QTYPE> + Copy, unicast: bool) -> Packet<'static> {
    let mut packet = Packet::new_query(0x1234);
    let question = |&name| {
        Question::new(
            Name::new(name).unwrap(),
            kind.into(),
            CLASS::IN.into(),
            unicast,
        )
    };
    packet.questions.extend(names.iter().map(question));
    packet
}

fn record(host: u8, ttl: u32) -> ResourceRecord<'static> {
    let name = Name::new("barelcd.local").unwrap();
    ResourceRecord::new(name, CLASS::IN, ttl, RData::A(A::from(address(host))))
}

fn send_query(rig: &mut NetworkRig, port: u16, packet: &Packet) {
    let message = packet.build_bytes_vec_compressed().unwrap();
    rig.lan.inject(udp_frame((LAPTOP, port), GROUP, &message));
}

fn answers(rig: &mut NetworkRig, port: u16, packet: &Packet) -> Vec<((Ipv4Addr, u16), String)> {
    send_query(rig, port, packet);
    rig.run(2 * SECOND);
    let messages = take_messages(rig).into_iter();
    messages.map(|(_, to, text)| (to, text)).collect()
}

#[test]
fn the_name_is_probed_for_three_times_and_announced_twice() {
    let mut rig = NetworkRig::online("none", "");
    rig.run(60 * SECOND);
    let is_igmp = |(_, frame): &(u64, Vec<u8>)| frame[12..14] == [8, 0] && frame[23] == 2;
    assert!(
        rig.lan.sent_by_board.iter().any(is_igmp),
        "a switch may need it"
    );
    let messages = take_messages(&mut rig);
    let sent: Vec<_> = (messages.iter())
        .map(|(time, to, text)| ((time - messages[0].0 + MS) / (10 * MS), *to, &**text))
        .collect();
    let probe = "barelcd.local?, barelcd._http._tcp.local?, barelcd.local A 192.168.1.50 120, \
                 barelcd._http._tcp.local SRV barelcd.local:80 120, barelcd._http._tcp.local TXT barelcd 120";
    let announcement = "barelcd.local A 192.168.1.50 120 flush, _http._tcp.local PTR barelcd._http._tcp.local 120, \
                 barelcd._http._tcp.local SRV barelcd.local:80 120 flush, barelcd._http._tcp.local TXT barelcd 120 flush, \
                 barelcd.local NSEC [40] 120 flush";
    let wanted = [
        (0, probe),
        (25, probe),
        (50, probe),
        (75, announcement),
        (175, announcement),
    ];
    assert_eq!(sent, wanted.map(|(time, text)| (time, GROUP, text)));
}

#[test]
fn multicast_unicast_and_legacy_queries_are_answered() {
    let rig = &mut settled();
    let compressed = query(&["printer.local", "BareLCD.local"], TYPE::A, false);
    assert_eq!(answers(rig, PORT, &compressed), [(GROUP, ANSWER.into())]);
    let ipv6 = query(&["barelcd.local"], TYPE::AAAA, false);
    assert_eq!(answers(rig, PORT, &ipv6), [(GROUP, ANSWER.into())]);
    let unicast = query(&["barelcd.local"], TYPE::A, true);
    let laptop = address(LAPTOP);
    assert_eq!(
        answers(rig, PORT, &unicast),
        [((laptop, PORT), ANSWER.into())]
    );

    send_query(rig, 50_000, &query(&["barelcd.local"], TYPE::A, false));
    rig.run(MS);
    let legacy = datagram_from(PORT, &rig.lan.sent_by_board[0].1).unwrap();
    assert_eq!(legacy.to, (laptop, 50_000));
    assert_eq!(Packet::parse(&legacy.payload).unwrap().id(), 0x1234);
    let wanted = "barelcd.local?, barelcd.local A 192.168.1.50 10";
    assert_eq!(describe(&legacy.payload), wanted);
}

#[test]
fn other_names_and_known_answers_get_silence_and_a_flood_one_answer_a_second() {
    let rig = &mut settled();
    let others = [
        "barelcd",
        "barelcd.local.test",
        "a.barelcd.local",
        "barelcd2.local",
    ];
    assert_eq!(answers(rig, PORT, &query(&others, TYPE::A, false)), []);
    let mut question = query(&["barelcd.local"], TYPE::A, false);
    question.answers.push(record(BOARD, 60));
    assert_eq!(answers(rig, PORT, &question), []);
    question.answers[0].ttl = 59;
    for _ in 0..250 {
        send_query(rig, PORT, &question);
        rig.run(10 * MS);
    }
    assert_eq!(take_messages(rig).len(), 3);
}

#[test]
fn browsing_finds_the_web_page_unless_the_querier_already_knows_it() {
    let rig = &mut settled();
    let types = query(&["_services._dns-sd._udp.local"], TYPE::PTR, false);
    let listed = "_services._dns-sd._udp.local PTR _http._tcp.local 120";
    assert_eq!(answers(rig, PORT, &types), [(GROUP, listed.into())]);

    let mut browse = query(&["_http._tcp.local"], TYPE::PTR, false);
    let found = "_http._tcp.local?, _http._tcp.local PTR barelcd._http._tcp.local 10, barelcd.local A 192.168.1.50 10, \
                 barelcd._http._tcp.local SRV barelcd.local:80 10, barelcd._http._tcp.local TXT barelcd 10";
    assert_eq!(
        answers(rig, 50_000, &browse),
        [((address(LAPTOP), 50_000), found.into())]
    );

    for (known, responses) in [
        ("printer._http._tcp.local", 1),
        ("BareLCD._http._tcp.local", 0),
    ] {
        let (name, data) = (
            Name::new_unchecked("_http._tcp.local"),
            RData::PTR(Name::new_unchecked(known).into()),
        );
        browse
            .answers
            .push(ResourceRecord::new(name, CLASS::IN, 120, data));
        assert_eq!(answers(rig, PORT, &browse).len(), responses);
    }
}

#[test]
fn a_name_in_use_gets_a_number_everywhere() {
    let mut rig = NetworkRig::online("none", "");
    let mut claim = Packet::new_reply(0);
    claim.answers.push(record(LAPTOP, 120));
    rig.lan.sent_by_board.clear();
    let messages = answers(&mut rig, PORT, &claim);
    assert!(!messages.is_empty());
    for (_, text) in messages {
        assert!(text.starts_with("barelcd-2.local"), "{text}");
    }
    assert!(rig.take_log().contains("so this is barelcd-2.local"));
    assert_eq!(rig.rows(), ["192.168.1.50", "barelcd-2.local"]);
    assert_eq!(
        rig.fetch("GET /", &["Host: barelcd-2.local"], "").status,
        200
    );
}

#[test]
fn a_name_that_it_holds_is_defended_against_a_probe() {
    let rig = &mut settled();
    let mut probe = query(&["barelcd.local"], QTYPE::ANY, false);
    probe.name_servers.push(record(200, 120));
    assert_eq!(answers(rig, PORT, &probe), [(GROUP, ANSWER.into())]);
    assert_eq!(rig.status("network name"), "barelcd.local");
}
