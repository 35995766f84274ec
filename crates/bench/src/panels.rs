//! One virtual clock and six pins, wired to two simulated panels at once: 270 kHz and 190 kHz.

use std::cell::RefCell;
use std::convert::Infallible;
use std::rc::Rc;

use barelcd_sim::{Circuit, Drive, Geometry, Rule, Simulator, Speed, VisibleScreen};

use crate::workloads::Workload;
use crate::{MICROSECOND, MILLISECOND};

/// The GPIO numbers of the simulator's default wiring.
pub const RS: u8 = 6;
pub const E: u8 = 5;
pub const DATA: [u8; 4] = [25, 24, 23, 22];

/// A value for each of the two panels: 270 kHz, then 190 kHz.
pub type PerPanel<T> = [T; 2];

#[derive(Clone, Copy, Default)]
pub struct Counts {
    pub strobes: u64,
    /// Bytes sent while the panel was busy, and so lost.
    pub while_busy: PerPanel<u64>,
    /// Broken pulse, set-up and hold times. These do not depend on the oscillator.
    pub edges: u64,
}

struct State {
    now: u64,
    write_time: u64,
    panels: PerPanel<Simulator>,
    counts: Counts,
    first_rise: Option<u64>,
}

/// A handle, which also serves the drivers as their delay.
#[derive(Clone)]
pub struct PanelPair(Rc<RefCell<State>>);

impl PanelPair {
    /// Start-up is not compared, so until [`Self::begin`] a pin write outlasts any instruction.
    pub fn new(workload: &Workload) -> Self {
        let geometry = Geometry::new(workload.columns, workload.rows);
        let panels = [Speed::Fast, Speed::Safe].map(|speed| {
            Simulator::with_circuit(Circuit {
                geometry: geometry.expect("workloads use common sizes"),
                speed,
                ..Circuit::default()
            })
        });
        let panels = Self(Rc::new(RefCell::new(State {
            now: 0,
            write_time: 5 * MILLISECOND,
            panels,
            counts: Counts::default(),
            first_rise: None,
        })));
        panels.write([(E, false)]);
        panels.write(DATA.into_iter().chain([RS]).map(|gpio| (gpio, false)));
        panels.wait(50 * MILLISECOND);
        panels
    }

    /// Starts counting. From now on a pin write takes `write_time`.
    pub fn begin(&self, write_time: u64) {
        self.wait(10 * MILLISECOND);
        let mut state = self.0.borrow_mut();
        (state.write_time, state.counts) = (write_time, Counts::default());
    }

    pub fn now(&self) -> u64 {
        self.0.borrow().now
    }

    pub fn wait(&self, nanos: u64) {
        self.0.borrow_mut().now += nanos;
    }

    pub fn wait_until(&self, deadline: u64) {
        self.wait(deadline.saturating_sub(self.now()));
    }

    /// Sets these pins at one instant.
    pub fn write(&self, levels: impl IntoIterator<Item = (u8, bool), IntoIter: Clone>) {
        let State {
            now,
            write_time,
            panels,
            counts,
            first_rise,
        } = &mut *self.0.borrow_mut();
        *now += *write_time;
        let drive = |high| if high { Drive::High } else { Drive::Low };
        let drives = levels.into_iter().map(|(gpio, high)| (gpio, drive(high)));
        if drives.clone().any(|change| change == (E, Drive::High)) {
            first_rise.get_or_insert(*now);
        }
        let strobes = panels[0].strobes();
        for (index, panel) in panels.iter_mut().enumerate() {
            panel.set_pins(*now, drives.clone());
            for violation in panel.take_violations() {
                match violation.rule {
                    Rule::Busy | Rule::StartUp | Rule::PowerOn => counts.while_busy[index] += 1,
                    _ => counts.edges += u64::from(index == 0),
                }
            }
        }
        counts.strobes += panels[0].strobes() - strobes;
    }

    /// When E first rose since the last call.
    pub fn take_first_rise(&self) -> Option<u64> {
        self.0.borrow_mut().first_rise.take()
    }

    pub fn pin(&self, gpio: u8) -> Pin {
        Pin(self.clone(), gpio)
    }

    pub fn shows(&self, wanted: &VisibleScreen) -> PerPanel<bool> {
        let state = self.0.borrow();
        (state.panels.each_ref()).map(|panel| panel.screen().looks_like(wanted))
    }

    pub fn counts(&self) -> Counts {
        self.0.borrow().counts
    }
}

impl embedded_hal::delay::DelayNs for PanelPair {
    fn delay_ns(&mut self, nanos: u32) {
        self.wait(nanos.into());
    }
}

impl embedded_hal_02::blocking::delay::DelayUs<u16> for PanelPair {
    fn delay_us(&mut self, micros: u16) {
        self.wait(u64::from(micros) * MICROSECOND);
    }
}

impl embedded_hal_02::blocking::delay::DelayMs<u8> for PanelPair {
    fn delay_ms(&mut self, millis: u8) {
        self.wait(u64::from(millis) * MILLISECOND);
    }
}

pub struct Pin(PanelPair, u8);

impl Pin {
    fn set(&self, high: bool) -> Result<(), Infallible> {
        self.0.write([(self.1, high)]);
        Ok(())
    }
}

impl embedded_hal::digital::ErrorType for Pin {
    type Error = Infallible;
}

impl embedded_hal::digital::OutputPin for Pin {
    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true)
    }
}

impl embedded_hal_02::digital::v2::OutputPin for Pin {
    type Error = Infallible;

    fn set_low(&mut self) -> Result<(), Infallible> {
        self.set(false)
    }

    fn set_high(&mut self) -> Result<(), Infallible> {
        self.set(true)
    }
}
