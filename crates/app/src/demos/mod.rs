//! [`DemoPlayer`] plays the start-up screens, and then cycles through the demos.
//!
//! Each is a *scene*: a function that draws one numbered step and returns how long to hold it. A
//! step waits until the panel shows the one before, so a slow bus slows a demo but skips no frame.

mod canvas;
mod clock;
mod simple;
mod speed_test;
mod startup;

use alloc::collections::VecDeque;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Cursor, Direction, Instant, Instruction, Screen};

use crate::log::Log;
use crate::settings::{Demo, Problem, Settings};
use crate::time::WallClock;
use canvas::Canvas;
use clock::ClockDemo;
pub(crate) use simple::{MORE_ROM_ADVICE, ROM_ADVICE};

/// A frame that reaches the panel within this time is held from when it was due, which keeps a
/// demo's rhythm even. A later one is held from when it shows.
const MAX_PAINT_DELAY: Duration = Duration::from_millis(20);

#[derive(Clone)]
enum Scene {
    Problem(String),
    Splash(&'static str),
    /// `lcd.text`. It stays on the screen as the user's own.
    Message(String),
    /// The speed test without its pauses. Its result stays on the screen.
    SpeedTest,
    Demo(Demo),
}

#[derive(Clone)]
enum FrameState {
    /// A frame was drawn, and the panel does not show it yet.
    Painting {
        due: Instant,
        started: Instant,
        hold: Duration,
    },
    Holding {
        until: Instant,
    },
}

#[derive(Clone)]
pub(crate) struct DemoPlayer {
    scene: Option<Scene>,
    /// Scenes that come once, before the cycle.
    startup: VecDeque<Scene>,
    cycle: Vec<Demo>,
    /// The index in `cycle` of the next demo.
    next_demo: usize,
    step: usize,
    frame: FrameState,
    is_paused: bool,
    last_paint_time: Duration,
    charset: simple::CharsetDemo,
    speed_test: speed_test::SpeedTest,
    pub clock: ClockDemo,
}

impl DemoPlayer {
    pub fn at_boot(
        settings: &Settings,
        problems: &[Problem],
        revision: &'static str,
        now: Instant,
    ) -> Self {
        let mut startup: VecDeque<_> = problems
            .iter()
            .map(|problem| Scene::Problem(problem.brief().to_string()))
            .collect();
        startup.push_back(
            settings
                .text
                .clone()
                .map_or(Scene::Splash(revision), Scene::Message),
        );
        Self {
            scene: startup.pop_front().filter(|_| settings.can_drive_pins()),
            startup,
            cycle: settings.demos.clone(),
            next_demo: 0,
            step: 0,
            frame: FrameState::Holding { until: now },
            is_paused: false,
            last_paint_time: Duration::ZERO,
            charset: simple::CharsetDemo::default(),
            speed_test: speed_test::SpeedTest::default(),
            clock: ClockDemo::new(now, settings.expects_time()),
        }
    }

    /// Whether what is on the screen belongs to a scene.
    pub fn is_running(&self) -> bool {
        self.scene.is_some()
    }

    pub fn is_paused(&self) -> bool {
        self.is_paused
    }

    pub fn name(&self) -> &'static str {
        match &self.scene {
            None => "off",
            Some(Scene::Splash(_)) if self.cycle.is_empty() => "off",
            Some(Scene::Demo(demo)) => demo.name(),
            Some(Scene::SpeedTest) => "timetest",
            Some(Scene::Problem(_) | Scene::Splash(_) | Scene::Message(_)) => "splash",
        }
    }

    pub fn stop(&mut self) {
        self.scene = None;
        self.startup.clear();
        self.is_paused = false;
    }

    /// Cycles through `demos`, which must not be empty.
    pub fn play(&mut self, demos: Vec<Demo>, screen: &mut Screen, now: Instant) {
        self.cycle = demos;
        self.next_demo = 0;
        self.skip(Direction::Right, screen, now);
    }

    /// Goes to the next demo or the previous one, starting the cycle if need be.
    pub fn skip(&mut self, direction: Direction, screen: &mut Screen, now: Instant) {
        if self.cycle.is_empty() {
            self.cycle = Demo::all();
        }
        if direction == Direction::Left {
            let back = 1 + usize::from(matches!(self.scene, Some(Scene::Demo(_))));
            self.next_demo = (self.next_demo + 2 * self.cycle.len() - back) % self.cycle.len();
        }
        let demo = self.take_next_demo();
        self.start(Scene::Demo(demo), screen, now);
    }

