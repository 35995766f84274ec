//! Booting a card image, which is read again after each restart.

use barelcd_sim::{Circuit, Lan};
use barelcd_tests::{Boot, Card, curl};

use crate::support::rows;

#[test]
fn a_restart_reads_the_card_again_and_keeps_the_console_the_clock_and_the_ports() {
    let network = "lcd.net=dhcp lcd.token=none";
    let card = Card::new(&format!("{network} lcd.name=first\nlcd.name=second-line"));
    let mut board = Boot::from_card(&card, Circuit::default())
        .lan(Lan::default())
        .start();
    assert_eq!(board.status("lcd.name"), "first");
    let (page, before) = (board.forwarded(80), board.now());

    card.write("cmdline.txt", format!("{network} lcd.name=changed"));
    board.take_logs();
    board.run("reboot");
    assert!(board.wait_for_log("barelcd ").at > before);
    board.wait_for_log("network: up");
    assert_eq!(board.status("lcd.name"), "changed");
    assert_eq!(curl(page, "/", &["-d", "text=Again"]).0, 303);
    assert_eq!(rows(&board.screen()), ["Again", ""]);
}

#[test]
#[should_panic(expected = "its kernel8.img is missing or empty")]
fn a_restart_reports_a_card_that_has_lost_its_kernel() {
    let card = Card::new("");
    let mut board = Boot::from_card(&card, Circuit::default()).start();
    card.write("kernel8.img", "");
    board.take_logs();
    board.run("reboot");
    board.wait_for_log("barelcd ");
}
