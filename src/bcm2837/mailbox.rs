//! Asks the boot firmware on the GPU, through the mailbox's property channel.
//!
//! Use it only before the data cache is on: the GPU reads and writes the message in RAM.

use core::time::Duration;

use tock_registers::interfaces::{Readable, Writeable};
use tock_registers::registers::{ReadOnly, WriteOnly};
use tock_registers::{register_bitfields, register_structs};

use super::Block;
use crate::cpu::Shared;
use crate::cpu::timer::Timer;
use crate::memory;

const PROPERTY_CHANNEL: u32 = 8;
/// RAM as the GPU sees it without its own L2 cache.
const UNCACHED_ALIAS: u32 = 0xC000_0000;
const GET_CLOCK_RATE: u32 = 0x0003_0002;
const GET_COMMAND_LINE: u32 = 0x0005_0001;
const UART_CLOCK_ID: u32 = 2;
/// Set in a message's code on success, and in a tag's length once it is answered.
const ANSWERED: u32 = 1 << 31;
/// No limit is documented, and giving up too soon would lose the user's settings.
const TIMEOUT: Duration = Duration::from_secs(3);
/// The message's size and code, and the tag's id, room and length.
const HEADER_WORDS: usize = 5;
const MESSAGE_WORDS: usize = 1040;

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

// SAFETY: mailboxes 0 and 1 are at bus address 0x7E00_B880.
static MAILBOX: Block<Registers> = unsafe { Block::at(memory::MAILBOX) };

/// The low four bits of its address carry the channel. It fills whole cache lines, so that an
/// answer that comes after the timeout lands on nothing else.
#[repr(C, align(64))]
struct Message([u32; MESSAGE_WORDS]);

static MESSAGE: Shared<Message> = Shared::new(Message([0; MESSAGE_WORDS]));

/// The PL011's clock in hertz.
pub fn uart_clock() -> Option<u32> {
    let mut values = [UART_CLOCK_ID, 0];
    ask(GET_CLOCK_RATE, &mut values)?;
    Some(values[1]).filter(|&hertz| hertz > 0)
}

/// Fills `words` with the command line, which has no NUL, and returns its length in bytes. If that
/// is more than `words` holds, their content is of no use.
pub fn command_line(words: &mut [u32]) -> Option<usize> {
    ask(GET_COMMAND_LINE, words)
}

/// Sends one tag with `values`, replaces them with the answer, and returns its length in bytes.
fn ask(tag: u32, values: &mut [u32]) -> Option<usize> {
    MESSAGE.with(|Message(message)| {
        let end = HEADER_WORDS + values.len();
        message[..HEADER_WORDS].copy_from_slice(&[
            4 * (end as u32 + 1),
            0,
            tag,
            4 * values.len() as u32,
            0,
        ]);
        message[HEADER_WORDS..end].copy_from_slice(values);
        message[end] = 0;
        // The barriers around each register access also make the compiler store and load the
        // message, since its address is exposed.
        let address = message.as_mut_ptr().expose_provenance() as u32;
        exchange(address | UNCACHED_ALIAS | PROPERTY_CHANNEL)?;
        let (code, length) = (message[1], message[HEADER_WORDS - 1]);
        (code == ANSWERED && length & ANSWERED != 0).then(|| {
            values.copy_from_slice(&message[HEADER_WORDS..end]);
            (length & !ANSWERED) as usize
        })
    })?
}

fn exchange(letter: u32) -> Option<()> {
    let timer = Timer::running();
    MAILBOX.with(|mailbox| {
        let take = || (!mailbox.read_status.is_set(Status::EMPTY)).then(|| mailbox.read.get());
        // An answer left over from earlier would pass for ours.
        let is_idle = || take().is_none() && !mailbox.write_status.is_set(Status::FULL);
        timer.poll(TIMEOUT, is_idle).then_some(())?;
        mailbox.write.set(letter);
        let is_ours = || take().is_some_and(|answer| answer & 0xF == PROPERTY_CHANNEL);
        timer.poll(TIMEOUT, is_ours).then_some(())
    })
}
