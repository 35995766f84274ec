//! One line of coloured text, with no needless escape sequences.

use std::fmt::Write;

use crate::colour::Rgb;

/// What a terminal can show.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colours {
    /// The terminal's own two.
    None,
    /// xterm's 256.
    Indexed,
    /// 24 bits.
    True,
}

impl Colours {
    /// Decides from `NO_COLOR`, `COLORTERM` and `TERM`, as `variable` gives them (empty if unset).
    pub fn detect(variable: impl Fn(&str) -> String) -> Self {
        let term = variable("TERM");
        if !variable("NO_COLOR").is_empty() || term == "dumb" || term.starts_with("vt") {
            Self::None
        } else if ["truecolor", "24bit"].contains(&variable("COLORTERM").as_str())
            || term.ends_with("-direct")
        {
            Self::True
        } else {
            Self::Indexed
        }
    }
}

pub(super) struct StyledLine {
    colours: Colours,
    text: String,
    foreground: Option<Rgb>,
    background: Option<Rgb>,
    styled: bool,
}

impl StyledLine {
    pub fn new(colours: Colours) -> Self {
        Self {
            colours,
            text: String::new(),
            foreground: None,
            background: None,
            styled: false,
        }
    }

    pub fn is_coloured(&self) -> bool {
        self.colours != Colours::None
    }

    pub fn put(&mut self, character: char, foreground: Rgb, background: Rgb) {
        if self.background.replace(background) != Some(background) {
            self.select(48, background);
        }
        if character != ' ' && self.foreground.replace(foreground) != Some(foreground) {
            self.select(38, foreground);
        }
        self.text.push(character);
    }

    pub fn repeat(&mut self, character: char, count: usize, foreground: Rgb, background: Rgb) {
        for _ in 0..count {
            self.put(character, foreground, background);
        }
    }

    /// Switches an attribute such as underline, by its SGR number. The caller switches it back.
    pub fn attribute(&mut self, number: u8) {
        let _ = write!(self.text, "\x1b[{number}m");
    }

    pub fn finish(mut self) -> String {
        if self.styled {
            self.text.push_str("\x1b[m");
        }
        self.text
    }

    fn select(&mut self, layer: u8, colour: Rgb) {
        let Rgb(red, green, blue) = colour;
        let _ = match self.colours {
            Colours::None => return,
            Colours::Indexed => write!(self.text, "\x1b[{layer};5;{}m", colour.xterm_index()),
            Colours::True => write!(self.text, "\x1b[{layer};2;{red};{green};{blue}m"),
        };
        self.styled = true;
    }
}
