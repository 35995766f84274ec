//! The real lcd4linux.

use std::fs::File;
use std::io::Write;

use barelcd_sim::Backlight;
use barelcd_tests::{Boot, Guest, Program};

use super::lcdproc::Lcdd;
use super::manual::documented;
use super::{lit_panel, text, wait_for_text};

const ICON: &str = "
Widget Steps {
    class 'Icon'
    Bitmap {
        Row1 '*....'
        Row2 '**...'
        Row3 '***..'
        Row4 '****.'
        Row5 '*****'
        Row6 '.....'
        Row7 '....*'
        Row8 '.....'
    }
}
Layout Main {
    Row2.Col16 'Steps'";

fn boot(columns: usize, rows: usize) -> Guest {
    let settings = format!("lcd.size={columns}x{rows} lcd.backlight=18 lcd.demo=off");
    Boot::new(&settings, lit_panel(columns, rows)).pty().start()
}

/// The manual's layout, with fixed values and an icon.
fn draws_its_widgets(program: &Program, board: &mut Guest, model: Option<&str>) {
    let model = model.map_or(String::new(), |model| format!("Model '{model}'\n"));
    let changes = [
        ("Port ", &*(model + "Port ")),
        ("Speed 19200", "Speed 115200\nIcons 1"),
        ("uname('nodename')", "'pi'"),
        ("loadavg(1)", "1.25"),
        ("length 16", "length 15"),
        ("Layout Main {", ICON),
    ];
    let configuration = documented("perl", board.pty_path(), &changes);
    // Without -q it shows its name for three seconds first.
    let mut client = program.start(&["-F", "-q", "-f"], &configuration);
    let screen = board.wait_for_screen("the widgets", |screen| {
        assert!(!client.has_ended(), "lcd4linux has ended");
        text(screen) == "Load on pi|████⓪          ⑦"
    });
    // A load of 1.25 in 4 is 23 of the bar's 75 pixels.
    assert_eq!(screen.pixels(1, 4), [0x1C; 8]);
    assert_eq!(
        screen.pixels(1, 15),
        [0x10, 0x18, 0x1C, 0x1E, 0x1F, 0, 0x01, 0]
    );
    assert_eq!((screen.backlight(), screen.cursor), (Backlight::ON, None));
    client.stop();
    board.wait_for_screen("a clear screen", |screen| text(screen).is_empty());
}

#[test]
fn draws_text_a_bar_and_an_icon() {
    let Some(program) = Program::find("lcd4linux") else {
        return;
    };
    for (columns, rows, model) in [(16, 2, "LK162-12"), (20, 4, "LK204-25"), (16, 4, "LCD1641")] {
        draws_its_widgets(&program, &mut boot(columns, rows), Some(model));
    }
}

#[test]
fn finds_the_size_without_a_model() {
    let Some(program) = Program::find("lcd4linux") else {
        return;
    };
    for (columns, rows) in [(16, 2), (20, 4)] {
        let board = &mut boot(columns, rows);
        // lcd4linux waits only milliseconds for the model, which QEMU misses. Asking
        // beforehand leaves the answer waiting in the port.
        let mut port = File::options().write(true).open(board.pty_path()).unwrap();
        port.write_all(b"\xFE\x37asked").unwrap();
        wait_for_text(board, "asked");
        draws_its_widgets(&program, board, None);
    }
}

#[test]
fn takes_over_from_an_lcdd_that_died_with_the_backlight_off() {
    let (Some(lcdd), Some(program)) = (Program::find("LCDd"), Program::find("lcd4linux")) else {
        return;
    };
    let board = &mut boot(20, 4);
    let mut lcdd = Lcdd::start(&lcdd, board, "lcd");
    lcdd.show(&[("num", "1 8"), ("string", "10 4 first")]);
    lcdd.run("screen_set s -backlight off -cursor under");
    board.wait_for_screen("a cursor in the dark", |screen| {
        screen.backlight() == Backlight::OFF && screen.cursor.is_some()
    });
    lcdd.server.kill();
    draws_its_widgets(&program, board, Some("LK204-25"));
}
