//! Tests of starting a loaded image, and of updating the card. lcdctl's side is in its own tests.

use std::fs;

use barelcd_loader::{header, line, sender};
use barelcd_sim::Circuit;
use barelcd_tests::{Boot, Card, Guest, MS, SECOND, image};

use crate::programs::{LAB, MINIMAL};
use crate::support::{mypishop, rows};

const OLD_LOG: &str = "type help for the commands";
const NEW_LOG: &str = "type HELP for the commands";

fn send(board: &mut Guest, image: &[u8]) {
    for line in sender::data_lines(&sender::pack(image).unwrap()) {
        board.run(&line);
    }
}

pub fn load(board: &mut Guest, image: &[u8], is_trial: bool) {
    send(board, image);
    board.take_logs();
    board.run(&sender::start_line(is_trial));
}

/// The shipped firmware, with a line of its boot log changed.
fn new_firmware() -> Vec<u8> {
    let mut image = fs::read(image()).unwrap();
    let at = image
        .windows(OLD_LOG.len())
        .position(|text| text == OLD_LOG.as_bytes());
    image[at.unwrap()..][..NEW_LOG.len()].copy_from_slice(NEW_LOG.as_bytes());
    header::seal(&mut image);
    image
}

fn wait_for_first_row(board: &mut Guest, text: &str) {
    board.wait_for(text, |board| {
        (rows(&board.panel().screen())[0] == text).then_some(())
    });
}

#[test]
fn the_firmware_takes_at_most_70_percent_of_its_size_on_the_wire() {
    let image = fs::read(image()).unwrap();
    let lines = sender::data_lines(&sender::pack(&image).unwrap());
    let wire_bytes: usize = lines.iter().map(|line| line.len() + 1).sum();
    assert!(
        wire_bytes <= image.len() * 70 / 100,
        "{wire_bytes} of {}",
        image.len()
    );
}

#[test]
fn invalid_images_start_nothing_and_then_programs_load_one_after_another() {
    let (lab, minimal) = (fs::read(&*LAB).unwrap(), fs::read(&*MINIMAL).unwrap());
    let mut corrupt = lab.clone();
    corrupt[3000] ^= 1;
    let reject_invalid_images = |board: &mut Guest| {
        for invalid in [&lab[..1600], &corrupt, b"foreign"] {
            send(board, invalid);
            assert_eq!(
                board.refusal(&sender::start_line(false)),
                "the image is invalid"
            );
        }
    };
    let mut board = Guest::boot("lcd.text=Old lcd.backlight=18", Circuit::default());
    reject_invalid_images(&mut board);
    assert_eq!(rows(&board.show("msg Still here")), ["Still here", ""]);
    // The PWM's timer interrupt must not reach the next image.
    board.run("backlight 50%");

    load(&mut board, &lab, false);
    wait_for_first_row(&mut board, "Ada Lovelace");
    reject_invalid_images(&mut board);
    load(&mut board, &minimal, false);
    wait_for_first_row(&mut board, "Charset");
    load(&mut board, &lab, false);
    wait_for_first_row(&mut board, "Ada Lovelace");
}

#[test]
#[ignore = "slow: sends the whole firmware"]
fn slow_a_program_loads_the_firmware_which_gets_the_settings_and_a_restart_undoes_it() {
    let test = || {
        let mut board = Guest::boot("lcd.text=Settings", Circuit::default());
        load(&mut board, &fs::read(&*MINIMAL).unwrap(), false);
        board.wait_for_log("barelcd program minimal");
        load(&mut board, &new_firmware(), false);
        board.wait_for_log(NEW_LOG);
        assert_eq!(rows(&board.screen()), ["Settings", ""]);
        board.run("reboot");
        board.wait_for_log(OLD_LOG);
    };
    test();
    barelcd_tests::on(barelcd_sim::Model::Pi4B, test);
}

/// Boots the card, and starts `image` on trial.
fn start_trial(card: &Card, image: &[u8]) -> Guest {
    let mut board = Boot::from_card(card, Circuit::default()).start();
    load(&mut board, image, true);
    board
}

/// Returns whether the card is still being written.
fn confirm(board: &mut Guest, image: &[u8]) -> bool {
    board.run(&sender::keep_line(header::check(image).unwrap())) == [line::STILL_WRITING]
}

fn assert_boots(card: &Card, log: &str) {
    let mut board = Boot::from_card(card, Circuit::default()).start();
    board.wait_for_log(log);
    assert_eq!(rows(&board.screen()), ["Card", ""]);
}

#[test]
#[ignore = "slow: sends the whole firmware twice"]
fn slow_a_killed_update_leaves_the_old_image_and_a_finished_one_the_new() {
    let (card, old, new) = (
        Card::new("lcd.text=Card"),
        fs::read(image()).unwrap(),
        new_firmware(),
    );
    let untouched = fs::read(card.path()).unwrap();
    let mut board = start_trial(&card, &new);
    board.wait_for_log(NEW_LOG);
    assert!(fs::read(card.path()).unwrap() == untouched);
    // The harness follows QEMU's trace, so QEMU cannot get far ahead of this loop.
    while fs::read(card.path()).unwrap() == untouched {
        assert!(confirm(&mut board, &new));
        board.run_until(board.now() + 5 * MS);
    }
    drop(board);
    assert!(card.read("kernel8.img") == Some(old));
    assert_boots(&card, OLD_LOG);

    let mut board = start_trial(&card, &new);
    board.wait_for_log(NEW_LOG);
    assert!(confirm(&mut board, &new));
    board.wait_for_log("update: kernel8.img is replaced");
    assert!(!confirm(&mut board, &new));
    drop(board);
    assert!(card.read("kernel8.img") == Some(new));
    assert_boots(&card, NEW_LOG);
}

#[test]
#[ignore = "slow: sends the whole firmware twice, and waits for a minute"]
fn slow_an_update_that_crashes_or_is_not_confirmed_restarts_into_the_cards_image() {
    let card = Card::new("lcd.text=Card");
    let untouched = fs::read(card.path()).unwrap();
    let mut board = start_trial(&card, &new_firmware());
    board.wait_for_log(NEW_LOG);
    board.run("crash exception");
    board.wait_for_log(OLD_LOG);

    load(&mut board, &new_firmware(), true);
    let started = board.wait_for_log(NEW_LOG).at;
    let timed_out = board.wait_for_log("update: it was not confirmed").at;
    assert_eq!((timed_out - started + SECOND / 2) / SECOND, 60);
    board.wait_for_log(OLD_LOG);
    assert_eq!(rows(&board.screen()), ["Card", ""]);
    assert!(fs::read(card.path()).unwrap() == untouched);
}

#[test]
fn a_load_releases_the_pins_without_a_violation_when_e_is_above_rs() {
    let mut board = Guest::boot("lcd.wiring=mypishop", mypishop());
    board.screen();
    load(&mut board, &fs::read(&*LAB).unwrap(), false);
    board.take_history();
    board.wait_for_log("barelcd program lab");
    let writes = board.take_history().gpio_writes();
    let last_select = writes
        .iter()
        .map(ToString::to_string)
        .rfind(|write| write.starts_with("GPFSEL0"));
    assert_eq!(last_select.unwrap(), "GPFSEL0 0x00000000");
}

barelcd_tests::also_on_a_pi_4! {
    invalid_images_start_nothing_and_then_programs_load_one_after_another,
}
