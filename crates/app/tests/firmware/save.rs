//! Tests of `save`, `forget`, the startup file and the trial of network settings, on a model card.

use std::net::Ipv4Addr;

use barelcd_sim::Circuit;
use barelcd_storage_sim::{SdCard, card_image, read_file};
use barelcd_test_kit::firmware::board::SimulatedBoard;
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const STARTUP: &str = "barelcd-startup.txt";
const OLD_NETWORK: &str = "lcd.net=dhcp lcd.token=Old-token-Old-token";

fn card_with(cmdline: &str, files: &[(&str, &[u8])]) -> SdCard {
    let boot_files = [
        ("kernel8.img", &b"barelcd"[..]),
        ("cmdline.txt", cmdline.as_bytes()),
    ];
    SdCard::new(card_image(&[&boot_files, files].concat()))
}

fn text(card: &SdCard, name: &str) -> Option<String> {
    read_file(&card.image(), name).map(|file| String::from_utf8(file).unwrap())
}

/// Powers up a board with a copy of `card`, and runs it until any startup file has run.
fn boot(card: &SdCard) -> (FirmwareRig, SdCard) {
    let (card, board) = (
        SdCard::new(card.image()),
        SimulatedBoard::new(Circuit::default()),
    );
    let storage = card.storage_with_time(board.time_source());
    board.0.borrow_mut().storage = Some(storage);
    let cmdline = text(&card, "cmdline.txt").unwrap();
    let mut rig = FirmwareRig::boot_in(cmdline.lines().next().unwrap_or_default(), board);
    rig.run(1000 * MS);
    (rig, card)
}

fn top_row(rig: &mut FirmwareRig) -> String {
    rig.show(&[])[0].trim().into()
}

#[test]
fn save_restores_the_settings_and_the_display_and_keeps_other_words() {
    let (mut rig, card) = boot(&card_with(
        "console=tty1 lcd.rom=a01 lcd.backlight=18 quiet # note\r\nsecond",
        &[],
    ));
    assert_eq!(card.register_accesses(), 0);
    rig.ask("set tz=UTC");
    let reply = rig.ask("set name=hall");
    assert_eq!(reply[2], "run save and then reboot to apply lcd.name");
    assert_eq!(
        rig.app.settings().values().find(|(key, _)| *key == "name"),
        None
    );
    rig.show(&[
        "glyph 0 00 0A 1F 1F 0E 04 00 00",
        "backlight 40%",
        r"page a --live \x00 {name} é",
        "page b --expire 60 Gone",
    ]);
    let commands = rig.app.display_commands();
    assert_eq!(rig.ask("save")[1], "barelcd-startup.txt has 3 commands");
    assert_eq!(
        text(&card, "cmdline.txt").unwrap(),
        "lcd.wiring=breadboard lcd.backlight=18 lcd.tz=UTC lcd.name=hall lcd.startup=barelcd-startup.txt console=tty1 quiet # note\nsecond"
    );

    let (mut rig, card) = boot(&card);
    assert!(top_row(&mut rig).contains(" hall "));
    assert_eq!(rig.app.display_commands(), commands);
    rig.ask("save");
    assert_eq!(card.writes().len(), 0, "nothing has changed");

    rig.ask("forget");
    assert_eq!(text(&card, STARTUP).unwrap_or_default(), "");
    let (rig, card) = boot(&card);
    assert_eq!(
        (rig.app.display_commands().len(), card.register_accesses()),
        (0, 0)
    );
    assert!(
        text(&card, "cmdline.txt")
            .unwrap()
            .contains("lcd.name=hall")
    );
}

