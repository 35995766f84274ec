//! Decides who speaks on the UART: the console, or a Matrix Orbital client.

use alloc::vec::Vec;

use barelcd::Instant;

use crate::board::Received;
use crate::console::{Console, Request};
use crate::matrix_orbital::{self, MatrixOrbital, PREFIX};
use crate::message::Lines;
use crate::settings::Protocol;
use crate::state::State;

pub(crate) struct Serial {
    pub console: Console,
    /// While this is there, the console is silent.
    pub matrix_orbital: Option<MatrixOrbital>,
    /// A 0xFE came at the console, and is held back until this time to see whether a code follows.
    prefix_ends: Option<Instant>,
}

impl Serial {
    pub fn new(protocol: Protocol) -> Self {
        let matrix_orbital = (protocol == Protocol::MatrixOrbital).then(MatrixOrbital::new);
        Self {
            console: Console::default(),
            matrix_orbital,
            prefix_ends: None,
        }
    }

    pub fn feed(
        &mut self,
        input: Received,
        echoes: bool,
        state: &mut State,
        out: &mut Vec<u8>,
    ) -> Option<Request> {
        match input {
            Received::Overrun => state.errors.overruns += 1,
            Received::Garbled => state.errors.garbled_bytes += 1,
            Received::Byte(_) => {}
        }
        if self.prefix_ends.take().is_some() {
            self.resolve_prefix(input, state, out);
        }
        if let Some(protocol) = &mut self.matrix_orbital {
            if protocol.feed(input, state, out) {
                self.matrix_orbital = None;
                state.log(format_args!("back at the console"));
            }
            None
        } else if input == Received::Byte(PREFIX) && state.settings.protocol != Protocol::Console {
            self.prefix_ends = Some(state.now + matrix_orbital::TIMEOUT);
            None
        } else {
            self.console.feed(input, echoes, state, out)
        }
    }

    /// 0xFE never occurs in UTF-8, so with a known code after it, it comes from a client.
    fn resolve_prefix(&mut self, next: Received, state: &mut State, out: &mut Vec<u8>) {
        if matches!(next, Received::Byte(code) if matrix_orbital::argument_count(code, state.geometry()).is_some())
        {
            self.console = Console::default();
            self.matrix_orbital.insert(MatrixOrbital::new()).feed(
                Received::Byte(PREFIX),
                state,
                out,
            );
        } else {
            self.console.feed(Received::Byte(PREFIX), false, state, out);
        }
    }

    pub fn deadline(&self) -> Option<Instant> {
        self.matrix_orbital
            .as_ref()
            .map_or(self.prefix_ends, MatrixOrbital::deadline)
    }

    /// Call when no input is waiting, so that a timeout never falls on input that came in time.
    pub fn poll(&mut self, state: &mut State, out: &mut Vec<u8>) {
        if let Some(protocol) = &mut self.matrix_orbital {
            protocol.poll(state);
        } else if self.prefix_ends.take_if(|end| *end <= state.now).is_some() {
            self.console.feed(Received::Byte(PREFIX), false, state, out);
        }
    }

    pub fn show_logs(&mut self, state: &mut State, out: &mut Vec<u8>) {
        match self.matrix_orbital {
            Some(_) => state.logs = Lines::default(),
            None => self.console.show_logs(&mut state.logs, out),
        }
    }
}
