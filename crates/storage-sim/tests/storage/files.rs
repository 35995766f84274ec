//! File operations, and the cards that are refused.

use barelcd_storage::{Error, check_name};
use barelcd_storage_sim::{SdCard, card_image, fuzz, read_file};

use crate::{BOOT_FILES, KERNEL, boot_card, replace_cmdline};

const BOOT_SECTOR: usize = 64 * 512;
const FAT: usize = BOOT_SECTOR + 512;

fn card_with(files: &[(&str, &[u8])]) -> Vec<u8> {
    card_image(&[&BOOT_FILES, files].concat())
}

fn entry_offset(image: &[u8], short_name: &[u8; 11]) -> usize {
    32 * image
        .chunks(32)
        .position(|slot| slot.starts_with(short_name))
        .unwrap()
}

#[track_caller]
fn refusal(image: Vec<u8>) -> String {
    let card = SdCard::new(image);
    let error = replace_cmdline(&card).unwrap_err();
    assert_eq!(card.writes(), []);
    error.to_string()
}

#[test]
fn files_of_any_name_and_size_are_created_read_and_deleted() {
    let card = boot_card();
    let longest = "n".repeat(64);
    let names = [
        "a",
        "Start.txt",
        "thirteen.char",
        "my display.txt",
        "my display 2.txt",
        "küche.txt",
        ".rc",
        &longest,
    ];
    for (name, size) in names.into_iter().zip([0, 1, 511, 512, 513, 1024, 3000, 5]) {
        let contents: Vec<u8> = (0..size).map(|index| (index % 251) as u8).collect();
        let (owned, written) = (name.to_owned(), contents.clone());
        let read = card.run(async move |files| {
            assert_eq!(files.read(&owned, size).await, Ok(None));
            files.replace(&owned, &written).await?;
            files.read(&owned.to_ascii_uppercase(), size).await
        });
        assert_eq!(read, Ok(Some(contents.clone())), "{name}");
        assert_eq!(read_file(&card.image(), name), Some(contents), "{name}");
    }
    for name in names.map(str::to_owned) {
        let owned = name.clone();
        let results = card
            .run(async move |files| Ok([files.delete(&owned).await?, files.delete(&owned).await?]));
        assert_eq!(results, Ok([true, false]), "{name}");
        assert_eq!(read_file(&card.image(), &name), None);
    }
}

#[test]
fn a_file_that_already_has_its_contents_is_not_written() {
    let card = boot_card();
    assert_eq!(
        card.run(async |files| files.replace("cmdline.txt", b"old").await),
        Ok(())
    );
    assert_eq!(card.writes(), []);
}

#[test]
fn invalid_names_folders_and_oversized_files_are_refused() {
    for name in [
        "",
        ".",
        "..",
        "a/b",
        "a\\b",
        "a?",
        "a ",
        "a.",
        "a\n",
        &"n".repeat(65),
    ] {
        assert_eq!(check_name(name), Err(Error::InvalidName), "{name:?}");
    }
    let card = SdCard::new(card_with(&[("overlays/a", b"a")]));
    let folder = card.run(async |files| files.replace("overlays", b"").await);
    assert_eq!(folder, Err(Error::IsFolder("overlays".into())));
    let error = card
        .run(async |files| files.read("cmdline.txt", 2).await)
        .unwrap_err();
    assert_eq!(
        error.to_string(),
        "cmdline.txt on the SD card is over 2 bytes"
    );
    assert_eq!(card.writes(), []);
}

#[test]
fn a_card_without_barelcd_s_files_is_not_written() {
    let [kernel, cmdline] = BOOT_FILES;
    let linux = ("kernel8.img", &b"Linux barelc d"[..]);
    for (files, missing) in [
        (&[cmdline][..], "kernel8.img"),
        (&[linux, cmdline], "barelcd kernel8.img"),
        (&[kernel], "cmdline.txt"),
    ] {
        assert!(refusal(card_image(files)).contains(missing));
    }
    // The mark may span two blocks.
    let image = [&[b'b'; 509][..], KERNEL.split_at(23).1].concat();
    assert_eq!(
        replace_cmdline(&SdCard::new(card_image(&[
            ("kernel8.img", &image),
            cmdline
        ]))),
        Ok(())
    );
}

