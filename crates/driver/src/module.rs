//! The description of a display module: size, controller, character set and speed.

use crate::family::Lines;
use crate::geometry::{CONTROLLER_CELLS, divide};
use crate::queue::ModuleVariant;
use crate::timing::BusyTimes;
use crate::{Charset, Family, Geometry, Position, Repair, Timing};

/// A display module: the panel and its controller.
///
/// ```
/// use barelcd::{Family, Geometry, Module, Repair, Screen};
///
/// let mut module = Module::new(Geometry::default(), Family::WS0010);
/// module.repair = Repair::Full;
/// let screen = Screen::for_module(module);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Module {
    /// Its size.
    pub geometry: Geometry,
    /// Its controller.
    pub family: Family,
    /// Its character set.
    pub charset: Charset,
    /// Its speed.
    pub timing: Timing,
    /// What a repair pass covers.
    pub repair: Repair,
    /// The contrast that a new screen has, in percent, if the controller sets its own.
    pub contrast: u8,
    /// Whether a US2066's segment pins are wired in sequence and not alternately, as on Newhaven's
    /// NHD-0216AW and NHD-0216MW.
    pub has_sequential_segments: bool,
}

/// The common 16x2 with an HD44780 and ROM A00.
impl Default for Module {
    #[inline]
    fn default() -> Self {
        Self::new(Geometry::default(), Family::HD44780)
    }
}

impl Module {
    /// A module with the defaults of its `family` for everything else.
    pub const fn new(geometry: Geometry, family: Family) -> Self {
        Self {
            geometry,
            family,
            charset: family.quirks().charset,
            timing: Timing::Safe,
            repair: family.quirks().repair,
            contrast: 50,
            has_sequential_segments: false,
        }
    }

    pub(crate) fn busy_times(&self) -> BusyTimes {
        self.family.quirks().busy.get(self.timing)
    }

    pub(crate) fn variant(&self) -> ModuleVariant {
        ModuleVariant {
            charset: self.charset,
            has_sequential_segments: self.has_sequential_segments,
        }
    }

    /// The inverse of [`Self::address`], within the first controller.
    pub(crate) fn index_of_address(&self, address: u8) -> usize {
        let cell = Position::new(address / 0x20, address % 0x20);
        match self
            .geometry
            .check(cell)
            .map(|()| self.geometry.index(cell))
        {
            Ok(index) if self.cell_on_own_line(index).is_some() => index % CONTROLLER_CELLS,
            _ => self.geometry.index_of_address(address),
        }
    }

    /// The DDRAM address of the cell at `index`, within its controller.
    pub(crate) fn address(&self, index: usize) -> u8 {
        match self.cell_on_own_line(index) {
            Some(Position { row, column }) => 0x20 * row + column,
            None => self.geometry.address(index),
        }
    }

    /// The cell at `index`, if each row of this module is a line of the controller.
    fn cell_on_own_line(&self, index: usize) -> Option<Position> {
        let applies = self.family.quirks().lines == Lines::OnePerRow && self.geometry.rows() > 2;
        applies.then(|| self.geometry.position(index))?
    }

    /// Whether the address counter auto-increments to `index` from the cell before.
    pub(crate) fn auto_increments_to(&self, index: usize) -> bool {
        let run = match self.family.quirks().lines {
            Lines::Contiguous => CONTROLLER_CELLS,
            Lines::Separate | Lines::OnePerRow => self.geometry.line_length(),
        };
        divide(index, run).1 > 0
            && self
                .cell_on_own_line(index)
                .is_none_or(|cell| cell.column > 0)
    }
}
