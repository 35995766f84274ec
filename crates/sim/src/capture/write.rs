//! Writes the lines between the Pi and the panel as a VCD file.

use std::io::{self, Write};

use vcd::{IdCode, TimescaleUnit, Writer};

use super::{Capture, CaptureError, RECORDING_COMMENT, backlight_lines, check_limit};
use crate::Simulator;

/// The coarsest timescale that keeps 50 ns ticks exact. sigrok makes a sample of every step.
const STEP: u64 = 10;

/// Records a [`Simulator`] from power-on, as a logic analyser on its wires would.
pub struct Recorder<W: Write> {
    writer: Writer<W>,
    lines: Vec<Channel>,
    step: u64,
    samples: usize,
}

struct Channel {
    gpio: u8,
    identifier: IdCode,
    level: bool,
    changed: u64,
}

impl<W: Write> Recorder<W> {
    /// `settings` are the kernel's, and `counter_hz` is the rate of the clock that timestamps the edges.
    pub fn new(writer: W, sim: &Simulator, settings: &str, counter_hz: u32) -> io::Result<Self> {
        let mut writer = Writer::new(writer);
        // A `$` could end the comment.
        writer.comment(&format!(
            "{RECORDING_COMMENT} {}",
            settings.replace('%', "%25").replace('$', "%24")
        ))?;
        writer.comment(&format!("Dated by a counter at {counter_hz} Hz"))?;
        writer.timescale(STEP as u32, TimescaleUnit::NS)?;
        writer.add_module("lcd")?;
        let mut lines = Vec::new();
        for (name, gpio) in [sim.circuit().wiring.lines(), backlight_lines(sim.circuit())].concat()
        {
            let identifier = writer.add_wire(1, name)?;
            lines.push(Channel {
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

    /// Writes what has changed. Call it after each event. Fails once the file has more changes than
    /// [`Capture::read`] accepts.
    pub fn follow(&mut self, sim: &Simulator) -> Result<(), CaptureError> {
        for line in self
            .lines
            .iter_mut()
            .filter(|line| line.level != sim.level(line.gpio))
        {
            // A pulse shorter than one step is stretched to one.
            let step = (sim.now() / STEP).max(line.changed + 1);
            if step > self.step {
                check_limit(self.samples + 1, Capture::MAX_SAMPLES, "changes")?;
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
