//! [`Canvas`] draws for the demos, which must suit any panel: what does not fit is left out.

use core::time::Duration;

use barelcd::{Align, Layout, Overflow, Position, Screen, Text};

use crate::marquee::{START_PAUSE, STEP_TIME};

pub(super) struct Canvas<'a> {
    pub screen: &'a mut Screen,
}

impl Canvas<'_> {
    pub fn columns(&self) -> u8 {
        self.screen.module().geometry.columns()
    }

    pub fn rows(&self) -> u8 {
        self.screen.module().geometry.rows()
    }

    pub fn line(&mut self, row: u8, align: Align, text: &str) {
        self.screen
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
    pub fn first_that_fits<'t>(&self, choices: &[&'t str]) -> &'t str {
        let fits = |text: &&&str| Text::from(*text).count() <= self.columns().into();
        choices.iter().find(fits).or(choices.last()).unwrap_or(&"")
    }

    /// Clears, and centres as many of `lines` as there are rows.
    pub fn centred(&mut self, lines: &[&str]) {
        self.screen.clear();
        let top = self.rows().saturating_sub(lines.len() as u8) / 2;
        (top..)
            .zip(lines)
            .for_each(|(row, line)| self.line(row, Align::Center, line));
    }

    /// One step of moving `text` through the last row, until its end has been seen.
    pub fn scroll_once(&mut self, step: usize, text: Text<'_>) -> Option<Duration> {
        let last_step = text.clone().count().saturating_sub(self.columns().into());
        (step <= last_step).then(|| {
            self.screen.marquee(self.rows() - 1, step, text).ok();
            if step == 0 || step == last_step {
                2 * START_PAUSE
            } else {
                STEP_TIME
            }
        })
    }
}
