//! The registers of a DWC2 core 2.80a as a host. Offsets and bits are written as its manual has them.

mod channel;
mod memory;

use std::collections::HashMap;

pub use channel::Noise;
pub use memory::Memory;

use crate::{MS, Speed, US, UsbPort, bit, field};
use channel::{AHB_ERR, Channel};

const GAHBCFG: usize = 0x008;
const GUSBCFG: usize = 0x00C;
const GRSTCTL: usize = 0x010;
const GINTSTS: usize = 0x014;
const GINTMSK: usize = 0x018;
const GRXFSIZ: usize = 0x024;
const GNPTXFSIZ: usize = 0x028;
const GSNPSID: usize = 0x040;
const HPTXFSIZ: usize = 0x100;
const HCFG: usize = 0x400;
const HFNUM: usize = 0x408;
const HAINT: usize = 0x414;
const HAINTMSK: usize = 0x418;
const HPRT: usize = 0x440;
const CHANNELS: std::ops::Range<usize> = 0x500..0x600;
const PCGCCTL: usize = 0xE00;

const FIFO_WORDS: u32 = 4080;
const POWER_UP: u64 = 30 * MS;
const MODE_CHANGE: u64 = 25 * MS;
const COMMAND_TIME: u64 = 20 * US;
const NEVER: u64 = u64::MAX;

pub struct Controller {
    pub root: UsbPort,
    pub memory: Memory,
    pub noise: Noise,
    /// Its soft reset never ends.
    pub is_hung: bool,
    /// Its DMA cannot reach the memory.
    pub has_bus_error: bool,
    now: u64,
    powered_at: Option<u64>,
    /// The registers that only hold what was written.
    plain: HashMap<usize, u32>,
    /// The self-clearing bits of GRSTCTL, and until when they are set.
    command: (u32, u64),
    host_from: Option<u64>,
    /// GRSTCTL's bits for the flushes that are due since the FIFOs moved.
    unflushed: u32,
    channels: [Channel; 8],
}

impl Controller {
    /// It starts in the worst state: no power, its clock stopped, another PHY, no FIFOs, and the ID
    /// pin of a device.
    pub fn new(memory: Memory) -> Self {
        let zeroed = [GAHBCFG, GINTMSK, GRXFSIZ, GNPTXFSIZ, HPTXFSIZ, HAINTMSK];
        let others = [(GUSBCFG, 0x0010_1718), (HCFG, 0b101), (PCGCCTL, 1)];
        Self {
            root: UsbPort::default(),
            memory,
            noise: Noise::default(),
            is_hung: false,
            has_bus_error: false,
            now: 0,
            powered_at: None,
            plain: zeroed.map(|at| (at, 0)).into_iter().chain(others).collect(),
            command: (0, 0),
            host_from: None,
            unflushed: 0,
            channels: Default::default(),
        }
    }

    pub fn now(&self) -> u64 {
        self.now
    }

    /// Asks for power, and tells whether it has come.
    pub fn power_on(&mut self) -> bool {
        self.now >= *self.powered_at.get_or_insert(self.now + POWER_UP)
    }

    /// The level of the interrupt line.
    pub fn is_interrupting(&self) -> bool {
        self.gintsts() & self.plain[&GINTMSK] != 0 && bit(self.plain[&GAHBCFG], 0)
    }

    /// Lets time pass until `end`, or until the interrupt line is high.
    pub fn sleep_until(&mut self, end: u64) {
        while !self.is_interrupting() && self.step(end) {}
    }

    /// Lets time pass until `end`.
    pub fn run_until(&mut self, end: u64) {
        while self.step(end) {}
    }

    /// Carries out the next transaction, if there is one before `end`.
    fn step(&mut self, end: u64) -> bool {
        let due = |index: usize| Some((self.channels[index].due?, index));
        let next = (0..self.channels.len()).filter_map(due).min();
        let Some((time, index)) = next.filter(|&(time, _)| time <= end) else {
            self.now = self.now.max(end);
            return false;
        };
        self.now = self.now.max(time);
        let channel = &mut self.channels[index];
        if channel.is_stuck {
            channel.due = Some(NEVER);
        } else if bit(channel.hcchar, 30) {
            channel.halt(0);
        } else if self.has_bus_error {
            // With buffer DMA, this is the one error that does not halt a channel.
            channel.hcint |= AHB_ERR;
            channel.is_stuck = true;
        } else if let Some(speed) = self.root.connection(self.now)
            && self.root.is_enabled
        {
            let mut devices = Vec::new();
            self.root.listeners(channel.address(), speed, &mut devices);
            assert!(devices.len() <= 1, "two devices answer at one address");
            channel.transact(self.now, devices.pop(), &mut self.memory, &mut self.noise);
        } else {
            channel.is_stuck = true;
        }
        if channel.due.is_none() {
            self.memory.end_dma(index);
        }
        true
    }

