//! These methods build the replies to `screen`, `state` and `status`.

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use barelcd::{Position, Screen};
use barelcd_protocol::{Snapshot, Status, StatusReport, character, state};

use super::App;
use crate::VERSION;
use crate::board::Board;
use crate::settings::Settings;

/// Maps the code of each cell, by row and then column.
fn cells<T, Row: FromIterator<T>>(screen: &Screen, read: impl Fn(u8) -> T) -> Vec<Row> {
    let codes = |row| (0..).map_while(move |column| screen.code(Position::new(row, column)));
    let rows = 0..screen.module().geometry.rows();
    rows.map(|row| codes(row).map(&read).collect()).collect()
}

pub(super) fn snapshot_of(screen: &Screen) -> Snapshot {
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

#[doc(hidden)]
impl<B: Board> App<B> {
    pub fn screen_text(&self) -> Vec<String> {
        let screen = self.visible_screen();
        let rom = screen.module().charset;
        cells(screen, |code| character(rom, code, screen.glyph(code)))
    }

    pub fn snapshot(&self) -> Snapshot {
        snapshot_of(self.visible_screen())
    }

    pub fn state(&mut self) -> Status {
        let now = self.update_time();
        let mut lines = self.display.state(self.diagnostics.uptime(now));
        lines.add(state::KEYS, &Vec::from_iter(Settings::keys()).join(" "));
        lines
    }

    pub fn status(&mut self) -> StatusReport {
        let (now, heap) = (self.update_time(), self.board.heap());
        // A board has no clock and a default boot no random source, but the nanosecond of the first
        // request differs from boot to boot.
        let hash = (now.as_nanos().wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 32) as u32;
        let boot_id = *self.boot_id.get_or_insert(hash);
        let (display, faults, diagnostics) =
            (&self.display, self.panel.faults(), &self.diagnostics);
        let demos = display.demos();
        let pause = if demos.is_paused() { " (paused)" } else { "" };
        let mut report = StatusReport {
            boot_id: Some(boot_id),
            version: format!("{VERSION} ({})", diagnostics.revision()),
            uptime: diagnostics.uptime(now),
            demo: format!("{}{pause}", demos.name()),
            backlight: display
                .backlight_status()
                .filter(|_| !self.panel.lacks_backlight_chip()),
            follows_revision: display.follows.revision(),
            lines: Status::default(),
        };
        let status = &mut report.lines;
        status.add(Status::VERSION, &report.version);
        status.add_uptime(report.uptime);
        if let Some(time) = display.wall_clock().timestamp(now) {
            status.add("time", &time);
        }
        for (key, value) in self.settings.values() {
            status.add(&format!("lcd.{key}"), &value);
        }
        for problem in &self.problems {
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
        if let Some(revision) = report.follows_revision {
            status.add(Status::FOLLOWS_REVISION, &revision);
        }
        status.add(Status::DEMO, &report.demo);
        status.add(
            "heap",
            &format_args!("{} of {} bytes", heap.used, heap.size),
        );
        if let Some(peak) = self.board.heap_peak() {
            status.add("heap peak", &format_args!("{peak} bytes"));
        }
        status.add(Status::BOOT_ID, &format_args!("{boot_id:08x}"));
        for (name, count) in diagnostics.error_counts() {
            status.add(name, &count);
        }
        report
    }
}
