//! A USB device: its address, packets, data toggles, and the standard requests.

mod port;

use std::collections::{HashMap, VecDeque};

use crate::MS;
pub use port::UsbPort;

const CONTROL_PACKET: usize = 64;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Speed {
    Low,
    Full,
    High,
}

impl Speed {
    pub(crate) fn bulk_packet(self) -> usize {
        if self == Self::High { 512 } else { 64 }
    }
}

/// A control request.
#[derive(Clone, Copy, Debug, Default)]
pub struct SetupPacket {
    pub kind: u8,
    pub request: u8,
    pub value: u16,
    pub index: u16,
    pub length: u16,
}

/// The class-specific part of a device, such as a hub or an Ethernet chip. An endpoint's address has bit 7 set for IN.
pub trait Function: Send {
    fn descriptor(&mut self, kind: u8, index: u8, speed: Speed) -> Option<Vec<u8>>;

    /// Called with 0 at a reset. Returns whether there is such a configuration.
    fn configure(&mut self, value: u8) -> bool;

    /// Any other request to the configured device. None is a stall.
    fn request(&mut self, now: u64, setup: SetupPacket, data: &[u8]) -> Option<Vec<u8>>;

    /// The next whole transfer. None is a NAK.
    fn produce(&mut self, _now: u64, endpoint: u8) -> Option<Vec<u8>> {
        panic!("there is no endpoint {endpoint:#x}")
    }

    fn consume(&mut self, _now: u64, endpoint: u8, _packet: &[u8], _is_short: bool) {
        panic!("there is no endpoint {endpoint:#x}")
    }

    fn ports(&mut self) -> &mut [UsbPort] {
        &mut []
    }
}

/// A fault to inject into a device.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    /// It answers no token.
    Silent,
    /// It answers NAK wherever it may.
    Hung,
    /// Only its USB side works: no frame moves, and its registers read as all ones.
    Frozen,
    /// The endpoint with this address answers NAK.
    Blocked(u8),
    /// The endpoint with this address answers STALL.
    Stalled(u8),
}

/// A negative handshake.
pub(crate) enum Handshake {
    Nak,
    Stall,
}

/// One direction of one endpoint.
#[derive(Default)]
pub(crate) struct Endpoint {
    pub is_data1: bool,
    /// The last handshake was lost, so the other side's toggle is one behind.
    pub lost_handshake: bool,
    /// It has answered NAK or NYET at high speed, and no PING since.
    pub awaits_ping: bool,
    packets: VecDeque<Vec<u8>>,
}

pub struct Device {
    /// A reset ends it, unless it [`is_permanent`](Self::is_permanent).
    pub fault: Option<Fault>,
    pub is_permanent: bool,
    /// Each time that it gets power, it answers nothing until after so many resets.
    pub resets_needed: u8,
    pub(crate) resets: u8,
    pub(crate) speed: Speed,
    pub(crate) address: u8,
    pub(crate) configuration: u8,
    pub(crate) function: Box<dyn Function>,
    /// The end of its recovery time, and the event that started it.
    recovery: (u64, &'static str),
    setup: SetupPacket,
    is_stalled: bool,
    written: Vec<u8>,
    endpoints: HashMap<u8, Endpoint>,
}

impl Device {
    pub fn new(speed: Speed, function: impl Function + 'static) -> Self {
        Self {
            fault: None,
            is_permanent: false,
            resets_needed: 1,
            resets: 0,
            speed,
            address: 0,
            configuration: 0,
            function: Box::new(function),
            recovery: (0, ""),
            setup: SetupPacket::default(),
            is_stalled: false,
            written: Vec::new(),
            endpoints: HashMap::new(),
        }
    }

    /// The port with this number, from 1, if this is a hub.
    pub fn port(&mut self, number: usize) -> &mut UsbPort {
        &mut self.function.ports()[number - 1]
    }

    pub(crate) fn reset(&mut self, now: u64) {
        self.fault = self.fault.filter(|_| self.is_permanent);
        (self.address, self.configuration) = (0, 0);
        self.resets = self.resets.saturating_add(1);
        self.function.configure(0);
        self.endpoints.clear();
        self.recovery = (now + 10 * MS, "a reset");
    }

    pub(crate) fn endpoint(&mut self, address: u8) -> &mut Endpoint {
        self.endpoints.entry(address).or_default()
    }

    /// Carries out a whole request. None is a stall.
    pub(crate) fn control(&mut self, now: u64, setup: SetupPacket, data: &[u8]) -> Option<Vec<u8>> {
        let [low, high] = setup.value.to_le_bytes();
        let mut answer = match (setup.kind, setup.request) {
            (0x80, 0) => vec![1, 0],
            (0x80, 6) => self.function.descriptor(high, low, self.speed)?,
            (0x00, 5) => {
                assert!((1..128).contains(&setup.value), "that is no USB address");
                (self.address, self.recovery) = (low, (now + 2 * MS, "a new address"));
                Vec::new()
            }
            (0x00, 9) => {
                self.function.configure(low).then_some(())?;
                self.configuration = low;
                self.endpoints.retain(|address, _| address & 0x0F == 0);
                Vec::new()
            }
            _ if self.fault == Some(Fault::Frozen) => vec![0xFF; 4 * usize::from(setup.kind >> 7)],
            _ => {
                assert!(self.configuration != 0, "{setup:x?} before a configuration");
                self.function.request(now, setup, data)?
            }
        };
        answer.truncate(setup.length.into());
        Some(answer)
    }

