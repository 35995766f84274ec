//! Seeded runs of [`hostile`](barelcd_test_kit::usb::invariants), and the cases that it must get right.

use std::collections::BTreeSet;

use barelcd_test_kit::usb::invariants::{descriptors, frame_headers};

#[test]
fn damaged_descriptors_end_in_a_link_or_a_failure() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut words = BTreeSet::new();
    for _ in 0..1500 {
        let mut bytes = vec![random.u8(..)];
        for _ in 0..random.usize(1..4) {
            let value = [0, 1, 0xFF, random.u8(..)][random.usize(..4)];
            bytes.extend([random.u8(..150), value]);
        }
        words.insert(descriptors(&bytes));
    }
    assert!(words.is_superset(&["up", "no-adapter", "usb-error"].into()));
}

#[test]
fn an_endpoint_without_room_for_a_byte_is_not_used() {
    // The packet size of a LAN9514's first endpoint is at 22 in its configuration.
    assert_eq!(descriptors(&[0]), "up");
    assert_eq!(descriptors(&[0, 60 + 23, 0]), "no-adapter");
}

#[test]
fn a_descriptor_that_ends_with_a_packet_of_its_own_wrong_size_gives_no_link() {
    // The device's descriptor is emptied, and then made eight bytes of 8.
    assert_ne!(descriptors(&[0, 19, 0, 8, 8]), "up");
}

#[test]
fn a_header_is_trusted_only_as_far_as_its_transfer_goes() {
    let lan9514 = |length: u16, status: u32| {
        frame_headers(&[&[0][..], &length.to_le_bytes(), &status.to_le_bytes()].concat())
    };
    assert_eq!(lan9514(68, 64 << 16), 1);
    assert_eq!(lan9514(67, 64 << 16), 0);
    assert_eq!(lan9514(68, 64 << 16 | 0x8000), 0);
    assert_eq!(lan9514(68, 3 << 16), 0);
    assert_eq!(lan9514(2, 64 << 16), 0);
    assert_eq!(lan9514(1600, 1519 << 16), 0);
}

#[test]
fn random_headers_yield_only_what_was_sent() {
    let mut random = fastrand::Rng::with_seed(2);
    let mut frames = 0;
    for choice in 0..150 {
        let mut bytes = vec![choice];
        for _ in 0..16 {
            let fields = [random.u16(..2200), random.u16(..1600), random.u16(..1600)];
            bytes.extend(fields.map(u16::to_le_bytes).as_flattened());
        }
        frames += frame_headers(&bytes);
    }
    assert!(frames > 500, "{frames}");
}
