//! Ethernet over the DWC2 USB controller of a Raspberry Pi 3.
//!
//! [`Ethernet`] starts the controller, searches its port and any hubs for a LAN9514, a LAN7800 or
//! a CDC-ECM adapter, and moves frames through the first that it finds. After any failure it starts
//! again from the controller's reset. It never blocks:
//!
//! ```no_run
//! # use barelcd::Instant;
//! # use barelcd_usb::{Ethernet, Hardware, MAX_FRAME};
//! # fn now() -> Instant { unimplemented!() }
//! # fn sleep_until_usb_interrupt_or(_: Instant) {}
//! # fn echo(hardware: impl Hardware + 'static) {
//! let mut ethernet = Ethernet::new(hardware);
//! let mut buffer = [0; MAX_FRAME];
//! loop {
//!     let deadline = ethernet.poll(now());
//!     match ethernet.receive(&mut buffer) {
//!         Some(length) => _ = ethernet.send(&buffer[..length]),
//!         None => sleep_until_usb_interrupt_or(deadline),
//!     }
//! }
//! # }
//! ```
//!
//! The steps are `async` functions only so that they read from top to bottom. There is no executor:
//! [`Ethernet::poll`] resumes them. The heap holds their state, a few KiB.

#![no_std]
#![warn(missing_docs)]

extern crate alloc;

mod bus;
mod chips;
mod compat;
mod dwc2;
mod enumeration;
mod frames;
mod hardware;
mod host;
mod session;

use alloc::boxed::Box;
use alloc::rc::Rc;
use core::convert::Infallible;
use core::pin::Pin;
use core::task::{Context, Waker};

use barelcd::Instant;
use barelcd_link::{FailureDetails, Link};

pub use barelcd_link::{Cause, Chip, Failure, MAX_FRAME, Status, UsbStage};
pub use compat::*;
pub use hardware::{DMA_ALIGNMENT, DMA_SIZE, Hardware};

use session::Session;

/// The USB controller, and the Ethernet chip behind it.
pub struct Ethernet {
    session: Rc<Session>,
    steps: Pin<Box<dyn Future<Output = Infallible>>>,
}

impl Ethernet {
    /// Touches no hardware until the first [`poll`](Self::poll).
    pub fn new(hardware: impl Hardware + 'static) -> Self {
        let session = Rc::new(Session::new(Box::new(hardware)));
        let steps = Box::pin(Rc::clone(&session).run());
        Self { session, steps }
    }

    /// Starts at most one transfer on each endpoint, and returns when to call again. Call it sooner
    /// if the controller interrupts, and after receiving or sending a frame.
    ///
    /// With nothing to do, it reads one register.
    pub fn poll(&mut self, now: Instant) -> Instant {
        let host = &self.session.host;
        if host.is_due(now) || dwc2::has_halted_channel(host) {
            host.begin_poll(now);
            _ = (self.steps.as_mut()).poll(&mut Context::from_waker(Waker::noop()));
        }
        host.deadline()
    }

    /// Copies the frame that has arrived, if any, and returns its length. The next one waits in the
    /// chip until this has been called.
    pub fn receive(&mut self, buffer: &mut [u8; MAX_FRAME]) -> Option<usize> {
        self.session.frames.take(&self.session.host, buffer)
    }

    /// Whether the link is up, and the queue of eight frames has room.
    pub fn can_send(&self) -> bool {
        self.is_up() && self.session.frames.has_room()
    }

    /// Queues a frame of 14 to [`MAX_FRAME`] bytes if [`can_send`](Self::can_send), and returns
    /// whether it did. The chip pads it and adds its check sequence.
    pub fn send(&mut self, frame: &[u8]) -> bool {
        match self.status() {
            Status::Up(chip) => self.session.frames.queue(&self.session.host, chip, frame),
            _ => false,
        }
    }

    /// The address of the chip that was last set up. Another adapter brings another address.
    pub fn mac_address(&self) -> Option<[u8; 6]> {
        self.session.mac_address.get()
    }

    /// Whether frames can flow. If so, there is a [`mac_address`](Self::mac_address).
    pub fn is_up(&self) -> bool {
        matches!(self.status(), Status::Up(_))
    }

    /// A failure remains until a retry has another outcome, so a caller can log each change.
    pub fn status(&self) -> Status {
        self.session.host.status()
    }
}

impl Link for Ethernet {
    fn poll(&mut self, now: Instant) -> Instant {
        self.poll(now)
    }

    fn status(&self) -> Status {
        self.status()
    }

    fn mac_address(&self) -> Option<[u8; 6]> {
        self.mac_address()
    }

    fn receive(&mut self, buffer: &mut [u8; MAX_FRAME]) -> Option<usize> {
        self.receive(buffer)
    }

    fn can_send(&self) -> bool {
        Self::can_send(self)
    }

    fn send(&mut self, frame: &[u8]) {
        self.send(frame);
    }

    fn failure_details(&self) -> Option<FailureDetails> {
        matches!(self.status(), Status::Failed(_)).then(|| self.session.failure_details.get())
    }
}
