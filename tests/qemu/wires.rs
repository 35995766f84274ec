//! `set` and `hold`, at the registers.

use barelcd_tests::{Boot, SECOND};

use crate::support::{mypishop, rows, writes};

#[test]
fn after_set_the_text_a_held_line_and_a_fault_all_go_to_the_new_pins() {
    let mut board = Boot::new("", mypishop()).skip_idle_time().start();
    board.run("set wiring=mypishop buttons=none");
    assert_eq!(rows(&board.show("msg Moved"))[0], "Moved");
    let all = writes(&board.take_history());
    let last = |register| all.iter().rfind(|write| write.starts_with(register));
    // Outputs on 7 and 8, and on 22 and 27; none on 5, 6 or 23 to 25.
    assert_eq!(last("GPFSEL0").unwrap(), "GPFSEL0 0x01200000");
    assert_eq!(last("GPFSEL2").unwrap(), "GPFSEL2 0x00200040");

    board.run("hold DB6 high");
    board.run_until(board.now() + 2 * SECOND);
    let all = writes(&board.take_history());
    assert_eq!(all.last().unwrap(), "GPSET0 0x08000000");
    assert_eq!(rows(&board.show("hold off"))[0], "Moved");
    let status = board.run("status").concat();
    assert!(!status.contains("fault"), "{status}");

    board.run("crash panic");
    board.wait_for_screen("the report", |screen| rows(screen)[0] == "PANIC");
}

barelcd_tests::also_on_a_pi_4! {
    after_set_the_text_a_held_line_and_a_fault_all_go_to_the_new_pins,
}
