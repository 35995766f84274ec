//! Transfers to and from one endpoint, on a channel of its own.
//!
//! The core retries a NAK by itself on bulk and control IN, so an idle endpoint costs nothing. It
//! halts the channel on an error, and may do so on a NAK or NYET to OUT. It keeps no state between
//! transfers: the data toggle and the need for a PING are carried over here.

use core::ops::Range;
use core::time::Duration;

use barelcd::Instant;

use super::registers::*;
use super::{Speed, check_root_port};
use crate::Cause;
use crate::host::{Host, millis};

/// Errors in a row that mean the device is gone. USB asks for three tries at least.
const MAX_ERRORS: u8 = 8;
const RETRY_DELAY: Duration = millis(1);
/// With buffer DMA, an error on the memory's bus is the one end that does not halt the channel.
const END_EVENTS: u32 = hcint::HALTED | hcint::AHB_ERROR;

/// What a pipe is for. Its number is that of its channel.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum PipeRole {
    Control,
    BulkIn,
    BulkOut,
    InterruptIn,
}

impl PipeRole {
    const ALL: [Self; 4] = [
        Self::Control,
        Self::BulkIn,
        Self::BulkOut,
        Self::InterruptIn,
    ];
    pub(super) const CHANNELS: u32 = (1 << Self::ALL.len()) - 1;

    fn bit(self) -> u32 {
        1 << self as u32
    }

    fn register(self, of_channel_0: usize) -> usize {
        of_channel_0 + self as usize * CHANNEL_STRIDE
    }
}

#[derive(Clone, Copy)]
pub struct Endpoint {
    pub number: u8,
    /// Not zero, and a multiple of 4 if a transfer can have two packets, since DMA moves words.
    pub max_packet: usize,
}

pub struct Pipe<'a> {
    host: &'a Host,
    role: PipeRole,
    address: u8,
    speed: Speed,
    endpoint: Endpoint,
    /// The next packet's PID, in its place in HCTSIZ.
    pid: u32,
    needs_ping: bool,
    errors: u8,
}

/// A channel's registers once it has halted.
struct Halt {
    events: u32,
    bytes_left: usize,
    packets_left: usize,
}

impl Halt {
    fn has(&self, events: u32) -> bool {
        self.events & events != 0
    }
}

pub fn has_halted_channel(host: &Host) -> bool {
    let running = host.running_channels.get();
    running != 0 && host.read(HAINT) & running != 0
}

/// Abandons all transfers, and silences their interrupts.
pub fn halt_channels(host: &Host) {
    let running = host.running_channels.take();
    for role in PipeRole::ALL {
        if running & role.bit() != 0 {
            host.write(role.register(HCINTMSK), 0);
            let channel = host.read(role.register(hcchar::OFFSET));
            // A periodic channel cannot be halted, and ends with its frame.
            if channel & hcchar::ENABLE != 0 && role != PipeRole::InterruptIn {
                host.write(role.register(hcchar::OFFSET), channel | hcchar::DISABLE);
            }
        }
    }
}

/// A channel whose device left in mid-transfer may be enabled still, even after the core's reset.
pub(super) async fn halt_leftover_channels(host: &Host) {
    for role in PipeRole::ALL {
        let register = role.register(hcchar::OFFSET);
        let channel = host.read(register);
        if channel & hcchar::ENABLE != 0 {
            host.write(register, channel & !hcchar::IN | hcchar::DISABLE);
            // Linux and U-Boot go on regardless. If it matters, a transfer will time out.
            _ = super::wait_for(host, register, hcchar::ENABLE, 0).await;
        }
    }
}

impl<'a> Pipe<'a> {
    pub fn new(
        host: &'a Host,
        role: PipeRole,
        address: u8,
        speed: Speed,
        endpoint: Endpoint,
    ) -> Self {
        Self {
            host,
            role,
            address,
            speed,
            endpoint,
            pid: hctsiz::DATA0,
            needs_ping: false,
            errors: 0,
        }
    }

    pub fn is_whole_packets(&self, length: usize) -> bool {
        length.is_multiple_of(self.endpoint.max_packet)
    }

    /// Makes the next packet a control transfer's SETUP.
    pub fn begin_setup(&mut self) {
        self.pid = hctsiz::SETUP;
    }

    /// Makes the next packet the first of a control transfer's data or status.
    pub fn begin_stage(&mut self) {
        self.pid = hctsiz::DATA1;
    }

    /// Reads until a short packet or the end of `buffer`, and returns the length. The core takes
    /// whole packets, so there must be room to round `buffer` up.
    ///
    /// An interrupt endpoint is polled once, and gives 0 if it has no data.
    pub async fn read(&mut self, buffer: Range<usize>, deadline: Instant) -> Result<usize, Cause> {
        let size = self.endpoint.max_packet;
        let mut packets = buffer.len().div_ceil(size).max(1);
        let room = buffer.start..buffer.start + packets * size;
        // A dirty line could be written back over the data.
        self.host.hardware().flush(room.clone());
        let length = loop {
            let rest = room.end - packets * size..room.end;
            let halt = self.transfer(hcchar::IN, rest, deadline).await?;
            if halt.has(hcint::COMPLETE) || halt.packets_left == 0 {
                break room.len().saturating_sub(halt.bytes_left);
            } else if self.role == PipeRole::InterruptIn && !halt.has(hcint::TRANSACTION_ERROR) {
                break 0;
            }
            // The packets before the error are in memory, and the device will not repeat them.
            packets = packets.min(halt.packets_left);
            self.prepare_retry(&halt, deadline).await?;
        };
        self.errors = 0;
        // The core may have fetched lines meanwhile, on speculation.
        self.host.hardware().flush(room);
        Ok(length.min(buffer.len()))
    }

