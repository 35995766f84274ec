//! Decides what to send: start-up, updates, and the parts of a repair pass.
//!
//! Each of these is a short run of transfers that nothing may interrupt. They wait in a queue, and
//! the glass is told of them as they enter it.

use core::time::Duration;

use heapless::Deque;

use super::glass::{Glass, cell_place};
use crate::bus::{Chips, Register, Transfer, Width};
use crate::{Brightness, Controller, Cursor, Direction, Instruction, Panel, Screen};

/// The datasheet's waits after the first and second function set of "initializing by instruction".
const FIRST_WAKE_TIME: Duration = Duration::from_micros(4100);
const SECOND_WAKE_TIME: Duration = Duration::from_micros(100);
/// A WS0010's own instruction: character mode, internal power on.
const OLED_CHARACTER_MODE: u8 = 0x17;
/// The bytes that a repair rewrites before it lets an update in.
const SLICE: usize = 16;
/// The same with a visible cursor, which must be back in its cell within half a millisecond.
const SLICE_WITH_CURSOR: usize = 3;
/// With bytes slower than this, no slice is that short, so the cursor is hidden for the whole pass.
const SLOW_BYTE: Duration = Duration::from_micros(20);

/// A transfer, and how long the panel is busy after it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Order {
    pub transfer: Transfer,
    pub busy: Duration,
}

/// The next thing that the panel lacks.
enum Update {
    Brightness,
    Instruction(Chips, Instruction),
    Write(usize, u8),
}

#[derive(Clone, Debug)]
pub(super) struct Plan {
    panel: Panel,
    width: Width,
    byte_time: Duration,
    glass: Glass,
    /// The longest run is a slice and its address.
    queue: Deque<Order, { SLICE + 1 }>,
    /// The place after the last one updated, where the search for differences goes on.
    search_from: usize,
    /// A repair has hidden the cursor, and no update may bring it back yet.
    hides_cursor: bool,
}

impl Plan {
    /// A plan that begins with the start-up sequence. The display comes on as the first update.
    pub fn new(panel: Panel, width: Width, byte_time: Duration) -> Self {
        let mut plan = Self {
            panel,
            width,
            byte_time,
            glass: Glass::new(panel),
            queue: Deque::new(),
            search_from: 0,
            hides_cursor: false,
        };
        plan.resynchronise();
        plan.instruct_all(Instruction::DisplayControl {
            on: false,
            cursor: Cursor::default(),
        });
        plan.set_oled_mode();
        plan.instruct_all(Instruction::Clear);
        plan.set_entry_mode();
        plan
    }

    pub fn next_order(&mut self) -> Option<Order> {
        self.queue.pop_front()
    }

    pub fn has_orders(&self) -> bool {
        !self.queue.is_empty()
    }

    pub fn has_update(&self, screen: &Screen) -> bool {
        self.next_update(screen).is_some()
            || self.hides_cursor && self.cursor_place(screen).is_some()
    }

    /// Queues the next step towards `screen`, and returns whether there was one.
    pub fn update(&mut self, screen: &Screen, may_clear: bool) -> bool {
        match self.next_update(screen) {
            None => return false,
            Some(Update::Brightness) => self.set_function(screen.look.brightness),
            Some(Update::Instruction(chips, instruction)) => self.instruct(chips, instruction),
            Some(Update::Write(..)) if may_clear && self.is_clear_cheaper(screen) => {
                self.instruct_all(Instruction::Clear);
                self.search_from = 0;
            }
            Some(Update::Write(place, byte)) => {
                self.write(place, byte);
                self.search_from = place + 1;
            }
        }
        true
    }

    fn next_update(&self, screen: &Screen) -> Option<Update> {
        if self.panel.controller == Controller::Vfd
            && self.glass.brightness != screen.look.brightness
        {
            return Some(Update::Brightness);
        }
        let cursor_place = self.cursor_place(screen).filter(|_| !self.hides_cursor);
        let control = |with_cursor: bool| {
            self.glass.controls().find_map(|(chips, control)| {
                let has_cursor = cursor_place.is_some_and(|place| self.glass.owner(place) == chips);
                let cursor = if has_cursor {
                    screen.look.cursor
                } else {
                    Cursor::default()
                };
                let wanted = Instruction::DisplayControl {
                    on: screen.look.display_on,
                    cursor,
                };
                (has_cursor == with_cursor && control != wanted)
                    .then_some(Update::Instruction(chips, wanted))
            })
        };
        // A cursor goes before the cells change, and comes only when it is in its place.
        control(false)
            .or_else(|| {
                self.glass
                    .next_write(screen, self.search_from)
                    .map(|(place, byte)| Update::Write(place, byte))
            })
            .or_else(|| {
                let place = cursor_place?;
                Some(Update::Instruction(
                    self.glass.owner(place),
                    self.glass.address(place)?,
                ))
            })
            .or_else(|| control(true))
    }

    fn cursor_place(&self, screen: &Screen) -> Option<usize> {
        let is_visible = screen.look.display_on && screen.look.cursor.is_visible();
        let position = is_visible.then(|| screen.cursor_position())??;
        Some(cell_place(self.panel.geometry.index(position)))
    }

    fn is_clear_cheaper(&self, screen: &Screen) -> bool {
        let nanos = |busy: Duration| (self.byte_time.as_nanos() + busy.as_nanos()) as u64;
        let (data, address) = (
            nanos(self.panel.data_time()),
            nanos(self.panel.instruction_time()),
        );
        let cost = |(bytes, addresses): (u64, u64)| bytes * data + addresses * address;
        let clear = nanos(self.panel.clear_time());
        let in_place = cost(self.glass.cell_traffic(screen, false));
        in_place > clear && in_place > clear + cost(self.glass.cell_traffic(screen, true))
    }

