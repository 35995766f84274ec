//! The frame buffer, and the drawing primitives: rectangles and characters.

use core::ops::Range;

/// The size of the picture. The GPU scales it to the monitor.
pub const WIDTH: usize = 1280;
pub const HEIGHT: usize = 720;

/// An RGB565 colour. The GPU's RGB/BGR setting has no effect at 16 bits per pixel.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Colour(u16);

impl Colour {
    pub const fn from_rgb888(rgb: u32) -> Self {
        Self((rgb >> 8 & 0xF800 | rgb >> 5 & 0x07E0 | rgb >> 3 & 0x001F) as u16)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Rect {
    pub x: usize,
    pub y: usize,
    pub width: usize,
    pub height: usize,
}

impl Rect {
    pub const FULL_SCREEN: Self = Self::new(0, 0, WIDTH, HEIGHT);

    pub const fn new(x: usize, y: usize, width: usize, height: usize) -> Self {
        Self {
            x,
            y,
            width,
            height,
        }
    }

    pub const fn inflate(self, by: usize) -> Self {
        let (width, height) = (self.width + 2 * by, self.height + 2 * by);
        Self::new(self.x - by, self.y - by, width, height)
    }

    pub const fn right(self) -> usize {
        self.x + self.width
    }

    pub const fn bottom(self) -> usize {
        self.y + self.height
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Font {
    /// Latin-1.
    Body,
    /// Uppercase, digits and punctuation, with wide spacing.
    Heading,
}

impl Font {
    /// The character advance in pixels.
    pub const ADVANCE: usize = 10;

    /// Returns a character's bitmap rows, with bit 0 leftmost. One that the font lacks is a question mark.
    fn rows(self, character: char) -> &'static [u16] {
        static BODY: &[u16] = &include!(concat!(env!("OUT_DIR"), "/body.rs"));
        static HEADING: &[u16] = &include!(concat!(env!("OUT_DIR"), "/heading.rs"));
        let (rows, height) = match self {
            Self::Body => (BODY, 20),
            Self::Heading => (HEADING, 18),
        };
        let glyph_rows = |character: char| {
            let index = (character as usize).checked_sub(' ' as usize)?;
            rows.get(index * height..(index + 1) * height)
        };
        glyph_rows(character)
            .or_else(|| glyph_rows('?'))
            .unwrap_or_default()
    }
}

/// A frame buffer of [`WIDTH`] by [`HEIGHT`] pixels of 16 bits. It is never read, since that is slow.
pub struct Canvas<'a> {
    pixels: &'a mut [u16],
    stride: usize,
}

impl<'a> Canvas<'a> {
    /// `stride` is the pixels from one row to the next. `None` if the picture would not fit.
    pub fn new(pixels: &'a mut [u16], stride: usize) -> Option<Self> {
        let fits = stride >= WIDTH && pixels.len() / stride >= HEIGHT;
        fits.then_some(Self { pixels, stride })
    }

    /// The part of a row that is within the picture.
    fn span(&mut self, x: usize, y: usize, width: usize) -> &mut [u16] {
        if x >= WIDTH || y >= HEIGHT {
            return &mut [];
        }
        &mut self.pixels[y * self.stride + x..][..width.min(WIDTH - x)]
    }

    /// Fills these `rows` of a rectangle with round corners.
    pub(crate) fn fill(&mut self, rect: Rect, radius: usize, rows: Range<usize>, colour: Colour) {
        for row in rows {
            let inset = match radius.checked_sub(1 + row.min(rect.height - 1 - row)) {
                // In half pixels, so as to measure to the middle of the row.
                Some(dy) => {
                    radius
                        - (4 * radius * radius - (2 * dy + 1).pow(2))
                            .isqrt()
                            .div_ceil(2)
                }
                None => 0,
            };
            let span = self.span(rect.x + inset, rect.y + row, rect.width - 2 * inset);
            if span.len() < 16 {
                span.fill(colour.0);
                continue;
            }
            let (head, aligned_u64s, tail) = bytemuck::pod_align_to_mut::<u16, u64>(span);
            head.fill(colour.0);
            aligned_u64s.fill(u64::from(colour.0) * 0x0001_0001_0001_0001);
            tail.fill(colour.0);
        }
    }

    /// Draws a character with a transparent background.
    pub(crate) fn draw_character(
        &mut self,
        x: usize,
        y: usize,
        font: Font,
        character: char,
        colour: Colour,
    ) {
        for (y, &row) in (y..)
            .zip(font.rows(character))
            .filter(|&(_, &row)| row != 0)
        {
            let (span, mut bits) = (self.span(x, y, Font::ADVANCE), row);
            while let Some(pixel) = span.get_mut(bits.trailing_zeros() as usize) {
                *pixel = colour.0;
                bits &= bits - 1;
            }
        }
    }
}
