//! Superseded public items, kept as wrappers that convert to `VisibleScreen` and `Circuit`.
#![allow(deprecated)]

use std::io::{self, Write};
use std::time::Duration;

use barelcd_sim::{Assembly, Frame, Setup, Sight, VisibleScreen};

use crate::terminal::{Panel, plain_text};
use crate::{Gif, Look, Style, encode_png};

#[deprecated(note = "use `VisibleScreen::has_blinking_cursor`")]
pub fn blinks(frame: &Frame) -> bool {
    VisibleScreen::from(frame).has_blinking_cursor()
}

#[deprecated(note = "use `encode_png`")]
pub fn png(frame: &Frame, style: Style) -> Vec<u8> {
    encode_png(&frame.into(), style)
}

#[deprecated(note = "use `encode_png`")]
pub fn png_of_sight(sight: &Sight, style: Style) -> Vec<u8> {
    encode_png(&sight.into(), style)
}

#[deprecated(note = "use `plain_text`")]
pub fn plain(frame: &Frame) -> Vec<String> {
    plain_text(&frame.into())
}

#[deprecated(note = "use `plain_text`")]
pub fn plain_sight(frame: &Sight) -> Vec<String> {
    plain_text(&frame.into())
}

impl Look {
    #[deprecated(note = "use `for_circuit`")]
    pub fn of(setup: &Setup) -> Self {
        Self::for_circuit(&(*setup).into())
    }

    #[deprecated(note = "use `for_circuit`")]
    pub fn of_assembly(assembly: &Assembly) -> Self {
        Self::for_circuit(&(*assembly).into())
    }
}

impl<W: Write> Gif<W> {
    #[deprecated(note = "use `start`")]
    pub fn new(writer: W, first: &Frame, style: Style) -> io::Result<Self> {
        Self::start(writer, &first.into(), style)
    }

    #[deprecated(note = "use `start`")]
    pub fn for_sights(writer: W, first: &Sight, style: Style) -> io::Result<Self> {
        Self::start(writer, &first.into(), style)
    }

    #[deprecated(note = "use `add_screen`")]
    pub fn push(&mut self, frame: &Frame, duration: Duration) -> io::Result<()> {
        self.add_screen(&frame.into(), duration)
    }

    #[deprecated(note = "use `add_screen`")]
    pub fn push_sight(&mut self, frame: &Sight, duration: Duration) -> io::Result<()> {
        self.add_screen(&frame.into(), duration)
    }
}

impl Panel {
    #[deprecated(note = "use `rendered_size`")]
    pub fn size(self, frame: &Frame) -> (usize, usize) {
        self.rendered_size(&frame.into())
    }

    #[deprecated(note = "use `render`")]
    pub fn draw(self, frame: &Frame, blink_lit: bool) -> Vec<String> {
        self.render(&frame.into(), blink_lit)
    }

    #[deprecated(note = "use `render`")]
    pub fn draw_sight(self, frame: &Sight, blink_lit: bool) -> Vec<String> {
        self.render(&frame.into(), blink_lit)
    }
}
