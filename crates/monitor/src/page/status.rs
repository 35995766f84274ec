//! The status box: problems with their advice, and status reports. Each line is redrawn on its own.

use alloc::string::{String, ToString};
use alloc::vec::Vec;
use alloc::{format, vec};

use super::text::{columns, wrapped};
use crate::canvas::{Colour, Font, Rect};
use crate::inputs::Inputs;
use crate::shape::Shape;
use crate::theme::*;

/// Room for the mark before an entry.
const INDENT: usize = 20;
const MAX_LINES_PER_ENTRY: usize = 3;
const NO_PROBLEMS: &str = "Running, and no setting is wrong.";
/// Only a backpack answers, so the firmware cannot tell that any other panel has a fault.
const HINTS: [&str; 2] = [
    "If the panel is blank or all black, turn its contrast trimmer.",
    "If it shows one row of blocks, check each wire against the table.",
];

struct StatusLine {
    mark: Option<Colour>,
    colour: Colour,
    text: String,
}

pub fn parts(inputs: Inputs<'_>, area: Rect) -> Vec<Vec<Shape>> {
    let slots = area.height / LINE_HEIGHT;
    let mut lines = lines(inputs, columns(area.width - INDENT), slots).into_iter();
    let part = |slot| {
        let y = area.y + slot * LINE_HEIGHT;
        let mut shapes = vec![Shape::block(
            Rect::new(area.x, y, area.width, LINE_HEIGHT),
            0,
            BOX_COLOUR,
        )];
        if let Some(StatusLine { mark, colour, text }) = lines.next() {
            let dot = Rect::new(area.x, y + 5, 10, 10);
            shapes.extend(mark.map(|mark| Shape::block(dot, 5, mark)));
            shapes.push(Shape::text(area.x + INDENT, y, Font::Body, colour, &text));
        }
        shapes
    };
    (0..slots).map(part).collect()
}

/// Whether a line of `status` says that a service is not working.
fn is_failure(name: &str, value: &str) -> bool {
    match name {
        "network" => value != "up",
        "mqtt" => !value.starts_with("online") || value.contains(", but "),
        _ => name.ends_with("warning"),
    }
}

/// Lays out the entries, problems first.
fn lines(inputs: Inputs<'_>, width: usize, slots: usize) -> Vec<StatusLine> {
    let mut entries: Vec<(Colour, Colour, String)> = Vec::new();
    let fault = inputs.bus_fault;
    entries.extend(fault.map(|fault| (ERROR_COLOUR, ERROR_COLOUR, fault.into())));
    let warning = |text: String| (WARNING_COLOUR, WARNING_COLOUR, text);
    entries.extend(
        inputs
            .problems
            .iter()
            .map(|problem| warning(problem.to_string())),
    );
    let (failures, details): (Vec<_>, Vec<_>) = inputs
        .reports
        .iter()
        .partition(|(name, value)| is_failure(name, value));
    entries.extend(
        failures
            .iter()
            .map(|(name, value)| warning(format!("{name}: {value}"))),
    );
    let has_no_problem = entries.is_empty();
    entries.extend(has_no_problem.then(|| (OK_COLOUR, TEXT_COLOUR, NO_PROBLEMS.into())));
    // A detail that says nothing would only take another's line.
    for (name, value) in details
        .into_iter()
        .filter(|(_, value)| value != "none" && value != "0")
    {
        entries.push((SECONDARY_COLOUR, TEXT_COLOUR, format!("{name}: {value}")));
    }

    let note = |text: String| StatusLine {
        mark: None,
        colour: SECONDARY_COLOUR,
        text,
    };
    let mut lines = Vec::new();
    for (place, (mark, colour, text)) in entries.iter().enumerate() {
        let left = entries.len() - place;
        // A line is kept to say how many do not fit.
        let free = slots - lines.len() - usize::from(left > 1);
        let max = MAX_LINES_PER_ENTRY.min(if place == 0 { free } else { usize::MAX });
        let texts = wrapped(text, width, max);
        if texts.len() > free {
            lines.push(note(format!("and {left} more")));
            return lines;
        }
        lines.extend(
            texts
                .into_iter()
                .enumerate()
                .map(|(line, text)| StatusLine {
                    mark: (line == 0).then_some(*mark),
                    colour: *colour,
                    text,
                }),
        );
    }
    if has_no_problem && lines.len() + HINTS.len() <= slots {
        lines.extend(HINTS.map(|hint| note(hint.into())));
    }
    lines
}
