//! Tests of who may load an image, and of an update's trial. QEMU tests start real images.

use barelcd_loader::{STAGING_BYTES, header, sender};
use barelcd_protocol::Access;
use barelcd_sim::Circuit;
use barelcd_storage_sim::{SdCard, card_image, read_file};
use barelcd_test_kit::firmware::board::SimulatedBoard;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

fn firmware(fill: u8) -> Vec<u8> {
    let words: [u32; 8] = [
        0x1400_0008,
        0,
        0x6572_6162,
        0x0064_636C,
        0,
        0xD503_207F,
        0x17FF_FFFF,
        0,
    ];
    let mut image = [words.map(u32::to_le_bytes).as_flattened(), &[fill; 9000]].concat();
    header::seal(&mut image);
    image
}

/// A board whose staging area starts with `on_trial`, if that is given.
fn boot(settings: &str, on_trial: Option<&[u8]>, card: Option<&SdCard>) -> FirmwareRig {
    let board = SimulatedBoard::new(Circuit::default());
    let mut staging = on_trial.unwrap_or_default().to_vec();
    staging.resize(STAGING_BYTES, 0xA5);
    let storage = card.map(|card| card.storage_with_time(board.time_source()));
    {
        let mut hardware = board.0.borrow_mut();
        (hardware.staging, hardware.is_trial) = (Some(staging.leak()), on_trial.is_some());
        hardware.storage = storage;
    }
    let mut rig = FirmwareRig::boot_in(settings, board);
    rig.run(200 * MS);
    rig
}

fn keep_line(image: &[u8]) -> String {
    sender::keep_line(header::check(image).unwrap())
}

#[test]
fn the_network_needs_a_token_and_lcd_update_and_the_serial_port_needs_neither() {
    for (settings, access, is_allowed) in [
        ("lcd.update=on", Access::Manage, true),
        ("lcd.update=on", Access::Draw, false),
        ("", Access::Manage, false),
    ] {
        let (mut rig, image) = (boot(settings, None, None), firmware(1));
        let mut console = rig.app.connect(access);
        for line in sender::data_lines(&image)
            .into_iter()
            .chain([sender::start_line(false)])
        {
            rig.app
                .feed_console(&mut console, format!("{line}\r").as_bytes());
        }
        let output = String::from_utf8(console.output).unwrap();
        assert_eq!(output.contains("requires lcd.update=on"), !is_allowed);
        if is_allowed {
            // The image must not change between its check and its start.
            assert_eq!(
                rig.ask(sender::begin_line()),
                ["error: the board is about to restart"]
            );
        } else {
            assert_eq!(rig.ask(sender::begin_line()), ["ok"]);
        }
        rig.run(1000 * MS);
        assert_eq!(rig.hardware().started_image, is_allowed.then_some(false));
    }
}

#[test]
fn an_unconfirmed_update_restarts_after_a_minute() {
    let mut rig = boot("lcd.demo=off lcd.heal=off", Some(&firmware(2)), None);
    assert!(rig.ask(keep_line(&firmware(3)))[0].contains("not the one that was sent"));
    assert!(rig.run_until(70_000 * MS, |hardware| hardware.reboots > 0));
    assert_eq!(rig.hardware().now / (1000 * MS), 60);
    assert!(
        rig.take_output()
            .contains("# update: it was not confirmed in time")
    );
}

#[test]
fn a_confirmed_update_is_written_while_the_panel_works_and_does_not_restart() {
    let (old, new) = (firmware(1), firmware(2));
    let card = SdCard::new(card_image(&[
        ("kernel8.img", &old),
        ("cmdline.txt", b"lcd.e=5"),
    ]));
    let mut rig = boot("lcd.demo=off lcd.heal=off", Some(&new), Some(&card));
    assert_eq!(rig.ask(keep_line(&new)), ["writing the card", "ok"]);
    assert!(rig.ask(sender::begin_line())[0].contains("being written"));
    assert_eq!(rig.show(&["msg Busy"])[0].trim_end(), "Busy");
    rig.run(70_000 * MS);
    assert_eq!(rig.ask(keep_line(&new)), ["ok"]);
    assert!(read_file(&card.image(), "kernel8.img") == Some(new));
    assert_eq!(rig.hardware().reboots, 0);
}

#[test]
fn firmware_that_is_not_on_trial_never_writes_the_card() {
    let card = SdCard::new(card_image(&[
        ("kernel8.img", &firmware(1)),
        ("cmdline.txt", b""),
    ]));
    let (mut rig, image) = (boot("", None, Some(&card)), firmware(2));
    for line in sender::data_lines(&image) {
        assert_eq!(rig.ask(line), ["ok"]);
    }
    assert_eq!(
        rig.ask(keep_line(&image)),
        ["error: this firmware is no update on trial"]
    );
    rig.run(1000 * MS);
    assert!(card.writes().is_empty());
}

#[test]
fn reboot_waits_until_the_update_is_written() {
    let (old, new) = (firmware(1), firmware(2));
    let card = SdCard::new(card_image(&[("kernel8.img", &old), ("cmdline.txt", b"")]));
    let mut rig = boot("", Some(&new), Some(&card));
    assert_eq!(rig.ask(keep_line(&new)), ["writing the card", "ok"]);
    rig.send("reboot\r");
    assert!(rig.run_until(10_000 * MS, |hardware| hardware.reboots > 0));
    assert!(read_file(&card.image(), "kernel8.img") == Some(new));
}
