//! The console's queues, between the UART's interrupt and the main loop.
//!
//! The UART's FIFOs hold 16 bytes, which is 1.4 ms at 115200 baud. These hold 5.7 s.

use barelcd_app::Received;
use barelcd_kernel::cpu::CriticalSectionCell;
use barelcd_kernel::uart;
use heapless::Deque;

const CAPACITY: usize = 64 * 1024;
/// One entry of the FIFO can make an overrun and a byte.
const MIN_FREE_ENTRIES: usize = 2;

struct Queues {
    input: Deque<Received, CAPACITY>,
    output: Deque<u8, CAPACITY>,
    /// Which of the receive and transmit interrupts are on.
    interrupts: (bool, bool),
}

static QUEUES: CriticalSectionCell<Queues> = CriticalSectionCell::new(Queues {
    input: Deque::new(),
    output: Deque::new(),
    interrupts: (false, false),
});

impl Queues {
    fn has_input_room(&self) -> bool {
        CAPACITY - self.input.len() >= MIN_FREE_ENTRIES
    }

    /// With the input queue full, bytes stay in the FIFO, and the UART itself marks any overrun.
    fn service(&mut self) {
        while self.has_input_room()
            && let Some(entry) = uart::read()
        {
            self.input
                .extend(entry.follows_overrun.then_some(Received::Overrun));
            self.input
                .extend([entry.byte.map_or(Received::Garbled, Received::Byte)]);
        }
        while self
            .output
            .front()
            .is_some_and(|&byte| uart::try_write(byte))
        {
            self.output.pop_front();
        }
        let interrupts = (self.has_input_room(), !self.output.is_empty());
        if core::mem::replace(&mut self.interrupts, interrupts) != interrupts {
            uart::set_interrupts(interrupts.0, interrupts.1);
        }
    }
}

/// Turns the UART's interrupts on. The receive FIFO may hold a break from before, off the Bluetooth
/// pins or off RX without its pull-up, and that must not corrupt the first command.
pub fn enable_buffering() {
    QUEUES.with(|queues| {
        queues.service();
        if queues.input.iter().any(|&input| input == Received::Garbled) {
            queues.input.clear();
        }
    });
}

/// Moves what it can between the FIFOs and the queues.
pub fn service() {
    QUEUES.with(Queues::service);
}

pub fn has_input() -> bool {
    QUEUES.with(|queues| !queues.input.is_empty()) == Some(true)
}

pub fn receive() -> Option<Received> {
    QUEUES.with(|queues| {
        let received = queues.input.pop_front();
        if !queues.interrupts.0 {
            queues.service();
        }
        received
    })?
}

/// Queues `bytes` a few at a time, so that interrupts are never masked for long.
pub fn send(bytes: &[u8]) {
    for chunk in bytes.chunks(64) {
        while CAPACITY - backlog() < chunk.len() {
            send_one();
        }
        QUEUES.with(|queues| {
            queues.output.extend(chunk);
            queues.service();
        });
    }
}

pub fn backlog() -> usize {
    QUEUES.with(|queues| queues.output.len()).unwrap_or(0)
}

/// Sends all that is queued, without the help of interrupts.
pub fn drain() {
    while backlog() > 0 {
        send_one();
    }
    uart::wait_until_sent();
}

fn send_one() {
    QUEUES.with(|queues| queues.output.pop_front().map(uart::write));
}
