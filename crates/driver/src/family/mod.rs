//! Controller families: how each differs from the HD44780. `table` has an entry for each.

mod table;

use core::fmt;

use crate::queue::TransferQueue;
use crate::timing::TimingProfiles;
use crate::{Charset, Instruction, Look};

/// A controller, with the clones that behave as it does.
///
/// A program links only the families that it names.
#[derive(Clone, Copy)]
pub struct Family(&'static Quirks);

pub(crate) struct Quirks {
    pub name: &'static str,
    pub charset: Charset,
    pub repair: Repair,
    pub lines: Lines,
    pub power_on_millis: u16,
    /// How long its own supply takes to rise, after it is first configured.
    pub settle_millis: u16,
    pub busy: TimingProfiles,
    pub adjustment: Option<Adjustment>,
    /// Brings the interface to a known mode from any state.
    pub reset_interface: fn(&mut TransferQueue),
    /// The function set and whatever goes with it, given the value of the [`Adjustment`].
    pub configure: fn(&mut TransferQueue, u8),
    /// Switches it to showing characters, if it can show anything else.
    pub character_mode: fn(&mut TransferQueue),
    /// Which bytes with RS low do not mean what they mean to an HD44780.
    pub is_extension: fn(u8) -> bool,
    /// What its extended commands are for, in a few words.
    pub extension_purpose: &'static str,
}

/// The one level that a controller lets the user set.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Adjustment {
    Brightness,
    Contrast,
}

/// How the lines lie in display memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lines {
    /// The address runs on from the end of one line into the next.
    Contiguous,
    /// It does not.
    Separate,
    /// Also separate, and each of three or four rows is a line, 0x20 after the one before.
    OnePerRow,
}

/// What a repair pass covers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Repair {
    /// The interface, the modes and memory: it fixes every fault.
    Full,
    /// Only memory. It does not fix nibbles that are out of step, or a loss of power.
    Memory,
}

impl Family {
    /// Its name in lower case, such as `hd44780`.
    pub const fn name(self) -> &'static str {
        self.0.name
    }

    /// Whether [`Look::brightness`] has an effect.
    pub fn has_brightness(self) -> bool {
        self.0.adjustment == Some(Adjustment::Brightness)
    }

    /// Whether [`Look::contrast`] has an effect.
    pub fn has_contrast(self) -> bool {
        self.0.adjustment == Some(Adjustment::Contrast)
    }

    /// What `byte` means with RS low, or `None` if it is not one of the common instructions here.
    pub fn decode(self, byte: u8) -> Option<Instruction> {
        Instruction::decode(byte).filter(|_| !(self.0.is_extension)(byte))
    }

    pub(crate) const fn quirks(self) -> &'static Quirks {
        self.0
    }

    /// The value of the [`Adjustment`] for a new screen with this contrast.
    pub(crate) fn initial_setting(self, contrast: u8) -> u8 {
        if self.has_contrast() {
            contrast.min(100)
        } else {
            0
        }
    }

    /// The value of the [`Adjustment`] that `look` asks for.
    pub(crate) fn setting(self, look: &Look) -> u8 {
        match self.0.adjustment {
            Some(Adjustment::Brightness) => look.brightness as u8,
            Some(Adjustment::Contrast) => look.contrast.min(100),
            None => 0,
        }
    }
}

impl PartialEq for Family {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Family {}

impl fmt::Debug for Family {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Family {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.name().format(f);
    }
}
