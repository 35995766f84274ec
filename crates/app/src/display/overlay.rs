//! The overlay is a screen of its own, on which the visible notice or page is drawn.

use alloc::sync::Arc;

use barelcd::{Cursor, Drawn, Instant, Layout, Position, Screen, Symbol, Text};

use crate::marquee::{Marquee, Marquees, STEP_TIME};

/// A screenful of text.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Message {
    layout: Layout,
    /// Shared, so that comparing a message with its clone, as each poll does, costs nothing.
    text: Arc<[Symbol]>,
    scrolls: bool,
}

impl Message {
    pub fn new(layout: Layout, text: &[Symbol]) -> Self {
        Self {
            layout,
            text: text.into(),
            scrolls: false,
        }
    }

    /// If it does not fit, it scrolls through the first row.
    pub(super) fn scrolling(self) -> Self {
        Self {
            scrolls: true,
            ..self
        }
    }

    /// `base` gives the panel and the user's glyphs.
    pub(super) fn render(&self, base: &Screen) -> (Screen, Drawn) {
        let mut screen = base.clone();
        screen.clear();
        let drawn = screen.print(Position::default(), self.layout, Text::of(&self.text));
        (screen, drawn.unwrap_or_default())
    }
}

#[derive(Default)]
pub(super) struct Overlay {
    rendered: Option<(Message, Screen)>,
    marquees: Marquees,
    /// Whether it must be drawn again, though its message is the same.
    is_stale: bool,
}

impl Overlay {
    pub fn screen(&self) -> Option<&Screen> {
        self.rendered.as_ref().map(|(_, screen)| screen)
    }

    pub fn invalidate(&mut self) {
        self.is_stale = true;
    }

    /// Shows `message`, with the switches of `base` but no cursor. Returns the next deadline.
    pub fn update(
        &mut self,
        message: Option<&Message>,
        base: &Screen,
        now: Instant,
    ) -> Option<Instant> {
        let shown = self.rendered.as_ref().map(|(message, _)| message);
        if core::mem::take(&mut self.is_stale) || message != shown {
            self.marquees.stop_all();
            self.rendered =
                message.map(|message| (message.clone(), self.render(message, base, now)));
        }
        let (_, screen) = self.rendered.as_mut()?;
        self.marquees.poll(screen, now);
        screen.look = base.look;
        screen.look.cursor = Cursor::default();
        self.marquees.deadline()
    }

    fn render(&mut self, message: &Message, base: &Screen, now: Instant) -> Screen {
        let (mut screen, drawn) = message.render(base);
        if message.scrolls && drawn.lost > 0 {
            screen.clear();
            screen.marquee(0, 0, Text::of(&message.text)).ok();
            let marquee = Marquee {
                row: 0,
                text: message.text.to_vec(),
                step_time: STEP_TIME,
                pauses_each_lap: true,
            };
            self.marquees.start(marquee, now);
        }
        screen
    }
}
