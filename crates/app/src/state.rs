//! What the console, the demos, the buttons and the Matrix Orbital protocol all work on.

use alloc::vec::Vec;
use core::fmt;

use barelcd::{DrawError, Drawn, Geometry, Instant, Screen};

use crate::board::Heap;
use crate::buttons::Buttons;
use crate::marquees::Marquees;
use crate::message::{Cause, Lines, say};
use crate::settings::{Problem, Settings};
use crate::show::Show;
use crate::trace::Trace;

pub(crate) const VERSION: &str = env!("CARGO_PKG_VERSION");

#[derive(Default)]
pub(crate) struct ErrorCounts {
    pub overruns: u64,
    pub garbled_bytes: u64,
    pub refused_lines: u64,
    pub missing_acknowledges: u64,
    pub cut_off_commands: u64,
}

pub(crate) struct State {
    pub settings: Settings,
    pub problems: Vec<Problem>,
    pub revision: &'static str,
    pub screen: Screen,
    pub show: Show,
    pub marquees: Marquees,
    pub buttons: Buttons,
    pub trace: Trace,
    pub errors: ErrorCounts,
    /// Why the panel cannot be reached just now.
    pub bus_fault: Option<Cause>,
    pub logs: Lines,
    pub heap: Heap,
    pub booted: Instant,
    pub now: Instant,
}

impl State {
    pub fn new(
        settings: Settings,
        problems: Vec<Problem>,
        revision: &'static str,
        now: Instant,
    ) -> Self {
        let (mut screen, mut logs) = (Screen::new(settings.panel), Lines::default());
        let mut show = Show::at_boot(&settings, &problems, revision, now);
        // The first picture is drawn before any command can come, so that one adds to `lcd.text`.
        show.poll(&mut screen, now, now, &mut Lines::default(), &mut logs);
        Self {
            screen,
            show,
            settings,
            problems,
            revision,
            marquees: Marquees::default(),
            buttons: Buttons::default(),
            trace: Trace::default(),
            errors: ErrorCounts::default(),
            bus_fault: None,
            logs,
            heap: Heap::default(),
            booted: now,
            now,
        }
    }

    pub fn geometry(&self) -> Geometry {
        self.settings.panel.geometry
    }

    /// Queues a line for the console, which sends it between replies.
    pub fn log(&mut self, line: fmt::Arguments<'_>) {
        say!(self.logs, "# {line}");
    }

    /// Lets a user draw: the demos stop, and take their picture with them. If `edit` fails,
    /// nothing has changed.
    pub fn draw(
        &mut self,
        edit: &mut dyn FnMut(&mut Screen) -> Result<Drawn, DrawError>,
    ) -> Result<Drawn, DrawError> {
        let mut screen = self.screen.clone();
        if self.show.is_running() {
            screen.clear();
        }
        let result = edit(&mut screen)?;
        self.show.stop();
        self.marquees.stop_overdrawn(&self.screen, &screen);
        self.screen = screen;
        Ok(result)
    }

    /// Stops everything that draws, and makes the screen as it is at power-on.
    pub fn reset_screen(&mut self) {
        self.show.stop();
        self.marquees.stop_all();
        self.screen = Screen::new(self.settings.panel);
    }
}
