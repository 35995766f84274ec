//! Validates a request's named fields, so that a user's text can only ever be text.

use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;

use crate::command::FieldValue;
use crate::json::{Field, Value};
use crate::limits::MAX_LINE;
use crate::message::Quoted;
use crate::names::{Names, ON_OFF, one_of};
use crate::text::escape;
use crate::vocabulary::ALIGNS;
use crate::{Cause, Form, Param, Spec, cause, follow};

/// The field that lets `\xHH`, `\n` and `\\` in a text be escapes.
const CODES: &str = "codes";

#[rustfmt::skip]
const BOOLEANS: Names<bool> = Names(&[
    ("true", true), ("on", true), ("1", true),
    ("false", false), ("off", false), ("0", false),
]);

/// The fields that were given, in the order of the command's parameters.
#[derive(Clone, Debug, Default)]
pub(crate) struct Fields {
    pub values: Vec<FieldValue>,
    /// The characters dropped from the text to keep within [`MAX_LINE`].
    pub truncated: usize,
}

impl Fields {
    /// A request has the console's length limit on every transport, since lcdctl may have to
    /// forward it over a serial line.
    pub fn new(spec: &Spec, given: &[Field<'_>]) -> Result<Self, Cause> {
        reject_unknown(spec, given)?;
        let find = |wanted: &str| Some(&given.iter().rfind(|(name, _)| name == wanted)?.1);
        let (mut fields, mut length) = (Self::default(), spec.name().len());
        for &param in spec.params {
            let prefix: usize = prefix(spec, param).iter().map(|part| part.len()).sum();
            let is_left_out = |value: &Value<'_>| matches!(value, Value::Null) && param.is_optional;
            let value = match find(param.field).filter(|value| !is_left_out(value)) {
                None if param.is_optional => None,
                None => return Err(cause!("missing field `{}`", param.field)),
                Some(value) if param.form.is_text() => {
                    let text = match value {
                        Value::String(text) => text,
                        Value::Number((number, _)) => *number,
                        Value::Bool(true) => "true",
                        Value::Bool(false) => "false",
                        _ => return Err(invalid_field(param.field, value, "a string")),
                    };
                    let codes = find(CODES).map_or(Ok(false), |value| switch(CODES, value))?;
                    let room = match param.form {
                        Form::WholeText => usize::MAX,
                        _ => MAX_LINE.saturating_sub(length + prefix),
                    };
                    Some(fields.escape_text(text, codes, room, param.is_literal()))
                }
                Some(value) => normalise(param, value)?,
            };
            if let Some(value) = value {
                length += prefix + value.len();
                fields.values.push(FieldValue { param, value });
            }
        }
        check_length(length).map(|()| fields)
    }

    /// A line holds at least 200 characters and a panel at most 160, so what is dropped here would
    /// not have been shown.
    fn escape_text(&mut self, text: &str, codes: bool, room: usize, is_literal: bool) -> String {
        let mut escaped = String::new();
        for piece in escape(text, codes && !is_literal) {
            let piece = match piece {
                r"\\" if is_literal => r"\",
                r"\n" if is_literal => " ",
                _ => piece,
            };
            if self.truncated == 0 && escaped.len() + piece.len() <= room {
                escaped += piece;
            } else if piece != r"\n" {
                self.truncated += 1;
            }
        }
        escaped
    }

    pub fn console_line(&self, spec: &Spec) -> String {
        let mut line = String::from(spec.name());
        for FieldValue { param, value } in &self.values {
            line.extend(prefix(spec, param));
            line += value;
        }
        line
    }
}

/// What comes before `param`'s value in a console line.
fn prefix(spec: &Spec, param: &Param) -> [&'static str; 3] {
    let follows_option = matches!(spec.params, [.., before, _] if before.form.is_option());
    match param.form {
        Form::Flag => [" --", param.field, ""],
        Form::Valued => [" --", param.field, " "],
        Form::Choice => [" --", "", ""],
        // A text is always the last parameter.
        Form::Text | Form::WholeText if follows_option => [" -- ", "", ""],
        _ => [" ", "", ""],
    }
}

/// `value` as the words that `param`'s parser reads. `None` for a flag that is off.
fn normalise(param: &Param, value: &Value<'_>) -> Result<Option<String>, Cause> {
    let field = param.field;
    Ok(Some(match (param.form, value) {
        (Form::Flag | Form::Keyword, _) if !switch(field, value)? => return Ok(None),
        (Form::Flag, _) => String::new(),
        (Form::Keyword, _) => field.into(),
        (Form::Switch, _) => ON_OFF.name(switch(field, value)?).into(),
        (Form::Choice, _) => {
            let (given, words) = (word(param, value)?, (param.words)());
            let known = words
                .iter()
                .find(|known| known.eq_ignore_ascii_case(&given));
            let advice = || one_of("one of", words.len(), &|index| words[index]).to_string();
            let known = known.ok_or_else(|| invalid_field(field, value, &advice()))?;
            // Release 0.1.0 would show `--centre` as text.
            let canonical = ALIGNS.parse(known).map(|align| ALIGNS.name(align));
            canonical.unwrap_or(known).into()
        }
        (Form::Word, Value::String(text)) if matches!(field, "topic" | "path") => word(
            param,
            &Value::String(text.replace(' ', follow::SPACE).into()),
        )?,
        (Form::Bytes, Value::Null) => (param.words)().concat(),
        (Form::List | Form::Bytes | Form::Items, Value::Array(items)) => {
            let words: Result<Vec<_>, _> = items.iter().map(|item| word(param, item)).collect();
            words?.join(if param.form == Form::Items { "," } else { " " })
        }
        _ => word(param, value)?,
    }))
}

impl Spec {
    fn field_names(&self) -> Vec<&'static str> {
        let has_text = self.params.iter().any(|param| param.form.is_text());
        let names = self.params.iter().map(|param| param.field);
        names.chain(has_text.then_some(CODES)).collect()
    }

