//! The board's side of a transfer.

use crate::header::{self, Header, MAX_IMAGE_BYTES, word_at};
use crate::line::{self, KEEP, START, START_TRIAL};

/// The RAM for an image that arrives, and for unpacking it.
pub const STAGING_BYTES: usize = 4 * 1024 * 1024;

/// What a valid line asks of the board.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    None,
    /// The staging area starts with a checked image.
    Start {
        is_trial: bool,
    },
    Keep {
        checksum: u32,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Error {
    DamagedLine,
    /// A line is missing before this one, or the image is too long.
    WrongOffset,
    InvalidImage,
}

impl Error {
    /// The texts are short, since every small program contains them.
    pub const fn message(self) -> &'static str {
        match self {
            Self::DamagedLine => "damaged image line",
            Self::WrongOffset => "wrong image offset",
            Self::InvalidImage => "the image is invalid",
        }
    }
}

#[derive(Debug, Default)]
pub struct Receiver {
    received_bytes: usize,
}

impl Receiver {
    pub const fn new() -> Self {
        Self { received_bytes: 0 }
    }

    /// Handles the text after [`line::PREFIX`]. A line may be repeated, and offset 0 starts again.
    pub fn receive(&mut self, text: &mut [u8], staging: &mut [u8]) -> Result<Action, Error> {
        let (operation, data) = line::decode(text).ok_or(Error::DamagedLine)?;
        match operation {
            KEEP => Ok(Action::Keep {
                checksum: word_at(data, 0),
            }),
            START | START_TRIAL => {
                let is_trial = operation == START_TRIAL;
                match staging.get(..self.received_bytes).and_then(staged_image) {
                    // A small program has no console, so it could never confirm a trial.
                    Some((_, header)) if !(is_trial && header.is_program) => {
                        Ok(Action::Start { is_trial })
                    }
                    _ => Err(Error::InvalidImage),
                }
            }
            offset => self
                .store(staging, offset as usize, data)
                .ok_or(Error::WrongOffset),
        }
    }

    fn store(&mut self, staging: &mut [u8], offset: usize, data: &[u8]) -> Option<Action> {
        let end = offset + data.len();
        if offset > self.received_bytes || end > MAX_IMAGE_BYTES {
            return None;
        }
        for (target, &byte) in staging.get_mut(offset..end)?.iter_mut().zip(data) {
            *target = byte;
        }
        self.received_bytes = end;
        Some(Action::None)
    }
}

/// The valid image at the start of `staging`, if there is one. Starting it leaves it there unchanged.
pub fn staged_image(staging: &[u8]) -> Option<(&[u8], Header)> {
    let image = staging.get(..word_at(staging, 1) as usize)?;
    Some((image, header::check(image).ok()?))
}
