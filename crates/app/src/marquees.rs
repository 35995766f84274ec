//! The rows that the `scroll` command keeps moving.

use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Instant, Position, Screen, Symbol, Text};

/// Slow enough for the liquid crystal to follow.
pub(crate) const STEP_TIME: Duration = Duration::from_millis(300);
/// Time to read the start before it moves.
pub(crate) const START_TIME: Duration = Duration::from_secs(1);

struct Marquee {
    row: u8,
    text: Vec<Symbol>,
    step: usize,
    due: Instant,
}

#[derive(Default)]
pub(crate) struct Marquees(Vec<Marquee>);

impl Marquees {
    /// Keeps `row` moving, once its first step has been drawn.
    pub fn start(&mut self, row: u8, text: Vec<Symbol>, now: Instant) {
        self.stop(row);
        self.0.push(Marquee {
            row,
            text,
            step: 0,
            due: now + START_TIME,
        });
    }

    pub fn stop(&mut self, row: u8) {
        self.0.retain(|marquee| marquee.row != row);
    }

    pub fn stop_all(&mut self) {
        self.0.clear();
    }

    /// Stops the marquees whose rows something else has drawn on.
    pub fn stop_overdrawn(&mut self, before: &Screen, after: &Screen) {
        let columns = before.panel().geometry.columns();
        self.0.retain(|marquee| {
            (0..columns)
                .map(|column| Position::new(marquee.row, column))
                .all(|at| before.code(at) == after.code(at))
        });
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().map(|marquee| marquee.due).min()
    }

    pub fn poll(&mut self, screen: &mut Screen, now: Instant) {
        for marquee in self.0.iter_mut().filter(|marquee| marquee.due <= now) {
            marquee.step += 1;
            marquee.due = now + STEP_TIME;
            screen
                .marquee(marquee.row, marquee.step, Text::of(&marquee.text))
                .ok();
        }
    }
}
