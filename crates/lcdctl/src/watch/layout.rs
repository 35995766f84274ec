//! The layout of the live view: the panel, notices, a line of hints, then the console.

use barelcd_picture::Look;
use barelcd_picture::terminal::{Colours, Density, Panel};
use barelcd_sim::VisibleScreen;
use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

use super::scrollback::{LineKind, Scrollback};
use super::terminal::TerminalContents;

/// The line of hints and five of console, which the panel must leave free.
const MIN_LINES_BELOW: usize = 6;
const DENSITIES_FINEST_FIRST: [Density; 6] = [
    Density::Half,
    Density::Sextant,
    Density::Quadrant,
    Density::TightQuadrant,
    Density::Braille,
    Density::Text,
];

/// What there is to show besides the console.
#[derive(Clone, PartialEq)]
pub struct ViewState {
    pub screen: Option<VisibleScreen>,
    pub blink_lit: bool,
    pub notices: Vec<String>,
    pub warning: Option<String>,
}

pub struct Layout {
    pub size: (usize, usize),
    /// How many lines back the console is shown.
    pub scroll: usize,
    pub look: Look,
    colours: Colours,
    has_sextants: bool,
    /// The user's choice, which holds while it fits.
    chosen: Option<Density>,
    hints: Vec<String>,
    console_height: usize,
}

impl Layout {
    /// `variable` reads the environment, giving an empty string for what is unset.
    pub fn new(
        size: (usize, usize),
        look: Look,
        chosen: Option<Density>,
        hints: Vec<String>,
        variable: impl Fn(&str) -> String,
    ) -> Self {
        let (colours, has_sextants) = (Colours::detect(&variable), draws_sextants(&variable));
        Self {
            size,
            scroll: 0,
            look,
            colours,
            has_sextants,
            chosen,
            hints,
            console_height: 0,
        }
    }

    /// How far one press of TerminalContents Up goes.
    pub fn page_step(&self) -> usize {
        self.console_height.saturating_sub(1).max(1)
    }

    pub fn choose_next_density(&mut self, screen: &VisibleScreen) {
        let now = self.panel(screen).density;
        let round = DENSITIES_FINEST_FIRST
            .into_iter()
            .cycle()
            .skip_while(|&density| density != now);
        self.chosen = round
            .skip(1)
            .take(DENSITIES_FINEST_FIRST.len())
            .find(|&next| self.fits(next, screen, 2));
    }

    pub fn page(&mut self, state: &ViewState, console: &Scrollback) -> TerminalContents {
        let (width, height) = self.size;
        let mut lines = Vec::new();
        if let Some(screen) = &state.screen {
            let panel = self.panel(screen);
            let (panel_width, panel_height) = panel.rendered_size(screen);
            let spare = width.saturating_sub(panel_width);
            let (left, right) = (" ".repeat(spare / 2), " ".repeat(spare - spare / 2));
            let margin = (height >= panel_height + 2 * MIN_LINES_BELOW + 2).then(|| fit("", width));
            lines.extend(margin.clone());
            let picture = panel.render(screen, state.blink_lit);
            lines.extend(picture.iter().map(|line| format!("{left}{line}{right}")));
            lines.extend(margin);
            if panel_width > width {
                let advice = format!("Widen to {panel_width} columns to see the whole panel.");
                lines.push(self.styled("1", &fit(&advice, width)));
            }
        }
        lines.extend(
            state
                .notices
                .iter()
                .map(|text| self.styled("1", &fit(text, width))),
        );
        lines.extend(
            state
                .warning
                .iter()
                .map(|text| self.styled("1;31", &fit(text, width))),
        );
        lines.push(self.styled("2", &self.hint_line()));

        let top = lines.len();
        self.console_height = height.saturating_sub(top);
        let window = console.window(width, self.console_height, self.scroll);
        self.scroll = window.scrolled;
        lines.extend(window.lines.iter().map(|line| match line.kind {
            LineKind::Log => self.styled("2", &fit(&line.text, width)),
            LineKind::Error => self.styled("31", &fit(&line.text, width)),
            LineKind::Other => fit(&line.text, width),
        }));
        lines.resize(height, fit("", width));
        TerminalContents {
            lines,
            cursor: window.cursor.map(|(x, y)| (x, top + y)),
        }
    }

