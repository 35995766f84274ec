//! [`Problem`]: the report of a wrong setting.

use core::fmt;

use barelcd_protocol::message::{Cause, Quoted, cause};

/// The most wrong words that are reported, so that a file of noise does not scroll by for minutes.
pub(super) const MAX_PROBLEMS: usize = 16;

/// A wrong setting.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    message: Cause,
    brief: Option<Cause>,
}

/// The word or key at fault, and then what is wrong with it or what would be right.
impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.message.fmt(f)
    }
}

impl Problem {
    pub(super) fn new(message: Cause) -> Self {
        let brief = None;
        Self { message, brief }
    }

    pub(super) fn in_word(source: &str, advice: Cause) -> Self {
        Self::new(cause!("{}: {advice}", Quoted(source)))
    }

    pub(super) fn with_short_message(mut self, brief: Cause) -> Self {
        self.brief = Some(brief);
        self
    }

    /// The message for the panel, where a list of all keys or presets would scroll for too long.
    pub(crate) fn brief(&self) -> &impl fmt::Display {
        self.brief.as_ref().unwrap_or(&self.message)
    }
}
