//! These demos need no clock. Each draws one step, and returns how long to hold it.

use alloc::format;
use alloc::vec::Vec;
use core::time::Duration;

use barelcd::{Align, Level, Position, Screen, Text};
use barelcd_protocol::text::unescape;

use super::Canvas;

const fn millis(millis: u64) -> Option<Duration> {
    Some(Duration::from_millis(millis))
}

/// Shows the ROM's codes in order, going on from where it last stopped.
#[derive(Clone, Default)]
pub(super) struct CharsetDemo {
    last_code: u8,
}

impl CharsetDemo {
    const SCREENS: usize = 4;

    pub fn step(&mut self, screen: &mut Screen, step: usize) -> Option<Duration> {
        let (geometry, rom) = (screen.module().geometry, screen.module().charset);
        let name = format!("Charset {}", rom.name().to_ascii_uppercase());
        let title = screen.first_that_fits(&[&name, "Charset"]);
        let first_code = format!("from {:02X}", code_after(rom, self.last_code));
        // Only a tall panel can spare a row; the others get their label beforehand.
        let has_label_row = screen.rows() > 2;
        let Some(step) = step.checked_sub(usize::from(!has_label_row)) else {
            screen.centred(&[title, screen.first_that_fits(&[&first_code, ""])]);
            return millis(1000);
        };
        let mut cells = geometry
            .positions()
            .filter(|cell| !has_label_row || cell.row > 0);
        let count = cells.clone().count();
        if step == Self::SCREENS * count {
            return None;
        }
        if step % count == 0 {
            screen.clear();
            if has_label_row {
                let label = format!("{title} {first_code}");
                screen.line(0, Align::Center, screen.first_that_fits(&[&label, title]));
            }
        }
        self.last_code = code_after(rom, self.last_code);
        _ = screen.set_code(cells.nth(step % count)?, self.last_code);
        millis(if step % count == count - 1 { 1000 } else { 30 })
    }
}

/// The next code that is neither CGRAM nor in one of the ROM's empty blocks.
fn code_after(rom: barelcd::Charset, mut code: u8) -> u8 {
    loop {
        code = code.wrapping_add(1);
        let mut block = code & 0xF0..=code | 0x0F;
        if block.any(|code| rom.character(code).is_some()) {
            return code;
        }
    }
}

pub(super) fn battery(screen: &mut Screen, step: usize) -> Option<Duration> {
    const LEVELS: usize = 7;
    const CHARGES: usize = 8;
    if step == LEVELS * CHARGES {
        return None;
    }
    // The last cell of the label is the battery's.
    let label = screen.first_that_fits(&["Battery  ", "Battery ", " "]);
    if step == 0 {
        screen.centred(&[label]);
        screen.preload_batteries();
    }
    let cell = Position::new(
        (screen.rows() - 1) / 2,
        (screen.columns() + label.len() as u8) / 2 - 1,
    );
    let level = step % LEVELS;
    _ = screen.battery(cell, Level::new(level as u32, LEVELS as u32 - 1));
    millis(if level == LEVELS - 1 { 100 + 1000 } else { 100 })
}

pub(super) fn bars(screen: &mut Screen, step: usize) -> Option<Duration> {
    const SWEEP_STEPS: usize = 51;
    const WAVE_STEPS: usize = 32;
    let top = u8::from(screen.rows() > 1);
    let (columns, height) = (screen.columns(), screen.rows() - top);
    if step == SWEEP_STEPS + WAVE_STEPS {
        return None;
    }
    screen.clear();
    if step >= SWEEP_STEPS {
        screen.line(0, Align::Left, "Graph");
        let wave =
            |column: u8| Level::new(((usize::from(column) + step) % 16).abs_diff(8) as u32, 8);
        let levels: Vec<Level> = (0..columns).map(wave).collect();
        _ = screen.graph(Position::new(top, 0), height, &levels);
        return millis(150);
    }
    let percent = 2 * step as u32;
    screen.line(0, Align::Right, &format!("{percent}%"));
    screen.line(0, Align::Left, "Bars");
    for row in 0..height {
        let level = Level::new(percent, 100 * u32::from(row + 1));
        _ = screen.bar(Position::new(top + row, 0), columns, level);
    }
    millis(if percent == 100 { 1000 } else { 80 })
}

pub(super) fn unicode(screen: &mut Screen, step: usize) -> Option<Duration> {
    // Each has a short form for narrow panels, and needs at most eight slots on any ROM.
    const SAMPLES: [[&str; 2]; 9] = [
        ["21°C 47µF 10kΩ", "21°C"],
        ["Grüße aus Köln", "Grüße"],
        ["Zażółć gęślą", "Zażółć"],
        ["Příliš žlutý", "Příliš"],
        ["Günaydın dünya", "Günaydın"],
        ["Привет, мир!", "Привет"],
        ["Γειά σου", "Γειά"],
        ["コンニチハ セカイ", "コンニチハ"],
        ["← ↑ ↓ → ♥ 5€", "←↑↓→ ♥€"],
    ];
    const KANA: usize = 7;
    let skips_kana = step >= KANA && screen.module().charset.code('コ').is_none();
    let sample = screen.first_that_fits(SAMPLES.get(step + usize::from(skips_kana))?);
    screen.centred(&["Unicode", sample][usize::from(screen.rows() == 1)..]);
    millis(1500)
}

pub(crate) const ROM_ADVICE: &str =
    "an alpha means lcd.rom=a00; an a with an accent means lcd.rom=a02";
pub(crate) const MORE_ROM_ADVICE: &str =
    "a Russian D means lcd.rom=cyrillic; a beta means lcd.rom=0b";

pub(super) fn rom(screen: &mut Screen, step: usize) -> Option<Duration> {
    const CODE: &str = r"E0 is \xE0";
    let advice = format!("{ROM_ADVICE}; {MORE_ROM_ADVICE}");
    if screen.rows() == 1 {
        return screen.scroll_once(step, Text::of(&unescape(&format!("{CODE}: {advice}"))));
    }
    _ = screen.print(
        Position::default(),
        Default::default(),
        Text::of(&unescape(CODE)),
    );
    screen.scroll_once(step, Text::from(&advice))
}
