//! The methods that draw text.

use core::fmt;

use super::layout::flow;
use super::symbols::{Token, Tokens};
use super::{Align, BLANK, Layout, Overflow, Screen, Text};
use crate::charset::Shape;
use crate::{Direction, DrawError, Position};

/// The blank cells between the end of a marquee's text and its next start.
const MARQUEE_GAP: usize = 4;

/// How many cells of a drawing could not be shown as given.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Drawn {
    /// Cells that did not fit on the panel.
    pub lost: usize,
    /// Cells that show another case, a plainer letter or `?`, for lack of a glyph or a free slot.
    /// It includes those drawn earlier that lost their slot.
    pub replaced: usize,
}

impl Drawn {
    pub(super) fn replacing(replaced: usize) -> Self {
        Self { lost: 0, replaced }
    }
}

/// How the next characters are placed.
#[derive(Clone, Copy)]
enum Entry {
    /// From this position, row by row.
    ByRows(Position),
    /// As the controller would.
    Raw(fn(&mut Screen, Shape)),
}

impl Screen {
    /// Writes at the cursor, continuing in the next row after the last column.
    ///
    /// Under a raw entry mode, or with the cursor off screen, the text goes where the controller
    /// would put it.
    pub fn write<'t>(&mut self, text: impl Into<Text<'t>>) -> Drawn {
        self.write_tokens(self.tokens(text.into()))
    }

    /// Lets `write!` be used on a screen, as [`Self::write`] with formatting. It cannot fail.
    ///
    /// ```
    /// use barelcd::{Module, Screen};
    ///
    /// let mut screen = Screen::for_module(Module::default());
    /// let drawn = write!(screen, "{:30}{}°C", "Kitchen", 21);
    /// assert_eq!(drawn.lost, 2);
    /// ```
    pub fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> Drawn {
        struct Writer<'s>(&'s mut Screen, Drawn);

        impl fmt::Write for Writer<'_> {
            fn write_str(&mut self, text: &str) -> fmt::Result {
                let drawn = self.0.write(text);
                self.1.lost += drawn.lost;
                self.1.replaced += drawn.replaced;
                Ok(())
            }
        }

        let mut writer = Writer(self, Drawn::default());
        // Only a broken `Display` fails, and what it wrote before that is drawn.
        _ = fmt::write(&mut writer, text);
        writer.1
    }

    fn write_tokens(&mut self, text: Tokens<'_>) -> Drawn {
        let enter = match self.start_writing() {
            Entry::ByRows(next) => {
                let layout = Layout {
                    overflow: Overflow::Wrap,
                    ..Layout::default()
                };
                return self.draw(next, layout, text);
            }
            Entry::Raw(enter) => enter,
        };
        for token in text {
            match (token, self.write_position()) {
                (Token::Cell(shape), _) => enter(self, shape),
                (Token::Break, Some(next)) => {
                    self.set_write_position(Position::new(next.row + 1, 0))
                }
                (Token::Break, None) => {}
            }
        }
        Drawn::replacing(self.fit_text())
    }

    /// Writes codes as [`Self::write`] does characters: 0 to 7 are the custom glyphs, and from 16
    /// the ROM's. A program that writes only codes links none of the Unicode tables.
    ///
    /// ```
    /// use barelcd::{Module, Position, Screen};
    ///
    /// let mut screen = Screen::for_module(Module::default());
    /// screen.write_codes(b"30\xDFC");
    /// assert_eq!(screen.character(Position::new(0, 2)), Some('°'));
    /// ```
    pub fn write_codes(&mut self, codes: &[u8]) -> Drawn {
        let entry = self.start_writing();
        let mut lost = 0;
        for &code in codes {
            if let Entry::Raw(enter) = entry {
                enter(self, Shape::Code(code));
            } else if let Some(at) = self.cursor_position() {
                self.cells.set_code(self.module.geometry.index(at), code);
                self.set_write_position(Position::new(at.row, at.column + 1));
            } else {
                lost += 1;
            }
        }
        let replaced = self.refit();
        Drawn { lost, replaced }
    }

    fn tokens<'t>(&self, text: Text<'t>) -> Tokens<'t> {
        Tokens::new(self.module.charset.repertoire(), text)
    }

    fn start_writing(&mut self) -> Entry {
        self.counter.return_to_ddram();
        let is_plain = self.counter.advance == Direction::Right && !self.counter.shifts;
        match (self.write_position().filter(|_| is_plain), self.raw_entry) {
            (None, Some(enter)) => Entry::Raw(enter),
            (next, _) => Entry::ByRows(next.unwrap_or_default()),
        }
    }

    /// Draws from `start` without clearing, and leaves the cursor after the text. Further rows
    /// start at column 0.
    ///
    /// ```
    /// use barelcd::{Align, Layout, Overflow, Module, Position, Screen};
    ///
    /// let mut screen = Screen::for_module(Module::default());
    /// let layout = Layout { align: Align::Center, overflow: Overflow::WrapWords };
    /// let drawn = screen.print(Position::new(0, 0), layout, "Grüße aus Köln und Bonn")?;
    /// assert_eq!((drawn.lost, drawn.replaced), (0, 0));
    /// assert_eq!(screen.code(Position::new(1, 4)), Some(b'u'));
    /// # Ok::<(), barelcd::DrawError>(())
    /// ```
    pub fn print<'t>(
        &mut self,
        start: Position,
        layout: Layout,
        text: impl Into<Text<'t>>,
    ) -> Result<Drawn, DrawError> {
        self.module.geometry.check(start)?;
        Ok(self.draw(start, layout, self.tokens(text.into())))
    }

    /// Replaces all of `row` with `text`, cut at the row's end. A line break shows as a space, and
    /// the cursor stays where it is.
    pub fn set_row<'t>(
        &mut self,
        row: u8,
        align: Align,
        text: impl Into<Text<'t>>,
    ) -> Result<Drawn, DrawError> {
        self.draw_row(row, align, self.tokens(text.into()))
    }

    fn draw_row(
        &mut self,
        row: u8,
        align: Align,
        mut text: Tokens<'_>,
    ) -> Result<Drawn, DrawError> {
        let columns = usize::from(self.module.geometry.columns());
        let length = text.clone().count();
        let margin = align.margin(columns.saturating_sub(length));
        self.set_rectangle(Position::new(row, 0), columns, 1, &mut |_, column| {
            in_one_row((column >= margin).then(|| text.next()).flatten())
        })?;
        Ok(Drawn {
            lost: length.saturating_sub(columns),
            replaced: self.fit_text(),
        })
    }

    /// The steps after which a [`Self::marquee`] of `text` looks as it did at first.
    pub fn marquee_period<'t>(&self, text: impl Into<Text<'t>>) -> usize {
        self.period(self.tokens(text.into()))
    }

    fn period(&self, text: Tokens<'_>) -> usize {
        (text.count() + MARQUEE_GAP).max(self.module.geometry.columns().into())
    }

    /// Fills `row` with `text` as it looks after moving `step` cells to the left, in an endless
    /// loop. The cursor stays where it is.
    pub fn marquee<'t>(
        &mut self,
        row: u8,
        step: usize,
        text: impl Into<Text<'t>>,
    ) -> Result<Drawn, DrawError> {
        self.draw_marquee(row, step, self.tokens(text.into()))
    }

    fn draw_marquee(&mut self, row: u8, step: usize, text: Tokens<'_>) -> Result<Drawn, DrawError> {
        let columns = usize::from(self.module.geometry.columns());
        let period = self.period(text.clone());
        let mut window = text.clone();
        window.by_ref().take(step % period).for_each(drop);
        self.set_rectangle(Position::new(row, 0), columns, 1, &mut |_, column| {
            if (step + column).is_multiple_of(period) {
                window = text.clone();
            }
            in_one_row(window.next())
        })?;
        Ok(Drawn::replacing(self.fit_text()))
    }

    fn draw(&mut self, start: Position, layout: Layout, text: Tokens<'_>) -> Drawn {
        let (end, lost) = flow(self.module.geometry, start, layout, text, &mut self.cells);
        self.set_write_position(end);
        let replaced = self.fit_text();
        Drawn { lost, replaced }
    }
}

fn in_one_row(token: Option<Token>) -> Shape {
    match token {
        Some(Token::Cell(shape)) => shape,
        Some(Token::Break) | None => Shape::Code(BLANK),
    }
}
