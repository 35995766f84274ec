//! The access token of the network console and the web server.

use alloc::string::String;
use core::fmt;

use crate::limits::MIN_TOKEN;
use crate::{Cause, cause};

/// A secret that callers must know. `Debug` does not print it.
#[derive(Clone, PartialEq, Eq)]
pub struct Token(String);

impl Token {
    pub fn new(secret: &str) -> Result<Self, Cause> {
        let is_allowed = |byte: u8| byte.is_ascii_alphanumeric() || b"-_".contains(&byte);
        if secret.len() < MIN_TOKEN || !secret.bytes().all(is_allowed) {
            return Err(cause!(
                "the token must be {MIN_TOKEN} or more letters, digits, `-` or `_`"
            ));
        }
        Ok(Self(secret.into()))
    }

    /// Compares in constant time.
    pub fn matches(&self, offered: &str) -> bool {
        let pairs = offered.bytes().zip(self.0.bytes());
        let difference = pairs.fold(0, |sum, (a, b)| core::hint::black_box(sum | (a ^ b)));
        offered.len() == self.0.len() && difference == 0
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Token")
    }
}
