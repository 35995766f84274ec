//! Everything that can be wrong with a serial port, or with the state of the board behind it.

use std::thread;

use super::board::EmulatedBoard;
use super::{lcdctl, run, wait_for};

const QUICK_PING: [&str; 3] = ["--timeout", "1", "ping"];

#[test]
fn errors_name_cause_and_fix() {
    let board = EmulatedBoard::empty();
    run(board.lcdctl(), &QUICK_PING, b"").failed_with("no such port");
    run(board.lcdctl(), &["--baud", "0", "ping"], b"").failed_with("'0' for '--baud");
    board.plug_in();
    run(board.lcdctl(), &QUICK_PING, b"").failed_with("no answer from the board. Check");

    board.lock_port();
    run(board.lcdctl(), &QUICK_PING, b"").failed_with("is busy. Close");

    let file = tempfile::NamedTempFile::new().unwrap();
    run(lcdctl("--port", file.path()), &QUICK_PING, b"").failed_with("not work as a serial port");
}

#[test]
fn a_wrong_baud_rate_is_recognised_and_does_no_harm() {
    let board = EmulatedBoard::running();
    let attempt = || {
        run(
            board.lcdctl(),
            &[&["--baud", "9600"][..], &QUICK_PING].concat(),
            b"",
        )
        .errors
    };
    wait_for(attempt, |errors| {
        errors.contains("baud rate is probably wrong")
    });
    run(board.lcdctl(), &["msg", "right again"], b"").output();
    board.shows(["right again", ""]);
}

#[test]
fn the_console_is_found_whatever_was_left_behind() {
    let board = EmulatedBoard::running();
    let leftovers: [&[u8]; 4] = [
        b"msg before\rmsg half a li",
        b"msg before\rraw\r",
        b"\xFE\x58before",
        b"\xFE\x58before\xFE\x4E\x01",
    ];
    for bytes in leftovers {
        board.send(bytes);
        board.shows(["before", ""]);
        run(board.lcdctl(), &["print", "1", "0", "after"], b"").output();
        board.shows(["before", "after"]);
    }
}

#[test]
fn two_processes_take_turns() {
    let board = EmulatedBoard::running();
    run(board.lcdctl(), &["clear"], b"").output();
    thread::scope(|scope| {
        for (column, letter) in ('a'..='h').enumerate() {
            let command = board.lcdctl();
            let script = format!("goto 0 {column}\nping {letter}\nwrite {letter}\n");
            scope.spawn(move || {
                let reply = run(command, &["console"], script.as_bytes()).output();
                assert_eq!(reply, format!("pong {letter}\n"));
            });
        }
    });
    board.shows(["abcdefgh", ""]);
}

#[test]
fn reboot_returns_when_the_board_is_back_and_crash_gives_the_report() {
    let board = EmulatedBoard::running();
    run(board.lcdctl(), &["msg", "old"], b"").output();
    run(board.lcdctl(), &["reboot"], b"").output();
    // The message had stopped the demos.
    let status = run(board.lcdctl(), &["status"], b"").output();
    assert!(status.contains("\ndemo: ") && !status.contains("demo: off"));
    let report = run(board.lcdctl(), &["crash", "panic"], b"").output();
    assert!(report.starts_with("panic: "), "{report}");
}

#[test]
fn a_script_goes_on_after_a_reboot() {
    let board = EmulatedBoard::running();
    let script = b"msg old\nREBOOT\nprint 1 0 new\n";
    run(board.lcdctl(), &["console"], script).output();
    board.shows(["", "new"]);
}
