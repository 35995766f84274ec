//! Good inputs, spoilt in the same ways on every run.

use fastrand::Rng;

use barelcd_test_kit::net::invariants;
use barelcd_test_kit::net::rig::request;

fn spoil(good: &[u8], check: fn(&[u8])) {
    let mut random = Rng::with_seed(44780);
    for _ in 0..40 {
        let mut bytes = good.to_vec();
        for _ in 0..random.usize(1..5) {
            let at = random.usize(..bytes.len());
            match random.u8(..3) {
                0 => bytes[at] = random.u8(..),
                1 => bytes.insert(at, good[random.usize(..good.len())]),
                _ => _ = bytes.remove(at),
            }
        }
        check(&bytes);
    }
}

#[test]
fn spoilt_requests_do_no_harm() {
    let json = request(
        "POST /api/glyph",
        &[],
        r#"{"slot": 0, "rows": [0,1,2,3,4,5,6,7]}"#,
    );
    let chunks =
        request("POST /", &["Transfer-Encoding: chunked"], "") + "6\r\ntext=x\r\n0\r\n\r\n";
    for (choice, good) in [
        (0x10, &*json),
        (0x12, &json),
        (0x08, &chunks),
        (0x09, "auth x\nmsg x\nsync\n"),
    ] {
        spoil(&[&[choice], good.as_bytes()].concat(), invariants::requests);
    }
}

#[test]
fn spoilt_mdns_messages_do_no_harm() {
    let probe = b"\0\0\0\0\0\x01\0\0\0\x01\0\0\x07barelcd\x05local\0\0\xFF\0\x01\
                  \xC0\x0C\0\x01\0\x01\0\0\0\x78\0\x04\xC0\xA8\x01\xC8";
    spoil(probe, invariants::mdns);
    invariants::mdns(b"\0\0\0\0\xFF\xFF\0\0\0\0\0\0\xC0\x0C\0\x01\0\x01");
}

#[test]
fn spoilt_frames_and_leases_do_no_harm() {
    let syn = b"\x02\x18\x9C\x40\0\0\0\0\0\x01\0\0\0\0\x60\x02\x10\0\0\0\0\0\x02\x04\0\0";
    // A router that is a group, a mask of nothing, and a lease of no time.
    let lease = b"\x04\x12\x03\x04\xE0\0\0\x01\x01\x04\0\0\0\0\x33\x04\0\0\0\0";
    spoil(&[&syn[..], lease].concat(), invariants::frames);
}
