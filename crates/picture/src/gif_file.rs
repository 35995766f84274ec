//! Encodes a sequence of screens as an animated GIF file.

use std::io::{self, Write};
use std::time::Duration;

use barelcd_sim::VisibleScreen;

use crate::raster::Raster;
use crate::{Style, blink_phase};

/// Browsers stretch a delay under 2 hundredths of a second to 10.
const MIN_DELAY: u128 = 2;

/// Writes a GIF that loops for ever. Each image holds only the pixels that changed.
pub struct Gif<W: Write> {
    encoder: gif::Encoder<W>,
    style: Style,
    size: (usize, usize),
    /// The last image written, and when it ends, in hundredths of a second.
    written: Option<Raster>,
    written_until: u128,
    /// A screen and its blink phase, held back until it is known how long it lasts.
    pending: (VisibleScreen, bool),
    now: Duration,
}

impl<W: Write> Gif<W> {
    /// Starts a file for screens of the same size as `first`.
    pub fn start(writer: W, first: &VisibleScreen, style: Style) -> io::Result<Self> {
        let raster = Raster::of(first, style, false);
        let side = |pixels: usize| u16::try_from(pixels).map_err(io::Error::other);
        let mut encoder = gif::Encoder::new(writer, side(raster.width)?, side(raster.height)?, &[])
            .map_err(io::Error::other)?;
        encoder
            .set_repeat(gif::Repeat::Infinite)
            .map_err(io::Error::other)?;
        Ok(Self {
            encoder,
            style,
            size: (first.columns, first.rows),
            written: None,
            written_until: 0,
            pending: (first.clone(), false),
            now: Duration::ZERO,
        })
    }

    /// Shows `screen` for `duration`. A screen too brief for a GIF gives its time to the next.
    pub fn add_screen(&mut self, screen: &VisibleScreen, duration: Duration) -> io::Result<()> {
        if (screen.columns, screen.rows) != self.size {
            return Err(io::Error::other(
                "the screens of one GIF must have one size",
            ));
        }
        let end = self.now + duration;
        while self.now < end {
            let (lit, lasts) = if screen.has_blinking_cursor() {
                blink_phase(self.now)
            } else {
                (false, duration)
            };
            if (screen, lit) != (&self.pending.0, self.pending.1) {
                if self.unwritten() >= MIN_DELAY {
                    self.write_pending()?;
                }
                self.pending = (screen.clone(), lit);
            }
            self.now = end.min(self.now + lasts);
        }
        Ok(())
    }

    /// Ends the file and gives the writer back.
    pub fn finish(mut self) -> io::Result<W> {
        self.write_pending()?;
        self.encoder.into_inner().map_err(io::Error::other)
    }

    fn unwritten(&self) -> u128 {
        ((self.now.as_millis() + 5) / 10).saturating_sub(self.written_until)
    }

    fn write_pending(&mut self) -> io::Result<()> {
        let raster = Raster::of(&self.pending.0, self.style, self.pending.1);
        let mut delay = self.unwritten().max(MIN_DELAY);
        self.written_until += delay;
        let mut image = difference(self.written.as_ref(), &raster);
        while delay > 0 {
            image.delay = u16::try_from(delay).unwrap_or(u16::MAX);
            delay -= u128::from(image.delay);
            self.encoder.write_frame(&image).map_err(io::Error::other)?;
        }
        self.written = Some(raster);
        Ok(())
    }
}

/// The smallest rectangle that turns `old` into `new`, transparent where they agree.
fn difference(old: Option<&Raster>, new: &Raster) -> gif::Frame<'static> {
    let changed = |index: usize| old.is_none_or(|old| old.pixels[index] != new.pixels[index]);
    let (left, top, right, bottom) = (0..new.pixels.len())
        .filter(|&index| changed(index))
        .map(|index| (index % new.width, index / new.width))
        .map(|(x, y)| (x, y, x, y))
        .reduce(|a, b| (a.0.min(b.0), a.1.min(b.1), a.2.max(b.2), a.3.max(b.3)))
        .unwrap_or_default();
    let mut rgba: Vec<u8> = (top..=bottom)
        .flat_map(|y| (left..=right).map(move |x| y * new.width + x))
        .flat_map(|index| {
            let rgb = new.pixels[index];
            if changed(index) {
                [rgb.0, rgb.1, rgb.2, 0xFF]
            } else {
                [0; 4]
            }
        })
        .collect();
    let (width, height) = ((right - left + 1) as u16, (bottom - top + 1) as u16);
    gif::Frame {
        left: left as u16,
        top: top as u16,
        dispose: gif::DisposalMethod::Keep,
        ..gif::Frame::from_rgba_speed(width, height, &mut rgba, 10)
    }
}
