//! Seeded commands, and the text that they must leave on the screen.

use std::ops::Range;

use barelcd_sim::VisibleScreen;
use fastrand::Rng;

pub const COLUMNS: usize = 20;
pub const ROWS: usize = 4;

#[derive(Debug)]
pub enum Expected {
    Ok,
    Line(String),
    Refusal,
}

pub struct Script {
    rng: Rng,
    /// `None` where a widget or a character outside ASCII was drawn.
    cells: [Option<char>; COLUMNS * ROWS],
    count: usize,
}

impl Script {
    /// For a blank screen.
    pub fn new(seed: u64) -> Self {
        Self {
            rng: Rng::with_seed(seed),
            cells: [Some(' '); COLUMNS * ROWS],
            count: 0,
        }
    }

    pub fn check(&self, screen: &VisibleScreen) {
        let shown = screen.text().concat();
        let mut pairs = shown.chars().zip(self.cells);
        assert!(
            pairs.all(|(shown, wanted)| wanted.is_none_or(|wanted| wanted == shown)),
            "after {} commands the screen shows\n{shown}\nand not\n{}",
            self.count,
            String::from_iter(self.cells.map(|cell| cell.unwrap_or('·')))
        );
    }

    pub fn next_command(&mut self) -> (String, Expected) {
        self.count += 1;
        match self.rng.u8(..100) {
            0..45 => (self.text_command(), Expected::Ok),
            45..65 => (self.graphic_command(), Expected::Ok),
            65..80 => (self.harmless_command(), Expected::Ok),
            80..85 => ("sync".to_owned(), Expected::Ok),
            85..90 => (self.wrong_command(), Expected::Refusal),
            _ => {
                let answer = Expected::Line(format!("pong {}", self.count));
                (format!("ping {}", self.count), answer)
            }
        }
    }

    fn text_command(&mut self) -> String {
        let (row, column) = (self.rng.usize(..ROWS), self.rng.usize(..COLUMNS));
        let start = row * COLUMNS + column;
        let length = self.rng.usize(1..30);
        let text: String = (0..length).map(|_| self.rng.alphanumeric()).collect();
        match self.rng.u8(..40) {
            0 => {
                self.cells.fill(Some(' '));
                "clear".to_owned()
            }
            1 => {
                self.cells.fill(Some(' '));
                self.put(0..COLUMNS * ROWS, &text);
                format!("msg {text}")
            }
            _ => {
                self.put(start..start - column + COLUMNS, &text);
                format!("print {row} {column} {text}")
            }
        }
    }

    fn graphic_command(&mut self) -> String {
        let (row, column) = (self.rng.usize(..ROWS - 1), self.rng.usize(..COLUMNS - 7));
        let level = self.rng.u8(..=100);
        let word = self.pick(&["Zażółć", "Привет", "5€ ←↑→", "Ärger~"]);
        let (command, height, width) = match self.rng.u8(..5) {
            0 => (format!("bar {row} {column} 7 {level}"), 1, 7),
            1 => (format!("graph {row} {column} 2 {level} 50 3/8"), 2, 3),
            2 => (format!("battery {row} {column} {level}"), 1, 1),
            3 => (format!("big {row} {column} 2 {:02}", level % 100), 2, 7),
            _ => (format!("print {row} {column} {word}"), 1, 6),
        };
        for row in row..row + height {
            self.cells[row * COLUMNS + column..][..width].fill(None);
        }
        command
    }

    /// These leave the text as it is.
    fn harmless_command(&mut self) -> String {
        match self.rng.u8(..10) {
            0 => format!("glyph {} 00 0A 1F 1F 0E 04 00 00", self.rng.u8(..8)),
            1 | 2 => format!("glyph {} free", self.rng.u8(..8)),
            3 => format!(
                "goto {} {}",
                self.rng.usize(..ROWS),
                self.rng.usize(..COLUMNS)
            ),
            4 => self.pick(&["status", "screen", "screen hex", "trace", "help msg"]),
            5 | 6 => self.pick(&["cursor on", "cursor blink", "cursor off", "cursor left"]),
            _ => self.pick(&["home", "display on", "clock 12:34", "cmd 06", "scroll off"]),
        }
    }

    fn wrong_command(&mut self) -> String {
        match self.rng.u8(..100) {
            0 => format!("msg {}", "x".repeat(1100)),
            _ => self.pick(&[
                "print 4 0 x",
                "bar 0 19 2 50",
                "big 0 0 2 A",
                "cmd 01 ZZ",
                "frob",
            ]),
        }
    }

    fn put(&mut self, cells: Range<usize>, text: &str) {
        for (cell, character) in self.cells[cells].iter_mut().zip(text.chars()) {
            *cell = Some(character);
        }
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.rng.usize(..choices.len())].to_owned()
    }
}
