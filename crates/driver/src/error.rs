//! The errors of drawing calls.

use core::fmt;

/// Why a drawing call was refused. A refused call changes nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DrawError {
    /// The row is beyond the panel.
    NoSuchRow {
        /// The panel's last row.
        last: u8,
    },
    /// The column is beyond the panel.
    NoSuchColumn {
        /// The panel's last column.
        last: u8,
    },
    /// Glyph slots are 0 to 7.
    NoSuchSlot,
    /// The widget is empty, or reaches beyond the panel.
    DoesNotFit {
        /// The columns it needs.
        columns: usize,
        /// The rows it needs.
        rows: usize,
    },
    /// Big text has no such character. It is no longer returned: such a character has its normal size.
    NoBigShape(char),
}

impl fmt::Display for DrawError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::NoSuchRow { last } => write!(f, "no such row; use 0 to {last}"),
            Self::NoSuchColumn { last } => write!(f, "no such column; use 0 to {last}"),
            Self::NoSuchSlot => f.write_str("no such glyph slot; use 0 to 7"),
            Self::DoesNotFit { columns: 0, .. } | Self::DoesNotFit { rows: 0, .. } => {
                f.write_str("it must cover at least one cell")
            }
            Self::DoesNotFit { columns, rows } => {
                write!(f, "it needs {columns}x{rows} cells, which do not fit there")
            }
            Self::NoBigShape(it) => {
                let shown = if it.is_control() { '?' } else { it };
                write!(
                    f,
                    "no big {shown}; use digits, colon, minus, point and space"
                )
            }
        }
    }
}

impl core::error::Error for DrawError {}

/// Why a call of [`Direct`](crate::Direct) that checks its arguments failed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DirectError<E> {
    /// An argument was out of range, and nothing was sent.
    Draw(DrawError),
    /// The bus failed.
    Bus(E),
}

impl<E> From<E> for DirectError<E> {
    fn from(error: E) -> Self {
        Self::Bus(error)
    }
}

impl<E: fmt::Debug> fmt::Display for DirectError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Draw(error) => error.fmt(f),
            Self::Bus(error) => write!(f, "the bus failed: {error:?}"),
        }
    }
}

impl<E: fmt::Debug> core::error::Error for DirectError<E> {}
