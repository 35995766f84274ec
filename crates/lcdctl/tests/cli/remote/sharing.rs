//! Scripts, and several programs on one port.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread;

use serde_json::json;

use super::board::EmulatedBoard;
use super::server::Server;
use super::{run, wait_for};

/// An `lcdctl console` whose input stays open.
struct Pipe(Child);

impl Pipe {
    fn open(board: &EmulatedBoard) -> Self {
        let mut command = board.lcdctl();
        command.arg("console").stdin(Stdio::piped());
        Self(command.stdout(Stdio::piped()).spawn().unwrap())
    }

    fn send(&mut self, lines: &str) {
        let input = self.0.stdin.as_mut().unwrap();
        input.write_all(lines.as_bytes()).unwrap();
    }

    /// Returns once `lines` have run.
    fn run(&mut self, lines: &str) {
        self.send(&format!("{lines}ping\n"));
        let mut replies = BufReader::new(self.0.stdout.as_mut().unwrap()).lines();
        assert_eq!(replies.next().unwrap().unwrap(), "pong");
    }
}

impl Drop for Pipe {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}

/// Every writer appends at the one cursor, so whatever is lost, doubled or split shows.
#[test]
fn of_several_writers_none_is_lost_or_interleaved() {
    let board = &EmulatedBoard::running();
    run(board.lcdctl(), &["clear"], b"").output();
    let server = &Server::start(board.lcdctl(), &[]);
    let is_done = AtomicBool::new(false);
    thread::scope(|scope| {
        scope.spawn(|| {
            let look = || (server.screen(), is_done.load(Ordering::Relaxed));
            wait_for(look, |&(_, is_done)| is_done);
        });
        let piped = |name: char| {
            scope.spawn(move || {
                let mut pipe = Pipe::open(board);
                for number in 1..=4 {
                    pipe.run(&format!("write {name}\nwrite {number}\n"));
                }
            })
        };
        let from_shell = scope.spawn(|| {
            for text in ["C1", "C2", "C3", "C4"] {
                run(board.lcdctl(), &["write", text], b"").output();
            }
        });
        let over_http = scope.spawn(|| {
            for text in ["D1", "D2", "D3", "D4"] {
                let response = server.post("/api/write", json!({ "text": text }));
                assert_eq!(response.status, 200);
            }
        });
        let results = [piped('A'), piped('B'), from_shell, over_http].map(|writer| writer.join());
        is_done.store(true, Ordering::Relaxed);
        assert!(results.iter().all(Result::is_ok));
    });
    let panel = wait_for(|| board.rows().concat(), |panel| panel.len() == 32);
    for name in *b"ABCD" {
        let own = panel.as_bytes().chunks(2).filter(|pair| pair[0] == name);
        let numbers: Vec<_> = own.map(|pair| pair[1]).collect();
        assert_eq!(numbers, b"1234", "{panel}");
    }
}

#[test]
fn a_script_leaves_the_port_to_others_while_idle_busy_or_asleep() {
    let board = EmulatedBoard::running();
    let show = |text| run(board.lcdctl(), &["row", "1", text], b"").output();
    let mut pipe = Pipe::open(&board);
    pipe.run("msg idle\n");
    show("one");
    board.shows(["idle", "one"]);

    pipe.run("row 0 asleep\n");
    pipe.send("row 0 asleep now\nsleep 3600\nrow 0 awake\n");
    board.shows(["asleep now", "one"]);
    show("two");
    board.shows(["asleep now", "two"]);

    // Far more lines than can run before `show` gives up.
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "row 0 busy\n".repeat(200_000)).unwrap();
    let mut command = board.lcdctl();
    let mut busy = Pipe(command.arg("console").arg(file.path()).spawn().unwrap());
    board.shows(["busy", "two"]);
    show("three");
    board.shows(["busy", "three"]);
    assert!(busy.0.try_wait().unwrap().is_none());
}

#[test]
fn a_program_that_is_killed_leaves_a_pseudo_terminal_usable() {
    let board = EmulatedBoard::empty();
    board.plug_in();
    // With no board it waits for an answer, and holds the port.
    let holder = Pipe::open(&board);
    wait_for(|| board.bytes_to_board(), |&sent| sent > 0);
    let briefly = || run(board.lcdctl(), &["--timeout", "1", "ping"], b"");
    briefly().failed_with("is busy");
    drop(holder);
    briefly().failed_with("no answer");
}

#[test]
fn a_script_can_keep_going_and_still_fails_in_the_end() {
    let board = EmulatedBoard::running();
    let script = b"msg \x1B[1mone\x1B[0m\nbogus\nsleep 1,5\nrow 9 x\nrow 1 two\n";
    let outcome = run(board.lcdctl(), &["console", "--keep-going", "-"], script);
    let errors: Vec<_> = outcome.errors.lines().collect();
    assert!(errors[0].starts_with("lcdctl: line 2: no command \"bogus\""));
    let rest = [
        "lcdctl: line 3: SECONDS cannot be \"1,5\"; use a number such as 2 or 0.5",
        "lcdctl: line 4: ROW cannot be \"9\"; use 0 to 1",
        "lcdctl: 3 lines failed",
    ];
    assert_eq!(errors[1..], rest);
    assert_eq!(outcome.status, Some(1));
    board.shows(["one", "two"]);
    let stopped = run(board.lcdctl(), &["console"], b"bogus\nmsg \xFC\n").errors;
    assert_eq!(stopped.lines().count(), 1, "{stopped}");
    run(board.lcdctl(), &["console", "absent.lcd"], b"").failed_with("cannot read absent.lcd");
}
