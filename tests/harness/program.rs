//! Finds and runs somebody else's program.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::{env, thread};

use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

use crate::repository;

/// An installed program, or one that `scripts/setup test` has unpacked.
pub struct Program {
    path: PathBuf,
}

impl Program {
    /// If there is none, that is a failure in CI, and otherwise a warning that is never captured.
    pub fn find(name: &str) -> Option<Self> {
        let unpacked = [
            "clients/usr/sbin",
            "clients/usr/bin",
            "broker/usr/sbin",
            "broker/usr/bin",
        ];
        let path = env::var_os("PATH").unwrap_or_default();
        let found = (unpacked.into_iter())
            .map(|folder| repository().join("target").join(folder))
            .chain(env::split_paths(&path))
            .map(|folder| folder.join(name))
            .find(|path| path.is_file());
        if found.is_none() {
            let cause = format!("{name} is neither on PATH nor unpacked in target/");
            assert!(
                env::var("CI").as_deref() != Ok("true"),
                "{cause}, and CI must run every test"
            );
            let thread = thread::current();
            let test = thread.name().unwrap_or("a test");
            let warning = format!("\nWARNING: LEFT OUT {test}: {cause}; `make test` fetches it\n");
            io::stderr().write_all(warning.as_bytes()).unwrap();
        }
        let path = found?.canonicalize().unwrap();
        Some(Self { path })
    }

    /// The library folders under the program's own prefix, with Debian's for each architecture.
    pub fn library_folders(&self) -> Vec<PathBuf> {
        let prefix = self.path.ancestors().nth(2).unwrap();
        let lib = prefix.join("lib");
        let entries = fs::read_dir(&lib).into_iter().flatten().flatten();
        entries
            .map(|entry| entry.path())
            .filter(|path| {
                path.file_name()
                    .unwrap()
                    .to_string_lossy()
                    .contains("-linux-")
            })
            .chain([lib, prefix.join("lib64")])
            .collect()
    }

    /// Runs it with `args`, and then the name of a private file that holds `configuration`.
    pub fn start(&self, args: &[&str], configuration: &str) -> Running {
        let folder = TempDir::new().unwrap();
        let file = folder.path().join("configuration");
        let mut options = File::options();
        let mut opened = options
            .write(true)
            .create_new(true)
            .mode(0o600)
            .open(&file)
            .unwrap();
        opened.write_all(configuration.as_bytes()).unwrap();
        let log = File::create(folder.path().join("log")).unwrap();
        let child = self
            .command()
            .args(args)
            .arg(file)
            .stdin(Stdio::null())
            .stdout(log.try_clone().unwrap())
            .stderr(log)
            .spawn()
            .unwrap_or_else(|error| panic!("cannot run {}: {error}", self.path.display()));
        Running { child, folder }
    }

    pub fn command(&self) -> Command {
        let mut command = Command::new(&self.path);
        command.env("LD_LIBRARY_PATH", self.library_path());
        command
    }

    fn library_path(&self) -> OsString {
        let inherited = env::var_os("LD_LIBRARY_PATH");
        let inherited = inherited.iter().flat_map(env::split_paths);
        env::join_paths(self.library_folders().into_iter().chain(inherited)).unwrap()
    }
}

/// Ended on drop. A failing test shows what the program said.
pub struct Running {
    child: Child,
    folder: TempDir,
}

impl Running {
    pub fn has_ended(&mut self) -> bool {
        self.child.try_wait().unwrap().is_some()
    }

    /// Sends SIGTERM, so that it can draw its last screen and remove its lock file.
    pub fn stop(&mut self) {
        if !self.has_ended() {
            _ = kill_process(Pid::from_child(&self.child), Signal::TERM);
            _ = self.child.wait();
        }
    }

    pub fn kill(&mut self) {
        _ = self.child.kill();
        _ = self.child.wait();
    }

    pub fn log(&self) -> String {
        let log = fs::read(self.folder.path().join("log")).unwrap_or_default();
        String::from_utf8_lossy(&log).into_owned()
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if thread::panicking() {
            // It may be stuck on a port that nothing reads any more.
            self.kill();
            eprintln!("the program said:\n{}", self.log());
        }
        self.stop();
    }
}