    /// Writes `bytes`, or an empty packet if there are none.
    ///
    /// Each packet is a transfer of its own. So a refused one is simply sent again, and QEMU does
    /// not slow the rest down, as it does within a transfer.
    pub async fn write(&mut self, bytes: Range<usize>, deadline: Instant) -> Result<(), Cause> {
        self.host.hardware().flush(bytes.clone());
        let mut start = bytes.start;
        loop {
            let end = bytes.end.min(start + self.endpoint.max_packet);
            let halt = self.transfer(0, start..end, deadline).await?;
            let is_accepted = halt.has(hcint::COMPLETE) || halt.packets_left == 0;
            // USB 2.0, section 8.5.1. The core does the pinging, once it is told to.
            self.needs_ping = self.speed == Speed::High && (!is_accepted || halt.has(hcint::NYET));
            if !is_accepted {
                self.prepare_retry(&halt, deadline).await?;
                continue;
            }
            self.errors = 0;
            if end == bytes.end {
                return Ok(());
            }
            start = end;
        }
    }

    async fn prepare_retry(&mut self, halt: &Halt, deadline: Instant) -> Result<(), Cause> {
        // Any handshake shows that the device is there, even if an error came after it.
        if halt.has(hcint::ACK | hcint::NAK | hcint::NYET) {
            self.errors = 0;
        }
        self.errors += 1;
        if self.errors == MAX_ERRORS {
            return Err(Cause::NoAnswer);
        }
        self.host.pause(RETRY_DELAY, deadline).await
    }

    /// Runs the channel until it halts. Fails if a retry is of no use.
    async fn transfer(
        &mut self,
        direction: u32,
        memory: Range<usize>,
        deadline: Instant,
    ) -> Result<Halt, Cause> {
        let (host, role) = (self.host, self.role);
        check_root_port(host)?;
        self.start(direction, memory);

        // The first check is in the next poll, which bounds this one however fast the device is.
        let mut is_next_poll = false;
        let events = host.wait(deadline, || {
            core::mem::replace(&mut is_next_poll, true)
                .then(|| host.read(role.register(hcint::OFFSET)))
                .inspect(|&events| host.record(|details| details.hcint = events))
                .filter(|events| events & END_EVENTS != 0)
        });
        let events = events.await;
        check_root_port(host)?;
        let events = events?;
        if events & hcint::AHB_ERROR != 0 {
            return Err(Cause::Dma);
        }
        host.write(role.register(hcint::OFFSET), hcint::ALL);
        host.running_channels.update(|bits| bits & !role.bit());

        let size = host.read(role.register(hctsiz::OFFSET));
        if self.pid != hctsiz::SETUP {
            self.pid = size & hctsiz::PID;
        }
        let halt = Halt {
            events,
            bytes_left: (size & hctsiz::BYTES) as usize,
            packets_left: ((size & hctsiz::PACKETS) >> hctsiz::PACKETS_SHIFT) as usize,
        };
        if halt.has(hcint::STALL) {
            Err(Cause::Stall)
        } else if halt.has(hcint::BABBLE) {
            Err(Cause::Malformed)
        } else {
            Ok(halt)
        }
    }

    fn start(&self, direction: u32, memory: Range<usize>) {
        let (host, role) = (self.host, self.role);
        let packets = memory.len().div_ceil(self.endpoint.max_packet).max(1);
        let pings = self.needs_ping && direction != hcchar::IN && self.pid != hctsiz::SETUP;
        let size = memory.len() as u32
            | (packets as u32) << hctsiz::PACKETS_SHIFT
            | self.pid
            | if pings { hctsiz::PING } else { 0 };
        let address = host.hardware().bus_address() + memory.start as u32;
        host.write(role.register(hcint::OFFSET), hcint::ALL);
        host.write(role.register(HCINTMSK), END_EVENTS);
        host.write(role.register(HCSPLT), 0);
        host.write(role.register(hctsiz::OFFSET), size);
        host.write(role.register(HCDMA), address);

        let kind = match role {
            PipeRole::Control => hcchar::CONTROL,
            PipeRole::BulkIn | PipeRole::BulkOut => hcchar::BULK,
            // It goes out in the next frame, since this one may be nearly over.
            PipeRole::InterruptIn if host.read(HFNUM) & 1 == 0 => {
                hcchar::INTERRUPT | hcchar::ODD_FRAME
            }
            PipeRole::InterruptIn => hcchar::INTERRUPT,
        };
        let channel = self.endpoint.max_packet as u32
            | u32::from(self.endpoint.number) << hcchar::ENDPOINT_SHIFT
            | direction
            | kind
            | hcchar::ONE_PER_FRAME
            | u32::from(self.address) << hcchar::ADDRESS_SHIFT;
        host.write(role.register(hcchar::OFFSET), channel | hcchar::ENABLE);
        host.running_channels.update(|bits| bits | role.bit());
    }
}

/// A transfer that timed out leaves its channel running, and the next device needs that channel.
pub async fn free_control_channel(host: &Host) -> Result<(), Cause> {
    halt_channels(host);
    super::wait_for(
        host,
        PipeRole::Control.register(hcchar::OFFSET),
        hcchar::ENABLE,
        0,
    )
    .await
}
