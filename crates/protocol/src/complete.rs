//! Tab completion for the console.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::names::strip_prefix;
use crate::{COMMANDS, Form, Spec};

/// The last word of `line`, and its possible completions.
pub fn completions(line: &str) -> (&str, Vec<String>) {
    let (before, mut start) = line.rsplit_once(' ').unwrap_or(("", line));
    let mut words = before.split(' ').filter(|word| !word.is_empty());
    let mut choices = match words.next().map(Spec::named) {
        None => COMMANDS.iter().map(|spec| spec.name().into()).collect(),
        Some(None) => Vec::new(),
        Some(Some(spec)) => choices(spec, &mut words, &mut start),
    };
    // With both spellings, completion would stop at `--cent`.
    choices.retain(|choice| strip_prefix(choice, start).is_some() && choice != "--centre");
    (start, choices)
}

fn choices(spec: &Spec, words: &mut dyn Iterator<Item = &str>, start: &mut &str) -> Vec<String> {
    let mut params = spec.params;
    while let Some(word) = words.next() {
        let takes_options = params.first().is_some_and(|param| param.form.is_option());
        let option = word.strip_prefix("--").and_then(|name| spec.option(name));
        match option.filter(|_| takes_options) {
            Some(option) if option.form == Form::Valued && words.next().is_none() => {
                return Vec::new();
            }
            Some(_) => {}
            None => {
                let next = params.iter().position(|param| !param.form.is_option());
                params = next.map_or(&[], |next| &params[next + usize::from(word != "--")..]);
            }
        }
    }
    match params
        .iter()
        .find(|param| start.starts_with("--") || !param.form.is_option())
    {
        Some(param) if param.form.is_option() => spec
            .option_names()
            .map(|name| format!("--{name}"))
            .collect(),
        Some(param) if param.form == Form::Keyword => [param.field.into()].into(),
        Some(param) => {
            if param.form == Form::Items {
                *start = start.rsplit(',').next().unwrap_or(start);
            }
            (param.words)().into_iter().map(String::from).collect()
        }
        None => Vec::new(),
    }
}
