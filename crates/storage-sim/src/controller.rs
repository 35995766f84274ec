//! The model of an SD host controller, with the Arasan's fault of losing writes that come too close.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::task::Poll;

use barelcd_storage::Host;

use crate::card::{Card, Response};

const BASE_HERTZ: u64 = 200_000_000;
const ACCESS_NANOS: u64 = 200;
/// How long a reset takes, and the internal clock to become stable.
const SETTLE_NANOS: u64 = 150_000;

#[derive(Default)]
struct Registers {
    block_size_and_count: u32,
    argument: u32,
    response: u128,
    power: u32,
    clock: u32,
    status: u32,
    status_enable: u32,
    /// Interrupt status bits that will be set, and when.
    scheduled: Vec<(u64, u32)>,
    command_busy_until: u64,
    data_busy_until: u64,
    /// After an error, only a reset makes the line usable again.
    needs_reset: bool,
    read_buffer: VecDeque<u8>,
    write_buffer: Option<Vec<u8>>,
    buffer_ready_at: u64,
    clock_stable_at: u64,
    clock_started_at: u64,
}

pub struct Controller {
    pub card: Card,
    pub now: u64,
    pub accesses: u64,
    registers: Registers,
    power_requests: u32,
    powered_at: Option<u64>,
    has_been_reset: bool,
    /// The reset bits that read as set, and until when.
    reset: (u32, u64),
    last_write_at: u64,
}

impl Controller {
    pub fn new(card: Card) -> Self {
        Self {
            card,
            now: 0,
            accesses: 0,
            registers: Registers::default(),
            power_requests: 0,
            powered_at: None,
            has_been_reset: false,
            reset: (0, 0),
            last_write_at: 0,
        }
    }

    fn access(&mut self, offset: usize) {
        let powered_at = self
            .powered_at
            .expect("a register was accessed without power");
        assert!(
            self.now >= powered_at + 5_000_000,
            "the signal voltage has not settled"
        );
        assert!(offset.is_multiple_of(4), "only 32-bit accesses work");
        (self.now, self.accesses) = (self.now + ACCESS_NANOS, self.accesses + 1);
        let Registers {
            scheduled,
            status,
            status_enable,
            ..
        } = &mut self.registers;
        for (_, bits) in scheduled.extract_if(.., |(time, _)| *time <= self.now) {
            *status |= bits & *status_enable;
        }
    }

    /// The SD clock, or `None` while it is off.
    fn hertz(&self) -> Option<u64> {
        let clock = u64::from(self.registers.clock);
        let divider = clock >> 8 & 0xFF | (clock >> 6 & 3) << 8;
        (clock & 5 == 5).then(|| BASE_HERTZ / (2 * divider).max(1))
    }

    fn after_clocks(&self, clocks: u64) -> u64 {
        self.now + clocks * 1_000_000_000 / self.hertz().expect("the SD clock is off")
    }

    fn read(&mut self, offset: usize) -> u32 {
        self.access(offset);
        let (now, registers) = (self.now, &mut self.registers);
        match offset {
            0x10..=0x1C => {
                assert!(
                    now >= registers.command_busy_until,
                    "the response was read too early"
                );
                (registers.response >> (8 * (offset - 0x10))) as u32
            }
            0x20 => {
                assert!(
                    now >= registers.buffer_ready_at,
                    "the buffer was read too early"
                );
                let word = [(); 4].map(|()| {
                    registers
                        .read_buffer
                        .pop_front()
                        .expect("the buffer is empty")
                });
                if registers.read_buffer.is_empty() {
                    registers.data_busy_until = now + 2000;
                    registers.scheduled.push((now + 2000, 1 << 1));
                }
                u32::from_le_bytes(word)
            }
            // Bit 16, card inserted, is never set: a Pi does not wire it.
            0x24 => {
                u32::from(now < registers.command_busy_until)
                    | u32::from(now < registers.data_busy_until) << 1
                    | u32::from(now >= self.card.busy_until) << 20
            }
            0x2C => {
                let is_stable = registers.clock & 1 == 1 && now >= registers.clock_stable_at;
                let resets = if now < self.reset.1 { self.reset.0 } else { 0 };
                registers.clock | u32::from(is_stable) << 1 | resets
            }
            0x30 => registers.status | u32::from(registers.status >> 16 != 0) << 15,
            _ => panic!("a read of the unmodelled register {offset:#X}"),
        }
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.access(offset);
        if offset == 0x20 {
            return self.write_buffer(value);
        }
        let two_clocks = 2_000_000_000 / self.hertz().unwrap_or(400_000);
        assert!(
            self.now - self.last_write_at >= two_clocks,
            "the write to {offset:#X} is lost"
        );
        assert!(self.now >= self.reset.1, "a write during a reset");
        self.last_write_at = self.now;
        assert!(
            self.has_been_reset || offset == 0x2C,
            "the controller was not reset first"
        );
        match offset {
            0x04 => self.registers.block_size_and_count = value,
            0x08 => self.registers.argument = value,
            0x0C => self.command(value),
            0x28 => {
                assert_eq!(
                    value & 0xFF,
                    0,
                    "the card was not switched to four lines or high speed"
                );
                let has_voltage = self.registers.power >> 9 == 7;
                assert!(
                    value >> 8 & 1 == 0 || has_voltage,
                    "power came before its voltage"
                );
                self.registers.power = value;
            }
            0x2C => self.control_clock(value),
            0x30 => self.registers.status &= !value,
            0x34 => self.registers.status_enable = value,
            0x38 => assert_eq!(value, 0, "no handler exists for this interrupt"),
            _ => panic!("a write to the unmodelled register {offset:#X}"),
        }
    }

