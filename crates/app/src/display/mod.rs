//! [`Display`] decides what the panel should show. It touches no pin.
//!
//! Commands, demos and marquees draw on the *base screen*. Notices and pages are layers in front of
//! it, listed in `layers.rs`. They never change it, so it is all there when they end.

mod backlight;
mod follows;
mod layers;
mod listing;
mod live;
mod notices;
mod overlay;
mod pages;
mod remote;
mod rows;
mod state;
mod time;
mod values;

use alloc::boxed::Box;
use alloc::vec::Vec;

use barelcd::{Direction, DrawError, Drawn, Geometry, Instant, Look, Module, Screen};
use barelcd_protocol::{BacklightStatus, Cause, LightChange, Reply};

use crate::buttons::Role;
use crate::demos::DemoPlayer;
use crate::log::Log;
use crate::raw_queue::RawQueue;
use crate::settings::{Demo, Problem, Settings};
use crate::time::WallClock;
use backlight::Backlight;
pub(crate) use backlight::RequestedLight;
use follows::Follows;
use layers::{Inputs, Layers};
use live::LiveData;
pub(crate) use live::check_template;
pub(crate) use notices::{Alert, Notice};
pub(crate) use overlay::{Message, Rendering, Style};
use remote::Remote;
pub use remote::RemoteInput;
pub(crate) use rows::Row;
use rows::Rows;

#[derive(Clone)]
pub(crate) struct Display {
    now: Instant,
    /// The panel as the settings describe it.
    module: Module,
    base: Screen,
    demos: DemoPlayer,
    rows: Rows,
    layers: Layers,
    /// It overwrites the light in `base.look`.
    backlight: Backlight,
    live: LiveData,
    remote: Option<Box<Remote>>,
    pub raw_queue: RawQueue,
    pub follows: Follows,
}

impl Display {
    /// Creates the display. The first frame is drawn before any command can come, so that one adds to `lcd.text`.
    pub fn new(
        settings: &Settings,
        problems: &[Problem],
        revision: &'static str,
        now: Instant,
        log: &mut Log,
    ) -> Self {
        let mut base = Screen::for_module(settings.module());
        let mut demos = DemoPlayer::at_boot(settings, problems, revision, now);
        let wall_clock = WallClock::new(settings.zone());
        demos.poll(&mut base, now, now, &wall_clock, log);
        Self {
            now,
            module: settings.module(),
            base,
            demos,
            rows: Rows::default(),
            layers: Layers::default(),
            backlight: Backlight::new(settings, now),
            live: LiveData::new(wall_clock, settings.name(), now),
            remote: None,
            raw_queue: RawQueue::new(settings),
            follows: Follows::default(),
        }
    }

    /// Starts again as at boot, for another panel. The time, the values, the follows and a remote client stay.
    pub fn restart(&mut self, settings: &Settings, revision: &'static str, log: &mut Log) {
        let old = core::mem::replace(self, Self::new(settings, &[], revision, self.now, log));
        (self.demos.clock, self.live) = (old.demos.clock, old.live);
        (self.remote, self.follows) = (old.remote, old.follows);
        if let Some(remote) = &mut self.remote {
            remote.screen = Screen::for_module(self.module);
        }
        self.apply_time_settings(settings);
    }

    /// Applies new settings for the same panel, and keeps all that is drawn.
    pub fn reconfigure(&mut self, settings: &Settings) {
        if self.module.contrast != settings.module().contrast {
            self.base.look.contrast = settings.module().contrast;
        }
        self.module = settings.module();
        self.raw_queue = RawQueue::new(settings);
        let requested = self.backlight.requested;
        self.backlight = Backlight::new(settings, self.now);
        if settings.backlight_features().is_some() {
            self.backlight.requested = requested;
        }
        self.apply_time_settings(settings);
    }

