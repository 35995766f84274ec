//! Bars, graphs and the battery. They get glyph slots ahead of text, and leave the cursor alone.

use super::{BLANK, Drawn, Screen};
use crate::charset::{Shape, Tile};
use crate::{Charset, DrawError, Position};

const CELL_WIDTH: usize = 5;
const CELL_HEIGHT: usize = 8;
const SOLID_ROW: u8 = 0x1F;
const BATTERY_STEPS: usize = 6;

/// A fraction from 0 to 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Level {
    value: u32,
    full: u32,
}

impl Level {
    /// `value` out of `full`. More than `full` counts as full, and a `full` of 0 as empty.
    pub fn new(value: u32, full: u32) -> Self {
        Self {
            value: value.min(full),
            full: full.max(1),
        }
    }

    /// The nearest number of steps out of `steps`.
    fn of(self, steps: usize) -> usize {
        let (value, full) = (u64::from(self.value), u64::from(self.full));
        ((value * steps as u64 + full / 2) / full) as usize
    }
}

/// The shape for `tile`. It needs no slot if it is blank, or a block that the ROM has.
pub(super) fn shape_of(rom: Charset, tile: Tile, fallback: u8) -> Shape {
    match (tile, rom.block()) {
        _ if tile.is_blank() => Shape::Code(BLANK),
        (Tile::BLOCK, Some(code)) => Shape::Code(code),
        _ => Shape::Tile { tile, fallback },
    }
}

/// A tile's lowest `count` rows.
fn lowest(count: usize) -> u8 {
    ((1_u16 << count) - 1) as u8
}

fn battery_tile(step: usize) -> Tile {
    Tile::battery(lowest(step + 1))
}

impl Screen {
    /// Draws a horizontal bar `width` cells wide, filled to the nearest pixel.
    pub fn bar(&mut self, start: Position, width: u8, level: Level) -> Result<Drawn, DrawError> {
        let (rom, pixels) = (
            self.module.charset,
            level.of(usize::from(width) * CELL_WIDTH),
        );
        self.fill(start, width.into(), 1, &mut |_, column| {
            let lit = pixels.saturating_sub(column * CELL_WIDTH).min(CELL_WIDTH);
            shape_of(
                rom,
                Tile::new(SOLID_ROW & !(SOLID_ROW >> lit), lowest(CELL_HEIGHT)),
                if lit > CELL_WIDTH / 2 { b'#' } else { b'|' },
            )
        })
    }

    /// Draws one vertical bar for each level, `height` rows high, from `top_left`.
    pub fn graph(
        &mut self,
        top_left: Position,
        height: u8,
        levels: &[Level],
    ) -> Result<Drawn, DrawError> {
        let (rom, height) = (self.module.charset, usize::from(height));
        self.fill(top_left, levels.len(), height, &mut |row, column| {
            let below = (height - 1 - row) * CELL_HEIGHT;
            let lit = levels[column]
                .of(height * CELL_HEIGHT)
                .saturating_sub(below)
                .min(CELL_HEIGHT);
            let fallback = if lit > CELL_HEIGHT / 2 { b'#' } else { b'_' };
            shape_of(rom, Tile::stripes(lowest(lit)), fallback)
        })
    }

    /// Draws a battery in one cell, at the nearest of seven levels.
    pub fn battery(&mut self, position: Position, level: Level) -> Result<Drawn, DrawError> {
        let tile = battery_tile(level.of(BATTERY_STEPS));
        self.fill(position, 1, 1, &mut |_, _| Shape::Tile {
            tile,
            fallback: b'0' + level.of(9) as u8,
        })
    }

    /// Loads all seven batteries into free slots, so that animating one costs a code a step.
    pub fn preload_batteries(&mut self) {
        for step in 0..=BATTERY_STEPS {
            self.cells.slots.allocate(battery_tile(step).glyph());
        }
    }

    /// Draws a widget.
    pub(super) fn fill(
        &mut self,
        top_left: Position,
        columns: usize,
        rows: usize,
        shape_at: &mut dyn FnMut(usize, usize) -> Shape,
    ) -> Result<Drawn, DrawError> {
        self.set_rectangle(top_left, columns, rows, shape_at)?;
        Ok(Drawn::replacing(self.fit_widgets()))
    }

    /// Gives each cell of a rectangle, in reading order, the shape for its row and column within it.
    pub(super) fn set_rectangle(
        &mut self,
        top_left: Position,
        columns: usize,
        rows: usize,
        shape_at: &mut dyn FnMut(usize, usize) -> Shape,
    ) -> Result<(), DrawError> {
        self.module.geometry.check(top_left)?;
        let geometry = self.module.geometry;
        let fits = |size: usize, room: u8| (1..=usize::from(room)).contains(&size);
        if !fits(columns, geometry.columns() - top_left.column)
            || !fits(rows, geometry.rows() - top_left.row)
        {
            return Err(DrawError::DoesNotFit { columns, rows });
        }
        for row in 0..rows {
            for column in 0..columns {
                let at = Position::new(top_left.row + row as u8, top_left.column + column as u8);
                self.cells.set(geometry.index(at), shape_at(row, column));
            }
        }
        Ok(())
    }
}