    #[doc(hidden)]
    pub fn takes_field(&self, name: &str) -> bool {
        self.field_names().contains(&name)
    }
}

fn reject_unknown(spec: &Spec, fields: &[Field<'_>]) -> Result<(), Cause> {
    let known = spec.field_names();
    let Some((unknown, _)) = fields.iter().find(|(name, _)| !known.contains(&&**name)) else {
        return Ok(());
    };
    let advice = match known.len() {
        0 => cause!("{} takes none", spec.name()),
        count => one_of("use", count, &|index| known[index]),
    };
    Err(cause!("unknown field `{}`; {advice}", Quoted(unknown)))
}

pub(super) fn check_length(length: usize) -> Result<(), Cause> {
    match length {
        ..=MAX_LINE => Ok(()),
        _ => Err(cause!(
            "the command takes {length} bytes, and the console accepts at most {MAX_LINE}; shorten it"
        )),
    }
}

/// `value` as exactly one word, which cannot be mistaken for an option or for the next argument.
fn word(param: &Param, value: &Value<'_>) -> Result<String, Cause> {
    let word = match value {
        Value::Number((number, _)) => number,
        Value::String(text) => text.trim(),
        _ => "",
    };
    // Templates and JSON libraries write whole numbers as `1.0`.
    let word = match word.split_once('.') {
        Some((whole, zeros))
            if !matches!(param.field, "name" | "topic" | "path")
                && is_all(whole, "0123456789")
                && is_all(zeros, "0") =>
        {
            whole
        }
        _ => word,
    };
    if let (Form::Bytes, Value::Number(_)) = (param.form, value) {
        let byte = word.parse().map(|byte: u8| format!("{byte:02X}"));
        return byte.map_err(|_| invalid_field(param.field, value, "a number from 0 to 255"));
    }
    let is_separator = |character: char| character == ' ' || character.is_control();
    if word.is_empty() || word.starts_with("--") || word.contains(is_separator) {
        return Err(invalid_field(param.field, value, "one word or number"));
    }
    Ok(word.into())
}

fn is_all(text: &str, characters: &str) -> bool {
    !text.is_empty() && text.chars().all(|character| characters.contains(character))
}

/// An HTML form has only strings, and a checkbox sends `on`.
fn switch(field: &str, value: &Value<'_>) -> Result<bool, Cause> {
    let state = match value {
        Value::Bool(state) => Some(*state),
        Value::String(word) => BOOLEANS.parse(word).ok(),
        Value::Number((number, _)) => BOOLEANS.parse(number).ok(),
        _ => None,
    };
    state.ok_or_else(|| invalid_field(field, value, "a boolean, or on or off"))
}

fn invalid_field(field: &str, value: &Value<'_>, advice: &str) -> Cause {
    let value = value.to_string();
    cause!("`{field}` cannot be {}; use {advice}", Quoted(&value))
}
