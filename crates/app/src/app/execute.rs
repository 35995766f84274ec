//! These methods check a command, from whichever connection, and pass it to its handler.

use alloc::format;
use core::time::Duration;

use barelcd::{Align, Layout, Overflow, Position, Screen, Text};
use barelcd_protocol::follow::Follow;
use barelcd_protocol::message::Quoted;
use barelcd_protocol::{Access, Cause, Command, Reply, Spec, TypedReply, cause, help};

use super::report::snapshot_of;
use super::{App, Shutdown};
use crate::board::Board;
use crate::commands::overlay::TextOptions;
use crate::commands::{control, draw, overlay, raw, wiring};
use crate::console::{InputLine, Response};
use crate::diagnostics::ErrorKind;
use crate::display::{Alert, Notice, Row};
use crate::marquee::STEP_TIME;
use crate::wait::{Awaited, TypedOutcome};

/// Time for the reply to a `reboot` to leave a connection that the board cannot drain.
const REBOOT_DELAY: Duration = Duration::from_millis(200);

impl<B: Board> App<B> {
    /// Runs a line that a console has read.
    pub(super) fn run_line(&mut self, line: InputLine) -> Response {
        self.try_line(line).unwrap_or_else(|cause| {
            self.diagnostics.count(ErrorKind::RefusedLine);
            Response::Refused(cause)
        })
    }

    fn try_line(&mut self, line: InputLine) -> Result<Response, Cause> {
        let (text, access) = match line {
            InputLine::Command(text, access) => (text, access),
            InputLine::Raw(text) => {
                let reply = raw::line(&mut self.display, &text)?;
                return Ok(Response::Outcome(reply.into()));
            }
            InputLine::Queued => return Ok(Response::Outcome(Reply::DONE.into())),
            InputLine::Batch(requests, access) => {
                return match self.run_batch(&requests, access) {
                    Ok(reply) => Ok(Response::Outcome(reply.into())),
                    Err((index, cause)) => Err(cause!("line {}: {cause}", index + 1)),
                };
            }
            InputLine::Damaged(cause) => return Err(cause),
        };
        let response = self.try_command(&text, access);
        response.map_err(|cause| self.hide_secrets(&text, access, cause))
    }

    fn try_command(&mut self, text: &str, access: Access) -> Result<Response, Cause> {
        let permit = |spec| self.check_allowed(spec, access);
        let Some(command) = Command::parse(text, self.display.geometry(), &permit)? else {
            return Ok(Response::Blank);
        };
        let response = match command {
            Command::Raw => Response::EnterRawMode,
            Command::Batch => Response::EnterBatchMode,
            Command::Reboot => Response::Rebooting,
            _ => Response::Outcome,
        };
        self.execute(command).map(response)
    }

    pub(super) fn check_allowed(&self, spec: &Spec, access: Access) -> Result<(), Cause> {
        if spec.access > access {
            return Err(cause!(
                "{} is not allowed on this connection; use the serial console, or one with a token",
                spec.name()
            ));
        }
        // Whoever may follow a topic can read it from the screen, with the board's MQTT login.
        let is_open = || {
            self.settings
                .network()
                .is_some_and(|network| network.token.is_none())
        };
        if access < Access::Manage && spec.name() == "follow" && is_open() {
            return Err(cause!(
                "follow is not allowed over the network with lcd.token=none; use the serial console, or set a token"
            ));
        }
        if spec.needs_panel && !self.settings.can_drive_pins() {
            return Err(cause!(
                "no panel is driven, as the wiring is impossible; see status"
            ));
        }
        Ok(())
    }

    pub(super) fn execute(&mut self, command: Command) -> Result<TypedOutcome, Cause> {
        let draws = command.spec().access == Access::Draw
            && !matches!(command, Command::Time { .. } | Command::Value { .. });
        let outcome = self.dispatch(command)?;
        if draws {
            self.display.announce(None);
        }
        // The very next command may ask what shows.
        self.display.refresh();
        Ok(outcome)
    }

