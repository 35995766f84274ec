//! Released names that have since been replaced.

use crate::request::Body;
use crate::{Request, Token};

/// The released path of [`Token`], which the settings hold.
pub mod web {
    pub use crate::Token;
}

impl Request {
    /// A console line that is a constant of the program.
    pub fn fixed(line: &'static str) -> Self {
        Self(Body::Line(line.into()))
    }
}

impl Token {
    /// The released name of [`Self::matches`].
    pub fn is(&self, offered: &str) -> bool {
        self.matches(offered)
    }
}
