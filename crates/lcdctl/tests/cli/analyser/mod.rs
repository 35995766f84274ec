//! `record`, `decode` and `diagram`.

mod captures;
mod channels;
mod faults;
mod no_panel;
mod recordings;
mod sigrok;
mod simulators;
mod timing;
mod wave;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

/// A folder to work in.
struct WorkFolder(TempDir);

impl WorkFolder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn files(&self) -> Vec<String> {
        let name = |entry: std::io::Result<fs::DirEntry>| {
            entry.unwrap().file_name().into_string().unwrap()
        };
        let mut names: Vec<_> = fs::read_dir(&self.0).unwrap().map(name).collect();
        names.sort();
        names
    }

    fn command(&self, args: &[&str]) -> Command {
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
        command
            .current_dir(&self.0)
            .args(args)
            .env_remove("LCDCTL_PORT");
        command
    }

    fn lcdctl(&self, args: &[&str]) -> Output {
        self.command(args).output().unwrap()
    }

    fn recorder(&self, settings: &str, args: &[&str]) -> Command {
        let mut command = self.command(&["record", "run.vcd", "--args", settings]);
        command
            .args(args)
            .arg("--qemu")
            .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../kernel8.img"));
        command
    }

    /// Records the shipped image into run.vcd.
    fn record(&self, settings: &str, args: &[&str]) {
        let report = success(self.recorder(settings, args).output().unwrap());
        assert!(report.ends_with(", 0 violations\n"), "{report}");
    }
}

#[track_caller]
fn success(output: Output) -> String {
    let stdout = String::from_utf8(output.stdout).unwrap();
    assert!(
        output.status.success(),
        "{stdout}{}",
        String::from_utf8_lossy(&output.stderr)
    );
    stdout
}

#[track_caller]
fn assert_refused(output: Output, cause: &str) {
    let stderr = String::from_utf8_lossy(&output.stderr);
    assert!(
        !output.status.success() && stderr.contains(cause),
        "{stderr:?} lacks {cause:?}"
    );
}

#[track_caller]
fn assert_has(text: &str, part: &str) {
    assert!(text.contains(part), "{part:?} is not in:\n{text}");
}
