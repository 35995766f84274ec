//! The subcommands, checked at the pins.

use std::ffi::OsStr;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;

use rustix::termios::{LocalModes, OptionalActions, tcgetattr, tcsetattr};

use super::board::{EmulatedBoard, Terminal};
use super::{FOX, in_qemu, lcdctl, run, wait_for};

#[test]
fn under_qemu_a_drawing_command_prints_the_screen() {
    assert_eq!(
        run(in_qemu(""), &["msg", FOX], b"").output(),
        "11 characters did not fit\n|The quick brown |\n|fox jumps over t|\n"
    );
    let script = b"clear\r\n# a comment\r\nprint 3 1 last\r\n";
    let screen = run(in_qemu("lcd.size=20x4"), &["console"], script).output();
    assert_eq!(screen.lines().nth(3), Some("| last               |"));
}

#[test]
fn a_wrong_setting_for_qemu_is_named() {
    let errors = run(in_qemu("lcd.size=99"), &["ping"], b"").errors;
    assert!(errors.contains("lcd.size"), "{errors}");
}

#[test]
fn settings_for_a_board_are_refused_rather_than_ignored() {
    let arguments = ["--args", "lcd.size=20x4", "clear"];
    run(EmulatedBoard::empty().lcdctl(), &arguments, b"").failed_with("--args needs --qemu");
}

#[test]
fn text_stays_text() {
    let board = EmulatedBoard::running();
    let cases: [(&[&str], [&str; 2]); 7] = [
        (&["msg", "one\nclear"], ["one", "clear"]),
        (&["msg", "--", "--center", "two"], ["--center two", ""]),
        (&["msg", "-5°C", "outside"], ["-5°C outside", ""]),
        (&["msg", "low", "-5.5", "--right"], ["        low -5.5", ""]),
        (&["msg", "a\x15b\x03c\x1B[Ad\x7F"], ["a?b?cd?", ""]),
        (&["msg", "ok\rerror: no"], ["ok", "error: no"]),
        (&["write", "--", "--right"], ["ok", "error: no--right"]),
    ];
    for (arguments, rows) in cases {
        run(board.lcdctl(), arguments, b"").output();
        board.shows(rows);
    }

    // The ROM has no backslash, so it gets a glyph.
    run(board.lcdctl(), &["msg", r"a\nb\x41"], b"").output();
    let without_glyphs = || board.rows()[0].replace(|c: char| !c.is_ascii(), "/");
    wait_for(without_glyphs, |row| row == "a/nb/x41");
    run(board.lcdctl(), &["msg", "--codes", r"a\nb\x41"], b"").output();
    board.shows(["a", "bA"]);

    // In the Matrix Orbital protocol, FE 58 would clear the screen.
    let mut command = board.lcdctl();
    command.args(["msg", "--encoding", "utf-8"]);
    command.arg(OsStr::from_bytes(b"kept\xFE\x58"));
    run(command, &[], b"").output();
    board.shows(["kept?X", ""]);
}

#[test]
fn what_scripts_print_is_drawn_and_a_typo_is_named() {
    let board = EmulatedBoard::running();
    let lcdctl = |line: &str| run(board.lcdctl(), &line.split(' ').collect::<Vec<_>>(), b"");
    let coloured = run(board.lcdctl(), &["msg"], b"\x1B[32mOK\x1B[0m\x1B(B\n");
    assert_eq!(coloured.output(), "");
    board.shows(["OK", ""]);

    let slip = lcdctl("msg --cneter hi");
    let warning = "--cneter is no option of msg, so it is shown as text; try --center";
    assert!(slip.errors.contains(warning), "{}", slip.errors);
    slip.output();
    board.shows(["--cneter hi", ""]);
    for meant in ["msg -- --cneter", "msg -5°C", "msg ---", "clear"] {
        assert_eq!(lcdctl(meant).errors, "");
    }

    lcdctl("print 0 0 --wrap eleven letters each").output();
    board.shows(["eleven letters", "each"]);

    lcdctl("clear").output();
    assert_eq!(lcdctl("bar 0 0 16 70.5").output(), "");
    let a_fifth = [0x10; 8];
    wait_for(
        || board.screen().pixels(0, 11)[..7] == a_fifth[..7],
        |&is| is,
    );
    assert_ne!(lcdctl("bar 0 0 16 104").output(), "");
    board.shows([&"█".repeat(16), ""]);
    assert_ne!(lcdctl("bar 0 0 16 -.5%").output(), "");
    board.shows(["", ""]);

    for (line, status) in [("bar 0 0 16 full", 2), ("display of", 2), ("goto 9 0", 1)] {
        assert_eq!(lcdctl(line).status, Some(status), "{line}");
    }
}

