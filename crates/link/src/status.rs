//! The state of a link, and where and why its driver failed.

use core::fmt::{self, Display, Formatter};

/// The state of the link. It displays as one line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Status {
    /// The first attempt is under way.
    Starting,
    /// The chip works, but has no link. The driver keeps polling it.
    NoCable(Chip),
    /// Frames can flow.
    Up(Chip),
    /// The last attempt failed, and another follows.
    Failed(Failure),
}

/// A kind of Ethernet chip.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Chip {
    /// The Pi 3B's.
    Lan9514,
    /// The Pi 3B+'s.
    Lan7800,
    /// Any adapter of the CDC Ethernet Control Model class.
    CdcEcm,
}

/// Why an attempt ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Failure {
    /// What the driver was doing.
    pub stage: UsbStage,
    /// What went wrong.
    pub cause: Cause,
}

/// The driver's last observations before a failure. It displays as one line.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct FailureDetails {
    /// The vendor and product ids of the first devices found that are not hubs.
    pub devices: [Option<(u16, u16)>; 4],
    /// The interrupt register of the last channel used.
    pub hcint: u32,
    /// The root port's status register.
    pub hprt: u32,
}

impl Display for FailureDetails {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(
            f,
            "usb details: HPRT {:#010x}, HCINT {:#06x}",
            self.hprt, self.hcint
        )?;
        let mut devices = self.devices.iter().flatten();
        devices.try_for_each(|(vendor, product)| write!(f, ", device {vendor:04x}:{product:04x}"))
    }
}

/// What the driver does, in order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum UsbStage {
    /// Asking the boot firmware to power the controller.
    Power,
    /// Resetting the controller, and making it a host.
    Controller,
    /// Waiting for a device on the controller's one port, and resetting it.
    RootPort,
    /// Giving a device its address, and reading its descriptors.
    Enumeration,
    /// Powering, reading or resetting a hub's ports.
    Hub,
    /// Looking for an Ethernet chip among the devices.
    Search,
    /// Setting the chip up.
    Setup,
    /// Asking the chip whether it has a link.
    Link,
    /// Receiving frames.
    Receive,
    /// Sending a frame.
    Send,
}

/// What went wrong.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Cause {
    /// It did not finish in time.
    Timeout,
    /// The boot firmware refused to power the controller.
    Refused,
    /// The registers are not a DWC2's.
    NoController,
    /// Nothing is connected.
    NoDevice,
    /// No device is a chip that this driver knows.
    NoAdapter,
    /// As `NoAdapter`, but a full-speed device behind a high-speed hub was skipped.
    SlowDevice,
    /// A port draws too much current.
    Overcurrent,
    /// The root port lost its device.
    Unplugged,
    /// A transaction failed at each of several tries.
    NoAnswer,
    /// The device answered with a stall.
    Stall,
    /// The device's answer broke the rules of USB or of its class.
    Malformed,
    /// The controller could not reach the DMA memory.
    Dma,
    /// Neither the board nor the adapter has a usable MAC address.
    NoMacAddress,
}

impl Failure {
    #[doc(hidden)]
    pub const fn new(stage: UsbStage, cause: Cause) -> Self {
        Self { stage, cause }
    }
}

impl Status {
    /// The state in one word.
    pub fn word(self) -> &'static str {
        match self {
            Self::Starting => "starting",
            Self::NoCable(_) => "no-cable",
            Self::Up(_) => "up",
            Self::Failed(Failure { stage, cause }) => match (stage, cause) {
                (UsbStage::Power | UsbStage::Controller, _) => "no-usb",
                (_, Cause::NoDevice | Cause::NoAdapter | Cause::SlowDevice) => "no-adapter",
                (_, Cause::Unplugged | Cause::NoAnswer) => "unplugged",
                (_, Cause::Timeout) => "hung",
                (_, Cause::Stall) => "stalled",
                (_, Cause::Overcurrent) => "overcurrent",
                (_, _) => "usb-error",
            },
        }
    }
}

impl Display for Status {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Starting => f.write_str("usb: starting"),
            Self::NoCable(chip) => write!(f, "usb link: the {chip} has no link; check the cable"),
            Self::Up(chip) => write!(f, "usb link: up, through the {chip}"),
            Self::Failed(Failure { stage, cause }) => {
                write!(f, "usb {stage}: {cause}; trying again")
            }
        }
    }
}

impl Display for Chip {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Lan9514 => "LAN9514",
            Self::Lan7800 => "LAN7800",
            Self::CdcEcm => "CDC-ECM adapter",
        })
    }
}

impl Display for UsbStage {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Power => "power",
            Self::Controller => "controller",
            Self::RootPort => "root port",
            Self::Enumeration => "enumeration",
            Self::Hub => "hub",
            Self::Search => "search",
            Self::Setup => "chip set-up",
            Self::Link => "link",
            Self::Receive => "receive",
            Self::Send => "send",
        })
    }
}

impl Display for Cause {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::Timeout => "timed out",
            Self::Refused => "the boot firmware refused",
            Self::NoController => "there is no DWC2 controller",
            Self::NoDevice => "nothing is connected",
            Self::NoAdapter => "found no LAN9514, LAN7800 or CDC-ECM adapter",
            Self::SlowDevice => "found no high-speed Ethernet adapter behind the hub",
            Self::Overcurrent => "a port draws too much current",
            Self::Unplugged => "the device was disconnected",
            Self::NoAnswer => "the device does not answer",
            Self::Stall => "the endpoint stalled",
            Self::Malformed => "the device's answer makes no sense",
            Self::Dma => "the controller cannot reach its memory",
            Self::NoMacAddress => "there is no usable MAC address",
        })
    }
}