    /// Stops everything that draws, and leaves a blank, lit screen.
    pub fn reset(&mut self) {
        self.demos.stop();
        self.rows.stop_all();
        self.layers = Layers::default();
        self.raw_queue.clear();
        self.backlight.requested = RequestedLight::FULL;
        self.wake();
        self.base = Screen::for_module(self.module);
    }

    /// Sets the time that all other methods use.
    pub fn set_time(&mut self, now: Instant) {
        self.now = now;
    }

    pub fn now(&self) -> Instant {
        self.now
    }

    pub fn module(&self) -> Module {
        self.module
    }

    pub fn geometry(&self) -> Geometry {
        self.module.geometry
    }

    pub fn base(&self) -> &Screen {
        &self.base
    }

    /// What the panel should show.
    pub fn visible_screen(&self) -> &Screen {
        self.layers.overlay.screen().unwrap_or(&self.base)
    }

    /// [`Self::visible_screen`], and the raw bytes that go on the bus before it.
    pub fn panel_input(&mut self) -> (&Screen, &mut RawQueue) {
        let screen = self.layers.overlay.screen().unwrap_or(&self.base);
        (screen, &mut self.raw_queue)
    }

    /// Advances marquees, overlays and the backlight timeout. Returns the next deadline.
    pub fn poll(&mut self) -> Option<Instant> {
        self.rows.marquees.poll(&mut self.base, self.now);
        let layers = self.refresh();
        let timeout = self.backlight.sleeps_at().filter(|&time| time > self.now);
        let deadlines = [
            self.rows.marquees.deadline(),
            layers,
            timeout,
            self.night_deadline(),
        ];
        deadlines.into_iter().flatten().min()
    }

    /// Brings [`Self::visible_screen`] up to date. Returns when a layer or live text next changes.
    pub fn refresh(&mut self) -> Option<Instant> {
        self.update_night();
        self.backlight.apply(&mut self.base.look, self.now);
        let (now, has_new_data) = (self.now, self.live.take_change(self.now));
        if has_new_data {
            self.rows.redraw_live(&mut self.base, &self.live, now);
        }
        let inputs = Inputs {
            base: &self.base,
            remote: self.remote.as_ref().map(|remote| &remote.screen),
            data: &self.live,
            has_new_data,
            now,
        };
        let deadline = self.layers.poll(&inputs, &self.demos);
        if let Some((alert, is_lit)) = self.layers.notices.alert(now)
            && let Some(screen) = self.layers.overlay.screen_mut()
        {
            self.backlight.apply_alert(&mut screen.look, alert, is_lit);
        }
        deadline.into_iter().chain(self.live.deadline()).min()
    }

    pub fn press(&mut self, role: Role) {
        if self.send_remote_key(role) {
            return;
        }
        let pages = &mut self.layers.pages;
        match role {
            _ if self.demos.is_speed_test() => {}
            Role::Next => self.step(Direction::Right),
            Role::Previous => self.step(Direction::Left),
            Role::Pause if pages.is_empty() => self.demos.toggle_pause(),
            Role::Pause => pages.toggle_pause(self.now),
            Role::Display => self.base.look.display_on ^= true,
            Role::Backlight => self.backlight.requested.is_on ^= true,
        }
    }

    /// Ends the notices, or else changes the page, or else the demo.
    fn step(&mut self, direction: Direction) {
        if self.dismiss_notices() {
            return;
        }
        self.layers.pages.step(direction, self.now);
        if self.layers.pages.is_empty() {
            self.rows.stop_all();
            self.demos.skip(direction, &mut self.base, self.now);
        }
    }
}

/// Drawing on the base screen.
impl Display {
    /// Draws for a user, which stops the demos and erases their picture. If `edit` fails, nothing
    /// has changed.
    pub fn draw(
        &mut self,
        edit: &mut dyn FnMut(&mut Screen) -> Result<Drawn, DrawError>,
    ) -> Result<Drawn, DrawError> {
        let mut screen = self.base.clone();
        if self.demos.is_running() {
            screen.clear();
        }
        let result = edit(&mut screen)?;
        self.demos.stop();
        self.rows.stop_overdrawn(&self.base, &screen);
        let before = core::mem::replace(&mut self.base, screen);
        self.wake_if_changed(&before);
        self.add_base_to_rotation();
        Ok(result)
    }

