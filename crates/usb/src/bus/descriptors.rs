//! Descriptor parsers (USB 2.0, section 9.6, and CDC 1.2, section 5.2.3). The input is untrusted.

use crate::dwc2::Endpoint;
use crate::hardware::NOTIFICATION;

pub const DEVICE: u8 = 1;
pub const CONFIGURATION: u8 = 2;
pub const STRING: u8 = 3;
const INTERFACE: u8 = 4;
const ENDPOINT: u8 = 5;
const CLASS_INTERFACE: u8 = 0x24;

const UNION: u8 = 0x06;
const ETHERNET: u8 = 0x0F;
/// The Communications class, and its Ethernet Control Model.
const ECM_CLASS: [u8; 2] = [0x02, 0x06];
const BULK: u8 = 2;
const INTERRUPT: u8 = 3;

pub struct DeviceDescriptor {
    pub class: u8,
    /// The vendor and the product.
    pub id: (u16, u16),
    pub configurations: u8,
}

impl DeviceDescriptor {
    pub const LENGTH: usize = 18;

    pub fn parse(bytes: &[u8]) -> Option<Self> {
        let bytes: &[u8; Self::LENGTH] = bytes.try_into().ok()?;
        let word = |at: usize| u16::from_le_bytes([bytes[at], bytes[at + 1]]);
        (bytes[1] == DEVICE).then(|| Self {
            class: bytes[4],
            id: (word(8), word(10)),
            configurations: bytes[17],
        })
    }
}

/// A configuration descriptor with all that follows it, which may be cut short.
#[derive(Clone, Copy)]
pub struct Configuration<'a> {
    pub value: u8,
    pub total_length: usize,
    bytes: &'a [u8],
}

/// One alternate setting of an interface.
#[derive(Clone, Copy)]
struct Interface<'a> {
    number: u8,
    setting: u8,
    class: [u8; 2],
    /// The descriptors after it.
    rest: Descriptors<'a>,
}

/// A pair of bulk endpoints.
#[derive(Clone, Copy)]
pub struct Bulk {
    pub incoming: Endpoint,
    pub outgoing: Endpoint,
}

/// Where the parts of an Ethernet Control Model function are.
#[derive(Clone, Copy)]
pub struct Ecm {
    pub control_interface: u8,
    pub data_interface: u8,
    pub data_setting: u8,
    pub mac_string: u8,
    pub notifications: Option<Endpoint>,
}

impl<'a> Configuration<'a> {
    pub const HEADER_LENGTH: usize = 9;

    pub fn parse(bytes: &'a [u8]) -> Option<Self> {
        let &[_, CONFIGURATION, low, high, _, value, _, _, _, ..] = bytes else {
            return None;
        };
        let total_length = u16::from_le_bytes([low, high]).into();
        // Setting the value 0 would unconfigure the device.
        (value != 0 && total_length >= Self::HEADER_LENGTH).then_some(Self {
            value,
            total_length,
            bytes,
        })
    }

    /// The endpoints of the first interface.
    pub fn bulk(self) -> Option<Bulk> {
        self.interfaces().next()?.bulk()
    }

    pub fn ecm(self) -> Option<(Ecm, Bulk)> {
        let control = self.interfaces().find(|found| found.class == ECM_CLASS)?;
        let functional = |kind, at: usize| {
            control.descriptors().find_map(|bytes| {
                (bytes[1..].starts_with(&[CLASS_INTERFACE, kind]))
                    .then(|| bytes.get(at).copied())?
            })
        };
        let data_interface = functional(UNION, 4)?;
        // The default setting has no endpoints, and keeps the function in reset.
        let (data_setting, bulk) = self
            .interfaces()
            .filter(|found| found.number == data_interface)
            .find_map(|found| Some((found.setting, found.bulk()?)))?;
        let ecm = Ecm {
            control_interface: control.number,
            data_interface,
            data_setting,
            mac_string: functional(ETHERNET, 3)?,
            notifications: (control.endpoint(INTERRUPT, true))
                .filter(|found| (8..=NOTIFICATION.len()).contains(&found.max_packet)),
        };
        Some((ecm, bulk))
    }

    fn interfaces(self) -> impl Iterator<Item = Interface<'a>> {
        let mut rest = Descriptors(self.bytes);
        core::iter::from_fn(move || {
            loop {
                if let [_, INTERFACE, number, setting, _, class, subclass, ..] = *rest.next()? {
                    return Some(Interface {
                        number,
                        setting,
                        class: [class, subclass],
                        rest,
                    });
                }
            }
        })
    }
}

impl<'a> Interface<'a> {
    fn descriptors(self) -> impl Iterator<Item = &'a [u8]> {
        self.rest.take_while(|bytes| bytes[1] != INTERFACE)
    }

    fn bulk(self) -> Option<Bulk> {
        let endpoint = |is_in| {
            self.endpoint(BULK, is_in)
                .filter(|found| matches!(found.max_packet, 8 | 16 | 32 | 64 | 512))
        };
        Some(Bulk {
            incoming: endpoint(true)?,
            outgoing: endpoint(false)?,
        })
    }

    fn endpoint(self, kind: u8, is_in: bool) -> Option<Endpoint> {
        self.descriptors().find_map(|bytes| {
            let [_, ENDPOINT, address, attributes, low, high, ..] = *bytes else {
                return None;
            };
            let number = address & 0x0F;
            (attributes & 0b11 == kind && (address & 0x80 != 0) == is_in && number != 0).then(
                || {
                    let max_packet = u16::from_le_bytes([low, high]).into();
                    Endpoint { number, max_packet }
                },
            )
        })
    }
}

/// Yields each descriptor, of two bytes at least, up to the first whose length cannot be right.
#[derive(Clone, Copy)]
struct Descriptors<'a>(&'a [u8]);

impl<'a> Iterator for Descriptors<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        let length = *self.0.first().filter(|&&length| length >= 2)?;
        self.0.split_off(..length.into())
    }
}

/// Reads a string descriptor of twelve hexadecimal digits.
pub fn mac_address(bytes: &[u8]) -> Option<[u8; 6]> {
    let [_, STRING, text @ ..] = bytes else {
        return None;
    };
    let digit = |at: usize| match *text.get(2 * at..2 * at + 2)? {
        [digit, 0] => char::from(digit).to_digit(16),
        _ => None,
    };
    let mut address = [0; 6];
    for (at, byte) in address.iter_mut().enumerate() {
        *byte = (digit(2 * at)? << 4 | digit(2 * at + 1)?) as u8;
    }
    Some(address)
}
