//! A plain blocking front, for programs that have no event loop.

use core::fmt;

use crate::bus::Bus;
use crate::{Clock, Painter, Panel, Progress, Screen};

/// A panel whose every call returns once the change is on the glass.
///
/// The panel is started by the first call that sends. See the [crate's example](crate).
#[derive(Debug)]
pub struct Lcd<B, C> {
    screen: Screen,
    painter: Painter<B>,
    clock: C,
}

impl<B: Bus, C: Clock> Lcd<B, C> {
    /// A `panel` on `bus`.
    pub fn new(bus: B, clock: C, panel: Panel) -> Self {
        let mut painter = Painter::new(bus, panel);
        painter.set_healing(false);
        Self {
            screen: Screen::new(panel),
            painter,
            clock,
        }
    }

    /// Lets `edit` change the screen, and then sends the difference.
    ///
    /// Clearing and drawing everything again within one call costs only what really changed.
    pub fn draw<T>(&mut self, edit: impl FnOnce(&mut Screen) -> T) -> Result<T, B::Error> {
        let result = edit(&mut self.screen);
        loop {
            match self.painter.poll(&self.screen, &mut self.clock)? {
                Progress::Sent(_) => {}
                Progress::WaitUntil(deadline) => self.clock.wait_until(deadline),
                Progress::Idle => return Ok(result),
            }
        }
    }

    /// Runs one repair pass, which cannot be seen on a healthy panel. Call it about once a second
    /// to recover from glitches and from the panel being plugged in again.
    pub fn repair(&mut self) -> Result<(), B::Error> {
        self.painter.ask_for_repair();
        self.draw(|_| ())
    }
}

/// Writes at the cursor. Text beyond the last cell is dropped; an error means that the bus failed.
impl<B: Bus, C: Clock> fmt::Write for Lcd<B, C> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.draw(|screen| screen.write(text))
            .map(drop)
            .map_err(|_| fmt::Error)
    }
}
