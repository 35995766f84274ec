//! Drawing text.

use super::layout::flow;
use super::symbols::{Piece, Pieces};
use super::{BLANK, Layout, Overflow, Screen, Text};
use crate::charset::Shape;
use crate::{Direction, DrawError, Position};

/// The blank cells between the end of a marquee's text and its next start.
const MARQUEE_GAP: usize = 4;

/// How far a drawing fell short, in cells.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Drawn {
    /// Cells that did not fit on the panel.
    pub lost: usize,
    /// Cells that show a plain letter or `?`, for want of a glyph or a free slot.
    pub replaced: usize,
}

impl Screen {
    /// Writes at the cursor, going on in the next row after the last column.
    ///
    /// Under a raw entry mode, or with the cursor off the glass, the text goes where the controller
    /// would put it.
    pub fn write<'t>(&mut self, text: impl Into<Text<'t>>) -> Drawn {
        self.write_pieces(Pieces::new(self.panel.rom, text.into()))
    }

    fn write_pieces(&mut self, text: Pieces<'_>) -> Drawn {
        self.counter.return_to_ddram();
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
    pub fn print<'t>(
        &mut self,
        start: Position,
        layout: Layout,
        text: impl Into<Text<'t>>,
    ) -> Result<Drawn, DrawError> {
        self.check(start)?;
        Ok(self.draw(start, layout, Pieces::new(self.panel.rom, text.into())))
    }

    /// Fills `row` with `text` as it looks after moving `step` cells to the left, in an endless
    /// loop. The cursor stays where it is.
    pub fn marquee<'t>(
        &mut self,
        row: u8,
        step: usize,
        text: impl Into<Text<'t>>,
    ) -> Result<Drawn, DrawError> {
        self.draw_marquee(row, step, Pieces::new(self.panel.rom, text.into()))
    }

    fn draw_marquee(&mut self, row: u8, step: usize, text: Pieces<'_>) -> Result<Drawn, DrawError> {
        let columns = usize::from(self.panel.geometry.columns());
        let period = (text.clone().count() + MARQUEE_GAP).max(columns);
        let mut window = text.clone();
        window.by_ref().take(step % period).for_each(drop);
        self.fill(Position::new(row, 0), columns, 1, &mut |_, column| {
            if (step + column).is_multiple_of(period) {
                window = text.clone();
            }
            match window.next() {
                Some(Piece::Cell(shape)) => shape,
                Some(Piece::Break) | None => Shape::Rom(BLANK),
            }
        })
    }

    fn draw(&mut self, start: Position, layout: Layout, text: Pieces<'_>) -> Drawn {
        let geometry = self.panel.geometry;
        // Blanking first frees the slots of the text that is written over.
        flow(geometry, start, layout, text.clone(), &mut |at, _| {
            self.cells.set_code(geometry.index(at), BLANK)
        });
        let mut replaced = 0;
        let (end, lost) = flow(geometry, start, layout, text, &mut |at, shape| {
            replaced += usize::from(self.cells.set_shape(geometry.index(at), shape));
        });
        self.set_pen(end);
        Drawn { lost, replaced }
    }
}
