//! The display module: its pins, its one or two controllers, its screen, and fault injection.

mod chip;
mod connector;
mod extension;
mod memory;
mod reads;
mod render;

use fastrand::Rng;

use self::chip::{Chip, Strobe};
use self::connector::Connector;
pub(crate) use self::connector::Lines;
use self::reads::Reads;
use crate::fault::Scheduled;
use crate::log::Log;
use crate::time::TimingBound;
use crate::{Charset, Circuit, Fault, Origin, Time, TimedScreen, VisibleScreen, When};

#[derive(Clone, Debug)]
pub(crate) struct Panel {
    circuit: Circuit,
    connector: Connector,
    chips: Vec<Chip>,
    backlight: [u8; 3],
    noise: Rng,
    pub plugged_in: bool,
    /// Counts power cycles, so that the I2C chips can reset too.
    pub power_cycles: u32,
    pub faults: Vec<Scheduled>,
    pub strobes: u64,
    pub reads: Reads,
    pub shown: TimedScreen,
    pub log: Log,
}

impl Panel {
    pub fn new(circuit: Circuit, lines: Lines, backlight: [u8; 3], bound: TimingBound) -> Self {
        let mut noise = Rng::with_seed(circuit.seed);
        let chips: Vec<Chip> = (0..circuit.geometry.controllers())
            .map(|index| Chip::at_start(index, &circuit, &mut noise))
            .collect();
        Self {
            shown: TimedScreen {
                at: 0,
                screen: render::screen(&circuit, &chips, backlight),
            },
            circuit,
            connector: Connector::new(lines),
            chips,
            backlight,
            noise,
            plugged_in: true,
            power_cycles: 0,
            faults: Vec::new(),
            strobes: 0,
            reads: Reads::default(),
            log: Log::new(bound),
        }
    }

    /// For a capture that begins with the interface in a state that its wiring does not suggest.
    pub fn assume_interface(&mut self, eight_bit: bool) {
        for chip in &mut self.chips {
            chip.memory.eight_bit = eight_bit || self.circuit.wiring.i2c_controller().is_some();
        }
    }

    /// The firmware sets the lines.
    pub fn drive(&mut self, time: Time, lines: Lines) {
        let lines = self.without_reads(time, lines);
        if lines != self.connector.lines {
            let strobes = self.connector.drive(time, lines, &mut self.log);
            self.latch(strobes);
        }
    }

    /// The lines change for another reason than a write by the firmware.
    pub fn set_lines_without_timing_checks(&mut self, time: Time, lines: Lines) {
        let strobes = self
            .connector
            .set_lines_without_timing_checks(time, lines, &mut self.log);
        self.latch(strobes);
    }

    /// A strobe of the first controller, from hardware that keeps the bus minima by itself.
    pub fn strobe(&mut self, time: Time, rs: bool, data: u8) {
        self.connector = Connector::new(Lines {
            rs,
            data,
            e: [false; 2],
        });
        self.latch([
            Some(Strobe::instant(time, rs, data, Origin::Firmware)),
            None,
        ]);
    }

    pub fn charset(&self) -> Charset {
        self.chips[0].memory.charset(&self.circuit)
    }

    pub fn contrast(&self) -> Option<u8> {
        self.chips[0].memory.modes.extension.contrast()
    }

    pub fn set_backlight(&mut self, time: Time, backlight: [u8; 3]) {
        if std::mem::replace(&mut self.backlight, backlight) != backlight {
            self.redraw(time);
        }
    }

    /// Injects the faults that are scheduled up to `nanos`.
    pub fn advance(&mut self, nanos: u64) {
        while let Some((at, index)) = self.next_timed_fault().filter(|&(at, _)| at <= nanos) {
            let Lines { rs, data, .. } = self.connector.lines;
            let time = Time::exact(at);
            self.inject(index, Strobe::instant(time, rs, data, Origin::Fault));
        }
    }

    fn next_timed_fault(&self) -> Option<(u64, usize)> {
        let times = self
            .faults
            .iter()
            .enumerate()
            .filter_map(|(index, fault)| match fault.when {
                When::Time(at) => Some((at, index)),
                When::Strobe(_) => None,
            });
        times.min()
    }

    fn latch(&mut self, strobes: [Option<Strobe>; 2]) {
        let Some(first) = strobes[0].or(strobes[1]) else {
            return;
        };
        let count = self.strobes;
        let is_due =
            |fault: &Scheduled| matches!(fault.when, When::Strobe(index) if index <= count);
        while let Some(index) = self.faults.iter().position(is_due) {
            self.inject(
                index,
                Strobe {
                    fall: first.rise,
                    origin: Origin::Fault,
                    ..first
                },
            );
        }
        self.strobes += 1;

        let mut changed = false;
        for (chip, strobe) in self.chips.iter_mut().zip(strobes) {
            if let Some(strobe) = strobe
                && self.plugged_in
                && !std::mem::take(&mut chip.misses_next_strobe)
            {
                changed |= chip.latch(&self.circuit, strobe, &mut self.log);
            }
        }
        if changed {
            self.redraw(first.fall);
        }
    }

    /// Injects the scheduled fault of this index. `glitch` is the strobe that a spike on E would
    /// make now.
    fn inject(&mut self, scheduled: usize, glitch: Strobe) {
        let Scheduled {
            fault,
            controller: only,
            ..
        } = self.faults.remove(scheduled);
        let unwired = if self.circuit.wiring.has_eight_data_lines() {
            0x00
        } else {
            0x0F
        };
        for (index, chip) in self.chips.iter_mut().enumerate() {
            match fault {
                Fault::Unplug => {}
                Fault::Replug => {
                    *chip = Chip::powered_on(index, &self.circuit, glitch.fall, &mut self.noise)
                }
                _ if !self.plugged_in || only.is_some_and(|only| only != index) => {}
                Fault::LostPulse => chip.misses_next_strobe = true,
                Fault::ExtraPulse => _ = chip.latch(&self.circuit, glitch, &mut self.log),
                Fault::ScrambleCgram { seed } => {
                    chip.memory.scramble_cgram(&mut Rng::with_seed(seed))
                }
                Fault::Noise { seed, strobes } => {
                    let mut noise = Rng::with_seed(seed);
                    for _ in 0..strobes {
                        let strobe = Strobe {
                            rs: noise.bool(),
                            data: noise.u8(..) | unwired,
                            ..glitch
                        };
                        chip.clear_busy();
                        chip.latch(&self.circuit, strobe, &mut self.log);
                    }
                }
            }
        }
        match fault {
            Fault::Unplug => self.plugged_in = false,
            Fault::Replug => (self.plugged_in, self.power_cycles) = (true, self.power_cycles + 1),
            _ => {}
        }
        self.redraw(glitch.fall);
    }

    fn redraw(&mut self, time: Time) {
        let screen: VisibleScreen = if self.plugged_in {
            render::screen(&self.circuit, &self.chips, self.backlight)
        } else {
            render::dark(&self.circuit)
        };
        if screen != self.shown.screen {
            self.shown = TimedScreen {
                at: time.latest.max(self.shown.at),
                screen,
            };
            self.log.screens.push(|| self.shown.clone());
        }
    }
}
