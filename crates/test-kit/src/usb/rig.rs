//! Joins the driver to the model of the controller, and runs both as the kernel's main loop would.

use std::cell::{RefCell, RefMut};
use std::ops::Range;
use std::rc::Rc;
use std::task::Poll;

use barelcd::Instant;
use barelcd_usb::{Chip, DMA_SIZE, Ethernet, Hardware, MAX_FRAME, Status};
use barelcd_usb_sim::{
    Cable, Controller, Device, Ecm, Hub, Lan7800, Lan9514, MS, Memory, SECOND, Speed, US,
};

use crate::heap::{HeapMeter, uncounted};

pub const CHIPS: [Chip; 3] = [Chip::Lan9514, Chip::Lan7800, Chip::CdcEcm];
pub const BOARD_ADDRESS: [u8; 6] = [0xB8, 0x27, 0xEB, 0x12, 0x34, 0x56];
pub const DMA_ADDRESS: u32 = 0x000B_0000;

/// The board around the controller. A test may change any of it, to make it or the driver look wrong.
pub struct UsbBoard {
    pub controller: Controller,
    pub mac_address: Option<[u8; 6]>,
    pub bus_address: u32,
    pub power: fn(&mut Controller) -> Poll<bool>,
    pub flush: fn(&mut Memory, Range<usize>),
    /// These change a register's value on its way, given its offset.
    pub on_read: fn(usize, u32) -> u32,
    pub on_write: fn(usize, u32) -> u32,
    /// This changes what is stored for DMA.
    pub on_store: fn(&mut [u8]),
    pub accesses: usize,
}

struct SharedBoard(Rc<RefCell<UsbBoard>>);

impl Hardware for SharedBoard {
    fn power_on(&mut self) -> Poll<bool> {
        let board = &mut *self.0.borrow_mut();
        (board.power)(&mut board.controller)
    }

    fn mac_address(&mut self) -> Option<[u8; 6]> {
        self.0.borrow().mac_address
    }

    fn read(&mut self, offset: usize) -> u32 {
        let board = &mut *self.0.borrow_mut();
        board.accesses += 1;
        uncounted(|| (board.on_read)(offset, board.controller.read(offset)))
    }

    fn write(&mut self, offset: usize, value: u32) {
        let board = &mut *self.0.borrow_mut();
        board.accesses += 1;
        uncounted(|| (board.controller).write(offset, (board.on_write)(offset, value)));
    }

    /// It overwrites the rest of the last word, as the trait allows.
    fn store(&mut self, offset: usize, bytes: &[u8]) {
        assert!(offset.is_multiple_of(4));
        let mut words = bytes.to_vec();
        words.resize(bytes.len().next_multiple_of(4), 0xEE);
        let board = &mut *self.0.borrow_mut();
        (board.on_store)(&mut words);
        board.controller.memory.store(offset, &words);
    }

    fn load(&mut self, offset: usize, bytes: &mut [u8]) {
        self.0.borrow().controller.memory.load(offset, bytes);
    }

    fn flush(&mut self, range: Range<usize>) {
        let board = &mut *self.0.borrow_mut();
        (board.flush)(&mut board.controller.memory, range);
    }

    fn bus_address(&self) -> u32 {
        self.0.borrow().bus_address
    }
}

pub struct UsbRig {
    pub ethernet: Ethernet,
    pub board: Rc<RefCell<UsbBoard>>,
    pub cable: Cable,
    pub received: Vec<Vec<u8>>,
    /// Each status that the driver has had, as its line.
    pub log: Vec<String>,
    /// How often the core woke, and the most registers that one poll touched.
    pub wakes: usize,
    pub max_accesses: usize,
    /// How far the driver's clock is ahead of the model's.
    pub clock_offset: u64,
    /// What the rest of the main loop takes.
    pub loop_time: u64,
    deadline: u64,
    heap: HeapMeter,
}

pub fn chip(kind: Chip, speed: Speed, cable: &Cable) -> Device {
    match kind {
        Chip::Lan9514 => Device::new(speed, Lan9514::new(cable)),
        Chip::Lan7800 => Device::new(speed, Lan7800::new(cable)),
        _ => Device::new(speed, Ecm::new(cable)),
    }
}

impl UsbRig {
    /// With nothing in the root port.
    pub fn empty() -> Self {
        let board = Rc::new(RefCell::new(UsbBoard {
            controller: Controller::new(Memory::new(DMA_ADDRESS, DMA_SIZE)),
            mac_address: Some(BOARD_ADDRESS),
            bus_address: 0xC000_0000 | DMA_ADDRESS,
            power: |controller| match controller.power_on() {
                true => Poll::Ready(true),
                false => Poll::Pending,
            },
            flush: Memory::flush,
            on_read: |_, value| value,
            on_write: |_, value| value,
            on_store: |_| (),
            accesses: 0,
        }));
        Self {
            ethernet: Ethernet::new(SharedBoard(Rc::clone(&board))),
            board,
            cable: Cable::default(),
            received: Vec::new(),
            log: Vec::new(),
            wakes: 0,
            max_accesses: 0,
            clock_offset: 0,
            loop_time: 2 * US,
            deadline: 0,
            heap: HeapMeter::default(),
        }
    }

