//! `--port tcp://`, against the image and against a mock, on loopback.

use std::io::{BufRead, BufReader, Write};
use std::net::TcpListener;
use std::thread;

use serde_json::json;

use super::board::EmulatedBoard;
use super::server::{JSON, Server};
use super::{RunResult, lcdctl, run};

const TOKEN: &str = "a-token-for-this-test";

/// Runs lcdctl against a mock that gives `answers` in turn, and then hangs up. Returns the lines
/// that the mock heard, too.
fn against(answers: &[&str], arguments: &[&str]) -> (RunResult, Vec<String>) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    let port = format!("tcp://{}", listener.local_addr().unwrap());
    let answers: Vec<_> = answers.iter().map(ToString::to_string).collect();
    let mock = thread::spawn(move || {
        let (stream, _) = listener.accept().unwrap();
        let lines = BufReader::new(&stream).split(b'\r').map_while(Result::ok);
        let answer = |(answer, line): (&String, Vec<u8>)| {
            (&stream).write_all(answer.as_bytes()).unwrap();
            String::from_utf8(line).unwrap()
        };
        answers.iter().zip(lines).map(answer).collect()
    });
    let outcome = run(lcdctl("--port", port), arguments, b"");
    assert!(!outcome.errors.contains(TOKEN), "{}", outcome.errors);
    assert!(!outcome.errors.starts_with("error: "), "{}", outcome.errors);
    (outcome, mock.join().unwrap())
}

#[test]
fn commands_scripts_and_the_page_reach_the_image() {
    let (board, port) = EmulatedBoard::on_network(TOKEN);
    let with = |token: &str| {
        let mut command = lcdctl("--port", &port);
        command.env("LCDCTL_TOKEN", token);
        command
    };
    run(with(TOKEN), &["msg", "Café by TCP"], b"").output();
    let screen = run(with(TOKEN), &["screen"], b"").output();
    assert_eq!(screen.lines().next(), Some("|Café by TCP     |"));
    // The connection is given up during the sleep.
    let script = b"msg one\nsleep 0.6\nping again\nrow 1 two\n";
    assert_eq!(
        run(with(TOKEN), &["console"], script).output(),
        "pong again\n"
    );
    board.shows(["one", "two"]);

    let server = Server::start(with(TOKEN), &[]);
    let headers = [JSON, ("authorization", &format!("Bearer {TOKEN}"))];
    let row = json!({ "row": 0, "text": "served" }).to_string();
    assert_eq!(server.ask("POST", "/api/row", &headers, &row).status, 200);
    run(with(""), &["clear"], b"").failed_with("Give its token in LCDCTL_TOKEN");
    run(with("not-the-right-token"), &["clear"], b"").failed_with("wrong token");
    board.shows(["served", "two"]);
}

#[test]
#[ignore = "it brings the network up twice"]
fn slow_a_script_goes_on_after_a_reboot_over_the_network() {
    let (board, port) = EmulatedBoard::on_network(TOKEN);
    let script = b"msg old\nreboot\nrow 1 new\n";
    run(
        lcdctl("--port", port),
        &["--token", TOKEN, "console"],
        script,
    )
    .output();
    board.shows(["", "new"]);
}

#[test]
fn the_token_goes_first_and_only_if_there_is_one() {
    let remark = "\r\n1 character replaced\r\nok\r\n> ";
    let (outcome, heard) = against(&["ok\r\n> ", remark], &["--token", TOKEN, "write", "hi"]);
    assert_eq!(outcome.output(), "1 character replaced\n");
    assert_eq!(heard, [format!("auth {TOKEN}"), "write hi".into()]);

    let (outcome, heard) = against(&["> \r\npong\r\nok\r\n> ", "\r\nok\r\n> "], &["clear"]);
    assert_eq!(outcome.output(), "");
    assert_eq!(heard, ["ping", "clear"]);
}

#[test]
fn failures_name_their_cause_and_never_the_token() {
    let quoting = format!("error: what is auth {TOKEN}?\r\n");
    for (answer, words) in [
        (
            "error: wrong token\r\n",
            "wrong token. Give its token in LCDCTL_TOKEN",
        ),
        (&quoting, "what is auth TOKEN?"),
        ("HTTP/1.1 400 Bad Request\r\n\r\n", "hung up"),
    ] {
        let (outcome, _) = against(&[answer], &["--token", TOKEN, "clear"]);
        outcome.failed_with(words);
    }
    run(lcdctl("--port", "tcp://"), &["clear"], b"").failed_with("takes tcp://HOST");

    // It accepts, as the system does for any listener, and wait_for_text nothing.
    let mute = TcpListener::bind("127.0.0.1:0").unwrap();
    let to_mute = || lcdctl("--port", format!("tcp://{}", mute.local_addr().unwrap()));
    run(to_mute(), &["--timeout", "1", "clear"], b"").failed_with("no answer from 127.0.0.1");
    let two_lines = ["--token", "a-token-for-this-test\rclear", "ping"];
    run(to_mute(), &two_lines, b"").failed_with("the token must be 16 or more");
}
