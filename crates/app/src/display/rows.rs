//! [`Rows`] tracks the base screen's rows that change by themselves: marquees and live rows.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Align, DrawError, Drawn, Instant, Screen, Text};
use barelcd_protocol::text::unescape;

use super::Display;
use super::live::LiveData;
use crate::marquee::{Marquee, Marquees};

/// The arguments of `row`.
#[derive(Clone)]
pub(crate) struct Row {
    pub index: u8,
    pub align: Align,
    /// The time of each step, if text that is too long scrolls.
    pub step_time: Option<Duration>,
    /// Console TEXT, or a template.
    pub text: String,
}

impl Row {
    /// The marquee that `text` needs in this row, or `None` if it stands still.
    pub(super) fn marquee(&self, text: &str, screen: &Screen) -> Option<Marquee> {
        let step_time = self.step_time?;
        let width = screen.text_width(Text::of(&unescape(text)));
        (width > screen.module().geometry.columns().into()).then(|| Marquee {
            row: self.index,
            text: text.into(),
            step_time,
            pauses_each_lap: true,
        })
    }

    /// Draws `text` in this row. If the row was scrolling already, it keeps its position.
    pub(super) fn update(
        &self,
        text: &str,
        screen: &mut Screen,
        marquees: &mut Marquees,
        now: Instant,
    ) -> Result<Drawn, DrawError> {
        match self.marquee(text, screen) {
            Some(marquee) => marquees.update(marquee, screen, now),
            None => {
                marquees.stop(self.index);
                screen.set_row(self.index, self.align, Text::of(&unescape(text)))
            }
        }
    }
}

#[derive(Clone, Default)]
pub(super) struct Rows {
    pub marquees: Marquees,
    pub live: Vec<Row>,
}

impl Rows {
    pub fn stop(&mut self, index: u8) {
        self.marquees.stop(index);
        self.live.retain(|row| row.index != index);
    }

    pub fn stop_all(&mut self) {
        *self = Self::default();
    }

    /// Stops the rows that something else has drawn on.
    pub fn stop_overdrawn(&mut self, before: &Screen, after: &Screen) {
        for index in 0..after.module().geometry.rows() {
            if !after.has_same_row(before, index) {
                self.stop(index);
            }
        }
    }

    pub fn redraw_live(&mut self, screen: &mut Screen, data: &LiveData, now: Instant) {
        for row in &self.live {
            let text = data.render(&row.text, screen, now);
            _ = row.update(&text, screen, &mut self.marquees, now);
        }
    }
}

/// The methods for whole rows of the base screen.
impl Display {
    /// Replaces a row. If `is_live`, its text is a template, which is kept up to date.
    pub fn set_row(&mut self, row: Row, is_live: bool) -> Result<Drawn, DrawError> {
        // A tick that is due must not be taken for a change by this command.
        self.refresh();
        let text = match is_live {
            true => self.live.render(&row.text, &self.base, self.now),
            false => row.text.clone(),
        };
        let drawn = match row.marquee(&text, &self.base) {
            Some(marquee) => self.start_marquee(marquee)?,
            None => {
                let symbols = unescape(&text);
                self.rows.stop(row.index);
                self.draw(&mut |screen| screen.set_row(row.index, row.align, Text::of(&symbols)))?
            }
        };
        self.rows.live.extend(is_live.then_some(row));
        Ok(drawn)
    }

    /// Starts a marquee. If the same text is scrolling in that row, it keeps its position.
    pub fn start_marquee(&mut self, marquee: Marquee) -> Result<Drawn, DrawError> {
        let step = self.rows.marquees.step_of(&marquee);
        let drawn = self.draw(&mut |screen| marquee.draw(step, screen))?;
        self.rows.live.retain(|row| row.index != marquee.row);
        self.rows.marquees.start(marquee, self.now);
        Ok(drawn)
    }

    /// Stops all scrolling. Live rows stay live.
    pub fn stop_scrolling(&mut self) {
        self.rows.marquees.stop_all();
        self.rows
            .live
            .iter_mut()
            .for_each(|row| row.step_time = None);
    }

    /// Stops one row from changing by itself.
    pub fn stop_row(&mut self, index: u8) {
        self.rows.stop(index);
    }

    pub fn stop_rows(&mut self) {
        self.rows.stop_all();
    }
}
