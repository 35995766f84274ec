//! `run` and `snapshot`, against the image that ships.

mod card;
mod live;
mod program;
mod snapshot;
mod transcript;

use std::fs;
use std::io::Read;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{env, thread};

use rustix::process::{Pid, Signal, kill_process, test_kill_process};
use tempfile::TempDir;

const TIMEOUT: Duration = Duration::from_secs(120);

/// Runs lcdctl on the shipped image, with a wrapper around QEMU that records its process ID.
struct QemuWrapper {
    folder: TempDir,
}

impl QemuWrapper {
    fn new() -> Self {
        Self::with_qemu_arguments("")
    }

    fn with_qemu_arguments(extra: &str) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let qemu = barelcd_sim::find_qemu("qemu-system-aarch64", &[]).expect("QEMU is missing");
        let script = format!(
            "#!/bin/sh\necho $$ > \"${{0%/*}}/pid\"\nexec '{}' \"$@\" {extra}\n",
            qemu.display()
        );
        // A file that this process had open for writing could be "busy" in another test's fork.
        let path = folder.path().join("qemu-system-aarch64");
        let mut writer = Command::new("sh");
        writer
            .args(["-c", r#"printf %s "$1" > "$2""#, "sh", &script])
            .arg(&path);
        assert!(writer.status().unwrap().success());
        fs::set_permissions(&path, fs::Permissions::from_mode(0o755)).unwrap();
        Self { folder }
    }

    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    fn lcdctl(&self, settings: &str, arguments: &[&str]) -> Command {
        let image = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../kernel8.img");
        assert!(image.exists(), "kernel8.img is missing: run `make` first");
        let search = format!(
            "{}:{}",
            self.folder.path().display(),
            env::var("PATH").unwrap()
        );
        let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
        command
            .current_dir(&self.folder)
            .env("PATH", search)
            .env_remove("LCDCTL_DOTS");
        command
            .arg("--qemu")
            .arg(image)
            .args(["--args", settings])
            .args(arguments);
        command
    }

    fn qemu(&self) -> Pid {
        let number = fs::read_to_string(self.path("pid")).unwrap();
        Pid::from_raw(number.trim().parse().unwrap()).unwrap()
    }

    fn qemu_is_running(&self) -> bool {
        test_kill_process(self.qemu()).is_ok()
    }
}

/// A running lcdctl, and all that it has printed.
struct ChildProcess {
    child: Child,
    output: Arc<Mutex<Vec<u8>>>,
}

impl ChildProcess {
    fn new(child: Child, mut output: impl Read + Send + 'static) -> Self {
        let collected = Arc::new(Mutex::new(Vec::new()));
        let sink = Arc::clone(&collected);
        thread::spawn(move || {
            let mut buffer = [0; 4096];
            while let Ok(count @ 1..) = output.read(&mut buffer) {
                sink.lock().unwrap().extend(&buffer[..count]);
            }
        });
        Self {
            child,
            output: collected,
        }
    }

    fn text(&self) -> String {
        String::from_utf8_lossy(&self.output.lock().unwrap()).into_owned()
    }

    fn wait_for_text(&self, expected: &str) {
        self.wait_for_text_while(expected, || ());
    }

    fn wait_for_text_while(&self, expected: &str, mut meanwhile: impl FnMut()) {
        let start = Instant::now();
        while !self.text().contains(expected) {
            assert!(
                start.elapsed() < TIMEOUT,
                "no {expected:?} in {:?}",
                self.text()
            );
            meanwhile();
            thread::sleep(Duration::from_millis(20));
        }
    }

    fn signal(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    fn wait_for_exit(&mut self) -> ExitStatus {
        let start = Instant::now();
        loop {
            if let Some(status) = self.child.try_wait().unwrap() {
                return status;
            }
            assert!(
                start.elapsed() < TIMEOUT,
                "lcdctl does not end: {:?}",
                self.text()
            );
            thread::sleep(Duration::from_millis(20));
        }
    }
}

impl Drop for ChildProcess {
    fn drop(&mut self) {
        let _ = self.child.kill();
        let _ = self.child.wait();
    }
}

/// Whether the command succeeded, its standard output and its standard error.
fn run_and_capture(mut command: Command) -> (bool, String, String) {
    let output = command.output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    (
        output.status.success(),
        text(output.stdout),
        text(output.stderr),
    )
}
