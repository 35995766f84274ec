//! The Matrix Orbital protocol: first with literal bytes, then with the real programs that speak it.

mod commands;
mod glyphs;
mod lcd4linux;
mod lcdproc;
mod manual;
mod stream;
mod switching;

use barelcd_sim::{BacklightPins, Circuit, VisibleScreen};
use barelcd_tests::{Guest, panel};

const ASK_VERSION: &[u8] = b"\xFE\x36";
const VERSION: u8 = 0x11;
const BUTTONS: [u8; 4] = [12, 16, 20, 21];
/// For comparing whole frames: a repair pass changes when an unused glyph is loaded.
const NO_REPAIR: &str = "lcd.heal=off";

/// Needs `lcd.backlight=18`.
fn lit_panel(columns: usize, rows: usize) -> Circuit {
    Circuit {
        backlight: BacklightPins::One {
            pin: 18,
            active_low: false,
        },
        ..panel(columns, rows)
    }
}

/// A board at its console, with the panel started and no output waiting to be read.
#[track_caller]
fn quiet_board(settings: &str, circuit: Circuit) -> Guest {
    let mut board = Guest::boot(&format!("lcd.demo=off {settings}"), circuit);
    board.screen();
    board.take_history();
    board
}

/// All that the UART has sent since the history was last taken, once that is at least `count` bytes.
#[track_caller]
fn output(board: &mut Guest, count: usize) -> Vec<u8> {
    let mut output = Vec::new();
    board.wait_for("bytes from the UART", |board| {
        output.extend(board.take_history().output());
        (output.len() >= count).then_some(())
    });
    output
}

/// Sends `bytes`, which must get no reply, and returns the screen once they have been obeyed.
#[track_caller]
fn draw(board: &mut Guest, bytes: &[u8]) -> VisibleScreen {
    board.send([bytes, ASK_VERSION].concat());
    assert_eq!(output(board, 1), [VERSION], "after {bytes:02X?}");
    board.wait_for_screen("the bus to be idle", |_| true)
}

/// The rows without their trailing spaces, joined by `|`, without trailing empty rows.
fn text(screen: &VisibleScreen) -> String {
    let rows = screen.text();
    let rows: Vec<_> = rows.iter().map(|row| row.trim_end()).collect();
    rows.join("|").trim_end_matches('|').to_owned()
}

#[track_caller]
fn wait_for_text(board: &mut Guest, wanted: &str) -> VisibleScreen {
    board.wait_for_screen(&format!("`{wanted}`"), |screen| text(screen) == wanted)
}

#[track_caller]
fn return_to_console(board: &mut Guest) {
    board.send(b"\x18\x18\x18\r");
    board.wait_for_log("back at the console");
}
