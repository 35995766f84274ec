//! A Pi's pins, clock and UART, with a simulated panel on the pins.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;
use std::time::Duration;

use barelcd::{Clock, Instant};
use barelcd_app::storage::Storage;
use barelcd_app::{BacklightPwm, Board, Crash, Function, Gpio, Heap, Received};
use barelcd_sim::{Circuit, Drive, Simulator};
use embedded_hal::delay::DelayNs;

use crate::heap::uncounted;

pub const SDA: u8 = 2;
pub const SCL: u8 = 3;

/// Pins that changed at one time.
pub type Change = (u64, Vec<(u8, Drive)>);

pub struct Hardware {
    pub sim: Simulator,
    pub now: u64,
    pub recording: Option<Vec<Change>>,
    pub pulled_up: u32,
    /// The pins that a button or a short holds to ground.
    pub grounded: u32,
    pub tied_high: u32,
    /// How long an output reads as it was before a change.
    pub edge_time: u64,
    last_change: (u64, u32),
    /// A chip holds SCL low for this long after each time that the Pi lets go of it.
    pub stretch: u64,
    /// When the chip that is stretching the clock lets go.
    stretched_until: Option<u64>,
    /// Each input with the time it arrives.
    pub input: VecDeque<(u64, Received)>,
    pub output: Vec<u8>,
    /// How long the UART takes to send a byte.
    pub byte_time: u64,
    pub sent_by: u64,
    pub longest_backlog: usize,
    /// A dimmed backlight, and when its interrupt is due.
    pwm: Option<(BacklightPwm, Instant)>,
    pub bitstream_memory: &'static [u8],
    pub storage: Option<Storage>,
    pub staging: Option<&'static mut [u8]>,
    pub is_trial: bool,
    /// Whether the loaded image was started as a trial, once it has been started.
    pub started_image: Option<bool>,
    pub reboots: u32,
    pub latches: u32,
    pub outputs: u32,
}

#[derive(Clone)]
pub struct SimulatedBoard(pub Rc<RefCell<Hardware>>);

impl SimulatedBoard {
    pub fn new(circuit: impl Into<Circuit>) -> Self {
        Self(Rc::new(RefCell::new(Hardware {
            sim: Simulator::with_circuit(circuit.into()),
            now: 0,
            recording: None,
            pulled_up: 0,
            grounded: 0,
            tied_high: 0,
            edge_time: 0,
            last_change: (0, 0),
            stretch: 0,
            stretched_until: None,
            input: VecDeque::new(),
            output: Vec::new(),
            byte_time: 0,
            sent_by: 0,
            longest_backlog: 0,
            pwm: None,
            bitstream_memory: &[],
            storage: None,
            staging: None,
            is_trial: false,
            started_image: None,
            reboots: 0,
            latches: 0,
            outputs: 0,
        })))
    }

    /// Reads the board's time in nanoseconds, for a model that has a clock of its own.
    pub fn time_source(&self) -> impl Fn() -> u64 + use<> {
        let hardware = Rc::downgrade(&self.0);
        move || hardware.upgrade().map_or(0, |it| it.borrow().now)
    }

    fn change(&self, mask: u32, edit: impl FnOnce(&mut Hardware)) {
        let hardware = &mut *self.0.borrow_mut();
        let before = hardware.latches;
        edit(hardware);
        hardware.last_change = (hardware.now, before ^ hardware.latches);
        let (outputs, latches) = (hardware.outputs, hardware.latches);
        let drive = |pin: u8| match (outputs >> pin & 1, latches >> pin & 1) {
            (0, _) => Drive::Released,
            (_, 0) => Drive::Low,
            _ => Drive::High,
        };
        let changes = pins_of(mask).map(|pin| (pin, drive(pin)));
        uncounted(|| {
            if let Some(recording) = &mut hardware.recording {
                recording.push((hardware.now, changes.clone().collect()));
            }
            hardware.sim.set_pins(hardware.now, changes);
        });
    }
}

fn pins_of(mask: u32) -> impl Iterator<Item = u8> + Clone {
    (mask.trailing_zeros()..32 - mask.leading_zeros())
        .filter(move |pin| mask >> pin & 1 == 1)
        .map(|pin| pin as u8)
}

impl Gpio for SimulatedBoard {
    const READS_OUTPUTS: bool = true;

    fn set_high(&self, mask: u32) {
        self.change(mask, |hardware| hardware.latches |= mask);
    }

    fn set_low(&self, mask: u32) {
        self.change(mask, |hardware| hardware.latches &= !mask);
    }