    fn panel(&self, screen: &VisibleScreen) -> Panel {
        let automatic = DENSITIES_FINEST_FIRST
            .into_iter()
            .filter(|&density| density != Density::Sextant || self.has_sextants)
            .find(|&density| self.fits(density, screen, MIN_LINES_BELOW));
        let chosen = self.chosen.filter(|&density| self.fits(density, screen, 2));
        self.panel_at(chosen.or(automatic).unwrap_or(Density::Text))
    }

    fn panel_at(&self, density: Density) -> Panel {
        Panel {
            look: self.look,
            density,
            colours: self.colours,
        }
    }

    fn fits(&self, density: Density, screen: &VisibleScreen, lines_below: usize) -> bool {
        let (width, height) = self.panel_at(density).rendered_size(screen);
        width <= self.size.0 && height + lines_below <= self.size.1
    }

    /// As many whole hints as fit, in a rule across the terminal.
    fn hint_line(&self) -> String {
        let width = self.size.0;
        let mut line = String::from("─");
        for hint in &self.hints {
            if line.width() + hint.width() + 2 <= width {
                line += &format!(" {hint} ─");
            }
        }
        fit(&format!("{line:─<width$}"), width)
    }

    fn styled(&self, attributes: &str, text: &str) -> String {
        match self.colours {
            Colours::None => text.to_owned(),
            _ => format!("\x1b[{attributes}m{text}\x1b[m"),
        }
    }
}

/// `text` cut or padded to exactly `width` columns.
fn fit(text: &str, width: usize) -> String {
    let (mut fitted, mut left) = (String::new(), width);
    for character in text.chars() {
        let Some(needed) = character.width() else {
            continue;
        };
        if needed > left {
            break;
        }
        fitted.push(character);
        left -= needed;
    }
    fitted + &" ".repeat(left)
}

/// Few fonts have sextants, so they are used only on terminals that draw them without one.
fn draws_sextants(variable: impl Fn(&str) -> String) -> bool {
    let name = variable("TERM") + &variable("TERM_PROGRAM").to_lowercase();
    ["kitty", "foot", "ghostty", "wezterm"]
        .iter()
        .any(|known| name.contains(known))
        || variable("VTE_VERSION")
            .parse()
            .is_ok_and(|version: u32| version >= 6000)
}

#[cfg(test)]
mod tests {
    use barelcd_sim::Charset;

    use super::*;

    fn layout(size: (usize, usize), term: &str) -> Layout {
        let variable = |name: &str| {
            if name == "TERM" {
                term.into()
            } else {
                String::new()
            }
        };
        Layout::new(size, Look::Lcd, None, vec!["Ctrl-C quit".into()], variable)
    }

    #[test]
    fn the_finest_picture_that_leaves_room_for_the_console_is_chosen() {
        for (columns, rows, size, term, wanted) in [
            (16, 2, (120, 40), "xterm", Density::Half),
            (16, 2, (80, 24), "xterm", Density::Quadrant),
            (16, 2, (80, 24), "xterm-kitty", Density::Sextant),
            (20, 4, (80, 24), "xterm", Density::TightQuadrant),
            (20, 4, (80, 18), "xterm", Density::Braille),
            (40, 4, (80, 24), "xterm", Density::Text),
        ] {
            let screen = VisibleScreen::blank(columns, rows, Charset::A00);
            assert_eq!(
                layout(size, term).panel(&screen).density,
                wanted,
                "{columns}x{rows} {size:?}"
            );
        }
    }

    #[test]
    fn a_panel_that_is_cut_off_says_what_it_needs() {
        let state = ViewState {
            screen: Some(VisibleScreen::blank(80, 1, Charset::A00)),
            blink_lit: false,
            notices: vec![],
            warning: None,
        };
        for (width, is_cut) in [(87, true), (88, false)] {
            let page = layout((width, 24), "vt100").page(&state, &Scrollback::default());
            assert_eq!(page.lines.concat().contains("Widen to 88 columns"), is_cut);
        }
    }

    #[test]
    fn a_page_covers_a_window_of_any_size() {
        let mut console = Scrollback::default();
        console.feed("# a log line\r\n> msg カタカナ".as_bytes());
        let screen = Some(VisibleScreen::blank(16, 2, Charset::A00));
        let state = ViewState {
            screen,
            blink_lit: true,
            notices: vec![],
            warning: Some("late".into()),
        };
        for size in [(1, 1), (2, 30), (24, 3), (80, 24), (300, 90)] {
            let page = layout(size, "vt100").page(&state, &console);
            assert_eq!(page.lines.len(), size.1);
            assert!(
                size.0 < 24 || page.lines.iter().all(|line| line.width() == size.0),
                "{size:?}"
            );
        }
    }
}
