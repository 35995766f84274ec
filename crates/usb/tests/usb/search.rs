//! Finding the chip among other devices.

use barelcd_usb::Chip;
use barelcd_usb_sim::{Device, Fault, Hub, MS, SECOND, ScriptedFunction, Speed};

use barelcd_test_kit::usb::rig::{CHIPS, UsbRig, chip};

const NO_ADAPTER: &str = "usb search: found no LAN9514, LAN7800 or CDC-ECM adapter; trying again";

fn keyboard(speed: Speed) -> Device {
    Device::new(speed, ScriptedFunction::keyboard())
}

fn broken(fault: Fault) -> Device {
    let mut device = keyboard(Speed::High);
    (device.fault, device.is_permanent) = (Some(fault), true);
    device
}

#[test]
fn each_chip_is_found_on_any_port_and_five_hubs_deep() {
    for kind in CHIPS {
        for (depth, port) in [(0, 1), (1, 7), (2, 3), (5, 2)] {
            let mut rig = UsbRig::with(|cable| {
                (0..depth).fold(chip(kind, Speed::High, cable), |inner, _| {
                    let mut hub = Hub::with(Speed::High, 7, []);
                    hub.port(port).plug(inner);
                    hub
                })
            });
            rig.wait_until_up();
            rig.exchange([60, 1514]);
            assert_eq!(rig.log.len(), 2);
        }
    }
}

#[test]
fn other_devices_do_not_hide_the_chip_even_if_broken() {
    let mut rig = UsbRig::with(|cable| {
        let devices = [
            keyboard(Speed::Low),
            keyboard(Speed::Full),
            keyboard(Speed::High),
            broken(Fault::Silent),
            broken(Fault::Hung),
            broken(Fault::Stalled(0x80)),
            Device::new(Speed::High, ScriptedFunction::default()),
            Hub::with(Speed::High, 2, [keyboard(Speed::High)]),
            Hub::with(Speed::High, 2, [chip(Chip::CdcEcm, Speed::High, cable)]),
        ];
        Hub::with(Speed::High, 9, devices)
    });
    rig.wait_until_up();
    rig.exchange([60]);
    assert_eq!(rig.log.len(), 2);
}

#[test]
fn a_bouncing_plug_is_given_time_to_settle() {
    let mut rig = UsbRig::with(|_| Hub::with(Speed::High, 4, []));
    rig.run_for(SECOND);
    for _ in 0..20 {
        let adapter = chip(Chip::CdcEcm, Speed::High, &rig.cable);
        rig.board().controller.root.device().port(2).plug(adapter);
        rig.run_for(37 * MS);
    }
    rig.wait_until_up();
    assert_eq!(rig.log.len(), 2);
}

#[test]
fn an_empty_port_is_reported_once_and_an_adapter_may_come_later() {
    let mut rig = UsbRig::empty();
    let line = "usb root port: nothing is connected; trying again";
    rig.expect(3 * SECOND, "no-adapter", line);
    rig.wakes = 0;
    rig.run_for(60 * SECOND);
    assert_eq!(rig.log.len(), 2);
    assert!(rig.wakes < 1000, "{}", rig.wakes);
    let adapter = chip(Chip::CdcEcm, Speed::High, &rig.cable);
    rig.board().controller.root.plug(adapter);
    rig.expect(
        6 * SECOND,
        "up",
        "usb link: up, through the CDC-ECM adapter",
    );
}

#[test]
fn a_search_that_finds_nothing_says_why() {
    let behind_hub = |device| UsbRig::with(|_| Hub::with(Speed::High, 4, [device]));
    for speed in [Speed::Low, Speed::Full, Speed::High] {
        UsbRig::with(|_| keyboard(speed)).expect(SECOND, "no-adapter", NO_ADAPTER);
    }
    behind_hub(keyboard(Speed::High)).expect(7 * SECOND, "no-adapter", NO_ADAPTER);

    let slow = chip(Chip::CdcEcm, Speed::Full, &Default::default());
    let line = "usb search: found no high-speed Ethernet adapter behind the hub; trying again";
    behind_hub(slow).expect(7 * SECOND, "no-adapter", line);

    let line = "usb enumeration: the device does not answer; trying again";
    behind_hub(broken(Fault::Silent)).expect(7 * SECOND, "unplugged", line);
    let line = "usb enumeration: timed out; trying again";
    behind_hub(broken(Fault::Hung)).expect(7 * SECOND, "hung", line);
    let line = "usb enumeration: the device's answer makes no sense; trying again";
    behind_hub(Device::new(Speed::High, ScriptedFunction::default())).expect(
        7 * SECOND,
        "usb-error",
        line,
    );
}

#[test]
fn too_much_current_is_named_on_either_kind_of_port() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    rig.board().controller.root.device().port(1).has_overcurrent = true;
    let line = "usb hub: a port draws too much current; trying again";
    rig.expect(7 * SECOND, "overcurrent", line);

    let mut rig = UsbRig::pi(Chip::CdcEcm);
    rig.board().controller.root.has_overcurrent = true;
    let line = "usb root port: a port draws too much current; trying again";
    rig.expect(SECOND, "overcurrent", line);
    rig.board().controller.root.has_overcurrent = false;
    rig.wait_until_up();
}

#[test]
fn a_chip_that_answers_only_after_another_reset_gets_it() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    (rig.board().controller.root.device().port(1).device()).resets_needed = 3;
    rig.expect(3 * SECOND, "up", "usb link: up, through the LAN9514");
}
