//! Glyph selection for text that needs more glyphs than there are slots.
//!
//! 1. Signs that would otherwise be `?` get theirs.
//! 2. A Greek or Cyrillic letter needs only one glyph for all its cases and accents, and none
//!    if the ROM has any of them. Words keep their script for as long as those glyphs fit, which is
//!    all words whenever any choice allows it. The rest are transliterated.
//! 3. The slots go, one by one, to the glyph that helps most: once for the words as written, once
//!    for words in capitals. The better set wins, and each word takes the case that suits it.
//!
//! Each step passes over the cells once for each slot, so the work is bounded.

use heapless::Vec;

use super::candidate::{Candidate, GlyphSet, LOST, NOTHING, Need, Role};
use super::{Cells, Forms, SlotBudget};
use crate::charset::letters::{self, Script};
use crate::charset::{Form, GLYPH_COUNT, Repertoire, Shape, numbered_glyph};
use crate::geometry::{MAX_CELLS, divide};

/// The glyphs chosen so far, and how many more may be.
#[derive(Clone, Copy)]
struct Choice {
    available: GlyphSet,
    free: usize,
}

impl Choice {
    /// This choice and what each of `text` needs, if that fits.
    fn with(mut self, text: &[Candidate], need: fn(&Candidate, &GlyphSet) -> Need) -> Option<Self> {
        for candidate in text {
            let need = need(candidate, &self.available);
            if !self.available.has(need) {
                self.free = self.free.checked_sub(1)?;
                self.available.add(need);
            }
        }
        Some(self)
    }
}

/// Sets the form of each character in the `visible` cells.
// Its tables are on the stack, which text that fits should not pay for.
#[inline(never)]
pub(super) fn choose(
    cells: &Cells,
    rom: &Repertoire,
    visible: &[u8],
    columns: u8,
    budget: &SlotBudget,
    forms: &mut Forms,
) {
    let mut text = Vec::new();
    read(cells, rom, visible, columns.into(), &mut text);

    let mut choice = Choice {
        available: GlyphSet::new(),
        free: budget.free,
    };
    let (mut seen, mut loaded) = (GlyphSet::new(), GlyphSet::new());
    for candidate in &text {
        for &need in &candidate.needs {
            if need < NOTHING && !seen.has(need) {
                seen.add(need);
                let glyph = numbered_glyph(rom, need.into());
                if budget.held.contains(&glyph) {
                    choice.available.add(need);
                } else if cells.slots.holding(glyph).is_some() {
                    loaded.add(need);
                }
            }
        }
    }

    if let Some(whole) = choice.with(&text, |candidate, _| candidate.first_need()) {
        keep_scripts(cells, &mut text, whole);
        choose_forms(&text, &whole.available, forms);
        return;
    }
    let choice = choose_greedily(&text, choice, &loaded, false, LOST);
    keep_scripts(cells, &mut text, choice);
    let as_written = choose_greedily(&text, choice, &loaded, false, 1).available;
    let in_capitals = choose_greedily(&text, choice, &loaded, true, 1).available;
    if choose_forms(&text, &in_capitals, forms) >= choose_forms(&text, &as_written, forms) {
        return;
    }
    choose_forms(&text, &in_capitals, forms);
}

/// Lists the characters in the `visible` cells that are not plain codes.
fn read(
    cells: &Cells,
    rom: &Repertoire,
    visible: &[u8],
    columns: usize,
    text: &mut Vec<Candidate, MAX_CELLS>,
) {
    let at = |place: usize| {
        let shape = visible
            .get(place)
            .map(|&index| cells.shapes[usize::from(index)]);
        shape.and_then(Shape::character).unwrap_or(' ')
    };
    let script_at = |place: usize| letters::script(at(place));
    let is_greek = |place: usize| script_at(place) == Some(Script::Greek);
    let has_greek_word = (0..visible.len()).any(|place| is_greek(place) && is_greek(place + 1));

    let (mut starts_word, mut is_margin, mut follows_digit) = (true, false, false);
    for (place, &index) in visible.iter().enumerate() {
        let written = at(place);
        if let (row, 0) = divide(place, columns) {
            // The rest of a wrapped word may be centred, and so come after blanks.
            is_margin = cells.wrapped_rows & 1 << row != 0;
            starts_word |= !is_margin;
        }
        is_margin &= written == ' ';
        // `10²` is not `102`.
        let is_exponent = follows_digit && matches!(written, '²' | '³' | '¹' | '⁰'..='₉');
        follows_digit = is_exponent || written.is_ascii_digit();

        if let Shape::Character { .. } = cells.shapes[usize::from(index)] {
            // A Greek letter by itself is a symbol, as in `ΔT` or `λ = 5`, and `Λ` is another.
            let beside = [script_at(place.wrapping_sub(1)), script_at(place + 1)];
            let is_symbol = is_greek(place)
                && !beside.contains(&Some(Script::Greek))
                && (!has_greek_word || beside.contains(&Some(Script::Latin)));
            let mut candidate =
                Candidate::new(rom, written, at(place + 1), is_exponent || is_symbol);
            (candidate.index, candidate.starts_word) = (index, starts_word);
            text.push(candidate).ok();
            starts_word = false;
        }
        let is_in_word = script_at(place).is_some() || matches!(written, '\'' | '’' | 'ʼ' | '-');
        starts_word |= !is_in_word && !is_margin;
    }
}

