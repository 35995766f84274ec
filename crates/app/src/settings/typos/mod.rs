//! Advice on typing mistakes: misspelt keys and values, and words that lack their `lcd.`.

pub(super) mod linux;
mod scan;
mod suggest;

pub(super) use scan::find;
pub(super) use suggest::{intended_preset, invalid_value, likely_key, unknown_key};
