//! The shell commands and the web page, against the image that ships.

mod api;
mod board;
mod browser;
mod cross_site;
mod find;
mod http;
mod load;
mod mqtt;
mod on_board;
mod page;
mod page_state;
mod port;
mod recipes;
mod server;
mod sharing;
mod shell;
mod tcp;
mod time;

use std::ffi::OsStr;
use std::fmt::Debug;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(90);
const FOX: &str = "The quick brown fox jumps over the lazy dog";

fn image() -> PathBuf {
    let image = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../kernel8.img");
    assert!(image.exists(), "kernel8.img is missing: run `make` first");
    image
}

/// Every caller names a port or an image, so no test looks for the computer's own adapters.
fn lcdctl(option: &str, value: impl AsRef<OsStr>) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
    for variable in ["LCDCTL_PORT", "LCDCTL_BAUD", "LCDCTL_TOKEN"] {
        command.env_remove(variable);
    }
    command.env("LCDCTL_TIMEOUT", TIMEOUT.as_secs().to_string());
    command.arg(option).arg(value);
    command
}

fn in_qemu(settings: &str) -> Command {
    let mut command = lcdctl("--qemu", image());
    command.args(["--args", settings]);
    command
}

struct RunResult {
    status: Option<i32>,
    output: String,
    errors: String,
}

impl RunResult {
    #[track_caller]
    fn output(self) -> String {
        assert_eq!(self.status, Some(0), "lcdctl failed: {}", self.errors);
        self.output
    }

    #[track_caller]
    fn failed_with(self, words: &str) {
        assert_ne!(self.status, Some(0), "lcdctl succeeded: {}", self.output);
        assert!(self.errors.contains(words), "{}", self.errors);
    }
}

fn run(mut command: Command, arguments: &[&str], input: &[u8]) -> RunResult {
    command.args(arguments).stdin(Stdio::piped());
    command.stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = command.spawn().unwrap();
    // lcdctl stops reading input that it refuses.
    let _ = child.stdin.take().unwrap().write_all(input);
    let result = child.wait_with_output().unwrap();
    RunResult {
        status: result.status.code(),
        output: String::from_utf8(result.stdout).unwrap(),
        errors: String::from_utf8(result.stderr).unwrap(),
    }
}

/// Reads a value until it is acceptable.
#[track_caller]
fn wait_for<T: Debug>(mut read: impl FnMut() -> T, accept: impl Fn(&T) -> bool) -> T {
    let deadline = Instant::now() + TIMEOUT;
    loop {
        let value = read();
        if accept(&value) {
            return value;
        }
        assert!(Instant::now() < deadline, "gave up waiting at {value:?}");
        thread::sleep(Duration::from_millis(20));
    }
}

fn trimmed(rows: impl IntoIterator<Item = impl AsRef<str>>) -> Vec<String> {
    let trim = |row: &str| row.trim_end().to_owned();
    rows.into_iter().map(|row| trim(row.as_ref())).collect()
}
