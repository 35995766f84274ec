use std::fs;

use super::*;

#[test]
fn install_copies_the_three_files_and_keeps_the_originals() {
    let card = Card::with_linux();
    assert!(!card.install().unwrap().contains("warning"));
    assert_eq!(card.read("kernel8.img"), KERNEL);
    assert_eq!(card.read("config.txt"), CONFIG);
    assert_eq!(card.read("cmdline.txt"), "lcd.wiring=breadboard\n");
    assert_eq!(
        fs::read(card.boot.join("barelcd-backup/kernel8.img")).unwrap(),
        LINUX_KERNEL
    );
    assert_eq!(card.read("barelcd-backup/config.txt"), LINUX_CONFIG);
    assert_eq!(card.read("barelcd-backup/cmdline.txt"), LINUX_CMDLINE);
}

#[test]
fn an_upgrade_leaves_the_backup_alone_and_uninstall_puts_back_every_byte() {
    for card in [Card::with_linux(), Card::with_firmware_only()] {
        let before = card.tree();
        card.install().unwrap();
        let backup = tree(&card.boot.join("barelcd-backup"));

        card.ship("kernel8.img", "barelcd, second release");
        card.write("cmdline.txt", "lcd.size=20x4");
        assert_says(&card.install().unwrap(), "Upgraded");
        assert_eq!(card.read("kernel8.img"), "barelcd, second release");
        assert_eq!(tree(&card.boot.join("barelcd-backup")), backup);

        card.uninstall().unwrap();
        assert_eq!(card.tree(), before);
        card.assert_refuses("uninstall", &[], "nothing to put back");
    }
}

/// Cards in this format exist, so this test may never change. CBF43926 is CRC-32's published check
/// value.
#[test]
fn version_1_of_the_backup_is_written_and_read() {
    let manifest = "barelcd-backup 1\nkernel8.img saved 9 cbf43926\nconfig.txt saved 0 00000000\ncmdline.txt absent\n";
    let old = Card::with_firmware_only();
    old.write("kernel8.img", "123456789");
    old.write("config.txt", "");
    let originals = old.tree();
    old.install().unwrap();
    assert_eq!(old.read("barelcd-backup/manifest.txt"), manifest);

    let card = Card::with_firmware_only();
    card.write("cmdline.txt", CMDLINE);
    card.write(
        "barelcd-backup/manifest.txt",
        manifest.replace('\n', "\r\n"),
    );
    card.write("barelcd-backup/kernel8.img", "123456789");
    card.write("barelcd-backup/config.txt", "");
    card.uninstall().unwrap();
    assert_eq!(card.tree(), originals);
}

#[test]
fn a_backup_that_is_damaged_or_too_new_stops_both_commands() {
    for (file, contents, cause) in [
        ("manifest.txt", Some("barelcd-backup 2\n"), "version 2"),
        ("manifest.txt", Some(""), "does not start with"),
        (
            "manifest.txt",
            Some("barelcd-backup 1\n"),
            "kernel8.img there is not what",
        ),
        ("manifest.txt", None, "no manifest.txt"),
        (
            "cmdline.txt",
            Some(&LINUX_CMDLINE.replace('1', "7")),
            "cmdline.txt there is not what",
        ),
        ("kernel8.img", None, "kernel8.img there is not what"),
    ] {
        let card = Card::installed();
        let path = card.boot.join("barelcd-backup").join(file);
        contents
            .map_or_else(
                || fs::remove_file(&path),
                |contents| fs::write(&path, contents),
            )
            .unwrap();
        card.assert_refuses("install", &[], cause);
        card.assert_refuses("uninstall", &[], cause);
    }
}

#[test]
fn missing_firmware_is_named() {
    let card = Card::with_linux();
    fs::remove_file(card.boot.join("bootcode.bin")).unwrap();
    card.write("fixup.dat", "");
    card.assert_refuses("install", &[], "no bootcode.bin, no fixup.dat.");

    for name in FIRMWARE {
        card.write(&format!("firmware/{}", name.to_uppercase()), name);
    }
    card.assert_refuses(
        "install",
        &[],
        &format!("It is in {}", card.boot.join("firmware").display()),
    );

    fs::remove_dir_all(&card.boot).unwrap();
    card.assert_refuses("install", &[], "cannot read the folder");
    card.assert_refuses("uninstall", &[], "Is the card mounted?");
}