#[test]
fn a_handwritten_file_runs_in_any_encoding_and_wrong_lines_are_skipped() {
    let script = "# A comment\n\n\tmgs\u{A0}Wrong\nreboot\n  msg\t21°C";
    let (crlf, cr) = (script.replace('\n', "\r\n"), script.replace('\n', "\r"));
    let files: [Vec<u8>; 6] = [
        cr.into(),
        format!("\u{FEFF}{crlf}\r\n\x1A").into(),
        format!("\u{FEFF}{crlf}")
            .encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect(),
        script.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        format!("\u{FEFF}{script}")
            .chars()
            .flat_map(|it| u32::from(it).to_le_bytes())
            .collect(),
        script.chars().map(|it| it as u8).collect(),
    ];
    for file in files {
        let (mut rig, _) = boot(&card_with("lcd.startup=Mine.TXT", &[("mine.txt", &file)]));
        let log = rig.take_output();
        for line in [
            "Mine.TXT: line 3: no command \"mgs\"",
            "line 4: reboot is not allowed",
            "ran 1 of 3 commands",
        ] {
            assert!(log.contains(line), "{log}");
        }
        assert_eq!(
            (top_row(&mut rig).as_str(), rig.hardware().reboots),
            ("21°C", 0)
        );
    }
}

#[test]
fn save_and_forget_never_lose_a_handwritten_file() {
    let written = card_with("lcd.startup=mine.txt", &[("mine.txt", b"msg Mine")]);
    let (mut rig, card) = boot(&written);
    for _ in 0..2 {
        rig.ask("page a New");
        rig.ask("save");
        assert_eq!(text(&card, "mine.txt.bak").unwrap(), "msg Mine");
    }
    let (mut rig, card) = boot(&written);
    assert!(rig.ask("forget")[0].contains("stays on the card"));
    assert_eq!(text(&card, "mine.txt").unwrap(), "msg Mine");
    assert_eq!(text(&card, "cmdline.txt").unwrap(), "\n");
}

#[test]
fn a_save_that_cannot_succeed_names_the_cause_and_writes_nothing() {
    let (mut rig, card) = boot(&card_with("lcd.startup=absent.txt", &[]));
    assert!(
        rig.take_output()
            .contains("absent.txt: the SD card has no such file")
    );
    card.options().is_write_protected = true;
    assert_eq!(rig.ask("save"), ["error: the SD card is write-protected"]);
    card.options().is_write_protected = false;
    rig.ask(format!("set text={}", "x".repeat(640)));
    assert!(rig.ask("save")[0].contains("a Pi may cut it"));
    card.options().is_present = false;
    assert!(rig.ask("save")[0].contains("no SD card responds"));
    assert_eq!(card.writes().len(), 0);
}

#[test]
fn a_power_cut_at_any_block_of_a_save_leaves_a_card_that_starts_with_an_old_or_a_new_page() {
    let (mut rig, saved) = boot(&card_with("lcd.heal=off", &[]));
    rig.ask("page a Old");
    rig.ask("save");
    let mut seen = Vec::new();
    for blocks in 0.. {
        let (mut rig, card) = boot(&saved);
        rig.ask("set rom=a00 heal=full");
        rig.ask("page a New");
        card.cut_power_after(blocks);
        let is_complete = rig.ask("save").last().unwrap() == "ok";
        let (mut rig, _) = boot(&card);
        assert_eq!(rig.app.problems(), []);
        seen.push((top_row(&mut rig), rig.app.settings().heal));
        if is_complete {
            break;
        }
    }
    seen.dedup();
    assert_eq!(
        seen,
        [
            ("Old".into(), false),
            ("New".into(), false),
            ("New".into(), true)
        ]
    );
}

/// Returns a card on which a board with a working network has saved new network settings.
fn card_on_trial(save: &str) -> SdCard {
    let (mut rig, card) = boot(&card_with(
        &format!("{OLD_NETWORK} lcd.demo=off lcd.heal=off"),
        &[],
    ));
    rig.app.set_ip_address(Some(Ipv4Addr::new(10, 0, 0, 5)));
    let replies = [
        rig.ask("set net=10.9.9.9/24 token=New-token-New-token name=new baud=9600"),
        rig.ask(save),
    ];
    assert!(!format!("{replies:?}").contains("-token"), "{replies:?}");
    card
}

