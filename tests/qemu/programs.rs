//! Small programs, and the firmware without its features, built as a user builds them.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use barelcd_sim::{Circuit, Rule, Simulator};
use barelcd_tests::{Boot, Guest, MS, SECOND, repository};
use tempfile::TempDir;

use crate::support::{BATTERIES, rows};

pub static MINIMAL: LazyLock<PathBuf> = LazyLock::new(|| make("minimal"));
pub static LAB: LazyLock<PathBuf> = LazyLock::new(|| make("lab"));

fn make_command(args: &[&str]) -> Command {
    let mut make = Command::new("make");
    make.current_dir(repository()).args(args);
    make.env_remove("MAKEFLAGS").stdin(Stdio::null());
    make
}

#[track_caller]
fn succeed(command: &mut Command) {
    let output = command.output().unwrap();
    let errors = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.success(), "{errors}");
}

/// Runs `make PROGRAM=...`, and returns the image's path.
fn make(program: &str) -> PathBuf {
    succeed(&mut make_command(&[&format!("PROGRAM={program}")]));
    let name = Path::new(program).with_extension("img");
    let folder = repository().join("target/programs");
    folder.join(name.file_name().unwrap())
}

/// A program that is one new file, outside the checkout.
fn new_file(name: &str, source: &str) -> (TempDir, String) {
    let folder = TempDir::new().unwrap();
    let file = folder.path().join(format!("{name}.rs"));
    fs::write(&file, source).unwrap();
    (folder, file.to_str().unwrap().to_owned())
}

fn source_of(name: &str) -> String {
    fs::read_to_string(repository().join(format!("src/bin/{name}.rs"))).unwrap()
}

fn lab_with_a_short_wait(name: &str) -> (TempDir, String) {
    let source = source_of("lab");
    let changed = source.replace("BUSY_US: u32 = 60", "BUSY_US: u32 = 20");
    assert_ne!(changed, source);
    new_file(name, &changed)
}

fn launch_in_real_time(image: &Path) -> Guest {
    Boot::new("", Circuit::default()).image(image).launch()
}

fn launch(image: &Path) -> Guest {
    let boot = Boot::new("", Circuit::default()).image(image);
    boot.skip_idle_time().launch()
}

/// The guest must run in real time, or it would race ahead of the input.
fn assert_accepts_a_load(board: &mut Guest) {
    crate::loading::load(board, &fs::read(&*LAB).unwrap(), false);
    board.wait_for_log("barelcd program lab");
}

#[test]
fn minimal_fits_a_page_and_8_kib() {
    assert!(source_of("minimal").lines().count() < 120);
    assert!(MINIMAL.metadata().unwrap().len() <= 8 * 1024);
}

#[test]
fn the_header_gives_the_length_and_the_kind() {
    for (path, kind) in [(&barelcd_tests::image(), 0_u32), (&*LAB, 1)] {
        let image = fs::read(path).unwrap();
        let length = (image.len() as u32).to_le_bytes();
        let header = [&length[..], b"barelcd\0", &kind.to_le_bytes()].concat();
        assert_eq!(image[4..20], header);
    }
}

#[test]
fn minimal_cycles_the_charset_and_the_battery() {
    let mut board = launch(&MINIMAL);
    board.run_until(22 * SECOND);
    let history = board.take_history();
    let screens = history.settled_screens(90 * MS);
    let mut screens = screens.iter().map(|timed| &timed.screen);

    assert!(screens.any(|screen| rows(screen) == ["Charset", ""]));
    let pages = screens.by_ref().take(6);
    let codes: Vec<u8> = pages.flat_map(|screen| screen.cells.clone()).collect();
    assert_eq!(codes, Vec::from_iter((0x20..=0x7F).chain(0xA0..=0xFF)));
    for battery in BATTERIES.repeat(4) {
        let screen = screens.next().unwrap();
        assert!(screen.text()[0].starts_with("Battery "));
        assert_eq!(screen.pixels(0, 8), battery);
    }
    assert_eq!(rows(screens.next().unwrap()), ["Charset", ""]);
}

