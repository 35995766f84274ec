//! The console's `help`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use crate::{COMMANDS, Form, Param, Spec};

const NOTES: &[&str] = &[
    "Rows and columns count from 0. LEVEL is a percentage, or a share such as 37/80.",
    r"In TEXT, \n starts the next row, \xHH is a raw code and \\ is a backslash.",
    "OPTIONS: --left, --center, --right, --wrap (at words); -- ends them.",
    "To dim the backlight, give it a percentage such as 50%, or a COLOUR as #RRGGBB.",
    "backlight restore and backlight toggle bring back the last colour and level.",
    "With --live, TEXT may hold {NAME}, {NAME:>5.1}, {NAME:bar 8}, {time} and {fill}.",
    "Keys: Up and Down recall lines, Ctrl-U and Ctrl-C discard one.",
    "Left, Right, Home, End, Delete and Ctrl-W edit a line, and Tab completes a word.",
    "help COMMAND lists that command's own options and words.",
];

/// One line for each command, or the full help of one.
pub fn help(command: Option<&'static Spec>) -> Vec<String> {
    let specs = command.map_or(COMMANDS, core::slice::from_ref);
    let mut lines: Vec<String> = specs
        .iter()
        .map(|spec| format!("{:32}{}", spec.usage, spec.summary))
        .collect();
    let params = command.iter().flat_map(|spec| spec.params);
    params.for_each(|param| describe(param, &mut lines));
    lines.extend(NOTES.iter().copied().map(String::from));
    lines
}

fn describe(param: &Param, lines: &mut Vec<String>) {
    let (name, words) = match param.form {
        Form::Flag => (format!("--{}", param.field), Vec::new()),
        Form::Valued => (format!("--{} {}", param.field, param.label), Vec::new()),
        Form::Choice => (format!("--{}", (param.words)().join("/--")), Vec::new()),
        _ => (param.label.into(), (param.words)()),
    };
    let words = words.chunks(6).filter(|_| words.len() > 1);
    let mut name = name.as_str();
    for text in words
        .map(|words| words.join(" "))
        .chain([param.help.into()])
    {
        if !text.is_empty() {
            lines.push(format!("  {:29} {text}", core::mem::take(&mut name)));
        }
    }
}