#[test]
fn a_wrong_source_is_refused() {
    let card = Card::installed();
    card.assert_refuses(
        "install",
        &["--from", card.boot.to_str().unwrap()],
        "would be copied from",
    );
    card.assert_refuses("install", &["--from", ".."], "kernel8.img. Run make first");
    for kernel in [LINUX_KERNEL, b"", b"\x7fELF barelcd"] {
        card.ship("kernel8.img", kernel);
        card.assert_refuses("install", &[], "is not a barelcd image");
    }
}

/// Runs a subcommand that may write no file over 1 MiB. With `on_limit` "" the write fails, as on
/// a full card; with "-" the process is killed in the middle of it.
#[cfg(unix)]
fn run_within_limit(card: &Card, subcommand: &str, on_limit: &str) -> std::process::Output {
    let script = r#"trap "$1" XFSZ; ulimit -c 0; ulimit -f 1024; shift; exec "$@""#;
    let mut shell = Command::new("sh");
    shell
        .args([
            "-c",
            script,
            "sh",
            on_limit,
            env!("CARGO_BIN_EXE_lcdctl"),
            subcommand,
        ])
        .arg(&card.boot);
    shell.current_dir(&card.release).output().unwrap()
}

#[cfg(unix)]
#[test]
fn an_uninstall_needs_no_room() {
    let card = Card::with_linux();
    card.write("kernel8.img", LINUX_KERNEL.repeat(300_000));
    let before = card.tree();
    card.install().unwrap();
    let newer = "a newer Linux".repeat(200_000);
    card.write("kernel8.img", &newer);

    assert!(run_within_limit(&card, "uninstall", "").status.success());
    assert!(card.read("kernel8.img.1.bak") == newer);
    fs::remove_file(card.boot.join("kernel8.img.1.bak")).unwrap();
    assert!(card.tree() == before);
}