    /// A command that is refused has changed nothing.
    #[rustfmt::skip]
    fn dispatch(&mut self, command: Command) -> Result<TypedOutcome, Cause> {
        use Command as C;
        let (display, at) = (&mut self.display, Position::new);
        let reply = match command {
            C::Msg { align, wrap, text } => draw::msg(display, layout(align, wrap, Overflow::Wrap), &text)?,
            C::Print { align, wrap, row, column, text } =>
                draw::print(display, at(row, column), layout(align, wrap, Overflow::Cut), &text)?,
            C::Row { align, scroll, step_time, live, row: index, text } => {
                let step_time = step_time.or(scroll.then_some(STEP_TIME));
                draw::row(display, Row { index, align, step_time, text }, live)?
            }
            C::Scroll { step_time, row, text } => draw::scroll(display, row, step_time, text)?,
            C::Write { text } => draw::draw(display, |screen| Ok(screen.write(Text::of(&text))))?,
            C::Goto { row, column } => draw::goto(display, at(row, column))?,
            C::Clear => { display.clear(); Reply::DONE }
            C::Home => draw::change(display, Screen::home)?,
            C::Shift { direction } => draw::change(display, |screen| screen.shift(direction))?,
            C::Cursor { change } => draw::cursor(display, change)?,
            C::Glyph { slot, glyph } => draw::glyph(display, slot, glyph)?,
            C::Bar { row, column, width, level } =>
                draw::gauge(display, &[level], |screen, _| screen.bar(at(row, column), width, level.level))?,
            C::Graph { row, column, height, levels } =>
                draw::gauge(display, &levels, |screen, levels| screen.graph(at(row, column), height, levels))?,
            C::Battery { row, column, level } =>
                draw::gauge(display, &[level], |screen, _| screen.battery(at(row, column), level.level))?,
            C::Big { row, column, size, text } => draw::draw(display, |screen| screen.big(at(row, column), size, &text))?,
            C::Cmd { bytes } => raw::instructions(display, &bytes)?,
            C::Data { bytes } => raw::data(display, &bytes)?,
            C::Raw => line("two hex digits are an instruction, any other line is text; Ctrl-C leaves"),

            C::Notify { align, wrap, time: duration, live, scroll, big, wake, flash: flashes, light, queue, text } => {
                let message = TextOptions { align, wrap, live, scroll, big }.message(text)?;
                let alert = (wake || flashes || light.is_some()).then_some(Alert { flashes, light });
                overlay::notify(display, Notice { message, duration, alert }, queue)?
            }
            C::Page { name, align, wrap, display_time, lifetime, live, scroll, big, text } => {
                let message = TextOptions { align, wrap, live, scroll, big }.message(text)?;
                overlay::page(display, name, message, display_time, lifetime)?
            }
            C::Show { name } => overlay::show(display, &name)?,
            C::Value { lifetime, name, text } => overlay::value(display, name, &text, lifetime)?,
            C::Values => return Ok(TypedOutcome::Done(TypedReply::Values(display.list_values()))),
            C::Follow { name, topic, path } => display.follows.add(Follow { name, topic, path })?,
            C::Unfollow { name } => display.follows.remove(&name),
            C::Follows => return Ok(TypedOutcome::Done(TypedReply::Follows(display.follows.list().into()))),
            C::Batch => line("drawing commands are kept until you send \"end\"; Ctrl-C discards them"),
            C::Unpage { name } => overlay::unpage(display, name.as_deref()),
            C::Pages => Reply::Pages(display.list_pages()),

            C::Display { on } => { display.look_mut().display_on = on; Reply::DONE }
            C::Backlight { light } => display.set_backlight(light, self.panel.lacks_backlight_chip())?,
            C::Brightness { step } => control::brightness(display, step)?,
            C::Contrast { percent } => control::contrast(display, percent)?,
            C::Demo { demos } => control::demo(display, demos, self.diagnostics.log_mut()),
            C::Clock { seconds } => { display.set_clock(seconds); Reply::DONE }
            C::Timetest => return control::timetest(display, self.panel.faults()),
            C::Sync => return Ok(Awaited::Painted(self.panel.request_sync()).into()),

            C::Init => { display.reset(); self.restart_panel(); Reply::DONE }
            C::Time { is_automatic, unix } => control::time(display, unix, is_automatic),
            C::Set { words } => self.change_settings(&words)?,
            C::Hold { line, is_high } => return self.hold(line.as_deref(), is_high),
            C::Save { is_final } => return self.save(is_final),
            C::Forget => return self.forget(),
            C::Reboot => self.schedule_shutdown(Shutdown::Reboot),
            C::Crash { crash } => self.schedule_shutdown(Shutdown::Crash(crash)),

            C::Screen { in_hex: false } => Reply::Screen(self.screen_text()),
            C::Screen { in_hex: true } => Reply::Snapshot(self.snapshot()),
            C::Preview { align, wrap, live, scroll, big, in_hex, text } => {
                let message = TextOptions { align, wrap, live, scroll, big }.message(text)?;
                let snapshot = snapshot_of(&display.preview(&message));
                if in_hex { Reply::Snapshot(snapshot) } else { Reply::Screen(snapshot.text()) }
            }
            C::State => Reply::Status(self.state()),
            C::Buttons => Reply::Buttons(self.buttons.list()),
            C::Trace { with_repairs } => Reply::Lines(self.diagnostics.trace().list(display.module().charset, with_repairs)),
            C::Status => return Ok(TypedOutcome::Done(TypedReply::Status(self.status()))),
            C::Ping { word } => line(format!("pong {}", Quoted(&word)).trim_ascii_end()),
            C::Help { command } => Reply::Lines(help(command)),
        };
        Ok(reply.into())
    }

