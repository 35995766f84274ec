//! The blocking driver with a screen buffer, for programs that have no event loop.

use core::fmt;

use crate::bus::Bus;
use crate::{Clock, Module, Painter, Progress, Screen};

/// A panel with its screen, for a program that can wait while it is drawn.
///
/// The panel is started by the first [`Self::flush`] or [`Self::repair`]. See the [crate's example](crate).
#[derive(Debug)]
#[repr(C)]
pub struct Lcd<B, C> {
    clock: C,
    painter: Painter<B>,
    screen: Screen,
}

impl<B: Bus, C: Clock> Lcd<B, C> {
    /// A `module` on `bus`. It panics as [`Painter::for_module`] does.
    pub fn for_module(bus: B, clock: C, module: Module) -> Self {
        let mut painter = Painter::for_module(bus, module);
        painter.set_auto_repair(false);
        Self {
            screen: Screen::for_module(module),
            painter,
            clock,
        }
    }

    /// The screen to draw on. Nothing is sent until [`Self::flush`].
    pub fn screen(&mut self) -> &mut Screen {
        &mut self.screen
    }

    /// Sends what has changed on the screen. Clearing and drawing everything again between two
    /// calls costs only what really changed.
    ///
    /// After an error, the next call waits 100 ms and restarts the panel.
    pub fn flush(&mut self) -> Result<(), B::Error> {
        loop {
            match self.painter.poll(&self.screen, &mut self.clock)? {
                Progress::Sent(_) => {}
                Progress::WaitUntil(deadline) => self.clock.wait_until(deadline),
                Progress::Idle => return Ok(()),
            }
        }
    }

    /// Lets `edit` change the screen, and then [flushes](Self::flush).
    pub fn draw<T>(&mut self, edit: impl FnOnce(&mut Screen) -> T) -> Result<T, B::Error> {
        let result = edit(&mut self.screen);
        self.flush().map(|()| result)
    }

    /// Flushes, and runs one repair pass, which cannot be seen on a working panel. Call it about
    /// once a second to recover from glitches and from the panel being plugged in again. See
    /// [`Repair`](crate::Repair) for what a pass covers.
    pub fn repair(&mut self) -> Result<(), B::Error> {
        self.painter.request_repair();
        self.flush()
    }

    /// The bus.
    pub fn bus(&mut self) -> &mut B {
        self.painter.bus()
    }

    /// The clock, for a program that has no other to [wait](Clock::delay) with.
    pub fn clock(&mut self) -> &mut C {
        &mut self.clock
    }

    /// Gives the bus and the clock back. The panel keeps its picture.
    pub fn release(self) -> (B, C) {
        (self.painter.release(), self.clock)
    }
}

/// Writes at the cursor, and flushes. Text beyond the last cell is dropped; an error means that the bus failed.
impl<B: Bus, C: Clock> fmt::Write for Lcd<B, C> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.draw(|screen| screen.write(text))
            .map(drop)
            .map_err(|_| fmt::Error)
    }
}
