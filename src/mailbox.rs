//! The mailbox's property channel, which carries requests to the boot firmware on the GPU.
//!
//! A message is its size, a code, any number of tags, and a zero. A tag is its id, the size of its
//! values, the length of its response, and the values, which the response replaces.

use core::sync::atomic::{AtomicU32, Ordering};

use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::registers::{ReadOnly, WriteOnly};
use tock_registers::{register_bitfields, register_structs};

use crate::mmio::Block;
use crate::{dma, timer};

const PROPERTY_CHANNEL: u32 = 8;
/// Set in a message's code on success, and in a tag's length once it is answered.
const RESPONSE_BIT: u32 = 1 << 31;
/// No limit is documented, and giving up too soon would lose the user's settings.
const TIMEOUT_MS: u32 = 3000;
const FIRST_TAG: usize = 2;
const TAG_HEADER: usize = 3;

register_bitfields![u32, Status [EMPTY OFFSET(30) NUMBITS(1) [], FULL OFFSET(31) NUMBITS(1) []]];

register_structs! {
    Registers {
        (0x00 => read: ReadOnly<u32>),
        (0x04 => _reserved0),
        (0x18 => read_status: ReadOnly<u32, Status::Register>),
        (0x1C => _reserved1),
        (0x20 => write: WriteOnly<u32>),
        (0x24 => _reserved2),
        (0x38 => write_status: ReadOnly<u32, Status::Register>),
        (0x3C => @END),
    }
}

fn mailbox() -> Block<Registers> {
    // SAFETY: mailboxes 0 and 1 are at bus address 0x7E00_B880.
    unsafe { Block::peripheral(0xB880) }
}

/// The mailbox value of the request that the GPU is working on, or 0. There is one at a time.
static PENDING: AtomicU32 = AtomicU32::new(0);

/// An id, and values that are padded to the length of the response.
pub type Tag<'a> = (u32, &'a [u32]);

/// A request's buffer. Each caller has its own, so that a late response overwrites nothing else.
#[derive(Clone, Copy)]
pub struct Message(pub dma::Buffer);

/// The words that a message needs for so many tags, with so many values among them.
pub const fn words(tags: usize, values: usize) -> usize {
    FIRST_TAG + tags * TAG_HEADER + values + 1
}

impl Message {
    /// Sends `tags` and waits for the responses. Returns whether they came.
    pub fn call(self, tags: &[Tag<'_>]) -> bool {
        // One message that was never answered must not block all the others.
        if !timer::poll_until(TIMEOUT_MS, is_idle) && !self.is_pending() {
            PENDING.store(0, Ordering::Relaxed);
        }
        self.post(tags) && timer::poll_until(TIMEOUT_MS, is_idle)
    }

    /// Sends `tags` without waiting, unless the GPU is busy with a message. Returns whether it did.
    pub fn post(self, tags: &[Tag<'_>]) -> bool {
        if !is_idle() {
            return false;
        }
        let mut end = FIRST_TAG;
        let mut push = |word| {
            self.0.set(end, word);
            end += 1;
        };
        for &(id, values) in tags {
            let header = [id, 4 * values.len() as u32, 0];
            header.iter().chain(values).copied().for_each(&mut push);
        }
        push(0);
        self.0.set(0, 4 * end as u32);
        self.0.set(1, 0);
        PENDING.store(self.mailbox_value(), Ordering::Relaxed);
        mailbox().with(|mailbox| mailbox.write.set(self.mailbox_value()));
        true
    }

    /// Whether the GPU still has this message.
    pub fn is_pending(self) -> bool {
        !is_idle() && PENDING.load(Ordering::Relaxed) == self.mailbox_value()
    }

    /// The response to the tag `id`, if it has at least `N` words.
    pub fn response<const N: usize>(self, id: u32) -> Option<[u32; N]> {
        let (length, mut words) = self.find(id)?;
        (length >= 4 * N).then(|| core::array::from_fn(|_| words.next().unwrap_or(0)))
    }

    /// The response to the tag `id`. If it needed more room than it had, it fills that with garbage.
    pub fn response_bytes(self, id: u32) -> Option<impl Iterator<Item = u8>> {
        let (length, words) = self.find(id)?;
        Some(words.flat_map(u32::to_le_bytes).take(length))
    }

    /// The length of a tag's response in bytes, and its values.
    fn find(self, id: u32) -> Option<(usize, impl Iterator<Item = u32>)> {
        let word = move |index| self.0.get(index);
        let mut at = (word(1)? == RESPONSE_BIT).then_some(FIRST_TAG)?;
        loop {
            let (found, size, length) = (word(at)?, word(at + 1)?, word(at + 2)?);
            let values = at + TAG_HEADER..at + TAG_HEADER + size.div_ceil(4) as usize;
            if found == id && length & RESPONSE_BIT != 0 {
                return Some(((length & !RESPONSE_BIT) as usize, values.map_while(word)));
            }
            at = (found != 0).then_some(values.end)?;
        }
    }

    fn mailbox_value(self) -> u32 {
        self.0.bus_address() | PROPERTY_CHANNEL
    }
}

/// Waits for the response to a posted message, which the GPU would otherwise write to RAM later.
pub fn wait_until_idle() {
    timer::poll_until(TIMEOUT_MS, is_idle);
}

/// Reads a response, if one has come. Returns whether no request is pending and there is room for the next.
fn is_idle() -> bool {
    mailbox().with(|mailbox| {
        if !mailbox.read_status.is_set(Status::EMPTY) {
            if mailbox.read.get() == PENDING.load(Ordering::Relaxed) {
                PENDING.store(0, Ordering::Relaxed);
            }
            // One that is left over from earlier would be taken for the next response.
            if !mailbox.read_status.is_set(Status::EMPTY) {
                return false;
            }
        }
        PENDING.load(Ordering::Relaxed) == 0 && !mailbox.write_status.is_set(Status::FULL)
    })
}
