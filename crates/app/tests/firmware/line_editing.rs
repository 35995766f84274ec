//! Editing a line at the console.

use barelcd_sim::Circuit;

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const LEFT: &str = "\x1b[D";

fn ready() -> FirmwareRig {
    let mut rig = FirmwareRig::boot("lcd.demo=off", Circuit::default());
    rig.show(&[]);
    rig
}

fn echo(keys: &str) -> String {
    let mut rig = ready();
    rig.send(keys);
    rig.run(MS);
    rig.take_output()
}

#[test]
fn the_keys_of_every_common_terminal_edit_within_the_line() {
    let mut rig = ready();
    let homes = ["\x1b[H", "\x1bOH", "\x1b[1~", "\x1b[7~"];
    let ends = ["\x1b[F", "\x1bOF", "\x1b[4~", "\x1b[8~"];
    let mut edits = Vec::from_iter(
        homes
            .iter()
            .zip(ends)
            .map(|(home, end)| (format!("sg a{home}m{end}b"), "ab")),
    );
    edits.extend([
        (format!("msg 5°C{LEFT}{LEFT}0"), "50°C"),
        (format!("msg a°b{LEFT}{LEFT}\x1b[3~"), "ab"),
        (format!("msg a°b{LEFT}\x7f"), "ab"),
        (format!("msg °b{LEFT}{LEFT}\x1bOCa"), "°ab"),
        (format!("msg one two  !{LEFT}\x17"), "one !"),
        ("msg a\x1b[17~\x1b[31~\x1b[Cb".into(), "ab"),
        ("no\t--ce\thi".into(), "       hi"),
    ]);
    for (keys, shown) in edits {
        assert_eq!(rig.show(&[&keys])[0].trim_end(), shown, "{keys:?}");
    }
}

#[test]
fn the_terminals_cursor_follows() {
    assert_eq!(echo(&format!("a€{LEFT}")), "a€\r\x1b[K> a€\r> a");
}

#[test]
fn tab_completes_as_far_as_it_can_and_then_lists() {
    assert!(echo("demo b\t").ends_with("\r\x1b[K> demo ba"));
    assert!(echo("demo b\t\t").ends_with("\r\x1b[K# battery bars\r\n> demo ba"));
    assert!(echo("display \t").ends_with("# on off\r\n> display "));
}

#[test]
fn a_scripts_tabs_are_still_spaces() {
    assert_eq!(ready().show(&["\tprint\t0\t0\ta\tb"])[0].trim_end(), "a b");
}
