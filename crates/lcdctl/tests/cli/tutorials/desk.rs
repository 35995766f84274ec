//! [`Desk`] is a reader's computer and board: a home folder, a shell, and the card's image in QEMU.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use barelcd_tests::{Mosquitto, image, repository};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

/// Only a failing test waits this long.
const TIMEOUT: Duration = Duration::from_secs(120);
/// The broker's address, as the emulated board sees it.
pub const BROKER: &str = "10.0.2.100";

pub struct Desk {
    board: Option<Child>,
    /// What `lcdctl run` has decoded from the pins since the last command began.
    pub transcript: Arc<Mutex<Vec<String>>>,
    variables: Vec<(&'static str, String)>,
    home: TempDir,
}

impl Desk {
    pub fn new(broker: Option<&Mosquitto>) -> Self {
        let text = |path: &Path| path.to_str().unwrap().to_owned();
        let path = env::var("PATH").unwrap();
        let find = |name| {
            let mut paths = env::split_paths(&path).map(|folder| folder.join(name));
            text(&paths.find(|path| path.is_file()).expect(name))
        };
        let relay = text(&repository().join("scripts/lib/relay.sh")).replace(',', ",,");
        let forward = broker
            .map(|broker| format!(",guestfwd=tcp:{BROKER}:1883-cmd:'{relay}' {}", broker.port));
        let qemu = barelcd_sim::find_qemu("qemu-system-aarch64", &[]).expect("QEMU is missing");
        let desk = Self {
            board: None,
            transcript: Arc::default(),
            variables: vec![
                ("TEST_LCDCTL", env!("CARGO_BIN_EXE_lcdctl").into()),
                ("TEST_CURL", find("curl")),
                ("TEST_QEMU", text(&qemu)),
                ("TEST_REPOSITORY", text(&repository())),
                ("TEST_FORWARD", forward.unwrap_or_default()),
                ("TEST_HOME", env::var("HOME").unwrap()),
                ("TEST_PATH", env::var("PATH").unwrap()),
                ("LCDCTL_TIMEOUT", TIMEOUT.as_secs().to_string()),
            ],
            home: TempDir::new().unwrap(),
        };
        let shims = repository().join("crates/lcdctl/tests/cli/tutorials/shims.sh");
        for folder in ["bin", "firmware"] {
            fs::create_dir(desk.path(folder)).unwrap();
        }
        for name in ["lcdctl", "curl", "make", "qemu-system-aarch64"] {
            symlink(&shims, desk.path("bin").join(name)).unwrap();
        }
        for name in ["bootcode.bin", "start.elf", "fixup.dat", "LICENCE.broadcom"] {
            fs::write(desk.path("firmware").join(name), name).unwrap();
        }
        fs::copy(image(), desk.path("kernel8.img")).unwrap();
        fs::write(desk.path("exported"), "").unwrap();
        desk
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.home.path().join(name)
    }

    fn command(&self, program: &str) -> Command {
        let path = format!(
            "{}:{}",
            self.path("bin").display(),
            env::var("PATH").unwrap()
        );
        let mut command = Command::new(program);
        command.current_dir(&self.home).stdin(Stdio::null());
        for variable in ["LCDCTL_PORT", "LCDCTL_TOKEN", "LCDCTL_BAUD", "MAKEFLAGS"] {
            command.env_remove(variable);
        }
        command.env("HOME", self.home.path()).env("PATH", path);
        command.envs(self.variables.clone());
        command
    }

    /// Runs `script` in the reader's terminal, which keeps its variables. Returns whether it
    /// succeeded, and its output.
    pub fn run(&self, script: &str) -> (bool, String) {
        let script =
            format!(". ./exported\n{script}\nexport -p | grep -E ' (LCDCTL|MQTT)_' > exported");
        let output = self.command("sh").args(["-ec", &script]).output().unwrap();
        let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
        (output.status.success(), text)
    }

    /// Cuts the board's power, if it runs, and boots the card.
    pub fn boot(&mut self, has_network: bool) {
        self.power_off();
        self.transcript = Arc::default();
        let mut command = self.command(env!("CARGO_BIN_EXE_lcdctl"));
        command
            .args(["run", "--card", "barelcd-sdcard.img", "--pty"])
            .arg(self.path("serial"));
        let board = self
            .board
            .insert(command.stdout(Stdio::piped()).spawn().unwrap());
        let (output, transcript) = (
            BufReader::new(board.stdout.take().unwrap()),
            self.transcript.clone(),
        );
        thread::spawn(move || {
            for line in output.lines().map_while(Result::ok) {
                transcript.lock().unwrap().push(line);
            }
        });
        if has_network {
            for (variable, scheme) in [("TEST_PAGE", "http://"), ("TEST_CONSOLE", "tcp://")] {
                let address = self.wait_for(scheme, |lines| {
                    let (_, rest) = lines
                        .iter()
                        .find_map(|line| line.split_once(&format!("{scheme}127.0.0.1:")))?;
                    Some(format!(
                        "127.0.0.1:{}",
                        rest.split(|c: char| !c.is_ascii_digit()).next()?
                    ))
                });
                self.variables.push((variable, address));
            }
            self.wait_for("an address", |lines| {
                lines
                    .iter()
                    .any(|line| line.contains("│10.0.2.15"))
                    .then_some(())
            });
        }
    }

    #[track_caller]
    pub fn wait_for<T>(&self, what: &str, find: impl Fn(&[String]) -> Option<T>) -> T {
        let deadline = Instant::now() + TIMEOUT;
        loop {
            let lines = self.transcript.lock().unwrap().clone();
            if let Some(found) = find(&lines) {
                return found;
            }
            let may_come = self.board.is_some() && Instant::now() < deadline;
            assert!(may_come, "no {what} in:\n{}", lines.join("\n"));
            thread::sleep(Duration::from_millis(50));
        }
    }

    /// Returns whether the board ran without a timing violation or a panic.
    pub fn power_off(&mut self) -> bool {
        self.board.take().is_none_or(|mut board| {
            _ = kill_process(Pid::from_child(&board), Signal::TERM);
            board.wait().is_ok_and(|status| status.success())
        })
    }
}

impl Drop for Desk {
    fn drop(&mut self) {
        self.power_off();
    }
}
