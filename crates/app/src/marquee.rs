//! A marquee is a row of text that keeps scrolling.

use alloc::string::String;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{DrawError, Drawn, Instant, Screen, Text};
use barelcd_protocol::text::unescape;

/// Slow enough for the liquid crystal to follow.
pub(crate) const STEP_TIME: Duration = Duration::from_millis(300);
/// Time to read the start before it moves.
pub(crate) const START_PAUSE: Duration = Duration::from_secs(1);

#[derive(Clone)]
pub(crate) struct Marquee {
    pub row: u8,
    /// Console TEXT, with its escapes.
    pub text: String,
    pub step_time: Duration,
    /// Whether it pauses each time that its start comes round, or only the first time.
    pub pauses_each_lap: bool,
}

impl Marquee {
    pub fn draw(&self, step: usize, screen: &mut Screen) -> Result<Drawn, DrawError> {
        screen.marquee(self.row, step, Text::of(&unescape(&self.text)))
    }
}

#[derive(Clone)]
struct Running {
    marquee: Marquee,
    step: usize,
    due: Instant,
}

#[derive(Clone, Default)]
pub(crate) struct Marquees(Vec<Running>);

impl Marquees {
    /// The step that `marquee` has reached, which is 0 unless its text is scrolling already.
    pub fn step_of(&self, marquee: &Marquee) -> usize {
        self.find(marquee).map_or(0, |index| self.0[index].step)
    }

    /// Keeps a row scrolling, once its step has been drawn. The same text keeps its place.
    pub fn start(&mut self, marquee: Marquee, now: Instant) {
        if let Some(index) = self.find(&marquee) {
            self.0[index].marquee = marquee;
            return;
        }
        self.stop(marquee.row);
        let due = now + START_PAUSE.max(marquee.step_time);
        self.0.push(Running {
            marquee,
            step: 0,
            due,
        });
    }

    /// Draws `marquee`, and keeps it scrolling. It takes over the position of one in the same row.
    pub fn update(
        &mut self,
        marquee: Marquee,
        screen: &mut Screen,
        now: Instant,
    ) -> Result<Drawn, DrawError> {
        let Some(running) = self
            .0
            .iter_mut()
            .find(|running| running.marquee.row == marquee.row)
        else {
            return marquee
                .draw(0, screen)
                .inspect(|_| self.start(marquee, now));
        };
        running.marquee = marquee;
        running.marquee.draw(running.step, screen)
    }

    fn find(&self, wanted: &Marquee) -> Option<usize> {
        let mut marquees = self.0.iter().map(|running| &running.marquee);
        marquees.position(|marquee| marquee.row == wanted.row && marquee.text == wanted.text)
    }

    pub fn stop(&mut self, row: u8) {
        self.0.retain(|running| running.marquee.row != row);
    }

    pub fn stop_all(&mut self) {
        self.0.clear();
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.0.iter().map(|running| running.due).min()
    }

    pub fn poll(&mut self, screen: &mut Screen, now: Instant) {
        for Running { marquee, step, due } in self.0.iter_mut().filter(|running| running.due <= now)
        {
            let symbols = unescape(&marquee.text);
            let text = Text::of(&symbols);
            *step = (*step + 1) % screen.marquee_period(text.clone());
            *due = match *step {
                0 if marquee.pauses_each_lap => now + START_PAUSE.max(marquee.step_time),
                _ => now + marquee.step_time,
            };
            screen.marquee(marquee.row, *step, text).ok();
        }
    }
}