    /// Queues the start of a repair pass: the interface and the modes.
    pub fn repair_modes(&mut self) {
        if self.byte_time > SLOW_BYTE {
            self.hides_cursor = true;
            self.hide_cursor();
        }
        self.resynchronise();
        self.set_oled_mode();
        self.set_entry_mode();
        for (chips, control) in self.glass.controls() {
            self.instruct(chips, control);
        }
    }

    /// Queues a rewrite of one stretch of memory from `first` on. Returns where to go on, if any is left.
    pub fn repair_memory(&mut self, first: usize) -> Option<usize> {
        let first = self.glass.next_seen(first)?;
        let end = first
            + if self.shows_cursor() {
                SLICE_WITH_CURSOR
            } else {
                SLICE
            };
        let mut place = first;
        loop {
            self.write(place, self.glass.byte(place));
            place = self.glass.next_seen(place + 1)?;
            if place >= end || self.glass.address(place).is_some() {
                return Some(place);
            }
        }
    }

    /// Queues the end of a repair pass. Only Return Home undoes a stray shift without blanking.
    ///
    /// It also takes the cursor to the first cell, so the cursor is hidden until an update returns it.
    pub fn repair_shift(&mut self) {
        self.hide_cursor();
        self.instruct_all(Instruction::Home);
        self.hides_cursor = false;
    }

    fn hide_cursor(&mut self) {
        for (chips, control) in self.glass.controls() {
            if let Some(on) = with_cursor(control) {
                self.instruct(
                    chips,
                    Instruction::DisplayControl {
                        on,
                        cursor: Cursor::default(),
                    },
                );
            }
        }
    }

    pub fn shows_cursor(&self) -> bool {
        self.glass
            .controls()
            .any(|(_, control)| with_cursor(control).is_some())
    }

    /// Brings the interface to a known mode from any state: 8-bit, 4-bit, or halfway through a byte.
    fn resynchronise(&mut self) {
        // Halfway through a byte, the first pulse can complete a Return Home.
        let first = FIRST_WAKE_TIME.max(self.panel.clear_time());
        let usual = self.panel.instruction_time();
        let waits = [first, SECOND_WAKE_TIME, usual];
        match (self.width, self.panel.controller) {
            // Whole function sets, so that a healthy panel never leaves two-line mode.
            (Width::Eight, _) => waits
                .into_iter()
                .for_each(|busy| self.pulse(self.function().encode(), busy)),
            (Width::Four, Controller::Oled) => (0..5).for_each(|_| self.pulse(0x00, usual)),
            (Width::Four, _) => waits.into_iter().for_each(|busy| self.pulse(0x30, busy)),
        }
        if self.width == Width::Four {
            self.pulse(0x20, usual);
        }
        self.set_function(self.glass.brightness);
    }

    fn function(&self) -> Instruction {
        let (eight_bit, two_lines) = (
            self.width == Width::Eight,
            self.panel.geometry.has_two_lines(),
        );
        Instruction::FunctionSet {
            eight_bit,
            two_lines,
            tall_font: false,
        }
    }

    /// A VFD takes the first data byte after a function set as its brightness, so one always follows.
    fn set_function(&mut self, brightness: Brightness) {
        self.instruct_all(self.function());
        if self.panel.controller == Controller::Vfd {
            self.push(
                self.glass.all(),
                Register::Data,
                brightness as u8,
                self.panel.data_time(),
            );
            self.glass.brightness = brightness;
        }
    }

    fn set_oled_mode(&mut self) {
        if self.panel.controller == Controller::Oled {
            self.push(
                self.glass.all(),
                Register::Instruction,
                OLED_CHARACTER_MODE,
                self.panel.instruction_time(),
            );
        }
    }

    fn set_entry_mode(&mut self) {
        self.instruct_all(Instruction::EntryMode {
            advance: Direction::Right,
            shift: false,
        });
    }

    fn write(&mut self, place: usize, byte: u8) {
        let chips = self.glass.owner(place);
        if let Some(address) = self.glass.address(place) {
            self.instruct(chips, address);
        }
        self.push(chips, Register::Data, byte, self.panel.data_time());
    }

    fn instruct_all(&mut self, instruction: Instruction) {
        self.instruct(self.glass.all(), instruction);
    }

    fn instruct(&mut self, chips: Chips, instruction: Instruction) {
        let busy = match instruction {
            Instruction::Clear | Instruction::Home => self.panel.clear_time(),
            _ => self.panel.instruction_time(),
        };
        self.push(chips, Register::Instruction, instruction.encode(), busy);
    }

    /// One pulse of E with RS low, however wide the bus is.
    fn pulse(&mut self, byte: u8, busy: Duration) {
        let (chips, is_lone_nibble) = (self.glass.all(), self.width == Width::Four);
        self.enqueue(
            Transfer {
                chips,
                register: Register::Instruction,
                byte,
                is_lone_nibble,
            },
            busy,
        );
    }

    fn push(&mut self, chips: Chips, register: Register, byte: u8, busy: Duration) {
        self.enqueue(
            Transfer {
                chips,
                register,
                byte,
                is_lone_nibble: false,
            },
            busy,
        );
    }

    fn enqueue(&mut self, transfer: Transfer, busy: Duration) {
        self.glass.record(transfer);
        let has_room = self.queue.push_back(Order { transfer, busy }).is_ok();
        assert!(has_room, "the queue holds the longest run");
    }
}

/// Whether the display is on, if `control` shows a cursor.
fn with_cursor(control: Instruction) -> Option<bool> {
    match control {
        Instruction::DisplayControl { on, cursor } if cursor.is_visible() => Some(on),
        _ => None,
    }
}
