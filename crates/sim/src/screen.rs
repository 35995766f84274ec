//! The visible screen: what the panel shows at one moment.

use crate::Charset;

/// Eight rows of five pixels, top first. Bit 4 is the leftmost pixel.
pub type Pixels = [u8; 8];

const SPACE: u8 = 0x20;
const FULL_ROW: u8 = 0x1F;

/// What the panel shows at one moment. More fields may be added, so build it from
/// [`VisibleScreen::blank`].
///
/// `==` also compares what cannot be seen, such as unused glyphs; [`VisibleScreen::looks_like`] does not.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct VisibleScreen {
    pub columns: usize,
    pub rows: usize,
    pub charset: Charset,
    /// Character codes in reading order. They are kept while the display is off.
    pub cells: Vec<u8>,
    pub glyphs: [Pixels; 8],
    pub display_on: bool,
    /// `None` when the cursor is switched off or is off the screen.
    pub cursor: Option<Cursor>,
    /// The brightness of red, green and blue, from 0 to 255.
    pub backlight_levels: [u8; 3],
    /// A VFD's brightness: 0 to 3 mean 100, 75, 50 and 25 %. Always 0 on other panels.
    pub brightness: u8,
    /// Set only while the two controllers of a 40x4 disagree.
    pub lower_half: Option<LowerHalf>,
    /// Unlike `#[non_exhaustive]`, this allows `..screen` in other crates.
    #[doc(hidden)]
    pub __non_exhaustive: (),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cursor {
    pub row: usize,
    pub column: usize,
    pub underline: bool,
    pub blink: bool,
}

/// Which colours are lit. A plain backlight is [`Backlight::ON`] or [`Backlight::OFF`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Backlight {
    pub red: bool,
    pub green: bool,
    pub blue: bool,
}

impl Backlight {
    pub const ON: Self = Self::plain(true);
    pub const OFF: Self = Self::plain(false);

    pub const fn plain(lit: bool) -> Self {
        Self {
            red: lit,
            green: lit,
            blue: lit,
        }
    }
}

/// The state of the second controller, which drives rows 2 and 3.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerHalf {
    pub glyphs: [Pixels; 8],
    pub display_on: bool,
    /// A cursor that shows as well as the upper half's.
    pub second_cursor: Option<Cursor>,
}

impl VisibleScreen {
    /// A lit panel that is switched on and full of spaces.
    pub fn blank(columns: usize, rows: usize, charset: Charset) -> Self {
        Self {
            columns,
            rows,
            charset,
            cells: vec![SPACE; columns * rows],
            glyphs: [[0; 8]; 8],
            display_on: true,
            cursor: None,
            backlight_levels: [u8::MAX; 3],
            brightness: 0,
            lower_half: None,
            __non_exhaustive: (),
        }
    }

    /// Which colours of the backlight are lit at all.
    pub fn backlight(&self) -> Backlight {
        let [red, green, blue] = self.backlight_levels.map(|level| level > 0);
        Backlight { red, green, blue }
    }

    /// A cell's character code; a space if there is no such cell.
    pub fn code(&self, row: usize, column: usize) -> u8 {
        if row >= self.rows || column >= self.columns {
            return SPACE;
        }
        self.cells
            .get(row * self.columns + column)
            .copied()
            .unwrap_or(SPACE)
    }

    /// A cell's pixels, with the underline cursor. All clear while the display is off.
    ///
    /// The caller draws the blink, by alternating these pixels with a full cell.
    pub fn pixels(&self, row: usize, column: usize) -> Pixels {
        let (glyphs, display_on) = self.controller_of(row);
        if !display_on {
            return [0; 8];
        }
        let mut pixels = match self.code(row, column) {
            code @ 0..16 => glyphs[usize::from(code % 8)].map(|bits| bits & FULL_ROW),
            code => self.charset.rows(code),
        };
        if self
            .cursor_at(row, column)
            .is_some_and(|cursor| cursor.underline)
        {
            pixels[7] = FULL_ROW;
        }
        pixels
    }

    /// The cursor, if one shows in this cell.
    pub fn cursor_at(&self, row: usize, column: usize) -> Option<Cursor> {
        let second = self.lower_half.as_ref().and_then(|half| half.second_cursor);
        let (_, display_on) = self.controller_of(row);
        [self.cursor, second]
            .into_iter()
            .flatten()
            .find(|cursor| display_on && (cursor.row, cursor.column) == (row, column))
    }

    /// Whether the picture depends on the phase of the cursor's blink.
    pub fn has_blinking_cursor(&self) -> bool {
        let blinks_at = |row, column| {
            self.cursor_at(row, column)
                .is_some_and(|cursor| cursor.blink)
        };
        (0..self.rows).any(|row| (0..self.columns).any(|column| blinks_at(row, column)))
    }

    /// One string a row, one character a cell. Glyph slots read `⓪` to `⑦`, a ROM shape that
    /// Unicode lacks reads `▯`, and a display that is off reads as spaces.
    pub fn text(&self) -> Vec<String> {
        (0..self.rows)
            .map(|row| {
                (0..self.columns)
                    .map(|column| self.character(row, column))
                    .collect()
            })
            .collect()
    }

    /// Whether a person could not tell the two apart.
    pub fn looks_like(&self, other: &Self) -> bool {
        let whole = |screen: &Self| {
            (
                screen.columns,
                screen.rows,
                screen.backlight_levels,
                screen.brightness,
            )
        };
        let cell = |screen: &Self, row, column| {
            let blinks = screen
                .cursor_at(row, column)
                .is_some_and(|cursor| cursor.blink);
            (screen.pixels(row, column), blinks)
        };
        self == other
            || whole(self) == whole(other)
                && (0..self.rows).all(|row| {
                    (0..self.columns)
                        .all(|column| cell(self, row, column) == cell(other, row, column))
                })
    }

    fn character(&self, row: usize, column: usize) -> char {
        const SLOTS: [char; 8] = ['⓪', '①', '②', '③', '④', '⑤', '⑥', '⑦'];
        let (_, display_on) = self.controller_of(row);
        match self.code(row, column) {
            _ if !display_on => ' ',
            code @ 0..16 => SLOTS[usize::from(code % 8)],
            code => match self.charset.character(code) {
                Some(character) => character,
                None if self.charset.rows(code) == [0; 8] => ' ',
                None => '▯',
            },
        }
    }

    fn controller_of(&self, row: usize) -> (&[Pixels; 8], bool) {
        match &self.lower_half {
            Some(half) if row >= 2 => (&half.glyphs, half.display_on),
            _ => (&self.glyphs, self.display_on),
        }
    }
}
