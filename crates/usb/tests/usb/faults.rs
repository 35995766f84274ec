//! Each fault ends in a named failure, and the link comes back when the fault has gone.

use std::task::Poll;

use barelcd_link::Link;
use barelcd_usb::{Chip, Status};
use barelcd_usb_sim::{Device, Fault, Hub, MS, SECOND, ScriptedFunction, Speed, UsbPort};

use barelcd_test_kit::usb::rig::{CHIPS, UsbRig, chip};

/// The port of a [`UsbRig::pi`] that has the chip.
fn port_of(kind: Chip, root: &mut UsbPort) -> &mut UsbPort {
    let hubs = match kind {
        Chip::Lan9514 => 1,
        Chip::Lan7800 => 2,
        _ => 0,
    };
    (0..hubs).fold(root, |port, _| port.device().port(1))
}

fn assert_recovers(rig: &mut UsbRig) {
    assert!(!rig.ethernet.can_send());
    rig.wait_until_up();
    rig.exchange([60, 1514]);
}

#[test]
fn a_chip_that_hangs_stalls_or_falls_silent_is_reset() {
    let cases = [
        (
            Fault::Stalled(0x81),
            "stalled",
            "receive: the endpoint stalled",
        ),
        (
            Fault::Stalled(0x02),
            "stalled",
            "send: the endpoint stalled",
        ),
        (
            Fault::Stalled(0x80),
            "stalled",
            "link: the endpoint stalled",
        ),
        (Fault::Blocked(0x02), "hung", "send: timed out"),
        (Fault::Blocked(0x80), "hung", "link: timed out"),
        (Fault::Hung, "hung", "link: timed out"),
        (
            Fault::Silent,
            "unplugged",
            "receive: the device does not answer",
        ),
    ];
    for kind in CHIPS {
        for (fault, word, message) in cases {
            let mut rig = UsbRig::pi(kind);
            rig.wait_until_up();
            rig.exchange([60]);
            port_of(kind, &mut rig.board().controller.root)
                .device()
                .fault = Some(fault);
            if message.starts_with("send") {
                assert!(rig.ethernet.send(&[0; 60]));
            }
            rig.expect(6 * SECOND, word, &format!("usb {message}; trying again"));
            assert_recovers(&mut rig);
        }
    }
}

#[test]
fn the_whole_hub_may_drop_off_and_come_back() {
    for kind in CHIPS {
        let mut rig = UsbRig::pi(kind);
        rig.wait_until_up();
        rig.run_for(100 * MS);
        let all = rig.board().controller.root.unplug();
        let line = "usb link: the device was disconnected; trying again";
        rig.expect(600 * MS, "unplugged", line);
        rig.board().controller.root.plug(all);
        assert_recovers(&mut rig);
    }
}

#[test]
fn unplugging_at_any_moment_is_survived() {
    for seed in 0..90 {
        let mut random = fastrand::Rng::with_seed(seed);
        let kind = CHIPS[seed as usize % 3];
        let mut rig = UsbRig::pi(kind);
        // Counting wakes favours the moments at which something is going on.
        let moment = random.usize(..900);
        rig.run(20 * SECOND, |rig| {
            rig.ethernet.send(&[0; 700]);
            rig.wakes >= moment
        });
        // The port at the root, or that of the chip.
        let place = [Chip::CdcEcm, kind][random.usize(..2)];
        let device = port_of(place, &mut rig.board().controller.root).unplug();
        rig.run_for(random.u64(..SECOND));
        port_of(place, &mut rig.board().controller.root).plug(device);
        rig.run_for(6 * SECOND);
        rig.wait_until_up();
        rig.exchange([60, 1514]);
    }
}

#[test]
fn another_adapter_brings_its_own_address() {
    let mut rig = UsbRig::pi(Chip::CdcEcm);
    rig.wait_until_up();
    let (first, other) = (
        rig.ethernet.mac_address(),
        chip(Chip::Lan7800, Speed::High, &rig.cable),
    );
    rig.board().controller.root.plug(other);
    assert!(rig.run(5 * SECOND, |rig| rig.ethernet.status()
        == Status::Up(Chip::Lan7800)));
    assert_ne!(rig.ethernet.mac_address(), first);
}

#[test]
fn a_missing_cable_is_reported_and_waited_for() {
    for kind in CHIPS {
        let mut rig = UsbRig::pi(kind);
        let down = format!("usb link: the {kind} has no link; check the cable");
        let up = format!("usb link: up, through the {kind}");
        rig.cable.wire().is_plugged = false;
        rig.expect(9 * SECOND, "no-cable", &down);
        for _ in 0..2 {
            assert!(!rig.ethernet.send(&[0; 60]));
            rig.cable.wire().is_plugged = true;
            rig.expect(SECOND, "up", &up);
            rig.exchange([60]);
            rig.cable.wire().is_plugged = false;
            rig.expect(1100 * MS, "no-cable", &down);
        }
    }
}