#[test]
fn help_groups_the_commands_with_the_everyday_ones_first() {
    let help = run(lcdctl("--port", ""), &["--help"], b"").output();
    let groups: Vec<_> = help.split("\n\n").skip(2).collect();
    assert!(groups[0].starts_with("Text:\n  msg "), "{help}");
    for (title, name) in [
        ("Reading", "status"),
        ("Setting up a board", "install"),
        ("Options", "    --port"),
    ] {
        let group = groups.iter().find(|group| group.starts_with(title));
        assert!(group.unwrap().contains(&format!("\n  {name} ")), "{help}");
    }
}

#[test]
fn input_saved_on_windows_gives_the_same_screen() {
    let board = EmulatedBoard::running();
    let text = "Outside 21°C now\r\nkühl\r\n";
    let marked = format!("\u{FEFF}{text}");
    let utf16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let forms: [Vec<u8>; 7] = [
        text.replace('\r', "").into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        b"Outside 21\xB0C now\r\nk\xFChl\r\n".into(),
    ];
    for input in forms {
        run(board.lcdctl(), &["clear"], b"").output();
        board.shows(["", ""]);
        assert_eq!(run(board.lcdctl(), &["msg"], &input).output(), "");
        // The cursor is after the text, not on a row of its own.
        run(board.lcdctl(), &["write", "!"], b"").output();
        board.shows(["Outside 21°C now", "kühl!"]);
    }
}

#[test]
fn a_script_in_a_code_page_is_read_as_text_is() {
    let script = b"clear\r\nwrite k\xFChl, 9\xB0C\r\n";
    let outcome = run(in_qemu(""), &["console"], script);
    let warning = "line 2: the text is not UTF-8 and was read as Windows-1252";
    assert!(outcome.errors.contains(warning), "{}", outcome.errors);
    assert_eq!(outcome.output().lines().next(), Some("|kühl, 9°C       |"));
}

#[test]
fn long_input_is_shown_as_far_as_it_fits_or_refused_whole() {
    let board = EmulatedBoard::running();
    let digits = "0123456789".repeat(500);
    let notes = run(board.lcdctl(), &["msg"], digits.as_bytes()).output();
    assert_eq!(notes, "4968 characters did not fit\n");
    let rows = ["0123456789012345", "6789012345678901"];
    board.shows(rows);

    let sent = board.bytes_to_board();
    run(board.lcdctl(), &["scroll", "0", &digits], b"").failed_with("at most 1024");
    run(board.lcdctl(), &["msg"], &[b'x'; 65 * 1024]).failed_with("more than 64 KiB");
    assert_eq!(board.bytes_to_board(), sent);
}

