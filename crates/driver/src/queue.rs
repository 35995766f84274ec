//! The queue of transfers that wait for the bus, each with its busy time. Nothing may come between
//! them.

use core::convert::Infallible;

use heapless::Vec;

use crate::init;
use crate::timing::BusyTimes;
use crate::transfer::{Chips, TimedTransfer, Transfer, Width};
use crate::{Charset, Geometry};

/// The longest sequence is the start-up of a US2066.
const CAPACITY: usize = 32;

/// The properties of a module that a family's configuration depends on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ModuleVariant {
    pub charset: Charset,
    pub has_sequential_segments: bool,
}

#[derive(Clone, Debug)]
#[repr(C)]
pub(crate) struct TransferQueue {
    pub width: Width,
    pub busy: BusyTimes,
    pub geometry: Geometry,
    pub variant: ModuleVariant,
    sent: usize,
    list: Vec<TimedTransfer, CAPACITY>,
}

impl TransferQueue {
    pub fn new(geometry: Geometry, busy: BusyTimes, variant: ModuleVariant) -> Self {
        Self {
            width: Width::Four,
            busy,
            geometry,
            variant,
            list: Vec::new(),
            sent: 0,
        }
    }

    pub fn clear(&mut self) {
        self.list.clear();
        self.sent = 0;
    }

    pub fn are_all_sent(&self) -> bool {
        self.sent == self.list.len()
    }

    pub fn unsent(&self) -> &[TimedTransfer] {
        &self.list[self.sent..]
    }

    /// The transfers already sent. They are kept until more are added.
    pub fn sent(&self) -> &[TimedTransfer] {
        &self.list[..self.sent]
    }

    pub fn mark_sent(&mut self, count: usize) {
        self.sent += count;
    }

    /// The function set for this bus and panel.
    pub fn function(&self) -> u8 {
        init::function_set(self.width, self.geometry.has_two_lines())
    }

    pub fn function_set(&mut self) {
        self.instruction_to_all(self.function());
    }

    pub fn instruction_to_all(&mut self, byte: u8) {
        self.instruction(self.geometry.controllers(), byte);
    }

    pub fn instruction(&mut self, chips: Chips, byte: u8) {
        let busy = self.busy.of_instruction(byte);
        self.push(Transfer::instruction(chips, byte), busy);
    }

    pub fn data(&mut self, chips: Chips, byte: u8) {
        self.push(Transfer::data(chips, byte), self.busy.data);
    }

    /// Instructions that only this family has.
    pub fn extended_instructions(&mut self, bytes: &[u8]) {
        let (chips, busy) = (self.geometry.controllers(), self.busy.instruction);
        for &byte in bytes {
            self.push(Transfer::instruction(chips, byte), busy)
                .is_extension = true;
        }
    }

    /// A data byte that this family takes as a setting.
    pub fn extended_data(&mut self, byte: u8) {
        self.push(
            Transfer::data(self.geometry.controllers(), byte),
            self.busy.data,
        )
        .is_extension = true;
    }

    pub fn pulse(&mut self, byte: u8, busy: u16) {
        self.push(
            Transfer::pulse(self.geometry.controllers(), byte, self.width),
            busy,
        );
    }

    /// See [`init::reset_interface`].
    pub fn reset_interface(&mut self, function_set: u8) {
        let Ok(()) = init::reset_interface(self.width, function_set, self.busy, |byte, busy| {
            self.pulse(byte, busy);
            Ok::<_, Infallible>(())
        });
    }

    /// Lengthens the wait after the last transfer.
    pub fn pause(&mut self, millis: u16) {
        if let Some(timed) = self.list.last_mut() {
            timed.busy_micros += 1000 * u32::from(millis);
        }
    }

    fn push(&mut self, transfer: Transfer, busy: u16) -> &mut TimedTransfer {
        if self.are_all_sent() {
            self.clear();
        }
        let at = self.list.len();
        let has_room = self
            .list
            .push(TimedTransfer::new(transfer, busy.into()))
            .is_ok();
        assert!(has_room, "the list holds the longest sequence");
        &mut self.list[at]
    }
}