    pub fn with(device: impl FnOnce(&Cable) -> Device) -> Self {
        let rig = Self::empty();
        rig.board().controller.root.plug(device(&rig.cable));
        rig
    }

    /// The chip in its usual place: on a 3B, on a 3B+, or in the one port of a 3A+.
    pub fn pi(kind: Chip) -> Self {
        Self::with(|cable| {
            let chip = chip(kind, Speed::High, cable);
            match kind {
                Chip::Lan9514 => Hub::with(Speed::High, 5, [chip]),
                Chip::Lan7800 => {
                    let mut inner = Hub::with(Speed::High, 3, [chip]);
                    inner.port(1).delay = 700 * MS;
                    Hub::with(Speed::High, 4, [inner])
                }
                _ => chip,
            }
        })
    }

    pub fn board(&self) -> RefMut<'_, UsbBoard> {
        self.board.borrow_mut()
    }

    pub fn now(&self) -> u64 {
        self.board().controller.now()
    }

    /// Polls, and takes any frame. Returns how long the driver would sleep.
    pub fn poll(&mut self) -> u64 {
        let mut buffer = [0; MAX_FRAME];
        loop {
            let (now, before) = (self.now() + self.clock_offset, self.board().accesses);
            let poll = || self.ethernet.poll(Instant::from_nanos(now));
            self.deadline = self.heap.run(poll).as_nanos();
            let accesses = self.board().accesses - before;
            self.max_accesses = self.max_accesses.max(accesses);
            let line = self.ethernet.status().to_string();
            if self.log.last() != Some(&line) {
                self.log.push(line);
            }
            match self.ethernet.receive(&mut buffer) {
                Some(length) => self.received.push(buffer[..length].to_vec()),
                None => return self.deadline.saturating_sub(now),
            }
        }
    }

    /// Sleeps until the driver's deadline, the interrupt, or `end`.
    pub fn sleep(&mut self, end: u64) {
        self.wakes += 1;
        let controller = &mut self.board.borrow_mut().controller;
        controller.sleep_until(self.deadline.saturating_sub(self.clock_offset).min(end));
        controller.run_until(controller.now() + self.loop_time);
    }

    /// Returns whether `is_done` came true within `limit`.
    pub fn run(&mut self, limit: u64, mut is_done: impl FnMut(&mut Self) -> bool) -> bool {
        let end = self.now() + limit;
        loop {
            self.poll();
            if is_done(self) {
                return true;
            } else if self.now() >= end {
                return false;
            }
            // `is_done` may have sent a frame.
            self.poll();
            self.sleep(end);
        }
    }

    pub fn run_for(&mut self, time: u64) {
        self.run(time, |_| false);
    }

    #[track_caller]
    pub fn wait_until_up(&mut self) {
        let is_up = self.run(15 * SECOND, |rig| rig.ethernet.is_up());
        assert!(is_up, "{:#?}", self.log);
    }

    /// Waits for the status to change, and checks its word and its line.
    #[track_caller]
    pub fn expect(&mut self, within: u64, word: &str, line: &str) {
        let before = self.ethernet.status();
        self.run(within, |rig| rig.ethernet.status() != before);
        let status: Status = self.ethernet.status();
        assert_eq!((status.word(), status.to_string().as_str()), (word, line));
    }

    /// A frame for this board, whose every byte depends on its length.
    pub fn frame(&self, length: usize) -> Vec<u8> {
        let mut frame = self.ethernet.mac_address().expect("a chip").to_vec();
        frame.extend((6..length).map(|at| (at * 7 + length) as u8));
        frame
    }

    /// Moves frames of these lengths both ways at once. Each must arrive once, whole and in order.
    #[track_caller]
    pub fn exchange(&mut self, lengths: impl IntoIterator<Item = usize>) {
        let frames: Vec<_> = lengths.into_iter().map(|it| self.frame(it)).collect();
        self.received.clear();
        self.cable.wire().from_chip.clear();
        self.cable.wire().to_chip.extend(frames.clone());
        let mut unsent = frames.iter().peekable();
        let is_done = self.run(60 * SECOND, |rig| {
            while unsent.next_if(|frame| rig.ethernet.send(frame)).is_some() {}
            rig.received.len().min(rig.cable.wire().from_chip.len()) >= frames.len()
        });
        assert!(is_done, "{:#?}", self.log);
        self.run_for(50 * MS);
        assert!(self.received == frames, "other frames were received");
        let sent = std::mem::take(&mut self.cable.wire().from_chip);
        assert_eq!(sent.len(), frames.len());
        let is_ecm = self.ethernet.status() == Status::Up(Chip::CdcEcm);
        for (sent, frame) in sent.iter().zip(&frames) {
            let padding = sent.strip_prefix(&frame[..]).expect("the same frame");
            assert!(padding.is_empty() || is_ecm && padding == [0] && frame.len() % 64 == 0);
        }
    }
}
