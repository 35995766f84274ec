//! The wiring box: a table of the wires, and the header with their pins in the same colours.

use alloc::string::ToString;
use alloc::vec::Vec;

use barelcd_app::settings::{Part, Settings, Signal, Source, Wire};

use super::text::{columns, wrapped};
use crate::canvas::{Colour, Font, Rect};
use crate::shape::Shape;
use crate::theme::*;

const IMPOSSIBLE: &str = "This wiring is impossible, so no pin is driven. The status says why.";
/// From one pin of the header to the next, and the height of its picture with the numbers.
const PITCH: usize = 17;
const HEADER_HEIGHT: usize = 2 * PITCH + 6 + 2 * LINE_HEIGHT;
/// The columns of the table, in pixels.
const SIGNAL: usize = 30;
const SOURCE: usize = 130;

pub fn draw(settings: &Settings, area: Rect, shapes: &mut Vec<Shape>) {
    let mut wires = settings.wires();
    add_level_shifter_supplies(&mut wires);
    if wires.is_empty() {
        paragraph(IMPOSSIBLE, WARNING_COLOUR, area, area.y, shapes);
        return;
    }
    let mut y = table(&wires, area, shapes) + GAP / 2;

    let has = |part| wires.iter().any(|wire| wire.part == Some(part));
    let is_grounded = |wire: &Wire| (wire.kind, wire.source) == (Signal::Rw, Source::Ground);
    let has_led_jumper = wires.iter().any(|wire| wire.kind == Signal::LedJumper);
    #[rustfmt::skip]
    let notes = [
        (wires.iter().any(is_grounded), "R/W must go to ground, or the panel puts 5 V on the Pi."),
        (settings.plugs_on(), "The board plugs onto the header."),
        (has(Part::LevelShifter), "On 5 V it needs a level shifter in SDA and SCL."),
        (has(Part::Transistor), "Each cathode needs a transistor."),
        (has(Part::Resistor) && !has_led_jumper, "Each cathode needs a resistor."),
        (has_led_jumper, "Remove the LED jumper. Never use its 5 V pin."),
        (has(Part::PullUp), "Pull SDA and SCL up to 3.3 V with 10 kohm."),
    ];
    for (_, note) in notes.into_iter().filter(|&(applies, _)| applies) {
        y = paragraph(note, SECONDARY_COLOUR, area, y, shapes);
    }
    if y + HEADER_HEIGHT <= area.bottom() {
        header(&wires, area.x, area.bottom() - HEADER_HEIGHT, shapes);
    }
}

/// Adds the three supply wires that a level shifter needs, if the wiring has one.
fn add_level_shifter_supplies(wires: &mut Vec<Wire>) {
    let shifted = wires
        .iter()
        .find(|wire| wire.part == Some(Part::LevelShifter));
    let Some(mut wire) = shifted.copied() else {
        return;
    };
    for (signal, source) in [
        ("shift LV", Source::ThreeVolts),
        ("shift HV", Source::FiveVolts),
        ("shift GND", Source::Ground),
    ] {
        (wire.signal, wire.source, wire.part, wire.colour) =
            (signal, source, None, source.colour());
        wires.push(wire);
    }
}

/// Draws `text` at `y` if all of it fits, and returns where the next would go.
fn paragraph(text: &str, colour: Colour, area: Rect, y: usize, shapes: &mut Vec<Shape>) -> usize {
    let lines = wrapped(text, columns(area.width), 4);
    let end = y + lines.len() * LINE_HEIGHT;
    if end <= area.bottom() {
        let placed = lines.iter().zip((y..).step_by(LINE_HEIGHT));
        shapes.extend(placed.map(|(line, y)| Shape::text(area.x, y, Font::Body, colour, line)));
    }
    end
}

/// Returns where the table ends.
fn table(wires: &[Wire], area: Rect, shapes: &mut Vec<Shape>) -> usize {
    let text = |x, y, colour, text: &str| Shape::text(area.x + x, y, Font::Body, colour, text);
    let before = |x: usize, text: &str| x - Font::ADVANCE * text.len();
    let last = "header pin";
    shapes.extend([
        text(0, area.y, HINT_COLOUR, "panel pin"),
        text(SOURCE, area.y, HINT_COLOUR, "to"),
        text(before(area.width, last), area.y, HINT_COLOUR, last),
        Shape::block(
            Rect::new(area.x, area.y + LINE_HEIGHT + 1, area.width, 1),
            0,
            BORDER_COLOUR,
        ),
    ]);
    let mut y = area.y + LINE_HEIGHT + 6;
    for wire in wires {
        let number = |pin: Option<u8>| pin.map(|pin| pin.to_string()).unwrap_or_default();
        let (panel_pin, header_pin) = (number(wire.panel_pin), number(wire.source.header_pin()));
        shapes.extend([
            text(before(20, &panel_pin), y, SECONDARY_COLOUR, &panel_pin),
            text(SIGNAL, y, TEXT_COLOUR, wire.signal),
            text(SOURCE, y, TEXT_COLOUR, &wire.source.to_string()),
            text(before(area.width, &header_pin), y, TEXT_COLOUR, &header_pin),
        ]);
        let lead = Rect::new(area.x + area.width - 110, y + 8, 76, 4);
        let colour = Colour::from_rgb888(wire.colour);
        // A plain line would invite a wire that puts 5 V on a GPIO.
        shapes.extend(match wire.part {
            Some(Part::Transistor) => Some(text(lead.x - area.x, y, colour, "via NPN")),
            Some(Part::HighSideTransistor) => Some(text(lead.x - area.x, y, colour, "via PNP")),
            Some(Part::Resistor) => Some(text(lead.x - area.x, y, colour, "via 220")),
            Some(Part::LevelShifter) => Some(text(lead.x - area.x, y, colour, "shifted")),
            _ => (!header_pin.is_empty()).then_some(Shape::block(lead, 2, colour)),
        });
        y += LINE_HEIGHT;
    }
    y
}

/// The header from above, with the board's edge at the top: the odd pins are the lower row.
fn header(wires: &[Wire], x: usize, y: usize, shapes: &mut Vec<Shape>) {
    let body = Rect::new(x - 3, y + LINE_HEIGHT, 20 * PITCH + 6, 2 * PITCH + 6);
    shapes.push(Shape::block(body, 4, BACKGROUND));
    for pin in 1..=40_u8 {
        let wire = wires
            .iter()
            .find(|wire| wire.source.header_pin() == Some(pin));
        let (colour, size) = match wire {
            Some(wire) => (Colour::from_rgb888(wire.colour), 13),
            None => (BORDER_COLOUR, 7),
        };
        let inset = (PITCH - size) / 2;
        let left = x + usize::from((pin - 1) / 2) * PITCH + inset;
        let top = body.y + 3 + usize::from(pin % 2) * PITCH + inset;
        shapes.push(Shape::block(
            Rect::new(left, top, size, size),
            size / 2,
            colour,
        ));
    }
    let (right, below) = (body.right() - 23, body.bottom() + 2);
    let numbers = [
        (x + 3, y, "2"),
        (right, y, "40"),
        (x + 3, below, "1"),
        (right, below, "39"),
    ];
    shapes.extend(numbers.map(|(x, y, pin)| Shape::text(x, y, Font::Body, HINT_COLOUR, pin)));
    shapes.push(Shape::text(
        x + 30,
        below,
        Font::Body,
        HINT_COLOUR,
        "has a square pad",
    ));
}
