use super::image::files_in;
use super::*;

const NAME: &str = "barelcd-pixi.bin";
const LINE: &str = "initramfs barelcd-pixi.bin 0x02000000\n";
/// Padding, a Spartan-3A's sync word, two words of frames that look like the end, and the end.
const BITSTREAM: &[u8] =
    b"\xFF\xFF\xFF\xFF\xAA\x99\x50\x60\0\0\0\x02\x30\xA1\0\x0D\x30\xA1\0\x0D\x20\0";
/// The same for a Spartan-6, with the frames' CRC and behind a .bit file's header.
const SECOND_BITSTREAM: &[u8] =
    b"\0\x09\x0F\xF0pixi.ncd\0\xFF\xFF\xAA\x99\x55\x66\x50\x60\0\0\0\x01\0\0\0\0\0\0\x30\xA1\0\x0D";

fn with_bitstream(card: &Card, subcommand: &str, bitstream: &[u8]) -> String {
    card.ship("my design.bin", bitstream);
    card.lcdctl(subcommand, &["--pixi", "my design.bin"])
        .unwrap()
}

#[test]
fn a_bitstream_is_installed_kept_replaced_and_taken_off() {
    let (card, plain) = (Card::with_linux(), Card::installed());
    let before = card.tree();
    assert_says(
        &with_bitstream(&card, "install", BITSTREAM),
        "a version 1 board",
    );
    assert_eq!(fs::read(card.boot.join(NAME)).unwrap(), BITSTREAM);
    assert_eq!(card.read("cmdline.txt"), "lcd.wiring=pixi\n");
    assert!(card.read("config.txt").ends_with(LINE));
    let manifest = "barelcd-backup/manifest.txt";
    assert_eq!(card.read(manifest), plain.read(manifest));

    let installed = card.tree();
    assert!(!card.install().unwrap().contains("warning"));
    assert_eq!(card.tree(), installed);

    card.write(
        "config.txt",
        card.read("config.txt") + "[pi4]\ninitramfs other 0x0\n",
    );
    let printed = with_bitstream(&card, "install", SECOND_BITSTREAM);
    assert_says(&printed, "a version 2 board");
    assert_says(&printed, "`initramfs other 0x0` gives way");
    assert_eq!(fs::read(card.boot.join(NAME)).unwrap(), SECOND_BITSTREAM);
    assert!(
        card.read("config.txt")
            .ends_with(&format!("{LINE}\n[pi4]\n"))
    );

    assert!(!card.uninstall().unwrap().contains("initramfs"));
    assert_eq!(card.tree(), before);
}

#[test]
fn a_file_that_is_no_whole_bitstream_changes_nothing() {
    let card = Card::with_linux();
    let padded = [BITSTREAM, &[0; 512 * 1024]].concat();
    for (file, cause) in [
        (&b""[..], "it has no sync word"),
        (b"<!DOCTYPE html>", "it has no sync word"),
        (&BITSTREAM[..16], "it is cut short or damaged, by byte 6"),
        (&BITSTREAM[..19], "it is cut short or damaged, by byte 16"),
        (&padded, "more than either FPGA takes"),
    ] {
        card.ship("pixi.bin", file);
        card.assert_refuses("install", &["--pixi", "pixi.bin"], cause);
        card.assert_refuses("sdcard", &["--pixi", "pixi.bin"], cause);
    }
    card.assert_refuses("install", &["--pixi", "none.bin"], "there is no none.bin");
}

#[test]
fn an_upgrade_follows_what_became_of_the_bitstream() {
    let card = Card::with_linux();
    with_bitstream(&card, "install", BITSTREAM);
    card.write(NAME, &BITSTREAM[..10]);
    assert_says(
        &card.install().unwrap(),
        "barelcd-pixi.bin cannot be loaded",
    );
    fs::remove_file(card.boot.join(NAME)).unwrap();
    assert_says(&card.install().unwrap(), "add --pixi FILE");
    assert_eq!(card.read("config.txt"), CONFIG);
}

#[test]
fn an_image_gets_the_named_bitstream_or_the_folders_own() {
    let card = Card::with_linux();
    let image = card.release.join("barelcd-sdcard.img");
    with_bitstream(&card, "sdcard", BITSTREAM);
    let named = files_in(&image);
    assert_eq!(named[NAME], BITSTREAM);
    assert!(named["config.txt"].ends_with(LINE.as_bytes()));

    with_bitstream(&card, "install", BITSTREAM);
    assert!(!card.lcdctl("sdcard", &[]).unwrap().contains("warning"));
    assert_eq!(files_in(&image), named);

    // Uninstall goes back to the image's barelcd, which still needs its bitstream.
    let written = Card::with_firmware_only();
    named
        .iter()
        .for_each(|(name, file)| written.write(name, file));
    let before = written.tree();
    written.install().unwrap();
    written.uninstall().unwrap();
    assert_eq!(written.tree(), before);
}
