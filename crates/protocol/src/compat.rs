//! Released names that have since been replaced.

use crate::Token;

impl Token {
    /// The released name of [`Self::matches`].
    pub fn is(&self, offered: &str) -> bool {
        self.matches(offered)
    }
}
