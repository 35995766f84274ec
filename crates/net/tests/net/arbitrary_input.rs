//! Valid inputs with seeded mutations. Each test also checks that enough of them were accepted to
//! reach the code behind the parsers, and that enough were rejected.

use barelcd_test_kit::net::invariants;
use barelcd_test_kit::net::rig::request;
use fastrand::Rng;

const MUTANTS: usize = 60;

fn mutants(valid: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    let mut random = Rng::with_seed(44780);
    (0..MUTANTS).map(move |_| {
        let mut bytes = valid.to_vec();
        for _ in 0..random.usize(1..3) {
            let at = random.usize(..bytes.len());
            match random.u8(..4) {
                0 | 1 => bytes[at] = random.u8(..),
                2 => bytes.insert(at, valid[random.usize(..valid.len())]),
                _ => _ = bytes.remove(at),
            }
        }
        bytes
    })
}

#[track_caller]
fn assert_some_but_not_all(what: &str, accepted: usize) {
    println!("{what}: {accepted} of {MUTANTS}");
    assert!(
        (3..MUTANTS - 2).contains(&accepted),
        "{what}: {accepted} of {MUTANTS}"
    );
}

#[test]
fn mutated_requests_do_no_harm() {
    let long = "x".repeat(200);
    let json = request(
        "POST /api/glyph",
        &[],
        r#"{"slot": 0, "rows": [0,1,2,3,4,5,6,7]}"#,
    );
    let headers = [
        "Transfer-Encoding: chunked",
        "Content-Type: application/x-www-form-urlencoded",
    ];
    let chunks = request("POST /", &headers, "") + &format!("CD\r\ntext={long}\r\n0\r\n\r\n");
    let text = request("POST /api/text", &[], &format!(r#"{{"text": "{long}"}}"#));
    for (choice, valid, wanted) in [
        (0x10, &*json, "the body is not JSON"),
        (0x10, &text, "HTTP/1.1 200"),
        (0x12, &json, "HTTP/1.1 401"),
        (0x08, &chunks, "HTTP/1.1 303"),
        (0x09, "auth x\nmsg x\nsync\nping\n", "pong"),
    ] {
        let answers = mutants(valid.as_bytes())
            .map(|bytes| invariants::requests(&[&[choice], &bytes[..]].concat()));
        assert_some_but_not_all(
            wanted,
            answers.filter(|answer| answer.contains(wanted)).count(),
        );
    }
}

#[test]
fn mutated_mdns_messages_do_no_harm() {
    let probe = b"\0\0\0\0\0\x01\0\0\0\x01\0\0\x07barelcd\x05local\0\0\xFF\0\x01\
                  \xC0\x0C\0\x01\0\x01\0\0\0\x78\0\x04\xC0\xA8\x01\xC8";
    let answered = mutants(probe).filter(|bytes| invariants::mdns(bytes));
    assert_some_but_not_all("answered", answered.count());
    let pointer_loop = b"\0\0\0\0\xFF\xFF\0\0\0\0\0\0\xC0\x0C\0\x01\0\x01";
    assert!(!invariants::mdns(pointer_loop));
}

#[test]
fn mutated_syns_do_no_harm() {
    let syn = b"\x02\x18\x9C\x40\0\0\0\0\0\x01\0\0\0\0\x60\x02\x10\0\0\0\0\0\x02\x04\x05\xB4";
    let accepted = mutants(syn).filter(|bytes| invariants::frames(bytes).syn_acks > 0);
    assert_some_but_not_all("SYN-ACKs", accepted.count());
    // A segment size of zero.
    invariants::frames(&[&syn[..24], &[0, 0]].concat());
}

#[test]
fn mutated_leases_do_no_harm() {
    // A multicast router, a mask of zero, and a lease of 2 s.
    let lease = b"\x04\x12\x03\x04\xE0\0\0\x01\x01\x04\0\0\0\0\x33\x04\0\0\0\x02";
    let accepted = mutants(lease).filter(|bytes| invariants::frames(bytes).leases > 0);
    assert_some_but_not_all("leases", accepted.count());
    // A lease of no time.
    invariants::frames(&[&lease[..19], &[0]].concat());
}

#[test]
fn mutated_sntp_replies_do_no_harm() {
    let reply = [&[0x24, 2][..], &[0; 30], &[0xFF; 16]].concat();
    assert_some_but_not_all(
        "clock set",
        mutants(&reply)
            .filter(|bytes| invariants::sntp(bytes))
            .count(),
    );
}
