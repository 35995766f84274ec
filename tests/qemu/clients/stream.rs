//! A stream that never pauses, on each bus.
//!
//! QEMU's UART has no speed of its own, so the stream is metered by the virtual clock. Its text
//! wraps and has no `go to`, so one lost byte would shift all of the last screen.

use barelcd_sim::{Circuit, Meaning, PanelWiring};
use barelcd_tests::{Boot, MS, SECOND, panel};

use super::{ASK_VERSION, VERSION, draw, output, return_to_console};

const BYTES_A_SECOND: u64 = 115_200 / 10;
const CELLS: usize = 80;
/// Shares no factor with [`CELLS`], so every cell changes in every lap.
const TEXT: &[u8] = b"abcdefghijklmnopqrstu";
const PACKET: u64 = (TEXT.len() + ASK_VERSION.len()) as u64;
/// The trace lags behind the guest, so bytes are sent this much before they are due.
const LEAD: u64 = 100 * MS;

fn packets_in(nanos: u64) -> usize {
    (nanos * BYTES_A_SECOND / SECOND / PACKET) as usize
}

fn keeps_up(settings: &str, wiring: PanelWiring) {
    // Looking at a button every 10 ms keeps the clock in the trace moving.
    let settings = format!("{settings} lcd.size=20x4 lcd.demo=off lcd.buttons=12");
    let circuit = Circuit {
        wiring,
        ..panel(20, 4)
    };
    let mut board = Boot::new(&settings, circuit).start();
    board.screen();
    board.take_history();
    draw(&mut board, b"\xFE\x58");
    // A busy bus is slow to emulate, so the stream starts shortly before the next repair.
    board.run_until(board.now() + 700 * MS);
    board.panel_mut().record_transfers();
    let mut is_repaired = false;

    let start = board.now();
    let (mut sent, mut replies, mut first_cell) = (0, Vec::new(), Vec::new());
    board.wait_for("a repair, new text and the replies due", |board| {
        let elapsed = board.now() - start;
        let owed = packets_in(elapsed + LEAD) - sent;
        if owed == 0 {
            return None;
        }
        board.send([TEXT, ASK_VERSION].concat().repeat(owed));
        sent += owed;
        replies.extend(board.take_history().output());
        let screen = board.panel().screen();
        first_cell.push(screen.code(0, 0));
        first_cell.dedup();
        // A PiXi reaches a cell every 200 ms or so, and may find the same letter wanted there.
        let is_moving = first_cell.len() > 2;
        // Only the end of a pass sends Return Home.
        let sent = board.panel_mut().take_transfers();
        is_repaired |= sent.iter().any(|sent| sent.meaning == Meaning::Home);
        let is_answered = replies.len() >= packets_in(elapsed);
        (elapsed > 400 * MS && is_moving && is_repaired && is_answered).then_some(())
    });

    let missing = sent - replies.len();
    replies.extend(output(&mut board, missing));
    assert_eq!(replies, vec![VERSION; sent]);
    let mut wanted = [0; CELLS];
    for (index, &code) in TEXT.repeat(sent).iter().enumerate() {
        wanted[index % CELLS] = code;
    }
    board.wait_for_screen("the last screen", |screen| screen.cells == wanted);
    return_to_console(&mut board);
    assert_eq!(board.status("overruns"), "0");
}

#[test]
fn parallel_keeps_up_and_is_still_repaired() {
    keeps_up("lcd.wiring=breadboard", PanelWiring::BREADBOARD);
}

#[test]
fn i2c_keeps_up_and_is_still_repaired() {
    keeps_up("lcd.wiring=i2c", PanelWiring::pcf8574(0x27));
}

#[test]
fn pixi_keeps_up_and_is_still_repaired() {
    keeps_up("lcd.wiring=pixi", PanelWiring::pixi(false));
}
