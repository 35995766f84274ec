//! LCDd's `ethlcd` driver, with `lcdproc` as LCDd's client.

use barelcd_tests::panel;

use crate::namespace::library_folder;
use crate::network::*;

const BUTTON: u8 = 12;

fn start_lcdd(network: &mut Network) {
    let configuration = file(
        "LCDd.conf",
        &format!(
            "[server]\nDriver=hd44780\nDriverPath={}/lcdproc/\nUser=root\nBind=127.0.0.1\nServerScreen=no\nReportLevel=4\n\
         [menu]\nMenuKey=Escape\nEnterKey=Enter\nUpKey=Up\nDownKey=Down\n\
         [hd44780]\nConnectionType=ethlcd\nDevice={FIXED_ADDRESS}\nSize=20x4\nKeypad=yes\nKeyMatrix_4_3=Escape\nBacklight=no\n",
            library_folder().display()
        ),
    );
    network.start(
        "LCDd",
        &format!("LCDd -f -c {configuration}"),
        "Listening for queries",
    );
}

fn lcdds_screen_is_a_page_that_takes_keys_and_goes_away_when_it_disconnects(network: &mut Network) {
    let settings =
        format!("{FIXED} lcd.token={TOKEN} lcd.size=20x4 lcd.buttons=12 lcd.lcdproc={SERVER}");
    let mut board = network.boot(&settings, panel(20, 4));
    board.set_input(BUTTON, true);
    wait_for_address(&mut board);
    board.run("clear");
    board.run("page mine My own page");
    let from_other_address = format!(
        "import socket; socket.create_connection((\"{FIXED_ADDRESS}\", 2425), 5, (\"{BROKER}\", 0))"
    );
    let refusal = try_shell(&format!("python3 -c '{from_other_address}'")).stderr;
    assert!(
        String::from_utf8_lossy(&refusal).contains("ConnectionRefusedError"),
        "{}",
        String::from_utf8_lossy(&refusal)
    );

    start_lcdd(network);
    let configuration = file("lcdproc.conf", "[lcdproc]\n");
    network.start(
        "lcdproc",
        &format!("lcdproc -f -c {configuration} -s 127.0.0.1 U '!C' '!M' '!L' '!T' '!A'"),
        "",
    );
    wait_for_panel(
        &mut board,
        "lcdproc's uptime screen with LCDd's heartbeat glyph",
        |screen| {
            const HEARTS: [[u8; 8]; 2] = [
                [0x1F, 0x15, 0x0A, 0x0E, 0x0E, 0x15, 0x1B, 0x1F],
                [0x1F, 0x15, 0x00, 0x00, 0x00, 0x11, 0x1B, 0x1F],
            ];
            text(screen).contains("SYSTEM UPTIME") && HEARTS.contains(&screen.pixels(0, 19))
        },
    );
    wait_for_text(&mut board, "My own page");

    board.run("show lcdproc");
    board.set_input(BUTTON, false);
    wait_for_panel(&mut board, "LCDd's menu", |screen| {
        text(screen).contains("Options")
    });
    assert!(board.run("pages").concat().contains("lcdproc"));
    network.stop("LCDd");
    board.wait_for_log(&format!("lcdproc: {SERVER} has disconnected"));
    assert!(!board.run("pages").concat().contains("lcdproc"));
    wait_for_text(&mut board, "My own page");
}

crate::lan_test! {
    lcdds_screen_is_a_page_that_takes_keys_and_goes_away_when_it_disconnects,
}
