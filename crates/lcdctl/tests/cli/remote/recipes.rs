//! The recipes in docs/recipes.md, run as they are printed and checked at the pins.

use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use rustix::process::{Pid, Signal, kill_process_group};

use super::board::EmulatedBoard;
use super::server::Server;
use super::{TIMEOUT, run, wait_for};

const RECIPES: &str = include_str!("../../../../../docs/recipes.md");

/// The code block under `heading`.
fn recipe(heading: &str) -> &'static str {
    let (_, section) = RECIPES.split_once(&format!("\n## {heading}\n")).unwrap();
    let block = section.split("```").nth(1).unwrap();
    block.split_once('\n').unwrap().1
}

/// `program -c code`, for a user who has installed lcdctl and named the port.
fn user_runs(program: &str, code: &str, board: &EmulatedBoard) -> Command {
    let installed = Path::new(env!("CARGO_BIN_EXE_lcdctl")).parent().unwrap();
    let path = format!("{}:{}", installed.display(), env::var("PATH").unwrap());
    let mut command = Command::new(program);
    command.args(["-c", code]).env("PATH", path);
    command
        .env("LCDCTL_PORT", board.port())
        .env("no_proxy", "*");
    command.env("LCDCTL_TIMEOUT", TIMEOUT.as_secs().to_string());
    command.env_remove("LCDCTL_BAUD");
    command
}

/// The digits become `9`.
fn shape(row: &str) -> String {
    row.trim().replace(|c: char| c.is_ascii_digit(), "9")
}

#[test]
fn every_recipe_draws_what_it_says() {
    assert_eq!(RECIPES.matches("```").count(), 2 * 5, "test the new recipe");
    let board = EmulatedBoard::running();
    script_file(&board);
    python(&board);
    python_over_http(&board);
    run(board.lcdctl(), &["init"], b"").output();
    cron(&board);
    run(board.lcdctl(), &["init"], b"").output();
    shell_loop(&board);
}

fn script_file(board: &EmulatedBoard) {
    let file = tempfile::NamedTempFile::new().unwrap();
    fs::write(&file, recipe("A script file")).unwrap();
    let arguments = ["console", file.path().to_str().unwrap()];
    run(board.lcdctl(), &arguments, b"").output();
    board.shows(["     Tea is", "     ready"]);
}

fn python(board: &EmulatedBoard) {
    run(user_runs("python3", recipe("Python"), board), &[], b"").output();
    board.shows(["Outside 21.5°C", "██████████"]);
}

fn python_over_http(board: &EmulatedBoard) {
    let server = Server::start(board.lcdctl(), &[]);
    let code = recipe("Python over HTTP").replace("http://127.0.0.1:8080", &server.origin);
    assert!(code.contains(&server.origin));
    run(user_runs("python3", &code, board), &[], b"").output();
    board.shows(["   Build 812", "     passed"]);
}

fn cron(board: &EmulatedBoard) {
    let jobs = recipe("cron").lines();
    let mut jobs = jobs.filter_map(|line| line.splitn(6, ' ').nth(5));
    let mut run_next = || {
        let job = jobs.next().unwrap();
        assert_eq!(job.matches('%').count(), job.matches(r"\%").count());
        run(user_runs("sh", &job.replace(r"\%", "%"), board), &[], b"").output();
    };
    run_next();
    wait_for(
        || board.rows(),
        |rows| rows[0] == "Disk" && shape(&rows[1]).ends_with("9% full"),
    );
    run_next();
    wait_for(|| shape(&board.rows()[0]), |row| row == "Lunch at 99:99");
}

fn shell_loop(board: &EmulatedBoard) {
    struct Job(std::process::Child);
    impl Drop for Job {
        fn drop(&mut self) {
            let _ = kill_process_group(Pid::from_child(&self.0), Signal::TERM);
            let _ = self.0.wait();
        }
    }
    let mut command = user_runs("sh", recipe("A shell loop"), board);
    let _job = Job(command.process_group(0).spawn().unwrap());
    let is_time = |rows: &Vec<String>| shape(&rows[0]) == "99:99:99";
    let first = wait_for(
        || board.rows(),
        |rows| is_time(rows) && rows[1].starts_with("Host "),
    );
    wait_for(|| board.rows(), |rows| is_time(rows) && rows[0] != first[0]);
}
