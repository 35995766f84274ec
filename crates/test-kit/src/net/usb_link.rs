//! Puts the real USB driver, and the models of the controller, the hubs and a LAN chip, between the
//! network stack and the simulated LAN.

use std::cell::RefCell;
use std::rc::Rc;

use barelcd::Instant;
use barelcd_net::{Chip, Link, MAX_FRAME, Status};
use barelcd_usb::Ethernet;
use barelcd_usb_sim::Cable;

use super::lan::{BOARD, BoardPort, mac};
use crate::heap::uncounted;
use crate::usb::rig::{UsbBoard, UsbRig};

/// The driver, with the controller's model advanced to the time of each poll.
pub struct UsbLink {
    driver: Ethernet,
    board: Rc<RefCell<UsbBoard>>,
}

/// The side of the models that faces the LAN.
pub struct UsbHardware {
    board: Rc<RefCell<UsbBoard>>,
    pub cable: Cable,
}

pub fn attach(chip: Chip) -> (UsbLink, UsbHardware) {
    let UsbRig {
        ethernet: driver,
        board,
        cable,
        ..
    } = UsbRig::pi(chip);
    board.borrow_mut().mac_address = Some(mac(BOARD).0);
    let link = UsbLink {
        driver,
        board: Rc::clone(&board),
    };
    (link, UsbHardware { board, cable })
}

impl UsbHardware {
    /// Moves frames between the chip and `port`. Returns whether the controller is interrupting.
    pub fn advance(&self, now: u64, port: &mut BoardPort) -> bool {
        let controller = &mut self.board.borrow_mut().controller;
        controller.run_until(now);
        let mut wire = self.cable.wire();
        wire.to_chip.append(&mut port.to_board);
        port.from_board.extend(wire.from_chip.drain(..));
        controller.is_interrupting()
    }
}

impl Link for UsbLink {
    fn poll(&mut self, now: Instant) -> Instant {
        uncounted(|| {
            self.board.borrow_mut().controller.run_until(now.as_nanos());
            self.driver.poll(now)
        })
    }

    fn status(&self) -> Status {
        self.driver.status()
    }

    fn mac_address(&self) -> Option<[u8; 6]> {
        self.driver.mac_address()
    }

    fn receive(&mut self, buffer: &mut [u8; MAX_FRAME]) -> Option<usize> {
        self.driver.receive(buffer)
    }

    fn can_send(&self) -> bool {
        self.driver.can_send()
    }

    fn send(&mut self, frame: &[u8]) {
        self.driver.send(frame);
    }
}