    fn is_host(&self) -> bool {
        self.host_from.is_some_and(|time| self.now >= time)
    }

    fn pending_command(&self) -> u32 {
        let (bits, end) = self.command;
        if self.now < end { bits } else { 0 }
    }

    fn haint(&self) -> u32 {
        let is_raised = |channel: &Channel| channel.hcint & channel.hcintmsk != 0;
        (self.channels.iter().rev())
            .fold(0, |bits, channel| bits << 1 | u32::from(is_raised(channel)))
    }

    /// The start of a frame and the empty FIFOs are always there, for a driver that unmasks them.
    fn gintsts(&self) -> u32 {
        let port = self.root.has_connection_changed || self.root.has_reset_ended;
        let channels = self.haint() & self.plain[&HAINTMSK] != 0;
        u32::from(self.is_host()) | 0x0400_0028 | u32::from(port) << 24 | u32::from(channels) << 25
    }

    fn frame_time(&mut self) -> u64 {
        match self.root.connection(self.now) {
            Some(Speed::High) => 125 * US,
            _ => MS,
        }
    }

    fn check_access(&self, offset: usize) {
        assert!(
            self.powered_at.is_some_and(|time| self.now >= time),
            "register {offset:#x} was touched without power"
        );
        assert!(
            !(0x400..0x800).contains(&offset) || self.is_host(),
            "register {offset:#x} was touched before host mode"
        );
        assert!(
            self.pending_command() == 0 || offset == GRSTCTL || self.is_hung,
            "register {offset:#x} was touched during a reset or a flush"
        );
    }

    pub fn read(&mut self, offset: usize) -> u32 {
        self.check_access(offset);
        match offset {
            GRSTCTL => 1 << 31 | self.pending_command(),
            GINTSTS => self.gintsts(),
            GSNPSID => 0x4F54_280A,
            HFNUM => (self.now / self.frame_time()) as u32 & 0x3FFF,
            HAINT => self.haint(),
            HPRT => self.hprt(),
            _ if CHANNELS.contains(&offset) => *self.channel_register(offset),
            _ => *self.plain_register(offset),
        }
    }

    pub fn write(&mut self, offset: usize, value: u32) {
        self.check_access(offset);
        match offset {
            GRSTCTL => self.start_command(value),
            GINTSTS => {}
            HPRT => self.write_hprt(value),
            _ if CHANNELS.contains(&offset) => self.write_channel(offset, value),
            _ => *self.plain_register(offset) = value,
        }
        match offset {
            GUSBCFG if field(value, 30, 29) == 1 => {
                self.host_from.get_or_insert(self.now + MODE_CHANGE);
            }
            GUSBCFG => self.host_from = None,
            GRXFSIZ | GNPTXFSIZ | HPTXFSIZ => self.unflushed = 0x30,
            _ => {}
        }
    }

    fn plain_register(&mut self, offset: usize) -> &mut u32 {
        (self.plain.get_mut(&offset)).unwrap_or_else(|| panic!("{offset:#x} is not modelled"))
    }

    fn channel_register(&mut self, offset: usize) -> &mut u32 {
        let channel = &mut self.channels[(offset - CHANNELS.start) / 0x20];
        match offset % 0x20 {
            0x00 => &mut channel.hcchar,
            0x04 => &mut channel.hcsplt,
            0x08 => &mut channel.hcint,
            0x0C => &mut channel.hcintmsk,
            0x10 => &mut channel.hctsiz,
            0x14 => &mut channel.hcdma,
            _ => panic!("{offset:#x} is not modelled"),
        }
    }

    fn start_command(&mut self, value: u32) {
        let has_clock = self.plain[&PCGCCTL] == 0 && self.plain[&GUSBCFG] & 0x58 == 0;
        assert!(has_clock, "the core needs the clock of the 8-bit UTMI+ PHY");
        let end = if self.is_hung {
            NEVER
        } else {
            self.now + COMMAND_TIME
        };
        self.command = (value & 0x31, end);
        self.unflushed &= !(value
            & if field(value, 10, 6) == 0x10 {
                0x30
            } else {
                0x10
            });
        if bit(value, 0) {
            // Linux, U-Boot and Circle all expect that a channel may still be enabled after this.
            for channel in &mut self.channels {
                *channel = Channel {
                    hcchar: channel.hcchar & !(1 << 30),
                    due: channel.due.map(|_| NEVER),
                    ..Channel::default()
                };
            }
            (0..self.channels.len()).for_each(|index| self.memory.end_dma(index));
            self.plain.extend([(GINTMSK, 0), (HAINTMSK, 0)]);
            self.root.set_power(self.now, false);
        }
    }

