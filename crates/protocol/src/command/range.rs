//! Range checks of numeric arguments. Most depend on the panel's size, which only the board knows,
//! so a request that is parsed elsewhere carries its checks with it.

use alloc::string::String;

use barelcd::{Geometry, Position};

use crate::message::Quoted;
use crate::{Cause, cause};

#[derive(Clone, Copy, Debug)]
pub(super) enum Range {
    Row,
    Column,
    /// From 1 to the cells that are left after the command's column.
    Width,
    /// From 1 to the rows that are left after the command's row.
    Height,
    /// From 0 to this.
    UpTo(u8),
}

#[derive(Clone, Debug)]
pub(crate) struct RangeCheck {
    pub(super) label: &'static str,
    /// As the user wrote it, for the error message.
    pub(super) word: String,
    pub(super) range: Range,
}

/// Runs one command's checks, in the order of its arguments.
pub(crate) struct RangeChecker {
    geometry: Geometry,
    /// The row and column checked so far.
    origin: Position,
}

impl RangeChecker {
    pub fn new(geometry: Geometry) -> Self {
        let origin = Position::default();
        Self { geometry, origin }
    }

    /// Returns the number if it is in range.
    pub fn check(&mut self, check: &RangeCheck) -> Result<u8, Cause> {
        let (rows, columns) = (self.geometry.rows(), self.geometry.columns());
        let (min, max) = match check.range {
            Range::Row => (0, rows - 1),
            Range::Column => (0, columns - 1),
            Range::Width => (1, columns - self.origin.column),
            Range::Height => (1, rows - self.origin.row),
            Range::UpTo(max) => (0, max),
        };
        let number = check.word.parse().ok();
        let Some(number) = number.filter(|number| (min..=max).contains(number)) else {
            return Err(invalid_argument(
                check.label,
                &check.word,
                cause!("use {min} to {max}"),
            ));
        };
        match check.range {
            Range::Row => self.origin.row = number,
            Range::Column => self.origin.column = number,
            _ => {}
        }
        Ok(number)
    }
}

#[inline(never)]
pub(super) fn invalid_argument(label: &str, word: &str, advice: Cause) -> Cause {
    cause!("{label} cannot be \"{}\"; {advice}", Quoted(word))
}
