//! `run` in a terminal: the panel in real time, and a keyboard on the firmware's console.

use std::io::{Read, Write};
use std::os::unix::net::UnixStream;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, SyncSender};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result};
use barelcd_picture::blink_phase;
use barelcd_sim::VisibleScreen;
use crossterm::event::{self, Event};

use super::clock::ClockSetter;
use super::keys::{self, Action};
use super::layout::{Layout, ViewState};
use super::pty::{self, Pty};
use super::scrollback::Scrollback;
use super::terminal::Terminal;
use super::{Run, describe_violations, fail_on_crash, fail_on_violations, variable};
use crate::emulator::{self, Emulator};
use crate::{Target, panel};

/// Shorter than the quickest demo's 30 ms step.
const REFRESH: Duration = Duration::from_millis(20);
/// Typing waits for the first prompt, but not for firmware that has none.
const MAX_TYPING_DELAY: Duration = Duration::from_secs(5);
const NO_PANEL: &str = "The wiring is impossible, so there is no panel.";

enum Input {
    Uart(Vec<u8>),
    Key(Action),
    Resize,
}

pub fn run(target: &Target, options: &Run, stop: &AtomicBool) -> Result<()> {
    let emulator = Emulator::start(target)?;
    let pty = match &options.pty {
        Some(link) => Some(Pty::open(link.as_deref(), emulator.uart()?)?),
        None => None,
    };
    let notices = emulator::ignored_words(target)
        .into_iter()
        .chain(pty.as_ref().map(Pty::notice))
        .chain(emulator.network_addresses(&panel::settings(target)))
        .collect();
    let buttons = panel::settings(target)
        .wiring()
        .map_or(0, |wiring| wiring.buttons.len());
    let (density, hints) = (
        options.dots.map(Into::into),
        hints(
            buttons,
            pty.is_none() && !emulator::is_small_program(target),
        ),
    );

    let display = Terminal::enter().context("cannot take over the terminal")?;
    let (sender, inputs) = mpsc::sync_channel(1024);
    let (uart, copy, uart_sender) = (
        emulator.uart()?,
        pty.as_ref().map(Pty::output),
        sender.clone(),
    );
    let (clock, clock_is_set) =
        ClockSetter::new(pty.is_none().then(|| emulator.uart()).transpose()?);
    thread::spawn(move || read_uart(uart, copy, clock, &uart_sender));
    // Keys would corrupt the stream of the program that has the port.
    let keyboard = if pty.is_none() {
        Some(emulator.uart()?)
    } else {
        None
    };
    thread::spawn(move || read_keys(keyboard, clock_is_set, &sender));

    let layout = Layout::new(Terminal::size(), emulator.look(), density, hints, variable);
    let view = View {
        emulator: &emulator,
        display,
        layout,
        console: Scrollback::default(),
        notices,
    };
    view.show_until_quit(&inputs, stop)?;
    fail_on_crash(emulator.crash_report())?;
    fail_on_violations(emulator.violations())
}

fn hints(buttons: usize, typing: bool) -> Vec<String> {
    let buttons = match buttons {
        0 => None,
        1 => Some("F1 button".into()),
        _ => Some(format!("F1-F{buttons} buttons")),
    };
    let hint = |text: &str, applies: bool| applies.then(|| text.to_owned());
    let hints = [
        hint("Ctrl-C quits", true),
        hint("type help", typing),
        buttons,
        hint("Esc sends Ctrl-C", typing),
        hint("PgUp scrolls", true),
        hint("F5 dots", true),
    ];
    hints.into_iter().flatten().collect()
}

struct View<'a> {
    emulator: &'a Emulator,
    display: Terminal,
    layout: Layout,
    console: Scrollback,
    notices: Vec<String>,
}

