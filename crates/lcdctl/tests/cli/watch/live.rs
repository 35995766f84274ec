use std::fs::File;
use std::io::Write;
use std::os::fd::OwnedFd;

use rustix::fs::{Mode, OFlags};
use rustix::process::{Signal, kill_process};
use rustix::pty::{self, OpenptFlags};
use rustix::termios::{LocalModes, Winsize, tcgetattr, tcsetwinsize};

use super::{ChildProcess, QemuWrapper};

const LEAVE_ALTERNATE_SCREEN: &str = "\x1b[?25h\x1b[?1049l";

/// `lcdctl run` on an 80x24 terminal without colour.
struct Session {
    wrapper: QemuWrapper,
    lcdctl: ChildProcess,
    pty_master: File,
    pty_slave: OwnedFd,
}

impl Session {
    fn start(wrapper: QemuWrapper, settings: &str, options: &[&str]) -> Self {
        let master = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        pty::grantpt(&master)
            .and_then(|()| pty::unlockpt(&master))
            .unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        let pty_slave =
            rustix::fs::open(pty::ptsname(&master, []).unwrap(), flags, Mode::empty()).unwrap();
        resize(&pty_slave, 80, 24);
        let handle = || pty_slave.try_clone().unwrap();
        let mut command = wrapper.lcdctl(settings, &["run"]);
        command
            .args(options)
            .env("TERM", "xterm")
            .env("NO_COLOR", "1");
        command.env_remove("TERM_PROGRAM").env_remove("VTE_VERSION");
        let child = command
            .stdin(handle())
            .stdout(handle())
            .stderr(handle())
            .spawn()
            .unwrap();
        let pty_master = File::from(master);
        let lcdctl = ChildProcess::new(child, pty_master.try_clone().unwrap());
        lcdctl.wait_for_text("# barelcd ");
        Self {
            wrapper,
            lcdctl,
            pty_master,
            pty_slave,
        }
    }

    fn type_keys(&self, keys: &str) {
        (&self.pty_master).write_all(keys.as_bytes()).unwrap();
    }

    fn is_cooked(&self) -> bool {
        let modes = tcgetattr(&self.pty_slave).unwrap().local_modes;
        modes.contains(LocalModes::ECHO | LocalModes::ICANON | LocalModes::ISIG)
    }

    /// Waits for lcdctl to exit and clean up, and returns whether it succeeded.
    fn wait_for_exit_and_check_cleanup(&mut self) -> bool {
        let status = self.lcdctl.wait_for_exit();
        self.lcdctl.wait_for_text(LEAVE_ALTERNATE_SCREEN);
        assert!(self.is_cooked());
        assert!(!self.wrapper.qemu_is_running());
        status.success()
    }
}

fn resize(pty_slave: &OwnedFd, ws_col: u16, ws_row: u16) {
    tcsetwinsize(
        pty_slave,
        Winsize {
            ws_col,
            ws_row,
            ws_xpixel: 0,
            ws_ypixel: 0,
        },
    )
    .unwrap();
}

#[test]
fn typing_reaches_the_panel_and_ctrl_c_cleans_up() {
    let mut session = Session::start(QemuWrapper::new(), "", &["--dots", "text"]);
    assert!(!session.is_cooked() && session.wrapper.qemu_is_running());
    session.type_keys("junk\x15msg Hellp\x7fo\r");
    session.lcdctl.wait_for_text("│  Hello             │");
    session.type_keys("\x1b[A again\r");
    session.lcdctl.wait_for_text("│  Hello again       │");
    session.type_keys("\x03");
    assert!(session.wait_for_exit_and_check_cleanup());
}

#[test]
fn run_gives_the_board_the_computers_time() {
    let session = Session::start(QemuWrapper::new(), "lcd.text=H", &["--dots", "text"]);
    session.type_keys("time\r");
    session
        .lcdctl
        .wait_for_text("source: the connected computer");
}

#[test]
fn a_larger_terminal_uses_a_higher_resolution() {
    let session = Session::start(QemuWrapper::new(), "lcd.text=H", &[]);
    session.lcdctl.wait_for_text("│  ▙▄▌ ");
    resize(&session.pty_slave, 120, 40);
    session.lcdctl.signal(Signal::WINCH);
    session.lcdctl.wait_for_text("│  █▄▄▄█ ");
}

#[test]
fn sigterm_and_sighup_restore_the_terminal_and_stop_qemu() {
    for signal in [Signal::TERM, Signal::HUP] {
        let mut session = Session::start(QemuWrapper::new(), "", &[]);
        session.lcdctl.signal(signal);
        assert!(session.wait_for_exit_and_check_cleanup());
    }
}

#[test]
fn an_exit_of_qemu_is_reported() {
    let mut session = Session::start(QemuWrapper::new(), "", &[]);
    kill_process(session.wrapper.qemu(), Signal::KILL).unwrap();
    assert!(!session.wait_for_exit_and_check_cleanup());
    session
        .lcdctl
        .wait_for_text("lcdctl: QEMU ended (signal: 9");
}

#[test]
fn a_function_key_presses_its_button() {
    let settings = "lcd.buttons=4,17,27,18 lcd.text=Hi";
    let session = Session::start(QemuWrapper::new(), settings, &["--dots", "text"]);
    session.lcdctl.wait_for_text("│  Hi ");
    // QEMU can miss a press on a busy host, so F1 (next demo) is repeated.
    session
        .lcdctl
        .wait_for_text_while("# demo: ", || session.type_keys("\x1bOP"));
}

#[test]
fn violations_are_shown_and_fail_the_run() {
    let wrapper = QemuWrapper::with_qemu_arguments("-append lcd.timing=fast");
    let mut session = Session::start(wrapper, "lcd.timing=safe", &[]);
    session
        .lcdctl
        .wait_for_text(" timing violations, the last: ");
    session.type_keys("\x03");
    assert!(!session.wait_for_exit_and_check_cleanup());
}

#[test]
fn unrecognised_settings_are_reported_in_the_view() {
    let session = Session::start(QemuWrapper::new(), "size=20x4", &[]);
    let text = session.lcdctl.text();
    let (_, view) = text.split_once("\x1b[?1049h").unwrap();
    assert!(view.contains("`size=20x4` is not"), "{view}");
}

#[test]
fn the_console_works_with_an_impossible_wiring() {
    let session = Session::start(QemuWrapper::new(), "lcd.rs=5", &[]);
    session.lcdctl.wait_for_text("there is no panel");
    session.type_keys("ping me\r");
    session.lcdctl.wait_for_text("pong me");
}
