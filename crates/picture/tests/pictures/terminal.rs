use barelcd_picture::Look;
use barelcd_picture::terminal::{Colours, Density, Panel, plain_text};
use barelcd_sim::VisibleScreen;
use unicode_width::UnicodeWidthStr;

use crate::{screen_with, with_blinking_cursor};

fn panel(density: Density, colours: Colours) -> Panel {
    Panel {
        look: Look::Lcd,
        density,
        colours,
    }
}

/// The lines inside the border, without colour.
fn inner_lines(screen: &VisibleScreen, density: Density, blink_lit: bool) -> Vec<String> {
    let lines = panel(density, Colours::None).render(screen, blink_lit);
    let inside = lines
        .iter()
        .filter_map(|line| line.strip_prefix(" │  ")?.strip_suffix("  │ "));
    inside.map(str::to_owned).collect()
}

fn without_escapes(line: &str) -> String {
    let mut parts = line.split('\x1b');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| text + part.split_once('m').unwrap().1)
}

#[test]
fn each_density_draws_a_custom_glyph_as_dots() {
    let screen = screen_with(1, 1, b"\0");
    assert_eq!(
        inner_lines(&screen, Density::Half, false),
        ["▄█▀█▄", "█   █", "█████", "█████"]
    );
    assert_eq!(
        inner_lines(&screen, Density::Quadrant, false),
        ["▟▜▖", "▌ ▌", "██▌", "██▌"]
    );
    assert_eq!(
        inner_lines(&screen, Density::Sextant, false),
        ["🬜🬊🬓", "🬺🬹▌", "🬎🬎🬄"]
    );
    assert_eq!(
        inner_lines(&screen, Density::Braille, false),
        ["⡞⠙⡆", "⣿⣿⡇"]
    );
}

#[test]
fn tight_quadrants_drop_only_the_gap_between_rows() {
    let lines = inner_lines(&screen_with(1, 2, b"\0\0"), Density::TightQuadrant, false);
    assert_eq!(lines, ["▟▜▖", "▌ ▌", "██▌", "██▌"].repeat(2));
}

#[test]
fn the_cursor_blinks() {
    let screen = with_blinking_cursor(screen_with(1, 1, b""));
    assert_eq!(inner_lines(&screen, Density::Half, true), ["█████"; 4]);
    assert_eq!(inner_lines(&screen, Density::Half, false), ["     "; 4]);
    assert_eq!(
        inner_lines(&screen, Density::Text, true),
        ["\x1b[7m \x1b[27m"]
    );
}

#[test]
fn text_uses_blocks_for_bars_and_a_legend_for_other_glyphs() {
    let mut screen = screen_with(4, 1, b"A\0\x01\x02");
    screen.glyphs[1] = [0x18; 8];
    screen.glyphs[2] = [0, 0, 0, 0, 0, 0x1F, 0x1F, 0x1F];
    assert_eq!(inner_lines(&screen, Density::Text, false), ["A⓪▍▃"]);
    let lines = panel(Density::Text, Colours::None).render(&screen, false);
    assert_eq!(lines[3..], [" ⓪ ⡞⠙⡆      ", "   ⣿⣿⡇      "]);
}

#[test]
fn every_code_keeps_the_picture_to_its_stated_size() {
    use Density::*;
    let codes: Vec<u8> = (0..=255).collect();
    for screen in [
        screen_with(40, 4, &codes[..160]),
        screen_with(40, 4, &codes[96..]),
        screen_with(8, 1, b"\0"),
    ] {
        for density in [Half, Sextant, Quadrant, TightQuadrant, Braille, Text] {
            for colours in [Colours::None, Colours::Indexed, Colours::True] {
                let panel = panel(density, colours);
                let (width, height) = panel.rendered_size(&screen);
                let lines = panel.render(&screen, false);
                let widths: Vec<_> = lines
                    .iter()
                    .map(|line| without_escapes(line).width())
                    .collect();
                assert_eq!(widths, vec![width; height], "{panel:?}");
            }
        }
    }
}

#[test]
fn colours_follow_the_environment() {
    let drawn = |variables: &[(&str, &str)]| {
        let colours = Colours::detect(|name| {
            let found = variables.iter().find(|(key, _)| *key == name);
            found
                .map(|(_, value)| value.to_string())
                .unwrap_or_default()
        });
        let text = panel(Density::Half, colours)
            .render(&screen_with(1, 1, b"A"), false)
            .concat();
        (
            text.contains("[48;2;"),
            text.contains("[48;5;"),
            text.contains('\x1b'),
        )
    };
    assert_eq!(drawn(&[("COLORTERM", "truecolor")]), (true, false, true));
    assert_eq!(drawn(&[("TERM", "xterm-256color")]), (false, true, true));
    assert_eq!(
        drawn(&[("COLORTERM", "truecolor"), ("NO_COLOR", "1")]),
        (false, false, false)
    );
}

#[test]
fn plain_text_draws_custom_glyphs_beside_the_box() {
    let wanted = [
        "┌───┐  ⓪ ▄█▀█▄",
        "│A⓪⓪│    █   █",
        "└───┘    █████",
        "         █████",
    ];
    assert_eq!(plain_text(&screen_with(3, 1, b"A\0\x08")), wanted);
    assert_eq!(
        plain_text(&screen_with(3, 1, b"A")),
        ["┌───┐", "│A  │", "└───┘"]
    );
}