    pub fn start_speed_test(&mut self, screen: &mut Screen, now: Instant) {
        self.speed_test.result = None;
        self.start(Scene::SpeedTest, screen, now);
    }

    pub fn is_showing_settings_error(&self) -> bool {
        matches!(self.scene, Some(Scene::Problem(_)))
    }

    pub fn is_speed_test(&self) -> bool {
        matches!(self.scene, Some(Scene::SpeedTest))
    }

    /// `None` unless the last [`Self::start_speed_test`] ran to its end.
    pub fn speed_test_result(&self) -> Option<&str> {
        self.speed_test.result.as_deref()
    }

    pub fn toggle_pause(&mut self) {
        self.is_paused = self.is_running() && !self.is_paused;
    }

    fn start(&mut self, scene: Scene, screen: &mut Screen, now: Instant) {
        self.stop();
        screen.execute(Instruction::EntryMode {
            advance: Direction::Right,
            shift: false,
        });
        (screen.look.display_on, screen.look.cursor) = (true, Cursor::default());
        (self.scene, self.step, self.frame) = (Some(scene), 0, FrameState::Holding { until: now });
    }

    fn take_next_demo(&mut self) -> Demo {
        let demo = self.cycle[self.next_demo];
        self.next_demo = (self.next_demo + 1) % self.cycle.len();
        demo
    }

    /// When [`Self::poll`] next has work, given a panel that is up to date.
    pub fn deadline(&self) -> Option<Instant> {
        match self.frame {
            _ if !self.is_running() => None,
            // Even in a pause, or the pause would count as time spent painting.
            FrameState::Painting { started, .. } => Some(started),
            FrameState::Holding { until } => (!self.is_paused).then_some(until),
        }
    }

    /// Call once the deadline has come and all of the screen has been sent. The panel is, or was,
    /// done with it at `painted_at`.
    pub fn poll(
        &mut self,
        screen: &mut Screen,
        now: Instant,
        painted_at: Instant,
        wall_clock: &WallClock,
        log: &mut Log,
    ) {
        let due = match self.frame {
            FrameState::Painting { due, started, hold } => {
                self.last_paint_time = painted_at - started;
                (if now - due <= MAX_PAINT_DELAY {
                    due
                } else {
                    now
                }) + hold
            }
            FrameState::Holding { until } => until,
        };
        self.frame = FrameState::Holding { until: due };
        if now < due || self.is_paused {
            return;
        }
        if let Some(hold) = self.draw_step(screen, now, wall_clock, log) {
            self.step += 1;
            self.frame = FrameState::Painting {
                due,
                started: now.max(painted_at),
                hold,
            };
        } else {
            self.next_scene();
        }
    }

    /// Draws the present step, and returns how long to hold it, or `None` if the scene is over.
    fn draw_step(
        &mut self,
        screen: &mut Screen,
        now: Instant,
        wall_clock: &WallClock,
        log: &mut Log,
    ) -> Option<Duration> {
        let (step, paint_time) = (self.step, self.last_paint_time);
        if step == 0 {
            screen.clear();
        }
        let demo = match self.scene.as_ref()? {
            Scene::Problem(problem) => return startup::problem(screen, step, problem),
            Scene::Splash(revision) => {
                return startup::splash(screen, step, revision, self.cycle.is_empty());
            }
            Scene::Message(text) => return startup::message(screen, text),
            Scene::SpeedTest => {
                return self.speed_test.step(screen, step, paint_time, None);
            }
            Scene::Demo(demo) => *demo,
        };
        if step == 0 {
            log.add(format_args!("demo: {}", demo.name()));
        }
        match demo {
            Demo::Charset => self.charset.step(screen, step),
            Demo::Battery => simple::battery(screen, step),
            Demo::Bars => simple::bars(screen, step),
            Demo::Clock => self
                .clock
                .step(screen, step, (wall_clock, now), self.cycle.len() == 1),
            Demo::Unicode => simple::unicode(screen, step),
            Demo::Time => self.speed_test.step(screen, step, paint_time, Some(log)),
            Demo::Rom => simple::rom(screen, step),
        }
    }

    fn next_scene(&mut self) {
        self.step = 0;
        self.scene = match self.scene {
            None | Some(Scene::Message(_) | Scene::SpeedTest) => None,
            _ => self
                .startup
                .pop_front()
                .or_else(|| Some(Scene::Demo(self.take_next_demo()))),
        };
    }
}
