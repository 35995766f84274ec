//! `save` on the shipped image and QEMU's SD card.

use barelcd_sim::{Circuit, Lan};
use barelcd_tests::{Boot, Card, curl};

use crate::support::rows;

#[test]
fn a_saved_live_page_is_on_the_pins_after_a_power_cut() {
    let card = Card::new("quiet");
    let mut board = Boot::from_card(&card, Circuit::default()).start();
    board.run("set tz=Asia/Tokyo name=rack");
    board.run(r"page home --live {name}{fill}{time}\n{cpu}%");
    board.run("save");
    drop(board);

    let mut board = Boot::from_card(&card, Circuit::default()).start();
    board.wait_for_log("startup: ran 1 of 1");
    assert_eq!(rows(&board.screen()), ["rack       --:--", "--%"]);
    board.run("time 2027-03-28T00:30:00Z");
    assert_eq!(rows(&board.screen())[0], "rack       09:30");
}

#[test]
fn a_request_with_the_new_token_ends_the_trial_of_network_settings() {
    const TOKEN: &str = "New-token-New-token";
    let card = Card::new("lcd.net=dhcp lcd.token=none");
    let mut board = Boot::from_card(&card, Circuit::default())
        .lan(Lan::default())
        .start();
    board.wait_for_log("network: up");
    board.run(&format!("set token={TOKEN}"));
    board.run("save");
    board.take_logs();
    board.run("reboot");
    board.wait_for_log("network: up");
    assert!(
        board
            .status("network trial")
            .contains("earlier settings return")
    );
    let header = format!("Authorization: Bearer {TOKEN}");
    assert_eq!(
        curl(board.forwarded(80), "/api/status", &["-H", &header]).0,
        200
    );
    board.wait_for_log("network trial: the new settings are kept");
}
