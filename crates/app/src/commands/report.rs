//! These commands only read.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::{Position, Screen};
use barelcd_protocol::{Snapshot, Status, StatusReport, character};

use crate::VERSION;
use crate::board::Heap;
use crate::diagnostics::Diagnostics;
use crate::display::Display;
use crate::panel::Faults;
use crate::settings::{Problem, Settings};

/// Maps the code of each cell, by row and then column.
fn cells<T, Row: FromIterator<T>>(screen: &Screen, read: impl Fn(u8) -> T) -> Vec<Row> {
    let codes = |row| (0..).map_while(move |column| screen.code(Position::new(row, column)));
    let rows = 0..screen.module().geometry.rows();
    rows.map(|row| codes(row).map(&read).collect()).collect()
}

pub(crate) fn screen_text(screen: &Screen) -> Vec<String> {
    let rom = screen.module().charset;
    cells(screen, |code| character(rom, code, screen.glyph(code)))
}

pub(crate) fn snapshot(screen: &Screen) -> Snapshot {
    let look = screen.look;
    Snapshot {
        rom: screen.module().charset.name().into(),
        controller: screen.module().family.name().into(),
        display_on: look.display_on,
        backlight: look.backlight,
        light: look.light(),
        brightness: look.brightness as u8,
        cursor: look.cursor,
        cursor_position: screen.cursor_position(),
        codes: cells(screen, |code| code),
        glyphs: core::array::from_fn(|slot| screen.glyph(slot as u8).unwrap_or_default().rows()),
    }
}

/// All that `status` reads.
pub(crate) struct StatusSources<'a> {
    pub heap: Heap,
    pub settings: &'a Settings,
    pub problems: &'a [Problem],
    pub display: &'a Display,
    pub faults: &'a Faults,
    pub lacks_backlight_chip: bool,
    pub diagnostics: &'a Diagnostics,
}

pub(crate) fn status(sources: &StatusSources<'_>) -> StatusReport {
    let StatusSources {
        heap,
        display,
        faults,
        diagnostics,
        ..
    } = sources;
    let demos = display.demos();
    let pause = if demos.is_paused() { " (paused)" } else { "" };
    let mut report = StatusReport {
        version: format!("{VERSION} ({})", diagnostics.revision()),
        uptime: diagnostics.uptime(display.now()),
        demo: format!("{}{pause}", demos.name()),
        backlight: display
            .backlight_status()
            .filter(|_| !sources.lacks_backlight_chip),
        lines: Status::default(),
    };
    let status = &mut report.lines;
    status.add(Status::VERSION, &report.version);
    status.add_uptime(report.uptime);
    for (key, value) in sources.settings.values() {
        status.add(&format!("lcd.{key}"), &value);
    }
    for problem in sources.problems {
        status.add("wrong setting", problem);
    }
    match faults.bus() {
        Some(fault) if faults.is_holding() => status.add("hold", fault),
        Some(fault) => status.add("bus fault", fault),
        None => {}
    }
    if let Some(fault) = faults.line() {
        status.add("line fault", fault);
    }
    if let Some(backlight) = &report.backlight {
        status.add(Status::BACKLIGHT, backlight);
    }
    for (name, value) in diagnostics.reports() {
        status.add(name, value);
    }
    status.add(Status::DEMO, &report.demo);
    status.add(
        "heap",
        &format_args!("{} of {} bytes", heap.used, heap.size),
    );
    for (name, count) in diagnostics.error_counts() {
        status.add(name, &count);
    }
    report
}
