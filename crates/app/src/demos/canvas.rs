//! [`Canvas`] draws for the demos, which must suit any panel: what does not fit is left out.

use core::time::Duration;

use barelcd::{Align, Layout, Overflow, Position, Screen, Text};

use crate::marquee::{START_PAUSE, STEP_TIME};

pub(super) trait Canvas {
    fn columns(&self) -> u8;
    fn rows(&self) -> u8;
    fn line(&mut self, row: u8, align: Align, text: &str);
    /// The first of `choices` that fits in a row, or else the last.
    fn first_that_fits<'t>(&self, choices: &[&'t str]) -> &'t str;
    /// Clears, and centres as many of `lines` as there are rows.
    fn centred(&mut self, lines: &[&str]);
    /// One step of moving `text` through the last row, until its end has been seen.
    fn scroll_once(&mut self, step: usize, text: Text<'_>) -> Option<Duration>;
}

impl Canvas for Screen {
    fn columns(&self) -> u8 {
        self.module().geometry.columns()
    }

    fn rows(&self) -> u8 {
        self.module().geometry.rows()
    }

    fn line(&mut self, row: u8, align: Align, text: &str) {
        let overflow = Overflow::Cut;
        _ = self.print(Position::new(row, 0), Layout { align, overflow }, text);
    }

    fn first_that_fits<'t>(&self, choices: &[&'t str]) -> &'t str {
        let fits = |text: &&&str| Text::from(*text).count() <= self.columns().into();
        choices.iter().find(fits).or(choices.last()).unwrap_or(&"")
    }

    fn centred(&mut self, lines: &[&str]) {
        self.clear();
        let top = self.rows().saturating_sub(lines.len() as u8) / 2;
        for (row, line) in (top..).zip(lines) {
            self.line(row, Align::Center, line);
        }
    }

    fn scroll_once(&mut self, step: usize, text: Text<'_>) -> Option<Duration> {
        let last_step = text.clone().count().saturating_sub(self.columns().into());
        (step <= last_step).then(|| {
            _ = self.marquee(self.rows() - 1, step, text);
            let is_at_an_end = step == 0 || step == last_step;
            if is_at_an_end {
                2 * START_PAUSE
            } else {
                STEP_TIME
            }
        })
    }
}
