use std::fs::{self, File};
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::OpenOptionsExt;
use std::process::Stdio;

use rustix::fs::OFlags;
use rustix::process::Signal;

use super::{ChildProcess, QemuWrapper, run_and_capture};

#[test]
fn one_cycle_of_the_demos_is_printed() {
    let wrapper = QemuWrapper::new();
    let (succeeded, text, stderr) = run_and_capture(wrapper.lcdctl("", &["run"]));
    assert!(succeeded, "{stderr}");
    assert!(!wrapper.qemu_is_running() && !text.contains(['\x1b', '\r']));
    let parts: Vec<&str> = text.split("# demo: ").collect();
    let [splash, charset, battery, "charset\n"] = parts[..] else {
        panic!("{text}")
    };
    assert!(
        splash
            .lines()
            .any(|line| line.starts_with('│') && line.contains("barelcd"))
    );
    assert!(
        charset.contains("0123456789") && charset.contains("ABCDEFGHIJKLMNO"),
        "{charset}"
    );
    // Eight charges of seven levels, of which only the last has a solid cap.
    assert_eq!(battery.matches("▄█▀█▄").count(), 8 * 6, "{battery}");
    assert_eq!(battery.matches("▄███▄").count(), 8);
}

#[test]
fn a_text_ends_the_run_once_it_has_settled_on_any_bus() {
    settles_on(["breadboard", "i2c", "pixi", "us2066"]);
}

#[test]
#[ignore = "slow: boots QEMU for each product"]
fn slow_every_product_is_shown() {
    settles_on(barelcd_sim::Circuit::products());
}

fn settles_on(wirings: impl IntoIterator<Item = &'static str>) {
    for wiring in wirings {
        let settings = format!(r"lcd.wiring={wiring} lcd.size=8x2 lcd.text=One\nTwo");
        let (succeeded, text, stderr) =
            run_and_capture(QemuWrapper::new().lcdctl(&settings, &["run"]));
        assert!(succeeded, "{stderr}");
        assert!(
            text.ends_with("│One     │\n│Two     │\n└────────┘\n"),
            "{text}"
        );
        assert_eq!(
            text.matches("│One").count(),
            1,
            "repairs must not show: {text}"
        );
    }
}

#[test]
fn the_panel_has_the_rom_that_the_settings_name() {
    for (rom, text) in [("cyrillic", "Жизнь"), ("0b", "λξψ ÿ¿")] {
        let settings = format!(r#"lcd.rom={rom} lcd.text="{text}""#);
        let (succeeded, printed, stderr) =
            run_and_capture(QemuWrapper::new().lcdctl(&settings, &["run"]));
        assert!(succeeded, "{stderr}");
        assert!(printed.contains(&format!("│{text} ")), "{printed}");
    }
}

#[test]
fn demos_that_never_announce_a_new_cycle_still_end() {
    for (settings, seen) in [
        ("lcd.demo=clock", "00:00:20"),
        ("lcd.protocol=matrix-orbital", "Battery"),
    ] {
        let settings = format!("lcd.size=16x1 lcd.heal=off {settings}");
        let (succeeded, text, stderr) =
            run_and_capture(QemuWrapper::new().lcdctl(&settings, &["run"]));
        assert!(succeeded && text.contains(seen), "{stderr}{text}");
    }
}

#[test]
fn violations_fail_the_run() {
    // The firmware is told `fast`, but the panel is the slow one that `safe` covers.
    let wrapper = QemuWrapper::with_qemu_arguments("-append 'lcd.timing=fast lcd.demo=off'");
    let (succeeded, text, stderr) = run_and_capture(wrapper.lcdctl("lcd.demo=off", &["run"]));
    assert!(
        !succeeded && stderr.contains("timing violations"),
        "{stderr}"
    );
    assert!(text.contains("timing violation: "));
}

#[test]
fn an_impossible_wiring_fails_after_the_log() {
    let (succeeded, text, stderr) =
        run_and_capture(QemuWrapper::new().lcdctl("lcd.rs=5", &["run"]));
    assert!(
        !succeeded && stderr.contains("GPIO5 is also used by lcd.rs"),
        "{stderr}"
    );
    assert!(text.contains("# barelcd ") && !text.contains('│'), "{text}");
}

#[test]
fn unrecognised_settings_get_a_warning() {
    let (succeeded, text, stderr) =
        run_and_capture(QemuWrapper::new().lcdctl("lcd.text=Hello world", &["run"]));
    assert!(succeeded && text.contains("│Hello   "), "{stderr}{text}");
    assert_eq!(
        stderr,
        "warning: `world` is not an lcd.KEY=VALUE setting and has no effect\n"
    );
}

#[test]
fn long_settings_arrive_whole_or_are_refused() {
    for length in [468, 469] {
        let settings = format!("{:>length$}", "lcd.text=End");
        let (succeeded, text, stderr) =
            run_and_capture(QemuWrapper::new().lcdctl(&settings, &["run"]));
        if succeeded {
            assert!(text.contains("│End "), "{text}");
        } else {
            assert!(stderr.contains("469 bytes long, and QEMU"), "{stderr}");
        }
    }
}

#[test]
fn clients_take_turns_on_the_pseudo_terminal() {
    let wrapper = QemuWrapper::new();
    let mut command = wrapper.lcdctl("lcd.text=Ready", &["run", "--pty", "lcd"]);
    let mut child = command.stdout(Stdio::piped()).spawn().unwrap();
    let output = child.stdout.take().unwrap();
    let mut lcdctl = ChildProcess::new(child, output);
    lcdctl.wait_for_text("The serial port is lcd (/dev/");
    lcdctl.wait_for_text("│Ready");
    for word in ["First", "Second"] {
        let mut options = File::options();
        options
            .read(true)
            .write(true)
            .custom_flags(OFlags::NOCTTY.bits() as i32);
        let mut port = options.open(wrapper.path("lcd")).unwrap();
        port.write_all(format!("msg {word}\r").as_bytes()).unwrap();
        lcdctl.wait_for_text(&format!("│{word}"));
        let lines = BufReader::new(port).lines().map(Result::unwrap);
        let heard: String = lines.take_while(|line| line != "ok").collect();
        assert!(
            heard.ends_with(&format!("msg {word}")) && !heard.contains('#'),
            "{heard}"
        );
    }
    lcdctl.signal(Signal::INT);
    assert!(lcdctl.wait_for_exit().success());
    assert!(!wrapper.path("lcd").is_symlink() && !wrapper.qemu_is_running());
}

#[test]
fn a_link_never_replaces_a_file() {
    let wrapper = QemuWrapper::new();
    fs::write(wrapper.path("notes"), "mine").unwrap();
    let (succeeded, _, stderr) = run_and_capture(wrapper.lcdctl("", &["run", "--pty", "notes"]));
    assert!(
        !succeeded && stderr.contains("notes exists already"),
        "{stderr}"
    );
    assert_eq!(fs::read_to_string(wrapper.path("notes")).unwrap(), "mine");
}
