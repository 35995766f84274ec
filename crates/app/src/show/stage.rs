//! Drawing for demos, which must fit any panel: what does not fit is left out.

use core::time::Duration;

use barelcd::{Align, Layout, Overflow, Position, Screen, Text};

use crate::marquees::{START_TIME, STEP_TIME};

pub(super) struct Stage<'a>(pub &'a mut Screen);

impl Stage<'_> {
    pub fn columns(&self) -> u8 {
        self.0.panel().geometry.columns()
    }

    pub fn rows(&self) -> u8 {
        self.0.panel().geometry.rows()
    }

    pub fn line(&mut self, row: u8, align: Align, text: &str) {
        self.0
            .print(
                Position::new(row, 0),
                Layout {
                    align,
                    overflow: Overflow::Cut,
                },
                text,
            )
            .ok();
    }

    /// The first of `choices` that fits in a row, or else the last.
    pub fn fitting<'t>(&self, choices: &[&'t str]) -> &'t str {
        let fits = |text: &&&str| Text::from(*text).count() <= self.columns().into();
        choices.iter().find(fits).or(choices.last()).unwrap_or(&"")
    }

    /// Clears, and centres as many of `lines` as there are rows.
    pub fn card(&mut self, lines: &[&str]) {
        self.0.clear();
        let top = self.rows().saturating_sub(lines.len() as u8) / 2;
        (top..)
            .zip(lines)
            .for_each(|(row, line)| self.line(row, Align::Center, line));
    }

    /// One step of moving `text` through the last row, until its end has been seen.
    pub fn run_through(&mut self, step: usize, text: Text<'_>) -> Option<Duration> {
        let last_step = text.clone().count().saturating_sub(self.columns().into());
        (step <= last_step).then(|| {
            self.0.marquee(self.rows() - 1, step, text).ok();
            if step == 0 || step == last_step {
                2 * START_TIME
            } else {
                STEP_TIME
            }
        })
    }
}
