//! The geometry of a module: how its cells map to its controllers' memory.

/// The size of the screen, and where each cell lies in display memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Geometry {
    columns: usize,
    rows: usize,
    layout: Layout,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Layout {
    /// Rows 2 and 3 continue the controller's two lines.
    Folded,
    /// One row made of the controller's two lines, side by side.
    Split,
    /// Two rows for each of two controllers.
    Dual,
}

/// Where a cell is in the hardware, before any display shift.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct CellLocation {
    pub controller: usize,
    pub line: usize,
    pub offset: usize,
    /// For a controller with a line for each row.
    pub row: usize,
    pub column: usize,
}

impl Geometry {
    /// The usual module of this size: a 16x1 is 8x2 inside, and more than 20 columns of more than
    /// two rows take two controllers. `None` if no controller can address it.
    pub fn new(columns: usize, rows: usize) -> Option<Self> {
        let layout = match (columns, rows) {
            (16, 1) => Layout::Split,
            (1..=80, 1) | (1..=40, 2) | (1..=20, 3 | 4) => Layout::Folded,
            (21..=40, 3 | 4) => Layout::Dual,
            _ => return None,
        };
        Some(Self {
            columns,
            rows,
            layout,
        })
    }

    /// One row of consecutive addresses, such as the rarer kind of 16x1.
    pub fn linear(columns: usize) -> Option<Self> {
        Self::new(columns, 1).map(|usual| Self {
            layout: Layout::Folded,
            ..usual
        })
    }

    pub fn columns(self) -> usize {
        self.columns
    }

    pub fn rows(self) -> usize {
        self.rows
    }

    pub fn controllers(self) -> usize {
        if self.layout == Layout::Dual { 2 } else { 1 }
    }

    pub(crate) fn place(self, row: usize, column: usize) -> CellLocation {
        let half = self.columns / 2;
        let (controller, line, offset) = match self.layout {
            Layout::Folded => (0, row % 2, row / 2 * self.columns + column),
            Layout::Split => (0, column / half, column % half),
            Layout::Dual => (row / 2, row % 2, column),
        };
        CellLocation {
            controller,
            line,
            offset,
            row,
            column,
        }
    }
}

impl Default for Geometry {
    fn default() -> Self {
        Self {
            columns: 16,
            rows: 2,
            layout: Layout::Folded,
        }
    }
}