    /// Edits in place, for a client that sends a byte at a time. Only a change counts as activity.
    pub fn edit(&mut self, edit: impl FnOnce(&mut Screen, &mut RequestedLight)) {
        let light = self.backlight.requested;
        let before = self.backlight.sleeps_at().map(|_| self.base.clone());
        edit(&mut self.base, &mut self.backlight.requested);
        match before {
            Some(_) if light != self.backlight.requested => _ = self.wake(),
            Some(before) => self.wake_if_changed(&before),
            None => {}
        }
    }

    /// Changes glyphs, which draws nothing by itself, so the demos go on.
    pub fn edit_glyphs<T>(&mut self, edit: impl FnOnce(&mut Screen) -> T) -> T {
        self.invalidate_overlay();
        edit(&mut self.base)
    }

    /// Has the overlay drawn again, since a glyph that it shows may have changed.
    pub fn invalidate_overlay(&mut self) {
        self.layers.overlay.invalidate();
    }

    /// Returns the display, cursor and contrast settings, which apply to every layer.
    pub fn look_mut(&mut self) -> &mut Look {
        &mut self.base.look
    }

    /// Blanks the base screen, and removes it from the rotation of pages.
    pub fn clear(&mut self) {
        self.demos.stop();
        self.rows.stop_all();
        self.base.clear();
        self.layers.pages.remove_base_from_rotation(self.now);
    }
}

/// The demos.
impl Display {
    pub fn demos(&self) -> &DemoPlayer {
        &self.demos
    }

    /// Draws the next frame if it is due. The panel finishes the last one at `painted_at`.
    pub fn advance_demos(&mut self, painted_at: Instant, log: &mut Log) {
        self.demos.poll(
            &mut self.base,
            self.now,
            painted_at,
            &self.live.wall_clock,
            log,
        );
        self.refresh();
    }

    pub fn play_demos(&mut self, demos: Vec<Demo>) {
        self.rows.stop_all();
        self.wake();
        self.demos.play(demos, &mut self.base, self.now);
        self.add_base_to_rotation();
    }

    /// Stops the demos, and erases their picture.
    pub fn stop_demos(&mut self) {
        if self.demos.is_running() {
            self.demos.stop();
            self.base.clear();
            self.layers.pages.remove_base_from_rotation(self.now);
        }
    }

    pub fn start_speed_test(&mut self) {
        self.rows.stop_all();
        self.demos.start_speed_test(&mut self.base, self.now);
    }

    pub fn stop_speed_test(&mut self) {
        if self.demos.is_speed_test() {
            self.demos.stop();
            self.refresh();
        }
    }

    pub fn set_clock(&mut self, seconds_after_midnight: u64) {
        self.demos.clock.set(self.now, seconds_after_midnight);
    }
}

/// The backlight.
impl Display {
    pub fn set_backlight(&mut self, light: LightChange, lacks_chip: bool) -> Result<Reply, Cause> {
        self.backlight.set(light, lacks_chip, self.now)
    }

    pub fn backlight_status(&self) -> Option<BacklightStatus> {
        self.backlight.status(self.now)
    }

    /// Restarts the idle timeout. Returns whether that turns the light back on.
    pub fn wake(&mut self) -> bool {
        self.backlight.wake(self.now)
    }

    /// Restarts the idle timeout if the text differs from `before`. Repeated text does not count as activity.
    fn wake_if_changed(&mut self, before: &Screen) {
        if self.backlight.sleeps_at().is_some() && !has_same_text(&self.base, before) {
            self.wake();
        }
    }
}

fn has_same_text(screen: &Screen, other: &Screen) -> bool {
    (0..screen.module().geometry.rows()).all(|row| screen.has_same_row(other, row))
}
