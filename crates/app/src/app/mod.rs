//! [`App`] joins the parts, and is the body of the main loop. Each step does bounded work.

mod api;
mod batch;
mod execute;
mod input;
mod report;
mod save;
mod secrets;
mod update;

use alloc::vec::Vec;

use barelcd::{Clock, Instant};

use crate::board::{Board, Crash};
use crate::buttons::Buttons;
use crate::diagnostics::Diagnostics;
use crate::display::Display;
use crate::panel::{ButtonRead, Panel};
use crate::serial::Serial;
use crate::settings::{Problem, Settings};

/// The whole firmware.
pub struct App<B: Board> {
    board: B,
    clock: B::Clock,
    /// When the current poll or request began.
    now: Instant,
    settings: Settings,
    problems: Vec<Problem>,
    display: Display,
    panel: Panel<B::Gpio, B::Clock>,
    diagnostics: Diagnostics,
    buttons: Buttons,
    serial: Serial,
    /// Chosen at the first `status`.
    boot_id: Option<u32>,
    update: update::Update,
    saved: save::SaveState,
    /// A `reboot`, a `crash` or the start of a loaded image, and when it is due.
    shutdown: Option<(Shutdown, Instant)>,
}

#[derive(Clone, Copy)]
enum Shutdown {
    Reboot,
    Crash(Crash),
    StartImage { is_trial: bool },
}

impl<B: Board> App<B> {
    /// Draws the first screen, and takes over the pins that `settings` name.
    pub fn new(board: B, settings: Settings, problems: Vec<Problem>) -> Self {
        let mut clock = board.clock();
        let now = clock.now();
        let mut diagnostics = Diagnostics::new(B::REVISION, now);
        let log = diagnostics.log_mut();
        let display = Display::new(&settings, &problems, B::REVISION, now, log);
        diagnostics.log_boot(&settings, &problems);
        let mut app = Self {
            panel: Panel::new(board.gpio(), board.clock(), board.bitstream_memory()),
            serial: Serial::new(settings.protocol),
            buttons: Buttons::default(),
            boot_id: None,
            update: update::Update::default(),
            saved: save::SaveState::new(&settings, now),
            shutdown: None,
            board,
            clock,
            now,
            settings,
            problems,
            display,
            diagnostics,
        };
        app.open_pins();
        app.start_trial_timeout();
        app.log(format_args!("type help for the commands"));
        app
    }

    /// Does a little of whatever is due. Returns when to call again, unless input comes sooner.
    pub fn poll(&mut self) -> Option<Instant> {
        self.update_time();
        self.poll_serial_console();
        let input = self.read_serial();
        self.read_buttons();
        let update = self.poll_update();
        let card = self.poll_saved();
        let animations = self.display.poll();
        self.advance_syncs_and_demos();
        self.poll_serial_console();
        self.flush_serial();
        let shutdown = self.shut_down_if_due();
        let (painting, now) = (self.paint(), self.now);
        if painting == Some(now) {
            return painting;
        }
        // While the panel is behind, its own deadline wakes whatever waits for it.
        let next_frame = self
            .next_frame_due()
            .filter(|&due| due > now || self.painted_at().is_some());
        let sync = self.panel.syncs().deadline(now);
        let sync = sync.filter(|&due| due > now || self.display.raw_queue.is_empty());
        let has_logs = self.serial.console.has_logs(self.diagnostics.log());
        let deadlines = [
            input,
            animations,
            painting,
            next_frame,
            sync,
            self.buttons.deadline(),
            has_logs.then_some(now),
            update,
            card,
            shutdown,
        ];
        deadlines.into_iter().flatten().min()
    }

    fn update_time(&mut self) -> Instant {
        self.now = self.clock.now();
        self.display.set_time(self.now);
        self.now
    }

    /// Takes over the pins of the buttons and of the panel, which ends a `hold`.
    fn open_pins(&mut self) {
        if let Some(hardware) = self.settings.hardware() {
            self.buttons = Buttons::open(&self.board.gpio(), &hardware);
        }
        self.panel.open(&self.settings);
        self.diagnostics.record(self.panel.take_events());
    }

    /// Sends the panel at most one transfer or run, and reads the buttons that share its bus.
    fn paint(&mut self) -> Option<Instant> {
        let (screen, raw_queue) = self.display.panel_input();
        let mut deadline = self.panel.poll(screen, raw_queue, self.now);
        if self.buttons.take_plate_request() {
            match self.panel.read_buttons() {
                ButtonRead::Levels(levels) => self.buttons.set_plate_levels(levels),
                ButtonRead::Skipped => {}
                ButtonRead::PanelRestarted => deadline = Some(self.now),
            }
        }
        self.diagnostics.record(self.panel.take_events());
        deadline
    }

    /// When the panel finishes its last byte, or `None` while there is more to send.
    fn painted_at(&self) -> Option<Instant> {
        let painted_at = self.panel.painted_at(self.display.visible_screen());
        painted_at.filter(|_| self.display.raw_queue.is_empty())
    }

    /// When a `sync` or a demo next needs the panel to be up to date.
    fn next_frame_due(&self) -> Option<Instant> {
        match self.panel.syncs().is_painting() {
            true => Some(self.now),
            false => self.display.demos().deadline(),
        }
    }

    /// Answers `sync`, or else draws the demo's next frame, once the panel is up to date.
    fn advance_syncs_and_demos(&mut self) {
        if self.panel.faults().bus().is_some() {
            self.display.stop_speed_test();
        }
        let (screen, raw_queue) = self.display.panel_input();
        if self.panel.advance_syncs(screen, raw_queue, self.now) {
            return;
        }
        if self.next_frame_due().is_some_and(|due| due <= self.now)
            && let Some(painted_at) = self.painted_at()
        {
            let log = self.diagnostics.log_mut();
            self.display.advance_demos(painted_at, log);
        }
    }

    fn shut_down_if_due(&mut self) -> Option<Instant> {
        // A `save` or an update that is writing the card ends first, and has a deadline of its own.
        if !self.saved.jobs.is_empty() || self.update.is_writing() {
            return None;
        }
        match self.shutdown.take_if(|(_, due)| *due <= self.now) {
            Some((Shutdown::Reboot, _)) => self.board.reboot(),
            Some((Shutdown::Crash(crash), _)) => self.board.crash(crash),
            Some((Shutdown::StartImage { is_trial }, _)) => self.start_image(is_trial),
            None => {}
        }
        self.shutdown.map(|(_, due)| due)
    }
}
