//! Text that wants more glyphs than there are slots.

mod cases;
mod messages;
mod oracle;
mod random;

use barelcd::{Charset, Family, Geometry, Glyph, Layout, Module, Overflow, Position, Screen};

const A00: Charset = Charset::A00;
const A02: Charset = Charset::A02;
const ROMS: [Charset; 5] = *Charset::ALL.first_chunk().unwrap();
const ORIGIN: Position = Position::new(0, 0);
const WRAP: Layout = Layout {
    align: barelcd::Align::Left,
    overflow: Overflow::Wrap,
};

fn screen(rom: Charset, columns: u8, rows: u8) -> Screen {
    let mut module = Module::new(Geometry::new(columns, rows).unwrap(), Family::HD44780);
    module.charset = rom;
    Screen::for_module(module)
}

/// Takes all slots but `free` for the user.
fn leave_slots(screen: &mut Screen, free: u8) {
    for slot in free..8 {
        screen.define_glyph(slot, Glyph::new([slot; 8])).unwrap();
    }
}

/// The rows as `Screen::character` names them, without the blanks at their ends.
fn read(screen: &Screen) -> String {
    let geometry = screen.module().geometry;
    let row = |row| {
        let name = |column| screen.character(Position::new(row, column)).unwrap_or('∅');
        let row: String = (0..geometry.columns()).map(name).collect();
        row.trim_end().to_owned()
    };
    let rows: Vec<String> = (0..geometry.rows()).map(row).collect();
    rows.join("\n").trim_end().to_owned()
}

/// Every code and every glyph on the panel: if these stay, the bus is idle.
fn memory(screen: &Screen) -> Vec<(u8, Option<Glyph>)> {
    let codes = screen
        .module()
        .geometry
        .positions()
        .flat_map(|at| screen.code(at));
    codes.map(|code| (code, screen.glyph(code))).collect()
}
