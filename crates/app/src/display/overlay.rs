//! The overlay is a screen of its own, on which the visible notice or page is drawn.

use alloc::string::String;
use alloc::sync::Arc;

use barelcd::{Align, BigSize, Cursor, Drawn, Instant, Layout, Position, Screen, Symbol, Text};
use barelcd_protocol::text::{split_rows, unescape};

use super::layers::{Content, Inputs};
use super::live::LiveData;
use super::rows::Row;
use crate::marquee::{Marquees, STEP_TIME};

/// A screenful of text.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Message {
    /// Console TEXT, or a template. It is shared, so that comparing a message with its clone, as
    /// each poll does, costs nothing.
    pub text: Arc<str>,
    pub layout: Layout,
    pub style: Style,
    pub is_live: bool,
}

/// How a [`Message`] is drawn.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Style {
    Plain,
    /// Each line takes one row, and scrolls if it is too long.
    Scroll,
    /// The first line is in big digits. If those do not fit, the style is `Plain`.
    Big,
    /// `Plain` if the text fits. Otherwise all of it scrolls through the first row.
    Ticker,
}

/// The result of drawing a [`Message`].
#[derive(Clone, Copy, Default)]
pub(crate) struct Rendering {
    pub drawn: Drawn,
    pub is_too_big: bool,
}

impl Message {
    /// Draws this on a copy of `base`, and tells what did not fit.
    pub(super) fn preview(
        &self,
        base: &Screen,
        data: &LiveData,
        now: Instant,
    ) -> (Screen, Rendering) {
        let (text, mut screen) = (self.expand(base, data, now), base.clone());
        let rendering = self.draw(&text, &mut screen, &mut Marquees::default(), now);
        (screen, rendering)
    }

    fn expand(&self, base: &Screen, data: &LiveData, now: Instant) -> String {
        match self.is_live {
            true => data.render(&self.text, base, now),
            false => String::from(&*self.text),
        }
    }

    fn draw(
        &self,
        text: &str,
        screen: &mut Screen,
        marquees: &mut Marquees,
        now: Instant,
    ) -> Rendering {
        screen.clear();
        let mut scroll = |screen: &mut Screen, index, text: &str| {
            let row = Row {
                index,
                align: self.layout.align,
                step_time: Some(STEP_TIME),
                text: String::new(),
            };
            row.update(text, screen, marquees, now)
        };
        let mut rendering = Rendering::default();
        let drawn = &mut rendering.drawn;
        match self.style {
            Style::Scroll => {
                for (index, line) in split_rows(text).enumerate() {
                    match scroll(screen, index.min(u8::MAX.into()) as u8, line) {
                        Ok(row) => drawn.replaced += row.replaced,
                        Err(_) => drawn.lost += screen.text_width(Text::of(&unescape(line))),
                    }
                }
            }
            Style::Big => match self.draw_big(text, screen) {
                Some(big) => *drawn = big,
                None => (*drawn, rendering.is_too_big) = (self.print(0, text, screen), true),
            },
            Style::Plain | Style::Ticker => *drawn = self.print(0, text, screen),
        }
        if self.style == Style::Ticker && drawn.lost > 0 {
            screen.clear();
            _ = scroll(screen, 0, text);
        }
        rendering
    }

    fn print(&self, row: u8, text: &str, screen: &mut Screen) -> Drawn {
        let symbols = unescape(text);
        let drawn = screen.print(Position::new(row, 0), self.layout, Text::of(&symbols));
        drawn.unwrap_or_else(|_| {
            let mut drawn = Drawn::default();
            drawn.lost = screen.text_width(Text::of(&symbols));
            drawn
        })
    }

    /// The digits are four rows high if the panel has that many, and no other line follows.
    fn draw_big(&self, text: &str, screen: &mut Screen) -> Option<Drawn> {
        let geometry = screen.module().geometry;
        let first = split_rows(text).next()?;
        let rest = text.get(first.len() + r"\n".len()..).unwrap_or_default();
        let (size, height) = match geometry.rows() {
            4.. if rest.is_empty() => (BigSize::FourRows, 4),
            _ => (BigSize::TwoRows, 2),
        };
        let character = |symbol| match symbol {
            Symbol::Char(character) => character,
            Symbol::Code(_) => char::REPLACEMENT_CHARACTER,
        };
        let digits: String = unescape(first).into_iter().map(character).collect();
        let free = usize::from(geometry.columns()).checked_sub(BigSize::width(&digits))?;
        let margin = match self.layout.align {
            Align::Left => 0,
            Align::Center => free / 2,
            Align::Right => free,
        };
        let big = screen
            .big(Position::new(0, margin as u8), size, &digits)
            .ok()?;
        let mut drawn = self.print(height, rest, screen);
        drawn.replaced += big.replaced;
        Some(drawn)
    }
}

#[derive(Clone, Default)]
pub(super) struct Overlay {
    screen: Option<Screen>,
    /// The message on `screen`, and its expanded text.
    shown: Option<(Message, String)>,
    marquees: Marquees,
}

impl Overlay {
    pub fn screen(&self) -> Option<&Screen> {
        self.screen.as_ref()
    }

    pub fn screen_mut(&mut self) -> Option<&mut Screen> {
        self.screen.as_mut()
    }

    /// Makes the next update start again from the base screen, whose glyphs may have changed.
    pub fn invalidate(&mut self) {
        self.shown = None;
    }

    /// Shows `content`, with the switches of the base screen. Returns the next deadline.
    pub fn update(&mut self, content: Content<'_>, inputs: &Inputs<'_>) -> Option<Instant> {
        let &Inputs {
            base,
            data,
            has_new_data,
            now,
            ..
        } = inputs;
        let message = match (content, inputs.remote) {
            (Content::Message(message), _) => message,
            (Content::Base, _) | (Content::Remote, None) => {
                (self.screen, self.shown) = (None, None);
                return None;
            }
            (Content::Remote, Some(other)) => {
                self.shown = None;
                let look = &mut self.screen.insert(other.clone()).look;
                *look = base.look;
                look.display_on &= other.look.display_on;
                look.cursor = other.look.cursor;
                return None;
            }
        };
        let shown = self.shown.take().filter(|(shown, _)| shown == message);
        if shown.is_none() {
            self.marquees.stop_all();
            self.screen = Some(base.clone());
        }
        // A live message is redrawn on its own screen, so that its glyphs keep their slots.
        let screen = self.screen.as_mut()?;
        self.shown = match shown {
            Some(shown) if !(has_new_data && message.is_live) => Some(shown),
            shown => {
                let text = message.expand(base, data, now);
                if shown.is_none_or(|(_, old_text)| old_text != text) {
                    message.draw(&text, screen, &mut self.marquees, now);
                }
                Some((message.clone(), text))
            }
        };
        self.marquees.poll(screen, now);
        screen.look = base.look;
        screen.look.cursor = Cursor::default();
        self.marquees.deadline()
    }
}