#[test]
fn a_slow_negotiation_is_no_missing_cable() {
    let mut rig = UsbRig::pi(Chip::Lan7800);
    rig.cable.wire().negotiation = 5 * SECOND;
    rig.expect(9 * SECOND, "up", "usb link: up, through the LAN7800");
}

#[test]
fn a_cable_of_two_pairs_gets_a_link_from_a_gigabit_switch() {
    let mut rig = UsbRig::pi(Chip::Lan7800);
    rig.cable.wire().has_two_pairs = true;
    rig.expect(9 * SECOND, "up", "usb link: up, through the LAN7800");
    rig.exchange([60]);
}

#[test]
fn an_error_of_dma_is_named_at_once() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    rig.board().controller.has_bus_error = true;
    let line = "usb enumeration: the controller cannot reach its memory; trying again";
    rig.expect(SECOND, "usb-error", line);
    rig.board().controller.has_bus_error = false;
    assert_recovers(&mut rig);
}

#[test]
fn a_controller_that_does_not_start_is_named_and_tried_again() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    let (power, on_read) = {
        let board = rig.board();
        (board.power, board.on_read)
    };
    let expect = |rig: &mut UsbRig, message| {
        rig.expect(
            8 * SECOND,
            "no-usb",
            &format!("usb {message}; trying again"),
        );
    };
    rig.board().power = |_| Poll::Pending;
    expect(&mut rig, "power: timed out");
    rig.board().power = |_| Poll::Ready(false);
    expect(&mut rig, "power: the boot firmware refused");
    assert_eq!(rig.board().accesses, 0);

    rig.board().power = power;
    rig.board().on_read = |_, _| 0;
    expect(&mut rig, "controller: there is no DWC2 controller");
    rig.board().on_read = on_read;
    rig.board().controller.is_hung = true;
    expect(&mut rig, "controller: timed out");
    rig.board().controller.is_hung = false;
    rig.board().controller.write(0x010, 1);
    assert_recovers(&mut rig);
}

#[test]
fn a_chip_whose_reset_never_ends_is_named() {
    let mut rig = UsbRig::with(|cable| {
        let mut chip = chip(Chip::Lan9514, Speed::High, cable);
        (chip.fault, chip.is_permanent) = (Some(Fault::Frozen), true);
        chip
    });
    rig.expect(
        2 * SECOND,
        "hung",
        "usb chip set-up: timed out; trying again",
    );
}

#[test]
fn no_address_is_invented() {
    for address in [None, Some([0; 6]), Some([0xFF; 6])] {
        let mut rig = UsbRig::pi(Chip::Lan9514);
        rig.board().mac_address = address;
        let line = "usb chip set-up: there is no usable MAC address; trying again";
        rig.expect(2 * SECOND, "usb-error", line);
        assert_eq!(rig.ethernet.mac_address(), None);
    }
}

#[test]
fn a_phy_without_a_link_renegotiates_after_a_minute() {
    for kind in [Chip::Lan9514, Chip::Lan7800] {
        let mut rig = UsbRig::pi(kind);
        rig.cable.wire().is_plugged = false;
        rig.run_for(59 * SECOND);
        assert_eq!(
            (rig.ethernet.status().word(), rig.cable.negotiations()),
            ("no-cable", 1)
        );
        rig.run_for(5 * SECOND);
        assert_eq!(rig.cable.negotiations(), 2);
    }
}

#[test]
fn an_ecm_adapter_without_a_cable_is_never_reported_as_up() {
    let mut rig = UsbRig::pi(Chip::CdcEcm);
    rig.cable.wire().is_plugged = false;
    assert!(!rig.run(10 * SECOND, |rig| rig.ethernet.is_up()));
}

#[test]
fn a_failure_comes_with_the_ids_of_unsupported_devices_and_the_registers() {
    let keyboard = || Device::new(Speed::High, ScriptedFunction::keyboard());
    let mut rig = UsbRig::with(|_| Hub::with(Speed::High, 4, [keyboard(), keyboard()]));
    assert_eq!(rig.ethernet.failure_details(), None);
    rig.run_for(7 * SECOND);
    let details = rig.ethernet.failure_details().unwrap().to_string();
    assert_eq!(
        details,
        "usb details: HPRT 0x0000100d, HCINT 0x0023, device 04d9:0006"
    );
}
