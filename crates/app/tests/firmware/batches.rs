//! Tests of the console's `batch` mode, checked at the pins.

use crate::live::{boot, rows_after};

#[test]
fn a_batch_shows_nothing_until_its_end() {
    let mut rig = boot(16, 2, "");
    for line in ["msg before", "batch", "clear", "row 1 after"] {
        assert_eq!(rig.ask(line).last().unwrap(), "ok");
    }
    assert_eq!(rows_after(&mut rig, 100), ["before", ""]);
    assert_eq!(rig.ask("END"), ["ok"]);
    assert_eq!(rows_after(&mut rig, 100), ["", "after"]);
}

#[test]
fn a_wrong_oversized_or_interrupted_batch_changes_nothing() {
    let mut rig = boot(16, 2, "");
    rig.show(&["msg before"]);
    let (overlong, long) = ("x".repeat(1100), format!("msg {}", "x".repeat(1000)));
    for (lines, error) in [
        (vec!["row 2 x"], "error: line 2: ROW cannot be \"2\""),
        (vec!["reboot"], "error: line 2: reboot cannot be part"),
        (
            vec![&*overlong, "clear"],
            "error: line 2: the line is longer",
        ),
        (vec!["home"; 300], "error: line 257: a batch may have"),
        (vec![&*long; 17], "error: line 18: a batch may have"),
    ] {
        for line in ["batch", "clear"].iter().chain(&lines) {
            rig.ask(line);
        }
        let reply = rig.ask("end");
        assert!(reply[0].starts_with(error), "{reply:?}");
        assert_eq!(rows_after(&mut rig, 50), ["before", ""]);
    }
    rig.ask("batch");
    rig.ask("clear");
    assert!(rig.ask("\x03end").concat().contains("no command \"end\""));
    assert_eq!(rows_after(&mut rig, 50), ["before", ""]);
}
