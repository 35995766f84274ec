//! Tests of `--startup`, and of cards that the board has written to.

use super::*;

const NAME: &str = "barelcd-startup.txt";

#[test]
fn a_startup_file_is_checked_installed_kept_imaged_and_removed() {
    let card = Card::with_linux();
    let original = card.tree();
    card.assert_refuses(
        "install",
        &["--startup", "absent.txt"],
        "there is no absent.txt",
    );
    card.ship("mine.rtf", "{\\rtf1 msg Hi}");
    card.assert_refuses(
        "install",
        &["--startup", "mine.rtf"],
        "save it as plain text",
    );

    let script = "msg Hi\r\nrow 3 Too low\r\n";
    card.ship("mine.cmd", script);
    let printed = card.lcdctl("install", &["--startup", "mine.cmd"]).unwrap();
    assert_says(&printed, "barelcd-startup.txt, line 2, will be skipped");
    card.install().unwrap();
    assert_eq!(card.read(NAME), script);
    assert_says(&card.read("cmdline.txt"), "lcd.startup=barelcd-startup.txt");

    card.lcdctl("sdcard", &[]).unwrap();
    assert_eq!(
        image::files_in(&card.release.join("barelcd-sdcard.img"))[NAME],
        script.as_bytes()
    );

    card.ship("mine.cmd", "msg Newer");
    card.lcdctl("install", &["--startup", "mine.cmd"]).unwrap();
    assert_eq!(card.read("barelcd-startup.txt.bak"), script);
    let printed = card.uninstall().unwrap();
    assert!(
        printed.contains("msg Newer") && printed.contains("msg Hi"),
        "{printed}"
    );
    assert_eq!(card.tree(), original);
}

#[test]
fn a_card_that_the_board_has_saved_to_is_upgraded_and_uninstalled() {
    let (card, original) = (Card::installed(), Card::with_linux().tree());
    let saved = "lcd.wiring=breadboard lcd.net=dhcp lcd.token=none lcd.startup=barelcd-startup.txt lcd.trial=on\n";
    card.write("cmdline.txt", saved);
    card.write(NAME, "page a Saved\n");
    card.write(
        "barelcd-fallback.txt",
        "lcd.net=dhcp lcd.token=Old-token-Old-token\n",
    );
    card.write("kernel8.img", "barelcd, from an update");

    assert!(!card.install().unwrap().contains("warning"));
    assert_eq!(
        (&*card.read("cmdline.txt"), &*card.read(NAME)),
        (saved, "page a Saved\n")
    );
    card.lcdctl("install", &["--args", "lcd.net=10.0.0.5/24"])
        .unwrap();
    assert!(!card.read("cmdline.txt").contains("trial"));
    assert!(!card.uninstall().unwrap().contains("Old-token"));
    assert_eq!(card.tree(), original);
}

#[test]
fn a_new_startup_file_never_overwrites_an_earlier_backup() {
    let card = Card::installed();
    card.write(NAME, "msg Saved");
    card.write("barelcd-startup.txt.bak", "msg Handwritten");
    card.ship("other.txt", "msg Other");
    card.lcdctl("install", &["--startup", "other.txt"]).unwrap();
    assert_eq!(card.read("barelcd-startup.txt.bak"), "msg Handwritten");
    assert_eq!(card.read("barelcd-startup.txt.1.bak"), "msg Saved");
}
