//! The released paths of the link's types still name one type each.

use barelcd_net::{Chip, Link, MAX_FRAME, Status};
use barelcd_test_kit::usb::rig::UsbRig;

#[test]
fn the_usb_driver_is_a_link_with_the_same_types() {
    let mut rig = UsbRig::pi(Chip::Lan9514);
    rig.wait_until_up();
    let link: &mut dyn Link = &mut rig.ethernet;
    assert_eq!(link.status(), Status::Up(Chip::Lan9514));
    assert_eq!(link.receive(&mut [0; MAX_FRAME]), None);
}

#[test]
fn the_usb_crate_still_has_its_status_types() {
    use barelcd_usb::{Cause, Failure, Stage};

    fn stage_and_cause(status: barelcd_usb::Status) -> Option<(Stage, Cause)> {
        match status {
            Status::Failed(Failure { stage, cause, .. }) => Some((stage, cause)),
            _ => None,
        }
    }
    let mut rig = UsbRig::empty();
    rig.run(10_000_000_000, |rig| {
        stage_and_cause(rig.ethernet.status()).is_some()
    });
    assert_eq!(
        stage_and_cause(rig.ethernet.status()),
        Some((Stage::RootPort, Cause::NoDevice))
    );
    assert_eq!(
        (barelcd_usb::Chip::CdcEcm, barelcd_usb::MAX_FRAME),
        (Chip::CdcEcm, 1514)
    );
}
