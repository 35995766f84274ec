//! Frames through each chip, on a quiet bus and on a noisy one.

use barelcd_usb::{Chip, MAX_FRAME, Status};
use barelcd_usb_sim::{Ecm, Hub, MS, Noise, SECOND, Speed};

use barelcd_test_kit::usb::rig::{BOARD_ADDRESS, CHIPS, UsbRig, chip};

fn at_full_speed(kind: Chip) -> UsbRig {
    UsbRig::with(|cable| Hub::with(Speed::Full, 4, [chip(kind, Speed::Full, cable)]))
}

fn up(kind: Chip) -> UsbRig {
    let mut rig = UsbRig::pi(kind);
    rig.wait_until_up();
    rig
}

#[test]
fn each_board_comes_up_at_the_first_attempt() {
    let addresses = [BOARD_ADDRESS, BOARD_ADDRESS, Ecm::ADDRESS];
    let names = ["LAN9514", "LAN7800", "CDC-ECM adapter"];
    for ((kind, address), name) in CHIPS.into_iter().zip(addresses).zip(names) {
        let rig = up(kind);
        let line = format!("usb link: up, through the {name}");
        assert_eq!(rig.log, ["usb: starting", &line]);
        assert_eq!(rig.ethernet.mac_address(), Some(address));
        println!("{name}: up after {} ms", rig.now() / MS);
        assert!(rig.now() < 2500 * MS);
    }
}

#[test]
fn nothing_is_touched_before_the_first_poll() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    assert!(!rig.ethernet.can_send() && !rig.ethernet.send(&[0; 60]));
    assert_eq!(rig.ethernet.receive(&mut [0; MAX_FRAME]), None);
    assert_eq!(rig.ethernet.status().word(), "starting");
    assert_eq!(rig.board().accesses, 0);
}

#[test]
fn frames_of_every_length_pass_both_ways() {
    for kind in CHIPS {
        up(kind).exchange(14..=MAX_FRAME);
        let mut rig = at_full_speed(kind);
        rig.wait_until_up();
        rig.exchange((14..200).chain(1460..=MAX_FRAME));
    }
}

#[test]
fn naks_nyets_errors_and_lost_handshakes_lose_and_repeat_nothing() {
    for seed in 0..36 {
        let kind = CHIPS[seed % 3];
        let mut rig = [UsbRig::pi, at_full_speed][seed / 3 % 2](kind);
        let mut random = fastrand::Rng::with_seed(seed as u64);
        rig.board().controller.noise = Noise {
            naks: 30,
            nyets: 30,
            errors: 5,
            lost_handshakes: 5,
            halts_on_nak: seed / 6 % 2 == 0,
            random: random.fork(),
        };
        rig.wait_until_up();
        let whole_packets = [498, 504, 512, 1016, 1024];
        rig.exchange(
            (0..60)
                .map(|_| random.usize(14..=MAX_FRAME))
                .chain(whole_packets),
        );
        assert_eq!(rig.log.len(), 2, "seed {seed}: {:#?}", rig.log);
    }
}

#[test]
fn a_main_loop_that_a_slow_panel_holds_up_trips_no_timeout() {
    for kind in CHIPS {
        let mut rig = UsbRig::pi(kind);
        rig.loop_time = 10 * MS;
        rig.wait_until_up();
        rig.exchange([MAX_FRAME; 20]);
        assert_eq!(rig.log.len(), 2, "{:#?}", rig.log);
    }
}

#[test]
fn multicast_and_broadcast_pass_and_frames_for_others_do_not() {
    for kind in CHIPS {
        let mut rig = up(kind);
        let to = |address: [u8; 6]| [&address[..], &[0; 54]].concat();
        let (mdns, broadcast) = (to([0x01, 0x00, 0x5E, 0, 0, 0xFB]), to([0xFF; 6]));
        let frames = [mdns.clone(), to([2, 0, 0, 0, 0, 9]), broadcast.clone()];
        rig.cable.wire().to_chip.extend(frames);
        rig.run_for(10 * MS);
        assert_eq!(rig.received, [mdns, broadcast], "{kind}");
    }
}

#[test]
fn damaged_and_overlong_frames_are_dropped_alone() {
    for kind in CHIPS {
        let mut rig = up(kind);
        let frames = [100, 1515, 2034, 2040, 2048, 2100, 4096, 9000, 61].map(|it| rig.frame(it));
        rig.cable.wire().damaged = 1;
        rig.cable.wire().to_chip.extend(frames);
        rig.run_for(20 * MS);
        assert_eq!(rig.received, [rig.frame(61)], "{kind}");
    }
}

#[test]
fn sending_refuses_a_wrong_length_and_a_ninth_in_the_queue() {
    let mut rig = up(Chip::Lan9514);
    assert!(!rig.ethernet.send(&[0; 13]) && !rig.ethernet.send(&[0; MAX_FRAME + 1]));
    let taken = (0..9).filter(|_| rig.ethernet.send(&[0; 60])).count();
    assert_eq!((taken, rig.ethernet.can_send()), (8, false));
    rig.run_for(10 * MS);
    assert!(rig.ethernet.can_send());
    assert_eq!(rig.cable.wire().from_chip.len(), 8);
}

#[test]
fn the_lan9514_is_told_the_duplex_of_each_link() {
    let mut rig = up(Chip::Lan9514);
    // Everything; 100 half alone, as from a hub; 10 full; 100 half and 10 full; 100 full.
    let partners = [0x41E1, 0x0081, 0x4061, 0x40C1, 0x4101];
    for (partner, is_full) in partners.into_iter().zip([true, false, true, false, true]) {
        rig.cable.wire().is_plugged = false;
        rig.run_for(MS);
        rig.cable.wire().partner = partner;
        rig.cable.wire().is_plugged = true;
        // However short the gap was, the PHY remembers it.
        assert!(rig.run(SECOND, |rig| !rig.ethernet.is_up()));
        rig.wait_until_up();
        rig.exchange([60]);
        assert_eq!(rig.cable.wire().is_mac_full_duplex, is_full, "{partner:#x}");
    }
}

#[test]
fn an_idle_link_lets_the_core_sleep() {
    for kind in CHIPS {
        let mut rig = up(kind);
        rig.wakes = 0;
        rig.run_for(10 * SECOND);
        println!("{kind}: {} wakes in 10 s", rig.wakes);
        assert!(rig.wakes < 400, "{kind}: {} wakes", rig.wakes);
        assert_eq!(rig.ethernet.status(), Status::Up(kind));
    }
}

#[test]
fn a_poll_is_short_under_any_load_and_one_read_without() {
    for kind in CHIPS {
        let mut rig = up(kind);
        rig.exchange([MAX_FRAME; 300]);
        println!("{kind}: {} accesses at most", rig.max_accesses);
        assert!(rig.max_accesses <= 40, "{}", rig.max_accesses);
        assert!(rig.run(SECOND, |rig| rig.poll() > 100 * MS && rig.poll() < SECOND));
        let before = rig.board().accesses;
        rig.poll();
        assert_eq!(rig.board().accesses, before + 1);
    }
}