#[test]
fn an_uninstall_killed_after_any_rename_is_finished_by_either_command() {
    let without_config = || {
        let card = Card::with_linux();
        fs::remove_file(card.boot.join("config.txt")).unwrap();
        card
    };
    for moved in 0..=2 {
        for subcommand in ["install", "uninstall"] {
            let card = without_config();
            let original = card.tree();
            card.install().unwrap();
            let finished = if subcommand == "install" {
                card.tree()
            } else {
                original
            };

            let restoring = card.boot.join("barelcd-backup.restoring");
            fs::rename(card.boot.join("barelcd-backup"), &restoring).unwrap();
            for name in &["kernel8.img", "cmdline.txt"][..moved] {
                fs::rename(restoring.join(name), card.boot.join(name)).unwrap();
            }
            card.lcdctl(subcommand, &[]).unwrap();
            assert_eq!(card.tree(), finished);
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_read_only_card_is_named_as_the_cause() {
    use std::os::unix::fs::{MetadataExt, PermissionsExt};

    let card = Card::installed();
    let before = card.tree();
    let set_mode =
        |mode| fs::set_permissions(&card.boot, fs::Permissions::from_mode(mode)).unwrap();
    set_mode(0o555);
    for subcommand in ["install", "uninstall"] {
        // Root writes anywhere, until it gives up the right to.
        let mut command = Command::new("env");
        if fs::metadata(&card.boot).unwrap().uid() == 0 {
            command.args(["setpriv", "--bounding-set=-dac_override", "--inh-caps=-all"]);
        }
        command
            .args([env!("CARGO_BIN_EXE_lcdctl"), subcommand])
            .arg(&card.boot);
        let output = command.current_dir(&card.release).output().unwrap();
        let printed = String::from_utf8_lossy(&output.stderr);
        assert_says(&printed, &format!("{} is read-only", card.boot.display()));
        assert!(!output.status.success() && !printed.contains("barelcd-new"));
    }
    set_mode(0o755);
    assert_eq!(card.tree(), before);
}

#[test]
fn a_card_that_came_with_barelcd_is_never_said_to_be_rid_of_it() {
    let card = Card::with_firmware_only();
    card.write("kernel8.img", "barelcd, from a card image");
    card.write("config.txt", CONFIG);
    card.write("cmdline.txt", "lcd.rom=a02 size=20x4\n");
    let before = card.tree();
    card.assert_refuses("uninstall", &[], "barelcd stays");

    assert_says(&card.install().unwrap(), "Upgraded");
    assert_eq!(card.read("cmdline.txt"), "lcd.rom=a02 size=20x4\n");
    let printed = card.uninstall().unwrap();
    assert_says(&printed, "barelcd is still in");
    assert!(!printed.contains("original files"), "{printed}");
    assert_eq!(card.tree(), before);
}

#[cfg(unix)]
#[test]
fn an_install_that_fails_or_is_killed_while_writing_loses_nothing() {
    let large = KERNEL.repeat(100_000);
    for too_large_to_stage in [true, false] {
        let card = Card::with_linux();
        if too_large_to_stage {
            card.ship("kernel8.img", &large);
        } else {
            card.write("kernel8.img", &large);
        }
        let before = card.tree();

        let failed = run_within_limit(&card, "install", "");
        assert_says(
            &String::from_utf8_lossy(&failed.stderr),
            "nothing was changed: cannot write",
        );
        assert!(card.tree() == before);

        assert_eq!(run_within_limit(&card, "install", "-").status.code(), None);
        assert!(card.tree().len() > before.len());
        card.install().unwrap();
        card.uninstall().unwrap();
        assert!(card.tree() == before);
    }
}

#[test]
fn a_run_killed_between_renames_is_finished_by_either_command() {
    let files = [
        ("kernel8.img", LINUX_KERNEL),
        ("config.txt", LINUX_CONFIG.as_ref()),
        ("cmdline.txt", LINUX_CMDLINE.as_ref()),
    ];
    let (installed, linux) = (Card::installed().tree(), Card::with_linux().tree());
    for still_linux in [
        &files[..],
        &files[1..],
        &files[2..],
        &files[..1],
        &files[..2],
    ] {
        for (subcommand, finished) in [("install", &installed), ("uninstall", &linux)] {
            let card = Card::installed();
            for (name, contents) in still_linux {
                card.write(name, contents);
                card.write(&format!("{name}.barelcd-new"), "staged");
            }
            card.lcdctl(subcommand, &[]).unwrap();
            assert_eq!(&card.tree(), finished);
        }
    }
}

#[test]
fn files_that_are_in_no_backup_are_set_aside() {
    for subcommand in ["install", "uninstall"] {
        let card = Card::installed();
        card.write("kernel8.img.1.bak", "from last time");
        card.write("kernel8.img", "a newer Linux");
        card.write("config.txt", "dtoverlay=vc4-kms-v3d");
        card.write("cmdline.txt", "root=/dev/sda2");
        assert_says(&card.lcdctl(subcommand, &[]).unwrap(), "kernel8.img.2.bak");
        assert_eq!(card.read("kernel8.img.1.bak"), "from last time");
        assert_eq!(card.read("kernel8.img.2.bak"), "a newer Linux");
        assert_eq!(card.read("config.txt.1.bak"), "dtoverlay=vc4-kms-v3d");
        assert_eq!(card.read("cmdline.txt.1.bak"), "root=/dev/sda2");
    }
}

#[test]
fn a_small_program_is_installed_and_replaced_like_the_firmware() {
    let program = b"\x05\0\0\x14\x14\0\0\0barelcd\0\x01\0\0\0";
    let card = Card::with_linux();
    let original = card.tree();
    card.ship("kernel8.img", program);
    card.install().unwrap();
    assert_eq!(card.read("kernel8.img").as_bytes(), program);
    card.ship("kernel8.img", KERNEL);
    card.install().unwrap();
    card.uninstall().unwrap();
    assert_eq!(card.tree(), original);
}
