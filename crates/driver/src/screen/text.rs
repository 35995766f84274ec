//! Drawing text.

use super::layout::{Piece, flow};
use super::{BLANK, Destination, Layout, Overflow, Screen};
use crate::charset::{Shape, shapes};
use crate::{Direction, DrawError, Position, Rom};

/// The blank cells between the end of a marquee's text and its next start.
const MARQUEE_GAP: usize = 4;

/// One element of text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Symbol {
    /// A character, shown as well as the panel can. `\n` starts the next row, and `\r` is dropped.
    Char(char),
    /// A code sent as it is: 0 to 7 are the custom glyphs, and from 16 the ROM's.
    Code(u8),
}

/// Something to draw: a `str`, or [`Symbol`]s where characters and raw codes are mixed.
pub trait Text {
    /// Its elements, in order.
    fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone;
}

impl Text for str {
    fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.chars().map(Symbol::Char)
    }
}

impl Text for [Symbol] {
    fn symbols(&self) -> impl Iterator<Item = Symbol> + Clone {
        self.iter().copied()
    }
}

/// How far a drawing fell short, in cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawn {
    /// Cells that did not fit on the panel.
    pub lost: usize,
    /// Cells that show a plain letter or `?`, for want of a glyph or a free slot.
    pub replaced: usize,
}

/// Runs of characters go through the character set; raw codes and line breaks end a run.
fn pieces(
    rom: Rom,
    symbols: impl Iterator<Item = Symbol> + Clone,
) -> impl Iterator<Item = Piece> + Clone {
    let character = |symbol| match symbol {
        Symbol::Char(character) if character != '\n' => Some(character),
        _ => None,
    };
    let mut rest = Some(symbols.filter(|&symbol| symbol != Symbol::Char('\r')));
    let runs = core::iter::from_fn(move || {
        let run = rest.clone()?.map_while(character);
        let end = rest.as_mut()?.find(|&symbol| character(symbol).is_none());
        if end.is_none() {
            rest = None;
        }
        let end = end.map(|symbol| match symbol {
            Symbol::Code(code) => Piece::Cell(Shape::Rom(code)),
            Symbol::Char(_) => Piece::Break,
        });
        Some(shapes(rom, run).map(Piece::Cell).chain(end))
    });
    runs.flatten()
}

impl Screen {
    /// Writes at the cursor, going on in the next row after the last column.
    ///
    /// Under a raw entry mode, or with the cursor off the glass, the text goes where the controller
    /// would put it.
    pub fn write(&mut self, text: &(impl Text + ?Sized)) -> Drawn {
        self.counter.destination = Destination::Ddram;
        let text = pieces(self.panel.rom, text.symbols());
        let is_plain_entry = self.counter.advance == Direction::Right && !self.counter.shifts;
        if let (Some(pen), true) = (self.pen(), is_plain_entry) {
            return self.draw(
                pen,
                Layout {
                    overflow: Overflow::Wrap,
                    ..Layout::default()
                },
                text,
            );
        }
        let mut drawn = Drawn::default();
        for piece in text {
            match (piece, self.pen()) {
                (Piece::Cell(shape), _) => {
                    let index = self.take_cell();
                    drawn.replaced += usize::from(self.cells.set_shape(index, shape));
                    self.advance();
                }
                (Piece::Break, Some(pen)) => self.set_pen(Position::new(pen.row + 1, 0)),
                (Piece::Break, None) => {}
            }
        }
        drawn
    }

    /// Draws from `start` without clearing, and leaves the cursor after the text. Further rows
    /// start at column 0.
    ///
    /// ```
    /// use barelcd::{Align, Layout, Overflow, Panel, Position, Screen};
    ///
    /// let mut screen = Screen::new(Panel::default());
    /// let layout = Layout { align: Align::Center, overflow: Overflow::WrapWords };
    /// let drawn = screen.print(Position::new(0, 0), layout, "Grüße aus Köln und Bonn")?;
    /// assert_eq!((drawn.lost, drawn.replaced), (0, 0));
    /// assert_eq!(screen.code(Position::new(1, 4)), Some(b'u'));
    /// # Ok::<(), barelcd::DrawError>(())
    /// ```
    pub fn print(
        &mut self,
        start: Position,
        layout: Layout,
        text: &(impl Text + ?Sized),
    ) -> Result<Drawn, DrawError> {
        self.check(start)?;
        Ok(self.draw(start, layout, pieces(self.panel.rom, text.symbols())))
    }

    /// Fills `row` with `text` as it looks after moving `step` cells to the left, in an endless
    /// loop. The cursor stays where it is.
    pub fn marquee(
        &mut self,
        row: u8,
        step: usize,
        text: &(impl Text + ?Sized),
    ) -> Result<Drawn, DrawError> {
        let text = pieces(self.panel.rom, text.symbols()).map(|piece| match piece {
            Piece::Cell(shape) => shape,
            Piece::Break => Shape::Rom(BLANK),
        });
        let columns = usize::from(self.panel.geometry.columns());
        let period = (text.clone().count() + MARQUEE_GAP).max(columns);
        let mut window = text
            .chain(core::iter::repeat(Shape::Rom(BLANK)))
            .take(period)
            .cycle()
            .skip(step % period);
        self.fill(Position::new(row, 0), columns, 1, |_, _| {
            window.next().unwrap_or(Shape::Rom(BLANK))
        })
    }

    fn draw(
        &mut self,
        start: Position,
        layout: Layout,
        text: impl Iterator<Item = Piece> + Clone,
    ) -> Drawn {
        let geometry = self.panel.geometry;
        // Blanking first frees the slots of the text that is written over.
        flow(geometry, start, layout, text.clone(), |at, _| {
            self.cells.set_code(geometry.index(at), BLANK)
        });
        let mut replaced = 0;
        let (end, lost) = flow(geometry, start, layout, text, |at, shape| {
            replaced += usize::from(self.cells.set_shape(geometry.index(at), shape));
        });
        self.set_pen(end);
        Drawn { lost, replaced }
    }
}
