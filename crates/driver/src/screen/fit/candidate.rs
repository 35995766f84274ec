//! The forms that one cell of text could take, and the cost of each in readability.

use crate::charset::letters::{self, Script};
use crate::charset::{Form, GLYPH_COUNT, Repertoire, Source};

/// A lower-case letter as a capital, in a word that is all capitals.
const CAPITALISED: u8 = 2;
/// A word's initial in lower case, or an accent that readers do without: Greek's, and `ё`'s.
const MINOR: u8 = 3;
/// `y` among capitals, where it passes for `У`.
const CASE_LOOKS_SAME: u8 = 6;
/// A Latin letter's accent.
const ACCENT: u8 = 12;
/// A sign's fallback, such as `E` for `€`.
const SIGN: u8 = 90;
/// A letter whose case is not its word's.
const MIXED_CASE: u8 = 100;
/// A Cyrillic letter as a different one, such as `и` for `й`.
const MISSPELT: u8 = 110;
/// A `?`, or a letter with no form in its script. It outweighs a screen full of the other costs.
pub(super) const LOST: u32 = 1 << 16;

/// The forms that may need a slot.
const FORMS: [Form; 4] = [
    Form::Written,
    Form::Plainer,
    Form::OtherCase,
    Form::PlainerOtherCase,
];

/// What a form needs: the number of a built-in glyph, or one of the two below.
pub(super) type Need = u16;
pub(super) const NOTHING: Need = GLYPH_COUNT as Need;
const IMPOSSIBLE: Need = NOTHING + 1;

/// A set of available glyphs, as a bit for each [`Need`].
#[derive(Clone, Copy)]
pub(super) struct GlyphSet([u8; IMPOSSIBLE as usize / 8 + 1]);

impl GlyphSet {
    pub fn new() -> Self {
        let mut available = Self([0; IMPOSSIBLE as usize / 8 + 1]);
        available.add(NOTHING);
        available
    }

    pub fn has(&self, need: Need) -> bool {
        self.0[usize::from(need / 8)] & 1 << (need % 8) != 0
    }

    pub fn add(&mut self, need: Need) {
        self.0[usize::from(need / 8)] |= 1 << (need % 8);
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    /// It has a fallback in the ROM.
    Replaceable,
    /// It shows as itself, or as `?`.
    Essential,
    /// A Greek or Cyrillic letter, in a word that keeps its script.
    Native,
    /// The same, in a word that does not.
    Transliterated,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Case {
    Small,
    /// A capital with a lower-case letter after it.
    Initial,
    Capital,
}

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    /// For each of [`FORMS`].
    pub needs: [Need; 4],
    pub index: u8,
    pub starts_word: bool,
    pub role: Role,
    case: Case,
    plainer_cost: u8,
    mixed_case_cost: u8,
}

impl Candidate {
    /// `written` is followed by `next`. If it `must_be_exact`, any other form would be misread.
    pub fn new(rom: &Repertoire, written: char, next: char, must_be_exact: bool) -> Self {
        let script = letters::script(written);
        let case = match (letters::small(written), letters::small(next)) {
            (None, _) => Case::Small,
            (_, None) if letters::script(next).is_some() => Case::Initial,
            _ => Case::Capital,
        };
        let (role, forms) = match script {
            _ if must_be_exact || Form::Fallback.of(rom, written).is_none() => (Role::Essential, 1),
            Some(Script::Greek | Script::Cyrillic) => (Role::Transliterated, 4),
            _ if case == Case::Initial => (Role::Replaceable, 3),
            _ => (Role::Replaceable, 2),
        };
        let mut needs = [IMPOSSIBLE; 4];
        for (need, form) in needs.iter_mut().zip(&FORMS).take(forms) {
            match form.source(rom, written) {
                Some(Source::Rom(_)) => *need = NOTHING,
                Some(Source::Font(number)) => *need = number as Need,
                None => {}
            }
        }
        let plainer_cost = match (written, script) {
            ('ß', _) if rom.code('β').is_some() => 1,
            ('ς', _) | (_, Some(Script::Latin)) => ACCENT,
            ('Ё' | 'ё' | 'Ѐ' | 'ѐ' | 'Ѝ' | 'ѝ', _) | (_, Some(Script::Greek)) => MINOR,
            (_, Some(Script::Cyrillic)) => MISSPELT,
            (_, None) => SIGN,
        };
        Self {
            needs,
            index: 0,
            starts_word: false,
            role,
            case,
            plainer_cost,
            mixed_case_cost: match written {
                'У' | 'у' => CASE_LOOKS_SAME,
                _ => MIXED_CASE,
            },
        }
    }

    /// The cost of the form with this number, in a word as written or `in_capitals`.
    pub fn cost(&self, form: usize, in_capitals: bool) -> u32 {
        let (is_plainer, changes_case) = (form % 2 == 1, form >= 2);
        let in_capitals = in_capitals && self.role == Role::Native;
        let case_cost = match (self.case, in_capitals, changes_case) {
            (Case::Small, true, true) => CAPITALISED,
            (Case::Initial, false, true) => MINOR,
            (Case::Small, true, false) | (_, _, true) => self.mixed_case_cost,
            _ => 0,
        };
        u32::from(case_cost) + u32::from(is_plainer) * u32::from(self.plainer_cost)
    }

    /// The cheapest form that `available` allows, and its cost.
    pub fn cheapest(&self, available: &GlyphSet, in_capitals: bool) -> (Form, u32) {
        let mut best = match self.role {
            Role::Transliterated => return (Form::Fallback, 0),
            Role::Replaceable => (Form::Fallback, u32::from(self.plainer_cost + ACCENT)),
            Role::Essential | Role::Native => (Form::Unknown, LOST),
        };
        for (number, &need) in self.needs.iter().enumerate() {
            if available.has(need) && self.cost(number, in_capitals) < best.1 {
                best = (FORMS[number], self.cost(number, in_capitals));
            }
        }
        best
    }

    /// What the form nearest to the written one needs.
    pub fn first_need(&self) -> Need {
        let possible = self.needs.iter().find(|&&need| need != IMPOSSIBLE);
        possible.map_or(NOTHING, |&need| need)
    }

    /// What it takes besides `available` to keep this letter in its script: its plain capital, which
    /// serves all of its cases and accents.
    pub fn min_need(&self, available: &GlyphSet) -> Need {
        let is_letter = matches!(self.role, Role::Native | Role::Transliterated);
        if !is_letter || self.needs.iter().any(|&need| available.has(need)) {
            return NOTHING;
        }
        let capital = if self.case == Case::Small { 2 } else { 0 };
        match self.needs[capital + 1] {
            IMPOSSIBLE => self.needs[capital],
            plain => plain,
        }
    }
}
