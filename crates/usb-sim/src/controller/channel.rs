//! A host channel in buffer DMA mode, one transaction at a time.

use fastrand::Rng;

use super::Memory;
use crate::device::Handshake;
use crate::{Device, Speed, US, bit, field};

// The bits of HCINT.
const XFER_COMPL: u32 = 0x001;
pub const CH_HLTD: u32 = 0x002;
pub const AHB_ERR: u32 = 0x004;
const STALL: u32 = 0x008;
const NAK: u32 = 0x010;
const ACK: u32 = 0x020;
const NYET: u32 = 0x040;
const XACT_ERR: u32 = 0x080;
const BBL_ERR: u32 = 0x100;
const DATA_TGL_ERR: u32 = 0x400;

const PACKET_TIME: u64 = 10 * US;
/// A real core asks again at once. This keeps a long idle time cheap to simulate.
const NAK_INTERVAL: u64 = 250 * US;

/// Random bus errors and flow control. Each probability is in percent, per transaction.
#[derive(Clone, Debug)]
pub struct Noise {
    pub naks: u8,
    pub nyets: u8,
    /// The token or the data is corrupted.
    pub errors: u8,
    /// The data of a bulk transaction arrives, but its handshake does not.
    pub lost_handshakes: u8,
    /// Whether a NAK to a high-speed OUT halts the channel, as on cores before 2.71a. At full speed
    /// it always does.
    pub halts_on_nak: bool,
    pub random: Rng,
}

impl Default for Noise {
    fn default() -> Self {
        Self {
            naks: 0,
            nyets: 0,
            errors: 0,
            lost_handshakes: 0,
            halts_on_nak: false,
            random: Rng::with_seed(0),
        }
    }
}

impl Noise {
    fn occurs(&mut self, percent: u8) -> bool {
        percent > 0 && self.random.u8(..100) < percent
    }

    fn readiness(&mut self, device: &Device, endpoint: u8) -> Result<(), Handshake> {
        device.readiness(endpoint)?;
        if self.occurs(self.naks) {
            return Err(Handshake::Nak);
        }
        Ok(())
    }
}

#[derive(Default)]
pub struct Channel {
    pub hcchar: u32,
    pub hcsplt: u32,
    pub hcint: u32,
    pub hcintmsk: u32,
    pub hctsiz: u32,
    pub hcdma: u32,
    /// When its next transaction is, while it is enabled.
    pub due: Option<u64>,
    /// Its port went down or its DMA failed. Only a halt after a soft reset frees it.
    pub is_stuck: bool,
    /// Where in memory the next packet is.
    pub offset: usize,
}

impl Channel {
    pub fn address(&self) -> u8 {
        field(self.hcchar, 28, 22) as u8
    }

    pub fn is_in(&self) -> bool {
        bit(self.hcchar, 15)
    }

    pub fn is_periodic(&self) -> bool {
        bit(self.hcchar, 18)
    }

    pub fn max_packet(&self) -> usize {
        field(self.hcchar, 10, 0) as usize
    }

    pub fn bytes(&self) -> usize {
        field(self.hctsiz, 18, 0) as usize
    }

    fn endpoint(&self) -> u8 {
        field(self.hcchar, 14, 11) as u8 | u8::from(self.is_in()) << 7
    }

    fn is_bulk(&self) -> bool {
        field(self.hcchar, 19, 18) == 2
    }

    fn packets(&self) -> usize {
        field(self.hctsiz, 28, 19) as usize
    }

    fn is_setup(&self) -> bool {
        field(self.hctsiz, 30, 29) == 3
    }

    fn is_data1(&self) -> bool {
        field(self.hctsiz, 30, 29) == 2
    }

    pub fn check_programming(&self) {
        let is_control = field(self.hcchar, 19, 18) == 0;
        assert!(self.max_packet() > 0, "a channel's packet size is zero");
        assert!(field(self.hcchar, 21, 20) > 0, "a channel's MC is zero");
        assert!(!bit(self.hcsplt, 31), "splits are not modelled");
        assert_eq!(is_control, self.endpoint() & 0x0F == 0, "a wrong EPType");
        let packets = self.bytes().div_ceil(self.max_packet()).max(1);
        assert_eq!(self.packets(), packets, "PktCnt does not fit XferSize");
        assert!(
            !self.is_in() || self.bytes() == packets * self.max_packet(),
            "an IN transfer is not whole packets, so DMA may overrun it"
        );
        assert!(
            !bit(self.hctsiz, 31) || !(self.is_in() || self.is_setup()),
            "only an OUT may begin with a PING"
        );
        assert!(self.hcint == 0, "a channel was started with old interrupts");
    }