    /// Whether it answers a token at all.
    pub(crate) fn responds(&self, now: u64) -> bool {
        let (end, cause) = self.recovery;
        assert!(now >= end, "a device had no time to recover from {cause}");
        self.fault != Some(Fault::Silent) && self.resets >= self.resets_needed
    }

    pub(crate) fn receive_setup(&mut self, now: u64, packet: &[u8]) {
        assert_eq!(packet.len(), 8, "a SETUP has eight bytes");
        let word = |at: usize| u16::from_le_bytes([packet[at], packet[at + 1]]);
        self.setup = SetupPacket {
            kind: packet[0],
            request: packet[1],
            value: word(2),
            index: word(4),
            length: word(6),
        };
        self.written.clear();
        self.is_stalled = false;
        for address in [0x00, 0x80] {
            *self.endpoint(address) = Endpoint {
                is_data1: true,
                ..Endpoint::default()
            };
        }
        if self.is_reading() {
            match self.control(now, self.setup, &[]) {
                Some(answer) => self.endpoint(0x80).packets = packets(&answer, CONTROL_PACKET),
                None => self.is_stalled = true,
            }
        }
    }

    fn is_reading(&self) -> bool {
        self.setup.kind & 0x80 != 0
    }

    /// The answer to a PING, or to any token if it is NAK or STALL.
    pub(crate) fn readiness(&self, endpoint: u8) -> Result<(), Handshake> {
        let is_control = endpoint & 0x0F == 0;
        assert!(
            is_control || self.configuration != 0,
            "endpoint {endpoint:#x} was used before a configuration"
        );
        match self.fault {
            Some(Fault::Hung) => Err(Handshake::Nak),
            Some(Fault::Frozen) if !is_control => Err(Handshake::Nak),
            Some(Fault::Blocked(address)) if address == endpoint => Err(Handshake::Nak),
            Some(Fault::Stalled(address)) if address == endpoint => Err(Handshake::Stall),
            _ if is_control && self.is_stalled => Err(Handshake::Stall),
            _ => Ok(()),
        }
    }

    /// The packet that answers an IN token. It stays until it is [`acknowledged`](Self::acknowledged).
    pub(crate) fn offer(&mut self, now: u64, endpoint: u8) -> Result<Vec<u8>, Handshake> {
        self.readiness(endpoint)?;
        if self.endpoint(endpoint).packets.is_empty() {
            let transfer = if endpoint == 0x80 {
                self.status_stage(now).ok_or(Handshake::Stall)?
            } else {
                self.function.produce(now, endpoint).ok_or(Handshake::Nak)?
            };
            self.endpoint(endpoint).packets = packets(&transfer, self.speed.bulk_packet());
        }
        Ok(self.endpoint(endpoint).packets[0].clone())
    }

    pub(crate) fn acknowledged(&mut self, endpoint: u8) {
        let endpoint = self.endpoint(endpoint);
        endpoint.packets.pop_front();
        endpoint.is_data1 ^= true;
    }

    /// A request that writes takes effect in its status stage.
    fn status_stage(&mut self, now: u64) -> Option<Vec<u8>> {
        if self.is_reading() {
            // Told a wrong packet size, a host cannot know that the last packet was short.
            let stated = *self.function.descriptor(1, 0, self.speed)?.get(7)?;
            let is_size_correct = usize::from(stated) == CONTROL_PACKET;
            assert!(!is_size_correct, "an IN came after the end of the data");
            return None;
        }
        let data = std::mem::take(&mut self.written);
        let stated = usize::from(self.setup.length);
        assert_eq!(data.len(), stated, "a request's data has another length");
        self.control(now, self.setup, &data).map(|_| Vec::new())
    }

    pub(crate) fn take(&mut self, now: u64, endpoint: u8, packet: &[u8]) {
        self.endpoint(endpoint).is_data1 ^= true;
        if endpoint != 0 {
            let is_short = packet.len() < self.speed.bulk_packet();
            self.function.consume(now, endpoint, packet, is_short);
        } else if self.is_reading() {
            assert!(packet.is_empty(), "a status stage has no data");
        } else {
            self.written.extend(packet);
        }
    }
}

/// The last packet is short, and so may be empty.
fn packets(transfer: &[u8], size: usize) -> VecDeque<Vec<u8>> {
    let ending = transfer.len().is_multiple_of(size).then(Vec::new);
    transfer.chunks(size).map(Vec::from).chain(ending).collect()
}