impl View<'_> {
    fn show_until_quit(mut self, inputs: &Receiver<Input>, stop: &AtomicBool) -> Result<()> {
        let started = Instant::now();
        let mut drawn = None;
        while !stop.load(Ordering::Relaxed) {
            self.emulator.check()?;
            self.layout.look = self.emulator.look();
            let state = self.state(started.elapsed());
            if drawn.as_ref() != Some(&state) {
                self.display.show(self.layout.page(&state, &self.console))?;
                drawn = Some(state);
            }
            let next_refresh = Instant::now() + REFRESH;
            while let Some(left) = next_refresh.checked_duration_since(Instant::now()) {
                match inputs.recv_timeout(left) {
                    Ok(Input::Key(Action::Quit)) => return Ok(()),
                    Ok(input) => self.handle(input),
                    Err(RecvTimeoutError::Timeout) => break,
                    Err(RecvTimeoutError::Disconnected) => return self.emulator.check(),
                }
                drawn = None;
            }
        }
        Ok(())
    }

    fn state(&self, time: Duration) -> ViewState {
        let screen = self.emulator.screen();
        let no_panel = screen.is_none().then(|| NO_PANEL.to_owned());
        ViewState {
            blink_lit: screen
                .as_ref()
                .is_some_and(VisibleScreen::has_blinking_cursor)
                && blink_phase(time).0,
            screen,
            notices: no_panel.into_iter().chain(self.notices.clone()).collect(),
            warning: self.emulator.violations().as_ref().map(describe_violations),
        }
    }

    fn handle(&mut self, input: Input) {
        let layout = &mut self.layout;
        match input {
            Input::Uart(bytes) => self.console.feed(&bytes),
            Input::Resize => {
                layout.size = Terminal::size();
                self.display.invalidate();
            }
            Input::Key(Action::Type(_) | Action::Quit) => layout.scroll = 0,
            Input::Key(Action::Press(button)) => self.emulator.press(button),
            Input::Key(Action::PageUp) => layout.scroll += layout.page_step(),
            Input::Key(Action::PageDown) => {
                layout.scroll = layout.scroll.saturating_sub(layout.page_step());
            }
            Input::Key(Action::NextDensity) => {
                if let Some(screen) = self.emulator.screen() {
                    layout.choose_next_density(&screen);
                }
            }
        }
    }
}

fn read_uart(
    mut uart: UnixStream,
    copy: Option<pty::Output>,
    mut clock: ClockSetter,
    inputs: &SyncSender<Input>,
) {
    let mut buffer = [0; 4096];
    while let Ok(count @ 1..) = uart.read(&mut buffer) {
        clock.feed(&buffer[..count]);
        copy.iter().for_each(|pty| pty.send(&buffer[..count]));
        if inputs.send(Input::Uart(buffer[..count].to_vec())).is_err() {
            return;
        }
    }
}

/// Has a thread of its own, because crossterm never returns from reading a terminal that is gone.
fn read_keys(uart: Option<UnixStream>, clock_is_set: Receiver<()>, inputs: &SyncSender<Input>) {
    // Typing goes by another thread, so that Ctrl-C is seen even when the guest reads nothing.
    let (sender, typed) = mpsc::channel::<Vec<u8>>();
    if let Some(mut uart) = uart {
        thread::spawn(move || {
            _ = clock_is_set.recv_timeout(MAX_TYPING_DELAY);
            typed.iter().try_for_each(|bytes| uart.write_all(&bytes))
        });
    } else {
        drop(typed);
    }
    loop {
        let input = match event::read() {
            Ok(Event::Key(key)) => keys::action(key).map(Input::Key),
            Ok(Event::Resize(..)) => Some(Input::Resize),
            Ok(_) => None,
            Err(_) => Some(Input::Key(Action::Quit)),
        };
        if let Some(Input::Key(Action::Type(bytes))) = &input {
            let _ = sender.send(bytes.clone());
        }
        if input.is_some_and(|input| inputs.send(input).is_err()) {
            return;
        }
    }
}
