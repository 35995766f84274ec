//! A fault is reported on the UART and the panel, and the board restarts by itself.

use barelcd_sim::{Circuit, EventKind};
use barelcd_tests::{Boot, MS, SECOND, image};

use crate::support::{assert_near, backpack, rows};

/// Returns the log line, and the rows that the panel shows during the pause.
fn crash(settings: &str, circuit: Circuit, fault: &str) -> (String, Vec<String>) {
    let settings = format!("{settings} lcd.text=Running");
    let mut board = Boot::new(&settings, circuit).skip_idle_time().start();
    board.show("msg Before");
    board.take_logs();
    board.take_history();
    board.run(&format!("crash {fault}"));
    let report = board.wait_for_log("");
    board.wait_for_log("barelcd ");

    let history = board.take_history();
    let reset = history
        .events
        .iter()
        .find(|event| event.kind == EventKind::Reset);
    assert_near(
        reset.unwrap().time.earliest - report.at,
        5 * SECOND,
        250 * MS,
    );
    let mut settled = history.settled_screens(4 * SECOND);
    let shown = settled.pop().expect("a picture that stays for the pause");

    board.wait_for_prompt();
    assert_eq!(rows(&board.screen()), ["Running", ""]);
    (report.text, rows(&shown.screen))
}

fn register(report: &str, name: &str) -> u64 {
    let (_, rest) = report.split_once(&format!("{name} 0x")).expect(name);
    u64::from_str_radix(rest.split(',').next().unwrap(), 16).unwrap()
}

#[test]
fn a_panic_gives_its_place_in_the_source() {
    for (settings, circuit) in [("", Circuit::default()), ("lcd.wiring=i2c", backpack(0x27))] {
        let (report, shown) = crash(settings, circuit, "panic");
        assert_eq!(shown[0], "PANIC");
        assert!(shown[1].starts_with("fault.rs:"), "{shown:?}");
        let wanted = format!("panic: src/firmware/{}: asked for at the console", shown[1]);
        assert_eq!(report, wanted);
    }
}

#[test]
fn an_exception_gives_esr_elr_and_far() {
    let (report, shown) = crash("", Circuit::default(), "exception");
    assert!(report.starts_with("exception: data abort"), "{report}");
    let [esr, elr, far] = ["ESR", "ELR", "FAR"].map(|name| register(&report, name));
    // Class 0x25 is a data abort at the same level, and status 0b0001xx a translation fault.
    assert_eq!((esr >> 26, esr & 0x3C, far), (0x25, 0x04, 0x0BAD_0000));
    let code = 0x8_0000..0x8_0000 + image().metadata().unwrap().len();
    assert!(code.contains(&elr), "{report}");
    assert_eq!(shown, [format!("FAULT {esr:08x}"), format!("at {elr:x}")]);
}

#[test]
fn a_stack_overflow_is_caught_by_the_guard_page() {
    let (report, shown) = crash("", Circuit::default(), "stack");
    assert!(report.starts_with("exception: stack overflow"), "{report}");
    let esr = register(&report, "ESR");
    // A write (bit 6) to a single page that is not mapped.
    assert_eq!((esr >> 26, esr & 0x7F), (0x25, 0x47));
    assert_eq!(shown[0], format!("STACK {esr:08x}"));
}

barelcd_tests::also_on_a_pi_4! {
    an_exception_gives_esr_elr_and_far;
    slow:
    a_panic_gives_its_place_in_the_source,
    a_stack_overflow_is_caught_by_the_guard_page,
}