#[test]
fn lab_writes_a_name() {
    let mut board = launch(&LAB);
    board.wait_for_log("barelcd program lab");
    board.run_until(SECOND);
    assert_eq!(rows(&board.panel().screen()), ["Ada Lovelace", ""]);
}

#[test]
fn a_shorter_wait_in_lab_is_a_violation() {
    let (_folder, file) = lab_with_a_short_wait("test-short-wait");
    let mut board = launch(&make(&file));
    board.run_until(SECOND);
    // The harness fails a test whose board ends with violations.
    let fresh = Simulator::with_circuit(Circuit::default());
    let mut panel = std::mem::replace(board.panel_mut(), fresh);
    assert_eq!(panel.take_violations()[0].rule, Rule::Busy);
    assert_ne!(rows(&panel.screen())[0], "Ada Lovelace");
}

#[test]
fn a_panic_in_a_new_program_is_reported() {
    let source = r#"pub fn main() {
        barelcd_kernel::println!("{} is {}", '#', 35);
        panic!("only {} left", core::hint::black_box(3));
    }"#;
    let (_folder, file) = new_file("test-panic", source);
    let mut board = launch_in_real_time(&make(&file));
    board.wait_for_log("is 35");
    let report = board.wait_for_log("panic: ").text;
    assert_eq!(report, format!("panic: {file}:3: only 3 left"));
    assert_accepts_a_load(&mut board);
}

#[test]
fn a_stack_overflow_in_a_program_is_reported() {
    let source = "pub fn main() { core::hint::black_box(&mut [1_u8; 130 * 1024]); }";
    let (_folder, file) = new_file("test-overflow", source);
    let mut board = launch_in_real_time(&make(&file));
    let report = board.wait_for_log("exception: ").text;
    assert_accepts_a_load(&mut board);
    assert!(
        report.starts_with("exception: stack overflow, ESR 0x96000047, ELR 0x0008"),
        "{report}"
    );
}

#[test]
#[ignore = "slow: builds lcdctl"]
fn slow_make_run_shows_the_violation_and_make_install_copies_the_program() {
    let (folder, file) = lab_with_a_short_wait("test-make-run");
    for (program, is_valid) in [("lab", true), (&file, false)] {
        let mut run = make_command(&["run", &format!("PROGRAM={program}")]);
        let output = run.output().unwrap();
        let text = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert_eq!(output.status.success(), is_valid, "{text}");
        assert_eq!(text.contains("Ada Lovelace"), is_valid, "{text}");
        assert_eq!(text.contains("write while busy"), !is_valid, "{text}");
    }

    let card = folder.path().join("card");
    fs::create_dir(&card).unwrap();
    for name in ["bootcode.bin", "start.elf", "fixup.dat"] {
        fs::write(card.join(name), "x").unwrap();
    }
    let boot = format!("BOOT={}", card.display());
    succeed(&mut make_command(&["install", "PROGRAM=lab", &boot]));
    assert!(fs::read(card.join("kernel8.img")).unwrap() == fs::read(&*LAB).unwrap());
}

#[test]
#[ignore = "slow: builds the firmware twice"]
fn slow_the_firmware_runs_without_each_feature() {
    let full_size = barelcd_tests::image().metadata().unwrap().len();
    for feature in ["hdmi", "net"] {
        let image = repository().join(format!("target/features/only-{feature}.img"));
        let mut build = Command::new(repository().join("scripts/kernel-cargo"));
        build.arg(format!("--features={feature}"));
        succeed(build.arg(format!("--output={}", image.display())));
        assert!(image.metadata().unwrap().len() < full_size - 16 * 1024);

        let boot = Boot::new("lcd.net=dhcp lcd.token=none", Circuit::default());
        let mut board = boot.image(&image).start();
        if feature != "net" {
            board.wait_for_log("warning: lcd.net has no effect");
        }
        assert_eq!(rows(&board.show("msg Hello")), ["Hello", ""]);
    }
}

barelcd_tests::also_on_a_pi_4! {
    minimal_cycles_the_charset_and_the_battery,
    lab_writes_a_name,
}
