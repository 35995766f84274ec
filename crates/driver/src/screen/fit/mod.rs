//! Slot allocation ("fitting"): gives characters and widget tiles their codes after each drawing call.
//!
//! While every glyph finds a slot, only the new cells are touched. Otherwise the slots are
//! reallocated for the whole visible screen: the user's and those that raw codes show stay as they are, the
//! widgets are served next, and the text gets the rest (`choice`).

mod candidate;
mod choice;

use heapless::Vec;

use super::{BLANK, Cells, SLOTS, Screen};
use crate::charset::{Form, Rendering, Shape};
use crate::geometry::MAX_CELLS;
use crate::{Charset, Glyph};

/// Fits a screen, and returns how many cells now show a fallback that did not before.
///
/// A screen holds this as a pointer, which drawing a widget or text sets. So a program that does
/// neither links none of this module, and one without text none of the Unicode tables.
pub(super) type Fitter = fn(&mut Screen) -> usize;

type Forms = [Form; MAX_CELLS];

/// The slots that are not the user's.
struct SlotBudget {
    /// The glyphs that will be there whatever the text does.
    held: Vec<Glyph, SLOTS>,
    free: usize,
}

impl Screen {
    /// Gives the new cells their codes. Every edit ends with this.
    #[inline(always)]
    pub(super) fn refit(&mut self) -> usize {
        match self.fitter {
            Some(fit) if self.cells.has_new || self.cells.has_fallbacks => fit(self),
            _ => 0,
        }
    }

    pub(super) fn fit_widgets(&mut self) -> usize {
        self.fitter.get_or_insert(fit::<false>);
        self.refit()
    }

    pub(super) fn fit_text(&mut self) -> usize {
        self.fitter = Some(fit::<true>);
        self.refit()
    }
}

fn fit<const HAS_TEXT: bool>(screen: &mut Screen) -> usize {
    let (geometry, rom) = (screen.module.geometry, screen.module.charset);
    let cells = &mut screen.cells;
    cells.has_new = false;
    // The indices of the visible cells, in reading order.
    let mut visible = [0; MAX_CELLS];
    let mut count = 0;
    for position in geometry.positions() {
        visible[count] = geometry.index(position) as u8;
        count += 1;
    }
    let visible = &visible[..count];

    let mut forms = cells.forms;
    if cells.has_fallbacks || !show_new::<HAS_TEXT>(cells, rom, visible, &mut forms) {
        let mut budget = free_automatic_slots(cells, &mut forms);
        choose_tiles(cells, visible, &mut budget, &mut forms);
        if HAS_TEXT {
            let (rom, columns) = (rom.repertoire(), geometry.columns());
            choice::choose(cells, rom, visible, columns, &budget, &mut forms);
        }
        // Glyphs that are loaded go first, so that they stay in their slots.
        for may_load in [false, true] {
            for &index in visible {
                let index = usize::from(index);
                show::<HAS_TEXT>(cells, rom, index, forms[index], may_load);
            }
        }
    }

    let mut replaced = 0;
    cells.has_fallbacks = false;
    for (index, &form) in forms.iter().enumerate() {
        let old = core::mem::replace(&mut cells.forms[index], form);
        let is_replaced = |form| is_replaced::<HAS_TEXT>(rom, cells.shapes[index], form);
        replaced += usize::from(form != old && is_replaced(form) && !is_replaced(old));
        cells.has_fallbacks |= form != Form::Written;
    }
    replaced
}

/// Shows the new cells as written, and returns whether all of them could be.
fn show_new<const HAS_TEXT: bool>(
    cells: &mut Cells,
    rom: Charset,
    visible: &[u8],
    forms: &mut Forms,
) -> bool {
    for &index in visible {
        let index = usize::from(index);
        if forms[index] == Form::New {
            forms[index] = Form::Written;
            if !show::<HAS_TEXT>(cells, rom, index, Form::Written, true) {
                for index in 0..MAX_CELLS {
                    if cells.forms[index] == Form::New {
                        cells.show(index, BLANK);
                    }
                }
                cells.slots.forget_free();
                return false;
            }
        }
    }
    true
}

/// Frees every automatically allocated slot. Off-screen cells stay blank until a shift brings them back.
fn free_automatic_slots(cells: &mut Cells, forms: &mut Forms) -> SlotBudget {
    for (index, form) in forms.iter_mut().enumerate() {
        if cells.is_fitted(index) {
            cells.show(index, BLANK);
            *form = Form::New;
        }
    }
    let mut budget = SlotBudget {
        held: Vec::new(),
        free: 0,
    };
    for slot in &cells.slots.all {
        if slot.is_free() {
            budget.free += 1;
        } else if let (Some(glyph), false) = (slot.glyph, slot.is_user_defined) {
            budget.held.push(glyph).ok();
        }
    }
    budget
}

fn choose_tiles(cells: &Cells, visible: &[u8], budget: &mut SlotBudget, forms: &mut Forms) {
    // Tiles that already have a slot keep it.
    for is_shown in [true, false] {
        for &index in visible {
            let index = usize::from(index);
            let Shape::Tile { tile, .. } = cells.shapes[index] else {
                continue;
            };
            if (cells.forms[index] == Form::Written) != is_shown {
                continue;
            }
            let glyph = tile.glyph();
            forms[index] = if budget.held.contains(&glyph) {
                Form::Written
            } else if budget.free > 0 {
                budget.free -= 1;
                budget.held.push(glyph).ok();
                Form::Written
            } else {
                Form::Fallback
            };
        }
    }
}

/// Gives a cell the code for `form`, and returns whether there was one.
fn show<const HAS_TEXT: bool>(
    cells: &mut Cells,
    rom: Charset,
    index: usize,
    form: Form,
    may_load: bool,
) -> bool {
    let rendering = match cells.shapes[index] {
        Shape::Character { key, .. } if HAS_TEXT => {
            form.rendering(rom.repertoire(), key.character())
        }
        Shape::Tile { tile, .. } if form == Form::Written => Some(Rendering::Glyph(tile.glyph())),
        Shape::Tile { fallback, .. } => Some(Rendering::Code(fallback)),
        _ => None,
    };
    let code = match rendering {
        Some(Rendering::Code(code)) => Some(code),
        Some(Rendering::Glyph(glyph)) if may_load || cells.slots.holding(glyph).is_some() => {
            cells.slots.allocate(glyph).map(|slot| slot as u8)
        }
        _ => None,
    };
    code.map(|code| cells.show(index, code)).is_some()
}

fn is_replaced<const HAS_TEXT: bool>(rom: Charset, shape: Shape, form: Form) -> bool {
    match shape {
        _ if form == Form::New => false,
        Shape::Character { key, lost_a_mark } if HAS_TEXT => {
            lost_a_mark || !form.is_lossless(rom.repertoire(), key.character())
        }
        _ => form != Form::Written,
    }
}