#[test]
fn network_settings_that_no_client_confirms_are_reverted() {
    let (mut rig, card) = boot(&card_on_trial("save"));
    rig.run(290_000 * MS);
    assert_eq!((rig.hardware().reboots, card.register_accesses()), (0, 0));
    rig.run(15_000 * MS);
    assert_eq!(rig.hardware().reboots, 1);
    assert_eq!(
        text(&card, "cmdline.txt").unwrap(),
        format!("{OLD_NETWORK} lcd.wiring=breadboard lcd.demo=off lcd.heal=off lcd.baud=9600\n")
    );
}

#[test]
fn network_settings_are_kept_after_a_connection_a_save_or_a_final_save() {
    let confirmations: [(_, fn(&mut FirmwareRig)); 3] = [
        ("save", |rig| rig.app.confirm_network()),
        ("save", |rig| _ = rig.ask("save")),
        ("save --final", |_| {}),
    ];
    for (save, confirm) in confirmations {
        let (mut rig, card) = boot(&card_on_trial(save));
        confirm(&mut rig);
        rig.run(700_000 * MS);
        let cmdline = text(&card, "cmdline.txt").unwrap();
        assert!(
            cmdline.contains("New-token") && !cmdline.contains("trial"),
            "{cmdline}"
        );
        assert_eq!(text(&card, "barelcd-fallback.txt").unwrap_or_default(), "");
        assert_eq!(rig.hardware().reboots, 0);
    }
}

#[test]
fn unset_returns_keys_to_their_defaults() {
    let mut rig = FirmwareRig::boot("lcd.text=Hi lcd.baud=9600", Circuit::default());
    assert_eq!(
        rig.ask("set unset=text,lcd.baud")[1],
        "lcd.wiring=breadboard"
    );
    assert_eq!(
        (&rig.app.settings().text, rig.app.settings().baud),
        (&None, 9600)
    );
}

#[test]
fn follows_and_live_rows_are_saved() {
    let (mut rig, card) = boot(&card_with("", &[]));
    for command in ["follow temp home/hall a.b", "row --live 0 {temp}C", "save"] {
        assert_eq!(rig.ask(command).last().unwrap(), "ok");
    }
    let follows = rig.ask("follows");
    let (mut rig, _) = boot(&card);
    assert!(follows[0].contains("home/hall"));
    assert_eq!(
        (rig.ask("follows"), top_row(&mut rig)),
        (follows, "--C".into())
    );
}

#[test]
fn a_startup_file_that_this_boot_never_ran_survives_two_saves() {
    let (mut rig, saved) = boot(&card_with("", &[]));
    rig.ask("page a First");
    rig.ask("save");
    let unedited = text(&saved, STARTUP).unwrap();
    // The first is the command line of an image that was loaded into RAM before the file existed.
    for (cmdline, file) in [
        ("", &*unedited),
        ("lcd.startup=barelcd-startup.txt", "{\\rtf1 Mine}"),
    ] {
        let (mut rig, card) = boot(&card_with(cmdline, &[(STARTUP, file.as_bytes())]));
        for page in ["page b Second", "page c Third"] {
            rig.ask(page);
            assert_eq!(rig.ask("save").last().unwrap(), "ok");
            assert_eq!(text(&card, "barelcd-startup.txt.bak").unwrap(), file);
        }
    }
}

#[test]
fn a_trial_with_no_earlier_settings_ends_after_one_look_at_the_card() {
    let (mut rig, card) = boot(&card_with("lcd.trial=on lcd.demo=off lcd.heal=off", &[]));
    rig.run(310_000 * MS);
    let accesses = card.register_accesses();
    rig.run(310_000 * MS);
    assert!(accesses > 0);
    assert_eq!(
        (card.register_accesses(), rig.hardware().reboots),
        (accesses, 0)
    );
}