    pub fn halt(&mut self, reason: u32) {
        self.hcint |= reason | CH_HLTD;
        self.hcchar &= 0x3FFF_FFFF;
        self.due = None;
    }

    /// `device` is the one that has this channel's address, if any.
    pub fn transact(
        &mut self,
        now: u64,
        device: Option<&mut Device>,
        memory: &mut Memory,
        noise: &mut Noise,
    ) {
        self.due = Some(now + PACKET_TIME);
        let device = device.filter(|device| device.responds(now) && !noise.occurs(noise.errors));
        let Some(device) = device else {
            return self.halt(XACT_ERR);
        };
        let outcome = if self.is_in() {
            self.receive(now, device, memory, noise)
        } else {
            let length = self.bytes().min(self.max_packet());
            let packet = memory.dma_read(self.offset..self.offset + length);
            self.send(now, device, &packet, noise)
        };
        let is_retried = self.is_in() || (device.speed == Speed::High && !noise.halts_on_nak);
        match outcome {
            Ok(()) => {}
            Err(Handshake::Stall) => self.halt(STALL),
            Err(Handshake::Nak) if is_retried && !self.is_periodic() => {
                self.hcint |= NAK;
                self.due = Some(now + NAK_INTERVAL);
            }
            Err(Handshake::Nak) => self.halt(NAK),
        }
    }

    fn receive(
        &mut self,
        now: u64,
        device: &mut Device,
        memory: &mut Memory,
        noise: &mut Noise,
    ) -> Result<(), Handshake> {
        let address = self.endpoint();
        noise.readiness(device, address)?;
        let packet = device.offer(now, address)?;
        if packet.len() > self.max_packet() {
            self.halt(BBL_ERR);
            return Ok(());
        }
        let is_duplicate = self.is_duplicate(device);
        let is_lost = self.is_bulk() && noise.occurs(noise.lost_handshakes);
        device.endpoint(address).lost_handshake = is_lost;
        if !is_lost {
            device.acknowledged(address);
        }
        if is_duplicate {
            self.hcint |= DATA_TGL_ERR;
        } else {
            memory.dma_write(self.offset, &packet);
            self.advance(packet.len(), ACK);
        }
        Ok(())
    }

    fn send(
        &mut self,
        now: u64,
        device: &mut Device,
        packet: &[u8],
        noise: &mut Noise,
    ) -> Result<(), Handshake> {
        if self.is_setup() {
            device.receive_setup(now, packet);
            self.advance(packet.len(), ACK);
            return Ok(());
        }
        let (address, is_fast) = (self.endpoint(), device.speed == Speed::High);
        let is_ping = bit(self.hctsiz, 31);
        assert!(is_fast || !is_ping, "there is no PING at full speed");
        assert!(
            is_ping || !device.endpoint(address).awaits_ping,
            "an OUT followed a NAK or NYET without a PING"
        );
        let readiness = noise.readiness(device, address);
        let must_ping = is_fast && readiness.is_err();
        device.endpoint(address).awaits_ping = must_ping;
        self.hctsiz = self.hctsiz & !(1 << 31) | u32::from(must_ping) << 31;
        readiness?;
        if is_ping {
            self.hcint |= ACK;
            return Ok(());
        }

        if !self.is_duplicate(device) {
            device.take(now, address, packet);
        }
        let is_lost = self.is_bulk() && noise.occurs(noise.lost_handshakes);
        device.endpoint(address).lost_handshake = is_lost;
        if is_lost {
            self.halt(XACT_ERR);
        } else if is_fast && noise.occurs(noise.nyets) {
            device.endpoint(address).awaits_ping = true;
            self.advance(packet.len(), NYET);
            self.hctsiz |= 1 << 31;
        } else {
            self.advance(packet.len(), ACK);
        }
        Ok(())
    }

    /// The receiver drops a packet whose toggle it has had. Only a lost handshake may cause that.
    fn is_duplicate(&self, device: &mut Device) -> bool {
        let endpoint = device.endpoint(self.endpoint());
        let is_duplicate = endpoint.is_data1 != self.is_data1();
        assert!(
            is_duplicate == endpoint.lost_handshake,
            "a wrong data toggle on endpoint {:#x}",
            self.endpoint()
        );
        is_duplicate
    }

    fn advance(&mut self, length: usize, handshake: u32) {
        self.offset += length;
        self.hcdma += length as u32;
        self.hcint |= handshake;
        let next_pid = if self.is_data1() { 0 } else { 2 };
        self.hctsiz = (self.hctsiz & 0x1FFF_FFFF) - (1 << 19) - length as u32 + (next_pid << 29);
        if self.packets() == 0 || length < self.max_packet() {
            self.halt(XFER_COMPL);
        }
    }
}
