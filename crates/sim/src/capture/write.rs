//! Writes the lines between the Pi and the panel as a VCD file.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, Writer};

use super::{Capture, CaptureError, RECORDING_NOTE, backlight_lines};
use crate::Simulator;

/// The coarsest timescale that keeps 50 ns ticks exact. sigrok makes a sample of every step.
const STEP: u64 = 10;

/// Follows a [`Simulator`] that began at power-on, as a logic analyser on its wires would.
pub struct Recorder<W: Write> {
    writer: Writer<W>,
    lines: Vec<Line>,
    step: u64,
    samples: usize,
}

struct Line {
    gpio: u8,
    identifier: IdCode,
    level: bool,
    changed: u64,
}

impl<W: Write> Recorder<W> {
    /// `settings` are the kernel's, and `counter_hz` is the rate of the clock that dates the edges.
    pub fn new(writer: W, sim: &Simulator, settings: &str, counter_hz: u32) -> io::Result<Self> {
        let mut writer = Writer::new(writer);
        // A `$` could end the comment.
        writer.comment(&format!(
            "{RECORDING_NOTE} {}",
            settings.replace('%', "%25").replace('$', "%24")
        ))?;
        writer.comment(&format!("Dated by a counter at {counter_hz} Hz"))?;
        writer.timescale(STEP as u32, TimescaleUnit::NS)?;
        writer.add_module("lcd")?;
        let mut lines = Vec::new();
        for (name, gpio) in [sim.setup().wiring.lines(), backlight_lines(sim.setup())].concat() {
            let identifier = writer.add_wire(1, name)?;
            lines.push(Line {
                gpio,
                identifier,
                level: sim.level(gpio),
                changed: 0,
            });
        }
        writer.upscope()?;
        writer.enddefinitions()?;
        writer.timestamp(0)?;
        lines
            .iter()
            .try_for_each(|line| writer.change_scalar(line.identifier, line.level))?;
        Ok(Self {
            writer,
            lines,
            step: 0,
            samples: 1,
        })
    }

    /// Writes what has changed. Call it after each event. It refuses to outgrow [`Capture::read`].
    pub fn follow(&mut self, sim: &Simulator) -> Result<(), CaptureError> {
        for line in self
            .lines
            .iter_mut()
            .filter(|line| line.level != sim.level(line.gpio))
        {
            // A pulse too short to date is still a pulse.
            let step = (sim.now() / STEP).max(line.changed + 1);
            if step > self.step {
                if self.samples == Capture::MOST_SAMPLES {
                    return Err(CaptureError::TooLarge {
                        limit: Capture::MOST_SAMPLES,
                        of: "changes",
                    });
                }
                self.writer.timestamp(step)?;
                (self.step, self.samples) = (step, self.samples + 1);
            }
            (line.level, line.changed) = (!line.level, self.step);
            self.writer.change_scalar(line.identifier, line.level)?;
        }
        Ok(())
    }

    /// Ends the file at this time.
    pub fn finish(mut self, end: u64) -> io::Result<()> {
        self.writer.timestamp((end / STEP).max(self.step + 1))?;
        self.writer.flush()
    }
}
