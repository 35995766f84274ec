//! JSON parsing and writing. A number is kept as text, for the argument parser to read.
//!
//! serde_json would bring floats and B-trees into the image, and NEON code that the kernel's target
//! does not allow.

use alloc::borrow::Cow;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{Display, Write};

use hifijson::token::Lex;
use hifijson::{Error, SliceLexer};

pub type Value<'a> = hifijson::value::Value<&'a str, Cow<'a, str>>;

/// An argument, by its [`Param::field`](crate::Param::field). Whatever is a word on the console may
/// be a string.
pub type Field<'a> = (Cow<'a, str>, Value<'a>);

/// Each level takes a frame of the stack.
const MAX_DEPTH: usize = 8;

pub fn parse(text: &[u8]) -> Result<Value<'_>, Error> {
    SliceLexer::new(text).exactly_one(Lex::ws_peek, |next, lexer| {
        hifijson::value::parse_bounded(MAX_DEPTH, next, lexer)
    })
}

pub fn text_field<'a>(name: impl Into<Cow<'a, str>>, text: impl Into<Cow<'a, str>>) -> Field<'a> {
    (name.into(), Value::String(text.into()))
}

/// A value that writes itself as JSON, with no intermediate tree: a tree for a screen's 1280 rows of
/// dots would take much of a board's heap.
pub trait Json {
    fn write(&self, out: &mut String);
}

/// A value whose `Display` output is already JSON.
pub struct Raw<T>(pub T);

pub fn object(members: &[(&str, &dyn Json)]) -> String {
    let mut out = String::from("{");
    for (index, (name, value)) in members.iter().enumerate() {
        out += if index > 0 { "," } else { "" };
        name.write(&mut out);
        out += ":";
        value.write(&mut out);
    }
    out + "}"
}

impl<T: Display> Json for Raw<T> {
    fn write(&self, out: &mut String) {
        _ = write!(out, "{}", self.0);
    }
}

impl Json for u8 {
    fn write(&self, out: &mut String) {
        Raw(self).write(out);
    }
}

/// hifijson's own writer leaves U+0014 to U+001F unescaped.
impl Json for &str {
    fn write(&self, out: &mut String) {
        out.push('"');
        for character in self.chars() {
            match character {
                '"' | '\\' => out.extend(['\\', character]),
                '\n' => *out += "\\n",
                ..' ' => _ = write!(out, "\\u{:04x}", u32::from(character)),
                _ => out.push(character),
            }
        }
        out.push('"');
    }
}

impl Json for String {
    fn write(&self, out: &mut String) {
        self.as_str().write(out);
    }
}

impl<T: Json> Json for Option<T> {
    fn write(&self, out: &mut String) {
        match self {
            Some(value) => value.write(out),
            None => *out += "null",
        }
    }
}

impl<T: Json> Json for Vec<T> {
    fn write(&self, out: &mut String) {
        write_array(self, out);
    }
}

impl<T: Json, const N: usize> Json for [T; N] {
    fn write(&self, out: &mut String) {
        write_array(self, out);
    }
}

fn write_array(items: &[impl Json], out: &mut String) {
    *out += "[";
    for (index, item) in items.iter().enumerate() {
        *out += if index > 0 { "," } else { "" };
        item.write(out);
    }
    *out += "]";
}
