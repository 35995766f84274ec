//! Finds values in JSON of any size by their paths, such as `alerts.0.labels.instance`.
//!
//! The reader makes one pass and builds no tree, so its memory does not grow with the input.

use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::Write;

use crate::json::{self, Value};
use crate::{Cause, cause};

/// Values that are nested deeper than this, or have a longer path, are skipped.
pub const MAX_DEPTH: usize = 16;
pub const MAX_PATH_BYTES: usize = 128;
/// A value's text is truncated to this length.
pub const MAX_TEXT_BYTES: usize = 1024;

/// A string, number or boolean, as it is written in the JSON.
#[derive(Clone, Copy)]
pub struct Scalar<'a>(&'a str);

impl Scalar<'_> {
    /// The value as text: a string without its quotes and escapes, or else the literal.
    pub fn text(self) -> String {
        match json::parse(self.0.as_bytes()) {
            Ok(Value::String(text)) => truncated(&text).into(),
            _ => truncated(self.0.trim_matches('"')).into(),
        }
    }
}

/// The start of `text`, up to [`MAX_TEXT_BYTES`].
pub fn truncated(text: &str) -> &str {
    &text[..text.floor_char_boundary(MAX_TEXT_BYTES)]
}

/// Calls `visit` with the path of each value that is not `null`, an object or an array.
pub fn for_each(json: &str, visit: &mut dyn FnMut(&str, Scalar<'_>)) -> Result<(), Cause> {
    let mut reader = Reader {
        rest: json,
        path: String::new(),
        visit,
    };
    match reader.value(0) {
        Some(()) if reader.rest.trim_ascii().is_empty() => Ok(()),
        _ => Err(cause!(
            "invalid JSON at byte {}",
            json.len() - reader.rest.len()
        )),
    }
}

/// The text at each of `paths`.
pub fn select(json: &str, paths: &[&str]) -> Result<Vec<Option<String>>, Cause> {
    let mut found = alloc::vec![None; paths.len()];
    for_each(json, &mut |path, scalar| {
        for (_, slot) in paths
            .iter()
            .zip(&mut found)
            .filter(|(wanted, _)| **wanted == path)
        {
            slot.get_or_insert_with(|| scalar.text());
        }
    })?;
    Ok(found)
}

/// Each method returns `None` at a syntax error.
struct Reader<'a, 'v> {
    rest: &'a str,
    path: String,
    visit: &'v mut dyn FnMut(&str, Scalar<'_>),
}

impl<'a> Reader<'a, '_> {
    /// Consumes white space, and then `token` if it is next.
    fn take(&mut self, token: char) -> bool {
        self.rest = self.rest.trim_ascii_start();
        self.rest
            .strip_prefix(token)
            .map(|rest| self.rest = rest)
            .is_some()
    }

    fn value(&mut self, depth: usize) -> Option<()> {
        let closer = match () {
            () if self.take('{') => '}',
            () if self.take('[') => ']',
            () => return self.scalar(),
        };
        if depth == MAX_DEPTH {
            return self.skip_container();
        } else if self.take(closer) {
            return Some(());
        }
        let parent_length = self.path.len();
        for index in 0_u32.. {
            self.path += if depth > 0 { "." } else { "" };
            if closer == '}' {
                let key = self.string()?.text();
                self.path += &key;
                self.take(':').then_some(())?;
            } else {
                _ = write!(self.path, "{index}");
            }
            self.value(depth + 1)?;
            self.path.truncate(parent_length);
            if !self.take(',') {
                break;
            }
        }
        self.take(closer).then_some(())
    }

    fn scalar(&mut self) -> Option<()> {
        let scalar = match self.rest.starts_with('"') {
            true => self.string()?,
            false => {
                let is_end = |c: char| !c.is_ascii_alphanumeric() && !"+-.".contains(c);
                let literal = self.advance(self.rest.find(is_end).unwrap_or(self.rest.len()));
                // Python and some sensors write NaN for a missing reading.
                if literal == "null" || literal.eq_ignore_ascii_case("nan") {
                    return Some(());
                }
                json::parse(literal.as_bytes()).ok()?;
                Scalar(literal)
            }
        };
        if self.path.len() <= MAX_PATH_BYTES {
            (self.visit)(&self.path, scalar);
        }
        Some(())
    }

    fn string(&mut self) -> Option<Scalar<'a>> {
        self.rest = self.rest.trim_ascii_start();
        let mut bytes = self.rest.strip_prefix('"')?.bytes();
        loop {
            match bytes.next()? {
                b'\\' => _ = bytes.next(),
                b'"' => return Some(Scalar(self.advance(self.rest.len() - bytes.len()))),
                _ => {}
            }
        }
    }

    /// Skips to the end of the container that was just opened, by counting brackets.
    fn skip_container(&mut self) -> Option<()> {
        let mut open = 1_usize;
        while open > 0 {
            self.advance(self.rest.find(['"', '{', '[', '}', ']'])?);
            match self.rest.as_bytes()[0] {
                b'"' => {
                    self.string()?;
                    continue;
                }
                b'{' | b'[' => open += 1,
                _ => open -= 1,
            }
            self.advance(1);
        }
        Some(())
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }
}
