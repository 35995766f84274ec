//! Panel sizes, and where each cell lies in a controller's display RAM.
//!
//! A controller holds 80 codes, as one line or as two lines of 40. Rows 2 and 3 of a four-row
//! panel continue lines 0 and 1. A panel of more than 80 cells has a second controller for its
//! lower half.

use core::fmt;

use crate::DrawError;
use crate::transfer::Chips;

/// The codes one controller holds.
pub(crate) const CONTROLLER_CELLS: usize = 80;
/// The codes two controllers hold. An *index* counts through them without the gaps of addresses.
pub(crate) const MAX_CELLS: usize = 2 * CONTROLLER_CELLS;
const HALF: usize = CONTROLLER_CELLS / 2;
/// Where the row of a 16x1 goes on in the second line.
const SPLIT: usize = 8;
const SECOND_LINE_ADDRESS: usize = 0x40;

/// A cell of the panel. Rows and columns count from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Position {
    /// The row, from the top.
    pub row: u8,
    /// The column, from the left.
    pub column: u8,
}

impl Position {
    /// The cell at `row` and `column`.
    pub const fn new(row: u8, column: u8) -> Self {
        Self { row, column }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
enum Addressing {
    OneLine,
    /// One row on the panel, made of two lines side by side.
    SplitRow,
    TwoLines,
    TwoControllers,
}

/// The size of a panel, and how its rows are wired to the controller.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Geometry {
    columns: u8,
    rows: u8,
    addressing: Addressing,
}

impl Geometry {
    /// The usual panel of this size, or `None` if no HD44780 can address it.
    ///
    /// The limits are 80x1, 40x2, 20x3 and 20x4, and 40x4 with two controllers. A 16x1 is taken
    /// to be 8x2 inside, as most are; see [`Geometry::linear`] for the other kind.
    pub const fn new(columns: u8, rows: u8) -> Option<Self> {
        let addressing = match (columns, rows) {
            (16, 1) => Addressing::SplitRow,
            (1..=80, 1) => Addressing::OneLine,
            (1..=40, 2) | (1..=20, 3 | 4) => Addressing::TwoLines,
            (21..=40, 4) => Addressing::TwoControllers,
            _ => return None,
        };
        Some(Self {
            columns,
            rows,
            addressing,
        })
    }

    /// One row of up to 80 columns at consecutive addresses.
    pub const fn linear(columns: u8) -> Option<Self> {
        match columns {
            1..=80 => Some(Self {
                columns,
                rows: 1,
                addressing: Addressing::OneLine,
            }),
            _ => None,
        }
    }

    /// The width in cells.
    pub const fn columns(self) -> u8 {
        self.columns
    }

    /// The height in cells.
    pub const fn rows(self) -> u8 {
        self.rows
    }

    /// Whether the panel has two controllers, and so two E pins.
    pub const fn has_two_controllers(self) -> bool {
        matches!(self.addressing, Addressing::TwoControllers)
    }

    /// Whether the controller runs in two-line mode.
    pub const fn has_two_lines(self) -> bool {
        !matches!(self.addressing, Addressing::OneLine)
    }

    /// Every cell, in reading order.
    pub fn positions(self) -> impl Iterator<Item = Position> + Clone {
        (0..self.rows)
            .flat_map(move |row| (0..self.columns).map(move |column| Position { row, column }))
    }

    /// Refuses a position beyond the panel.
    pub(crate) fn check(self, position: Position) -> Result<(), DrawError> {
        if position.row >= self.rows {
            let last = self.rows - 1;
            Err(DrawError::NoSuchRow { last })
        } else if position.column >= self.columns {
            let last = self.columns - 1;
            Err(DrawError::NoSuchColumn { last })
        } else {
            Ok(())
        }
    }

    /// Every controller at once.
    pub(crate) const fn controllers(self) -> Chips {
        if self.has_two_controllers() {
            Chips::Both
        } else {
            Chips::First
        }
    }

    /// The controller that holds `index`.
    pub(crate) const fn controller_of(index: usize) -> Chips {
        match index {
            ..CONTROLLER_CELLS => Chips::First,
            _ => Chips::Second,
        }
    }

    pub(crate) const fn line_length(self) -> usize {
        if self.has_two_lines() {
            HALF
        } else {
            CONTROLLER_CELLS
        }
    }

    pub(crate) fn index(self, position: Position) -> usize {
        let (row, column) = (usize::from(position.row), usize::from(position.column));
        let columns = usize::from(self.columns);
        match self.addressing {
            Addressing::OneLine => column,
            Addressing::SplitRow => column / SPLIT * HALF + column % SPLIT,
            Addressing::TwoLines => row % 2 * HALF + row / 2 * columns + column,
            Addressing::TwoControllers => row * HALF + column,
        }
    }