    fn hprt(&mut self) -> u32 {
        let speed = self.root.connection(self.now);
        let port = &self.root;
        let bits = [
            (0, speed.is_some()),
            (1, port.has_connection_changed),
            (2, port.is_enabled),
            (3, port.has_reset_ended),
            (4, port.has_overcurrent),
            (8, port.reset_since.is_some()),
            (12, port.powered_at.is_some()),
            // High speed is agreed on during the reset.
            (
                17,
                speed == Some(Speed::Full) || speed == Some(Speed::High) && !port.is_enabled,
            ),
            (18, speed == Some(Speed::Low)),
        ];
        bits.iter()
            .map(|&(at, is_set)| u32::from(is_set) << at)
            .sum()
    }

    fn write_hprt(&mut self, value: u32) {
        let port = &mut self.root;
        assert!(!bit(value, 2), "a 1 in HPRT's enable bit disables the port");
        assert!(
            self.plain[&HCFG] & 0b111 == 0,
            "HCFG does not suit a high-speed UTMI+ PHY"
        );
        port.has_connection_changed &= !bit(value, 1);
        port.has_reset_ended &= !bit(value, 3);
        port.set_power(self.now, bit(value, 12));
        port.connection(self.now);
        match (port.reset_since, bit(value, 8)) {
            (None, true) => port.begin_reset(self.now),
            (Some(start), false) => {
                assert!(
                    self.now >= start + 50 * MS,
                    "the root port's reset was shorter than 50 ms"
                );
                port.end_reset(self.now);
            }
            _ => {}
        }
    }

    fn write_channel(&mut self, offset: usize, value: u32) {
        let index = (offset - CHANNELS.start) / 0x20;
        let channel = &mut self.channels[index];
        match (offset % 0x20, channel.due) {
            (0x08, _) => channel.hcint &= !value,
            (0x0C, _) => channel.hcintmsk = value,
            (0x00, Some(due)) if value >> 30 == 0b11 => {
                let is_running = due != NEVER && channel.is_periodic();
                assert!(!is_running, "a periodic channel was halted");
                (channel.hcchar, channel.due) = (value, Some(self.now + COMMAND_TIME));
            }
            (_, Some(_)) => panic!("channel {index} was changed while it ran"),
            (0x00, None) if bit(value, 31) => {
                channel.hcchar = value;
                self.enable(index);
            }
            _ => *self.channel_register(offset) = value,
        }
    }

    fn enable(&mut self, index: usize) {
        assert!(bit(self.plain[&GAHBCFG], 5), "DMA is not enabled");
        self.check_fifos(self.channels[index].max_packet() as u32 / 4);
        let frame_time = self.frame_time();
        let channel = &mut self.channels[index];
        channel.check_programming();
        channel.offset =
            (self.memory).begin_dma(index, channel.hcdma, channel.bytes(), channel.is_in());
        channel.due = Some(if channel.is_periodic() {
            let next_frame = self.now / frame_time + 1;
            assert!(
                bit(channel.hcchar, 29) == (next_frame % 2 == 1),
                "a periodic transfer is not for the next frame"
            );
            next_frame * frame_time
        } else {
            self.now + 5 * US
        });
    }

    fn check_fifos(&self, packet_words: u32) {
        let transmit = |register| {
            let value = self.plain[&register];
            (field(value, 15, 0), field(value, 31, 16))
        };
        let receive = (0, self.plain[&GRXFSIZ]);
        let mut fifos = [receive, transmit(GNPTXFSIZ), transmit(HPTXFSIZ)];
        fifos.sort();
        let mut end = 0;
        for (start, depth) in fifos {
            // A received packet comes with two words of status.
            assert!(depth >= packet_words + 2, "a FIFO cannot hold a packet");
            assert!(start >= end, "two FIFOs overlap");
            end = start + depth;
        }
        assert!(end <= FIFO_WORDS, "the FIFOs exceed their RAM");
        assert!(self.unflushed == 0, "the FIFOs moved without a flush");
    }
}