#[test]
fn each_subcommand_reaches_the_panel() {
    let board = EmulatedBoard::running();
    let send = |line: &str| run(board.lcdctl(), &line.split(' ').collect::<Vec<_>>(), b"").output();
    for (line, rows) in [
        (
            "msg --center --wrap eleven letters each",
            [" eleven letters", "      each"],
        ),
        ("clear", ["", ""]),
        ("print 0 3 PiXi-Tools", ["   PiXi-Tools", ""]),
        ("shift left", ["  PiXi-Tools", ""]),
        ("home", ["   PiXi-Tools", ""]),
        ("display OFF", ["", ""]),
        ("display on", ["   PiXi-Tools", ""]),
        ("goto 1 2", ["   PiXi-Tools", ""]),
        ("cursor right", ["   PiXi-Tools", ""]),
        ("data 0x4E 6f", ["   PiXi-Tools", "   No"]),
        ("cmd 01", ["", ""]),
        ("glyph 5 00 0A 1F 1F 0E 04 00 00", ["", ""]),
        (r"write -e \x05", ["⑤", ""]),
    ] {
        send(line);
        board.shows(rows);
    }
    let heart = [0, 0x0A, 0x1F, 0x1F, 0x0E, 4, 0, 0];
    wait_for(|| board.screen().pixels(0, 0), |cell| *cell == heart);
    assert_eq!(send("screen"), "|♥               |\n|                |\n");
    send("glyph 5 Free");

    for widget in [
        "bar 0 0 4 50%",
        "graph 0 0 2 8/8 1/8",
        "battery 0 0 100",
        "big 0 0 2 -8",
        "scroll 0 go",
    ] {
        send("init");
        send("clear");
        board.shows(["", ""]);
        send(widget);
        wait_for(|| board.rows(), |rows| !rows[0].is_empty());
    }
    for line in ["scroll off", "clock 14:05", "demo clock,bars", "sync"] {
        send(line);
    }
    for (line, words) in [
        ("status", "demo: clock"),
        ("ping", "pong"),
        ("commands goto", "ROW COL"),
        ("screen --hex", "size 16x2"),
    ] {
        assert!(send(line).contains(words), "{line}");
    }
    run(board.lcdctl(), &["goto", "7", "0"], b"").failed_with("use 0 to 1");
    run(board.lcdctl(), &["console"], b"msg one\nbogus\nmsg two").failed_with("line 2");
    board.shows(["one", ""]);
}

#[test]
fn every_console_command_has_a_subcommand() {
    let help = run(in_qemu(""), &["--help"], b"").output();
    let listing = run(in_qemu(""), &["commands"], b"").output();
    let names = listing.lines().filter_map(|line| line.split(' ').next());
    let names: Vec<_> = names
        .filter(|name| name.starts_with(char::is_lowercase))
        .collect();
    assert!(names.len() > 25, "{listing}");
    for name in names {
        assert!(help.contains(&format!("\n  {name} ")), "{name}");
    }
}

#[test]
fn a_picture_from_a_board_equals_the_one_from_the_pins() {
    let (board, folder) = (EmulatedBoard::running(), tempfile::tempdir().unwrap());
    let script = "glyph 1 01 02 04 08 10 08 04 02\nmsg \\x01 5 €\ncursor on\n";
    run(board.lcdctl(), &["console"], script.as_bytes()).output();
    let path = folder.path().join("screen.png");
    run(
        board.lcdctl(),
        &["screen", "--png", path.to_str().unwrap()],
        b"",
    )
    .output();
    let saved = fs::read(path).unwrap();
    wait_for(
        || barelcd_picture::encode_png(&board.screen(), Default::default()) == saved,
        |&same| same,
    );
}

#[test]
fn the_interactive_console_passes_keys_and_restores_the_terminal() {
    let (board, terminal) = (EmulatedBoard::running(), Terminal::open());
    let mut modes = tcgetattr(&terminal.slave).unwrap();
    modes.local_modes |= LocalModes::ICANON;
    tcsetattr(&terminal.slave, OptionalActions::Now, &modes).unwrap();
    let end = || terminal.slave.try_clone().unwrap();
    let mut command = board.lcdctl();
    command
        .arg("console")
        .stdin(end())
        .stdout(end())
        .stderr(end());
    let mut console = command.spawn().unwrap();

    let mut seen = String::new();
    let mut await_words = |words: &str| {
        let read = || {
            seen += &String::from_utf8_lossy(&terminal.read());
            seen.clone()
        };
        wait_for(read, |seen| seen.contains(words));
    };
    await_words("> ");
    (&terminal.master)
        .write_all(b"oops\x03msg typex\x7Fd\r")
        .unwrap();
    await_words("ok\r\n");
    board.shows(["typed", ""]);
    (&terminal.master).write_all(b"\x1D").unwrap();
    assert!(console.wait().unwrap().success());
    assert!(
        tcgetattr(&terminal.slave)
            .unwrap()
            .local_modes
            .contains(LocalModes::ICANON)
    );
}

#[test]
fn completions_know_the_subcommands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = run(lcdctl("--port", ""), &["completions", shell], b"").output();
        assert!(
            script.contains("timetest") && script.contains("listen"),
            "{shell}"
        );
    }
}