/// The length of the first word of `text`.
fn word_length(text: &[Candidate]) -> usize {
    let rest = text.iter().skip(1);
    1 + rest.take_while(|candidate| !candidate.starts_word).count()
}

/// 840 divided by 1 to 8, since a Cortex-M0 cannot divide.
const RECIPROCALS: [u16; 8] = [840, 420, 280, 210, 168, 140, 120, 105];

/// Lets as many words keep their script as `choice` has room for.
fn keep_scripts(cells: &Cells, text: &mut [Candidate], mut choice: Choice) {
    loop {
        let mut best = (0, choice);
        let mut rest = &mut *text;
        while let Some((word, after)) = rest.split_at_mut_checked(word_length(rest)) {
            rest = after;
            let Some(wider) = choice.with(word, Candidate::min_need) else {
                continue;
            };
            let slots = choice.free - wider.free;
            if slots == 0 {
                for letter in word.iter_mut().filter(|it| it.role == Role::Transliterated) {
                    letter.role = Role::Native;
                }
                continue;
            }
            // A word already shown in its script goes before a new one, such as a marquee's. Then
            // the most letters for each slot.
            let form = cells.forms[usize::from(word[0].index)];
            let is_shown_in_script = !matches!(form, Form::New | Form::Fallback);
            let score = u32::from(is_shown_in_script) << 20
                | (word.len() as u32 * u32::from(RECIPROCALS[slots - 1]));
            if score > best.0 {
                best = (score, wider);
            }
        }
        if best.0 == 0 {
            return;
        }
        choice = best.1;
    }
}

/// Adds to `choice` the glyph that saves most, for as long as one saves at least `min_saving`.
///
/// Of equals, one that is `loaded` goes first, and then the first in the text.
fn choose_greedily(
    text: &[Candidate],
    mut choice: Choice,
    loaded: &GlyphSet,
    in_capitals: bool,
    min_saving: u32,
) -> Choice {
    while choice.free > 0 {
        let mut savings = [0_u32; GLYPH_COUNT];
        for candidate in text {
            let (_, cost) = candidate.cheapest(&choice.available, in_capitals);
            for (form, &need) in candidate.needs.iter().enumerate() {
                // Two forms can be one glyph, as `Ω` is for `ώ`. The first is the cheaper.
                if need < NOTHING && !candidate.needs[..form].contains(&need) {
                    savings[usize::from(need)] +=
                        cost.saturating_sub(candidate.cost(form, in_capitals));
                }
            }
        }
        let mut best = (2 * min_saving - 1, NOTHING);
        for candidate in text {
            for &need in candidate.needs.iter().filter(|&&need| need < NOTHING) {
                let score = 2 * savings[usize::from(need)] + u32::from(loaded.has(need));
                if score > best.0 {
                    best = (score, need);
                }
            }
        }
        if best.1 == NOTHING {
            break;
        }
        choice.available.add(best.1);
        choice.free -= 1;
    }
    choice
}

/// Gives each word its cheapest forms with `available`, and returns the cost of all.
fn choose_forms(mut text: &[Candidate], available: &GlyphSet, forms: &mut Forms) -> u32 {
    let mut total = 0;
    while let Some((word, rest)) = text.split_at_checked(word_length(text)) {
        text = rest;
        let mut spell = |in_capitals| {
            let mut sum = 0;
            for candidate in word {
                let (form, cost) = candidate.cheapest(available, in_capitals);
                forms[usize::from(candidate.index)] = form;
                sum += cost;
            }
            sum
        };
        let (in_capitals, as_written) = (spell(true), spell(false));
        total += if in_capitals < as_written {
            spell(true)
        } else {
            as_written
        };
    }
    total
}
