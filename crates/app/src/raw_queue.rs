//! [`RawQueue`] holds the bytes of `cmd`, `data` and `raw` until the bus takes them.
//!
//! A command changes the screen at once. Its bytes wait here with a copy of the screen from before
//! them. The panel is brought to that copy first, so that they act on it as they did on the screen.

use alloc::collections::VecDeque;

use barelcd::bus::{Bus, Register, Width};
use barelcd::{Painter, Screen};

use crate::settings::{Connection, I2cChip, Settings};

/// Beyond this many commands, bytes join the last one. They stay in order, but text that was drawn
/// between them follows later.
const MAX_BATCHES: usize = 32;
const MAX_RAW_BYTES: usize = 8192;

#[derive(Clone)]
struct Batch {
    /// What the panel shows before `bytes`.
    screen: Screen,
    bytes: VecDeque<(Register, u8)>,
    is_started: bool,
}

#[derive(Clone)]
pub(crate) struct RawQueue {
    batches: VecDeque<Batch>,
    /// The width of the bus that the bytes are for.
    pub width: Width,
}

impl RawQueue {
    pub fn new(settings: &Settings) -> Self {
        let has_eight_lines =
            settings
                .hardware()
                .is_some_and(|hardware| match &hardware.wiring.connection {
                    Connection::Parallel(pins) => pins.data.len() == 8,
                    Connection::Pixi { .. } => true,
                    Connection::I2c { .. } => matches!(hardware.i2c.chip, I2cChip::BuiltIn(_)),
                });
        Self {
            batches: VecDeque::new(),
            width: if has_eight_lines {
                Width::Eight
            } else {
                Width::Four
            },
        }
    }

    pub fn is_empty(&self) -> bool {
        self.batches.is_empty()
    }

    pub fn clear(&mut self) {
        self.batches = VecDeque::new();
    }

    /// Adds `bytes`, which were applied to `screen`. Returns false, and adds none, if they do not fit.
    pub fn push(&mut self, screen: Screen, register: Register, bytes: &[u8]) -> bool {
        let waiting: usize = self.batches.iter().map(|batch| batch.bytes.len()).sum();
        if waiting + bytes.len() > MAX_RAW_BYTES {
            return false;
        }
        if self.batches.len() < MAX_BATCHES {
            self.batches.push_back(Batch {
                screen,
                bytes: VecDeque::new(),
                is_started: false,
            });
        }
        if let Some(batch) = self.batches.back_mut() {
            batch
                .bytes
                .extend(bytes.iter().map(|&byte| (register, byte)));
        }
        true
    }

    /// Gives `painter` the next byte, if it is ready for one. Returns the screen that it must paint
    /// next, or `None` once no byte waits.
    pub fn feed(&mut self, painter: &mut Painter<impl Bus>) -> Option<&Screen> {
        while let Some(batch) = self.batches.front_mut() {
            batch.is_started = batch.is_started || painter.is_current(&batch.screen);
            // A byte that is held back queues nothing, so the next must follow before the painter is polled.
            while let Some(&(register, byte)) = batch.bytes.front()
                && batch.is_started
                && painter.queue_raw(&mut batch.screen, register, byte)
            {
                batch.bytes.pop_front();
            }
            if !batch.bytes.is_empty() {
                break;
            }
            self.batches.pop_front();
        }
        self.batches.front().map(|batch| &batch.screen)
    }
}