    /// The cell that shows `index`, if one does.
    pub(crate) fn position(self, index: usize) -> Option<Position> {
        let (line, offset) = divide(index, self.line_length());
        let columns = usize::from(self.columns);
        let (row, column) = match self.addressing {
            Addressing::OneLine | Addressing::TwoControllers => (line, offset),
            Addressing::SplitRow if offset < SPLIT => (0, line * SPLIT + offset),
            Addressing::TwoLines if line < 2 && offset < columns => (line, offset),
            Addressing::TwoLines if line < 2 => (line + 2, offset - columns),
            Addressing::SplitRow | Addressing::TwoLines => return None,
        };
        (row < usize::from(self.rows) && column < columns)
            .then(|| Position::new(row as u8, column as u8))
    }

    /// The DDRAM address of `index` within its controller.
    pub(crate) fn address(self, index: usize) -> u8 {
        let (line, offset) = divide(index, self.line_length());
        // A second controller has lines 2 and 3.
        (line % 2 * SECOND_LINE_ADDRESS + offset) as u8
    }

    /// The inverse of [`Self::address`]. An address past a line's end means the next line's start.
    pub(crate) fn index_of_address(self, address: u8) -> usize {
        let address = usize::from(address);
        let index = if self.has_two_lines() {
            address / SECOND_LINE_ADDRESS * HALF + (address % SECOND_LINE_ADDRESS).min(HALF)
        } else {
            address.min(CONTROLLER_CELLS)
        };
        index % CONTROLLER_CELLS
    }
}

/// The quotient and the remainder of a cell's index. A Cortex-M0 cannot divide, and the library's
/// routine takes 440 bytes.
#[inline(never)]
pub(crate) fn divide(mut index: usize, by: usize) -> (usize, usize) {
    let mut times = 0;
    while index >= by {
        (times, index) = (times + 1, index - by);
    }
    (times, index)
}

/// The place `steps` after `index`, where each `ring` places wrap around.
pub(crate) fn along(ring: usize, index: usize, steps: usize) -> usize {
    index - divide(index, ring).1 + divide(index + steps, ring).1
}

/// 16x2.
impl Default for Geometry {
    fn default() -> Self {
        Self {
            columns: 16,
            rows: 2,
            addressing: Addressing::TwoLines,
        }
    }
}

impl fmt::Display for Geometry {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_usual = Self::new(self.columns, self.rows) == Some(*self);
        write!(
            f,
            "{}x{}{}",
            self.columns,
            self.rows,
            if is_usual { "" } else { "-linear" }
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn address(geometry: Option<Geometry>, row: u8, column: u8) -> u8 {
        let geometry = geometry.unwrap();
        geometry.address(geometry.index(Position::new(row, column)))
    }

    #[test]
    fn lower_rows_continue_the_upper_ones() {
        assert_eq!(
            [2, 3].map(|row| address(Geometry::new(16, 4), row, 0)),
            [0x10, 0x50]
        );
        assert_eq!(
            [2, 3].map(|row| address(Geometry::new(20, 4), row, 0)),
            [0x14, 0x54]
        );
        assert_eq!(
            [2, 3].map(|row| address(Geometry::new(40, 4), row, 0)),
            [0x00, 0x40]
        );
    }

    #[test]
    fn a_16x1_is_split_unless_linear() {
        assert_eq!(address(Geometry::new(16, 1), 0, 8), 0x40);
        assert_eq!(address(Geometry::linear(16), 0, 8), 0x08);
    }

    #[test]
    fn sizes_beyond_the_ram_are_refused() {
        for (columns, rows) in [(0, 2), (16, 0), (81, 1), (41, 2), (21, 3), (41, 4), (8, 5)] {
            assert_eq!(Geometry::new(columns, rows), None);
        }
    }

    #[test]
    fn every_cell_of_every_size_has_one_index() {
        let sizes =
            (1..=80).flat_map(|columns| (1..=4).map(move |rows| Geometry::new(columns, rows)));
        for geometry in sizes.chain([Geometry::linear(16)]).flatten() {
            for position in geometry.positions() {
                let index = geometry.index(position);
                assert_eq!(geometry.position(index), Some(position), "{geometry}");
                assert_eq!(
                    geometry.index_of_address(geometry.address(index)),
                    index % 80
                );
            }
            let shown = (0..MAX_CELLS).filter_map(|index| geometry.position(index));
            assert_eq!(shown.count(), geometry.positions().count(), "{geometry}");
        }
    }
}