#[test]
fn a_full_card_is_unchanged_even_if_the_first_of_two_files_would_fit() {
    let card = SdCard::new(card_with(&[("big", &vec![1; 4_000_000])]));
    let result = card.run(async |files| {
        files
            .replace_all(&[("cmdline.txt", b"new"), ("more", &[2; 200_000])])
            .await
    });
    assert_eq!(result, Err(Error::Full));
    assert_eq!(card.writes(), []);
}

#[test]
fn a_fat16_root_folder_with_room_for_only_one_of_two_files_is_unchanged() {
    let names: Vec<_> = (0..253).map(|number| format!("f{number}")).collect();
    let files: Vec<(&str, &[u8])> = names.iter().map(|name| (name.as_str(), &[][..])).collect();
    let card = SdCard::new(card_with(&files));
    let result = card.run(async |files| files.replace_all(&[("a", b"a"), ("b", b"b")]).await);
    assert_eq!(result, Err(Error::RootFolderFull));
    assert_eq!(card.writes(), []);
    assert_eq!(
        card.run(async |files| files.replace("a", b"a").await),
        Ok(())
    );
}

#[test]
fn a_damaged_or_unknown_file_system_is_named_and_not_written() {
    // The kernel has cluster 2, cmdline.txt 3, the folder 4, and its file 5 and 6.
    let image = card_with(&[("overlays/deep.bin", &[9; 600])]);
    let [cmdline, deep] = [b"CMDLINE TXT", b"DEEP    BIN"].map(|name| entry_offset(&image, name));
    for (offset, bytes, message) in [
        (450, &[0xEE][..], "GPT"),
        (450, &[0x07], "no FAT16 or FAT32"),
        (461, &[0x01], "partition extends beyond the card"),
        (BOOT_SECTOR + 11, &[0, 0], "no FAT16 or FAT32"),
        (BOOT_SECTOR + 13, &[8], "no FAT16 or FAT32"),
        (BOOT_SECTOR + 20, &[0xFF], "do not fit"),
        (BOOT_SECTOR + 22, &[1], "table is too short"),
        (FAT + 2 * 6, &[0, 0], "invalid cluster"),
        (FAT + 2 * 6, &[0xF7, 0xFF], "invalid cluster"),
        (FAT + 2 * 6, &[5, 0], "used twice"),
        (FAT + 2 * 5, &[3, 0], "used twice"),
        (deep + 29, &[9], "size does not match"),
        (cmdline + 32 * 9, b"X", "entries after its end"),
        (cmdline + 11, &[0x21], "marked read-only"),
    ] {
        let mut damaged = image.clone();
        damaged[offset..][..bytes.len()].copy_from_slice(bytes);
        let error = refusal(damaged);
        assert!(error.contains(message), "{offset}: {error}");
    }
    assert!(refusal(vec![0; 512 << 10]).contains("no FAT16 or FAT32"));
}

#[test]
fn random_corruption_never_causes_a_panic_or_harms_another_file() {
    assert!(fuzz::corrupted_card(&[0]) && fuzz::corrupted_card(&[1]));
    let mut random = fastrand::Rng::with_seed(1);
    let mut written = 0;
    for _ in 0..100 {
        let mut input = vec![random.u8(..)];
        for _ in 0..random.usize(1..12) {
            input.extend([random.u8(..), 0, random.u8(..128), random.u8(..16)]);
        }
        written += usize::from(fuzz::corrupted_card(&input));
    }
    assert!(
        (10..=90).contains(&written),
        "{written} of 100 were written"
    );
}