    fn control_clock(&mut self, value: u32) {
        let (now, resets) = (self.now, value & 7 << 24);
        if resets != 0 {
            self.reset = (resets, now + SETTLE_NANOS);
            self.registers.needs_reset = false;
        }
        if resets & 1 << 24 != 0 {
            (self.registers, self.has_been_reset) = (Registers::default(), true);
            return;
        }
        let (old, new) = (self.registers.clock, value & 0x000F_FFFD);
        if (old ^ new) & 0xFFC1 != 0 {
            assert_eq!(
                (old | new) & 4,
                0,
                "the divider changed while the SD clock ran"
            );
            self.registers.clock_stable_at = now + SETTLE_NANOS;
        }
        if new & !old & 4 != 0 {
            assert!(
                now >= self.registers.clock_stable_at,
                "the internal clock is not stable"
            );
            self.registers.clock_started_at = now;
        }
        self.registers.clock = new;
    }

    fn command(&mut self, value: u32) {
        let (now, index) = (self.now, value >> 24);
        let hertz = self.hertz().expect("a command with the SD clock off");
        let [response_at, data_at] = [200, 200 + 4200].map(|clocks| self.after_clocks(clocks));
        let registers = &mut self.registers;
        assert_eq!(registers.power >> 8, 0xF, "the bus has no power");
        assert!(
            now >= registers.clock_started_at + 1_000_000,
            "the card needs 1 ms of clocks first"
        );
        assert!(
            now >= registers.command_busy_until.max(registers.data_busy_until),
            "the lines are in use"
        );
        assert!(!registers.needs_reset, "no reset followed an error");
        assert_eq!(
            registers.status, 0,
            "an old event would be taken for this command's"
        );
        let response = self.card.command(now, hertz, index, registers.argument);

        // Response length, CRC check, index check and data present; then the transfer mode.
        let format = (value >> 16 & 0xFF, value & 0xFFFF);
        let (wanted_format, bits) = match response {
            Response::Absent => ((0x00, 0), 0),
            Response::Timeout => (format, 0),
            Response::Short(bits) => ((0x1A, 0), bits.into()),
            Response::Ocr(bits) => ((0x02, 0), bits.into()),
            Response::Long(bits) => ((0x09, 0), bits >> 8),
            Response::Read(status, _) => ((0x3A, 0x10), status.into()),
            Response::Write(status) => ((0x3A, 0), status.into()),
        };
        assert_eq!(format, wanted_format, "the format of CMD{index}");
        (registers.response, registers.command_busy_until) = (bits, response_at);
        registers.needs_reset = matches!(response, Response::Timeout | Response::Read(_, None));
        let is_timeout = matches!(response, Response::Timeout);
        // The standard allows Command Complete together with a timeout.
        registers
            .scheduled
            .push((response_at, 1 | u32::from(is_timeout) << 16));

        let (time, event) = match response {
            Response::Read(_, Some(data)) => {
                registers.read_buffer = data.into();
                (data_at, 1 << 5)
            }
            Response::Read(_, None) => (data_at, 1 << 21),
            Response::Write(_) => {
                registers.write_buffer = Some(Vec::new());
                (response_at + 1000, 1 << 4)
            }
            _ => return,
        };
        assert_eq!(
            registers.block_size_and_count & 0xFFF,
            512,
            "the block size"
        );
        assert_eq!(
            registers.clock >> 16,
            0xE,
            "a shorter data timeout can end a slow write"
        );
        (registers.buffer_ready_at, registers.data_busy_until) = (time, u64::MAX);
        registers.scheduled.push((time, event));
    }

    fn write_buffer(&mut self, word: u32) {
        assert!(
            self.now >= self.registers.buffer_ready_at,
            "the buffer was written too early"
        );
        let buffer = self
            .registers
            .write_buffer
            .as_mut()
            .expect("no write is under way");
        buffer.extend(word.to_le_bytes());
        if let Some(data) = self
            .registers
            .write_buffer
            .take_if(|data| data.len() == 512)
        {
            let sent_at = self.after_clocks(4200);
            let is_accepted = self.card.receive(sent_at, &data);
            let event = if is_accepted {
                (self.card.busy_until, 1 << 1)
            } else {
                (sent_at, 1 << 21)
            };
            (self.registers.data_busy_until, self.registers.needs_reset) = (event.0, !is_accepted);
            self.registers.scheduled.push(event);
        }
    }
}

/// The driver's handle to the model.
pub struct SharedController {
    pub controller: Rc<RefCell<Controller>>,
    /// A clock whose advances are added to the model's, and its last reading.
    pub outside_clock: Box<dyn Fn() -> u64>,
    pub outside_nanos: u64,
}

impl Host for SharedController {
    fn power_on(&mut self) -> Poll<Option<u32>> {
        let controller = &mut *self.controller.borrow_mut();
        controller.power_requests += 1;
        if !controller.power_requests.is_multiple_of(3) {
            return Poll::Pending;
        }
        controller.powered_at = Some(controller.now);
        Poll::Ready(Some(BASE_HERTZ as u32))
    }

    fn read(&mut self, offset: usize) -> u32 {
        self.controller.borrow_mut().read(offset)
    }

    fn write(&mut self, offset: usize, value: u32) {
        self.controller.borrow_mut().write(offset, value);
    }

    fn now_micros(&mut self) -> u64 {
        let controller = &mut *self.controller.borrow_mut();
        let previous = std::mem::replace(&mut self.outside_nanos, (self.outside_clock)());
        controller.now += ACCESS_NANOS + self.outside_nanos.saturating_sub(previous);
        controller.now / 1000
    }

    fn delay_micros(&mut self, micros: u32) {
        assert!(micros < 100);
        self.controller.borrow_mut().now += 1000 * u64::from(micros);
    }
}
