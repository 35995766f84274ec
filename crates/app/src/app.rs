//! The event loop's body: input, buttons, animations and the panel, each with bounded work.

use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Clock, Direction, Instant};

use crate::board::Board;
use crate::buttons::{Buttons, Role};
use crate::console::{Request, Wait};
use crate::matrix_orbital::MatrixOrbital;
use crate::message::{Lines, say};
use crate::output::Output;
use crate::serial::Serial;
use crate::settings::{Problem, Settings};

use crate::state::{State, VERSION};

/// Input taken between two bus transfers. At 921600 baud, 50 bytes come during the slowest.
const INPUT_PER_POLL: usize = 256;
/// With this much output waiting, echo stops, since it alone would fill the line.
const ECHO_BACKLOG: usize = 8 * 1024;
/// With this much waiting, input stays in its queue, so that no reply has to wait for room.
const INPUT_BACKLOG: usize = 48 * 1024;
const BACKLOG_RECHECK: Duration = Duration::from_millis(10);

/// The whole firmware.
pub struct App<B: Board> {
    board: B,
    clock: B::Clock,
    state: State,
    serial: Serial,
    /// `None` if the wiring is impossible.
    output: Option<Output<B::Gpio, B::Clock>>,
    /// What is about to be sent over the UART.
    out: Vec<u8>,
}

impl<B: Board> App<B> {
    /// Takes over the pins that `settings` name.
    pub fn new(board: B, settings: Settings, problems: Vec<Problem>) -> Self {
        let mut clock = board.clock();
        let mut state = State::new(settings, problems, B::REVISION, clock.now());
        state.log(format_args!("barelcd {VERSION} ({})", B::REVISION));
        state
            .problems
            .iter()
            .for_each(|problem| say!(state.logs, "# wrong setting: {problem}"));
        if let Some(wiring) = state.settings.wiring() {
            state.buttons = Buttons::open(&board.gpio(), &wiring.buttons);
            say!(state.logs, "# settings:{}", state.settings);
        } else {
            state.log(format_args!(
                "the wiring is impossible, so no pin is driven"
            ));
        }
        let output = Output::open(board.gpio(), board.clock(), &mut state);
        state.log(format_args!("type help for the commands"));
        Self {
            serial: Serial::new(state.settings.protocol),
            board,
            clock,
            state,
            output,
            out: Vec::new(),
        }
    }

    /// Does a little of whatever is due. Returns when to call again, if input does not come sooner.
    pub fn poll(&mut self) -> Option<Instant> {
        self.state.now = self.clock.now();
        self.serial.show_logs(&mut self.state, &mut self.out);
        let input = self.take_input();
        for role in self.state.buttons.poll(&self.board.gpio(), self.state.now) {
            self.press(role);
        }
        let marquees = self.move_marquees();
        self.follow_panel();
        self.flush();
        let panel = self
            .output
            .as_mut()
            .and_then(|output| output.poll(&mut self.state, &mut self.clock));
        if panel == Some(self.state.now) {
            return panel;
        }
        // What waits for a panel that is not up to date is woken by the panel's own deadline.
        let waiting = self
            .panel_deadline()
            .filter(|&deadline| deadline > self.state.now || self.done_at().is_some());
        let logs = (!self.state.logs.is_empty() && self.serial.console.wait.is_none())
            .then_some(self.state.now);
        let buttons = self.state.buttons.deadline();
        [input, panel, waiting, logs, buttons, marquees]
            .into_iter()
            .flatten()
            .min()
    }

    /// Whether input would be taken now. If not, it need not wake the board.
    pub fn wants_input(&self) -> bool {
        self.serial.console.wait.is_none() && self.board.backlog() < INPUT_BACKLOG
    }

    fn take_input(&mut self) -> Option<Instant> {
        for _ in 0..INPUT_PER_POLL {
            if !self.wants_input() {
                return Some(self.state.now + BACKLOG_RECHECK);
            }
            let Some(input) = self.board.receive() else {
                self.serial.poll(&mut self.state, &mut self.out);
                return self.serial.deadline();
            };
            self.state.heap = self.board.heap();
            let echoes = self.board.backlog() < ECHO_BACKLOG;
            let request = self
                .serial
                .feed(input, echoes, &mut self.state, &mut self.out);
            self.flush();
            match (request, &mut self.output) {
                (Some(Request::RestartPanel), Some(output)) => output.restart(),
                (Some(Request::Reboot), _) => self.board.reboot(),
                (Some(Request::Crash(crash)), _) => self.board.crash(crash),
                _ => {}
            }
        }
        Some(self.state.now)
    }

    fn flush(&mut self) {
        if !self.out.is_empty() {
            self.board.send(&self.out);
            self.out.clear();
        }
    }

    fn press(&mut self, role: Role) {
        let State {
            show,
            screen,
            marquees,
            now,
            ..
        } = &mut self.state;
        match role {
            _ if self.serial.matrix_orbital.is_some() => self.out.push(MatrixOrbital::key(role)),
            _ if self.serial.console.wait == Some(Wait::SpeedTest) => {}
            Role::Next | Role::Previous => {
                marquees.stop_all();
                show.skip(
                    if role == Role::Next {
                        Direction::Right
                    } else {
                        Direction::Left
                    },
                    screen,
                    *now,
                );
            }
            Role::Pause => show.toggle_pause(),
            Role::Display => screen.look.display_on ^= true,
        }
    }

    /// They do not wait for the panel, which a stream for another row may keep busy for ever. But
    /// they could do the same to a `sync`, so they wait for that.
    fn move_marquees(&mut self) -> Option<Instant> {
        if self.serial.console.wait == Some(Wait::Painter) {
            return None;
        }
        let state = &mut self.state;
        state.marquees.poll(&mut state.screen, state.now);
        state.marquees.deadline()
    }

    fn done_at(&self) -> Option<Instant> {
        self.output.as_ref()?.done_at(&self.state.screen)
    }

    /// The first deadline of the things that wait for the panel to be up to date.
    fn panel_deadline(&self) -> Option<Instant> {
        let sync = match self.serial.console.wait {
            Some(Wait::Painter) => Some(self.state.now),
            Some(Wait::Until(done_at)) => Some(done_at),
            Some(Wait::SpeedTest) | None => None,
        };
        sync.into_iter().chain(self.state.show.deadline()).min()
    }

    /// Answers `sync`, and moves the demos on, once the panel is up to date.
    fn follow_panel(&mut self) {
        let now = self.state.now;
        let is_due = |deadline: Option<Instant>| deadline.is_some_and(|deadline| deadline <= now);
        let done_at = is_due(self.panel_deadline())
            .then(|| self.done_at())
            .flatten();
        let (state, console) = (&mut self.state, &mut self.serial.console);
        match (console.wait, &state.bus_fault, done_at) {
            (Some(wait), Some(fault), _) => {
                console.finish(Err(fault.clone()), &mut self.out);
                if wait == Wait::SpeedTest {
                    state.show.stop();
                }
            }
            (Some(Wait::Painter), _, Some(done_at)) => console.wait = Some(Wait::Until(done_at)),
            (Some(Wait::Until(done_at)), ..) if done_at <= now => {
                console.finish(Ok(Lines::default()), &mut self.out)
            }
            _ => {}
        }
        let Some(done_at) = done_at else { return };
        if is_due(state.show.deadline()) {
            let mut reply = Lines::default();
            state
                .show
                .poll(&mut state.screen, now, done_at, &mut reply, &mut state.logs);
            if !reply.is_empty() {
                console.finish(Ok(reply), &mut self.out);
            }
        }
    }
}
