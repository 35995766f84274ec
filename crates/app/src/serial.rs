//! The UART serves either the console or a Matrix Orbital client. This module switches between them.

use barelcd::Instant;
use barelcd_protocol::Access;

use crate::board::Received;
use crate::buttons::Role;
use crate::console::{Console, InputLine};
use crate::diagnostics::{Diagnostics, ErrorKind};
use crate::display::Display;
use crate::matrix_orbital::{self, MatrixOrbital, PREFIX};
use crate::settings::Protocol;

pub(crate) struct Serial {
    /// Its output buffer is the UART's, in either protocol.
    pub console: Console,
    /// While this is set, the console is silent.
    pub matrix_orbital: Option<MatrixOrbital>,
    /// A 0xFE at the console is held back until this time, to see whether a command code follows.
    prefix_timeout: Option<Instant>,
}

impl Serial {
    pub fn new(protocol: Protocol) -> Self {
        Self {
            console: Console::new(Access::Manage, 0),
            matrix_orbital: (protocol == Protocol::MatrixOrbital).then(MatrixOrbital::new),
            prefix_timeout: None,
        }
    }

    /// Returns the console line that `input` completes, if any.
    pub fn feed(
        &mut self,
        input: Received,
        protocol: Protocol,
        display: &mut Display,
        diagnostics: &mut Diagnostics,
    ) -> Option<InputLine> {
        match input {
            Received::Overrun => diagnostics.count(ErrorKind::Overrun),
            Received::Garbled => diagnostics.count(ErrorKind::GarbledByte),
            Received::Byte(_) => {}
        }
        if self.prefix_timeout.take().is_some() {
            self.resolve_prefix(input, display, diagnostics);
        }
        if let Some(client) = &mut self.matrix_orbital {
            if client.feed(input, display, diagnostics, &mut self.console.output) {
                self.matrix_orbital = None;
                diagnostics
                    .log_mut()
                    .add(format_args!("back at the console"));
            } else {
                display.announce(None);
                display.add_base_to_rotation();
            }
        } else if input == Received::Byte(PREFIX) && protocol != Protocol::Console {
            self.prefix_timeout = Some(display.now() + matrix_orbital::TIMEOUT);
        } else {
            return self.console.feed(input);
        }
        None
    }

    /// Switches to the client protocol if `next` is a command code. 0xFE never occurs in UTF-8.
    fn resolve_prefix(
        &mut self,
        next: Received,
        display: &mut Display,
        diagnostics: &mut Diagnostics,
    ) {
        let is_code = |code| matrix_orbital::argument_count(code, display.geometry()).is_some();
        if matches!(next, Received::Byte(code) if is_code(code)) {
            self.console = Console::new(Access::Manage, diagnostics.log().end());
            let client = self.matrix_orbital.insert(MatrixOrbital::new());
            let output = &mut self.console.output;
            client.feed(Received::Byte(PREFIX), display, diagnostics, output);
        } else {
            self.pass_prefix_to_console();
        }
    }

    fn pass_prefix_to_console(&mut self) {
        let echoes = core::mem::replace(&mut self.console.echoes, false);
        self.console.feed(Received::Byte(PREFIX));
        self.console.echoes = echoes;
    }

    /// Forgets a client's position and saved screen, which were those of another panel.
    pub fn reset_client(&mut self) {
        if let Some(client) = &mut self.matrix_orbital {
            *client = MatrixOrbital::new();
        }
    }

    /// Sends a button press to the client. Returns whether there is one.
    pub fn send_key(&mut self, role: Role) -> bool {
        let has_client = self.matrix_orbital.is_some();
        if has_client {
            self.console.output.push(MatrixOrbital::key(role));
        }
        has_client
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.matrix_orbital
            .as_ref()
            .map_or(self.prefix_timeout, MatrixOrbital::deadline)
    }

    /// Call when no input is waiting, so that a timeout never hits input that came in time.
    pub fn check_timeouts(&mut self, display: &mut Display, diagnostics: &mut Diagnostics) {
        let now = display.now();
        if let Some(client) = &mut self.matrix_orbital {
            client.check_timeouts(display, diagnostics);
        } else if self.prefix_timeout.take_if(|end| *end <= now).is_some() {
            self.pass_prefix_to_console();
        }
    }
}
