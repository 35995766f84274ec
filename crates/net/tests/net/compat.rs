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