    fn levels(&self) -> u32 {
        let hardware = self.0.borrow();
        let levels = (0..28).fold(0, |levels, pin| {
            levels | u32::from(hardware.sim.level(pin)) << pin
        });
        let lagging = match hardware.last_change {
            (at, changed) if hardware.now < at + hardware.edge_time => changed,
            _ => 0,
        };
        let driven = (hardware.latches ^ lagging) & hardware.outputs;
        let levels = driven | (levels | hardware.pulled_up) & !hardware.outputs;
        (levels | hardware.tied_high) & !hardware.grounded
    }

    fn set_function(&self, pin: u8, function: Function) {
        if pin == SCL {
            let hardware = &mut *self.0.borrow_mut();
            let is_stretched = function == Function::Input && hardware.stretch > 0;
            hardware.stretched_until = is_stretched.then_some(hardware.now + hardware.stretch);
            if is_stretched {
                return;
            }
        }
        let output = u32::from(function == Function::Output) << pin;
        self.change(1 << pin, |hardware| {
            hardware.outputs = hardware.outputs & !(1 << pin) | output
        });
    }

    fn pull_up(&self, mask: u32) {
        let hardware = &mut *self.0.borrow_mut();
        // The simulator has the levels of the panel's own lines, which a chip on I2C can pull low.
        let lines = uncounted(|| {
            let lines = hardware.sim.circuit().wiring.lines().into_iter();
            lines.fold(0, |lines, (_, pin)| lines | 1 << pin)
        });
        hardware.pulled_up |= mask & !lines;
    }

    fn pulse(&self, pwm: BacklightPwm) {
        let next_edge = pwm.drive(self, self.clone().now());
        self.0.borrow_mut().pwm = next_edge.map(|due| (pwm, due));
    }
}

impl Clock for SimulatedBoard {
    fn now(&mut self) -> Instant {
        Instant::from_nanos(self.0.borrow().now)
    }

    fn wait_until(&mut self, deadline: Instant) {
        let next_edge = || self.0.borrow().pwm.filter(|&(_, due)| due <= deadline);
        while let Some((pwm, due)) = next_edge() {
            let now = self.0.borrow().now.max(due.as_nanos());
            self.0.borrow_mut().now = now;
            self.pulse(pwm);
        }
        let hardware = &mut *self.0.borrow_mut();
        hardware.now = hardware.now.max(deadline.as_nanos());
        if let Some(at) = hardware.stretched_until.take_if(|at| *at <= hardware.now) {
            hardware.outputs &= !(1 << SCL);
            uncounted(|| hardware.sim.set_pin(at, SCL, Drive::Released));
        }
        uncounted(|| hardware.sim.advance(hardware.now));
    }
}

impl DelayNs for SimulatedBoard {
    fn delay_ns(&mut self, nanos: u32) {
        self.delay(Duration::from_nanos(nanos.into()));
    }
}

impl Board for SimulatedBoard {
    type Gpio = Self;
    type Clock = Self;

    const REVISION: &'static str = "1234abc";

    fn gpio(&self) -> Self {
        self.clone()
    }

    fn storage(&self) -> Option<Storage> {
        self.0.borrow().storage.clone()
    }

    fn clock(&self) -> Self {
        self.clone()
    }

    fn receive(&mut self) -> Option<Received> {
        let hardware = &mut *self.0.borrow_mut();
        hardware
            .input
            .front()
            .filter(|&&(at, _)| at <= hardware.now)?;
        hardware.input.pop_front().map(|(_, input)| input)
    }

    fn send(&mut self, bytes: &[u8]) {
        let backlog = self.backlog() + bytes.len();
        let hardware = &mut *self.0.borrow_mut();
        uncounted(|| hardware.output.extend(bytes));
        hardware.sent_by =
            hardware.sent_by.max(hardware.now) + hardware.byte_time * bytes.len() as u64;
        hardware.longest_backlog = hardware.longest_backlog.max(backlog);
    }

    fn backlog(&self) -> usize {
        let hardware = self.0.borrow();
        hardware
            .sent_by
            .saturating_sub(hardware.now)
            .checked_div(hardware.byte_time)
            .unwrap_or(0) as usize
    }

    fn heap(&self) -> Heap {
        Heap::default()
    }

    fn bitstream_memory(&self) -> &'static [u8] {
        self.0.borrow().bitstream_memory
    }

    // Restarts and faults are the kernel's, and are tested in QEMU.
    fn reboot(&mut self) {
        self.0.borrow_mut().reboots += 1;
    }

    fn take_staging(&mut self) -> Option<&'static mut [u8]> {
        self.0.borrow_mut().staging.take()
    }

    fn start_image(&mut self, is_trial: bool) {
        self.0.borrow_mut().started_image = Some(is_trial);
    }

    fn is_trial(&self) -> bool {
        self.0.borrow().is_trial
    }

    fn crash(&mut self, _: Crash) {}
}