    fn restart_panel(&mut self) {
        match self.panel.is_driven() {
            true => self.panel.restart(),
            false => self.open_pins(),
        }
    }

    /// Adds `words` to the settings. Only a change to the panel starts again as at boot.
    fn change_settings(&mut self, words: &str) -> Result<Reply, Cause> {
        let (settings, problems) = self.settings.amended(words)?;
        let old = core::mem::replace(&mut self.settings, settings);
        self.problems = problems;
        let (settings, log) = (&self.settings, self.diagnostics.log_mut());
        let restarts = wiring::affects_screen(&old, settings, words);
        if restarts {
            self.display.restart(settings, B::REVISION, log);
            self.diagnostics.clear_trace();
            self.serial.reset_client();
        } else {
            self.display.reconfigure(settings);
        }
        if restarts || old.hardware() != settings.hardware() {
            self.panel.close(wiring::unused_pins(&old, settings));
            self.board.follow(settings);
            self.open_pins();
        } else {
            self.panel.set_auto_repair(settings.heal);
        }
        Ok(wiring::how_to_keep(&self.settings))
    }

    /// `None` ends a hold. A line that reads back wrong is not held, as it may be shorted.
    fn hold(&mut self, line: Option<&str>, is_high: bool) -> Result<TypedOutcome, Cause> {
        let Some(line) = line else {
            if self.panel.faults().is_holding() {
                self.open_pins();
            }
            return Ok(Reply::DONE.into());
        };
        let wire = wiring::holdable_wire(&self.settings, line)?;
        self.panel.hold(&wire, is_high, &self.settings, self.now);
        self.diagnostics.record(self.panel.take_events());
        if self.panel.faults().line().is_some() {
            self.open_pins();
        }
        Ok(Awaited::Hold.into())
    }

    pub(super) fn schedule_shutdown(&mut self, shutdown: Shutdown) -> Reply {
        self.shutdown
            .get_or_insert((shutdown, self.now + REBOOT_DELAY));
        Reply::DONE
    }
}

fn layout(align: Align, wraps_words: bool, otherwise: Overflow) -> Layout {
    let overflow = if wraps_words {
        Overflow::WrapWords
    } else {
        otherwise
    };
    Layout { align, overflow }
}

fn line(text: &str) -> Reply {
    Reply::Lines([text.into()].into())
}
