//! Builds the visible screen from the controllers' memory and modes.

use super::chip::Chip;
use crate::{Circuit, Cursor, LowerHalf, VisibleScreen};

pub(super) fn screen(
    circuit: &Circuit,
    chips: &[Chip],
    backlight_levels: [u8; 3],
) -> VisibleScreen {
    let geometry = circuit.geometry;
    let mut screen = VisibleScreen::blank(
        geometry.columns(),
        geometry.rows(),
        chips[0].memory.charset(circuit),
    );
    let mut cursors = [None; 2];
    for (index, cell) in screen.cells.iter_mut().enumerate() {
        let (row, column) = (index / geometry.columns(), index % geometry.columns());
        let place = geometry.place(row, column);
        let memory = &chips[place.controller].memory;
        *cell = memory.code_at(place);
        if memory.has_cursor_at(place) {
            let (underline, blink) = (memory.modes.underline, memory.modes.blink);
            cursors[place.controller] = Some(Cursor {
                row,
                column,
                underline,
                blink,
            });
        }
    }

    let upper = &chips[0].memory;
    let second_cursor = cursors[0].and(cursors[1]);
    let lower_half = chips.get(1).map(|chip| LowerHalf {
        glyphs: chip.memory.cgram,
        display_on: chip.memory.is_lit(),
        second_cursor,
    });
    let same_as_upper = LowerHalf {
        glyphs: upper.cgram,
        display_on: upper.is_lit(),
        second_cursor: None,
    };
    VisibleScreen {
        glyphs: upper.cgram,
        display_on: upper.is_lit(),
        cursor: cursors[0].or(cursors[1]),
        backlight_levels,
        brightness: upper.modes.brightness,
        lower_half: lower_half.filter(|half| *half != same_as_upper),
        ..screen
    }
}

/// A module without power.
pub(super) fn dark(circuit: &Circuit) -> VisibleScreen {
    let blank = VisibleScreen::blank(
        circuit.geometry.columns(),
        circuit.geometry.rows(),
        circuit.charset,
    );
    VisibleScreen {
        display_on: false,
        backlight_levels: [0; 3],
        ..blank
    }
}
