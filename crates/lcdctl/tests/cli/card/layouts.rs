//! Tests of cards that other systems have laid out in their own way, and of concurrent runs.

use super::*;

fn card_with(files: &[&str], config: &str) -> Card {
    let card = Card::with_firmware_only();
    for name in FIRMWARE {
        fs::remove_file(card.boot.join(name)).unwrap();
    }
    for name in files {
        card.write(name, name);
    }
    card.write("config.txt", config);
    card
}

/// Installs twice, and returns what was printed and what was added to config.txt. Uninstalling must
/// then restore every byte.
fn install_and_undo(card: &Card, cmdline: &str) -> (String, String) {
    let before = card.tree();
    let (printed, config) = (card.install().unwrap(), card.read("config.txt"));
    card.install().unwrap();
    assert_eq!(card.read("config.txt"), config);
    assert_eq!(card.read("cmdline.txt").trim(), cmdline);
    assert!(!card.uninstall().unwrap().contains("in config.txt"));
    assert_eq!(card.tree(), before);
    let added = config.strip_prefix(CONFIG).unwrap().lines();
    let added: Vec<_> = added
        .filter(|line| !line.starts_with('#') && !line.is_empty())
        .collect();
    (printed, added.join(" "))
}

#[test]
fn ubuntus_os_prefix_supplies_the_device_tree_and_the_settings() {
    let files = [
        "start4.elf",
        "fixup4.dat",
        "current/bcm2711-rpi-4-b.dtb",
        "new/bcm2711-rpi-400.dtb",
    ];
    let card = card_with(
        &files,
        "[all]\nos_prefix=current/\n[tryboot]\nos_prefix=new/\n[all]\ncmdline=cmdline.txt",
    );
    card.write("autoboot.txt", "[all]\ntryboot_a_b=1\n");
    card.write("current/cmdline.txt", "root=LABEL=writable lcd.size=20x4");
    let (printed, lines) = install_and_undo(&card, "lcd.size=20x4");
    assert_says(&printed, "It boots a Raspberry Pi 4B.");
    assert_eq!(lines, "[pi4] device_tree=current/bcm2711-rpi-4-b.dtb [all]");

    card.lcdctl("sdcard", &[]).unwrap();
    let image = image::files_in(&card.release.join("barelcd-sdcard.img"));
    assert_eq!(image["bcm2711-rpi-4-b.dtb"], files[2].as_bytes());
    assert_eq!(image["cmdline.txt"], b"lcd.size=20x4\n");
}

#[test]
fn boot_firmware_under_other_names_is_named_in_config_txt() {
    const TREE: &str = "bcm2711-rpi-4-b.dtb";
    for (files, config, boards, lines) in [
        (
            &["start.elf", "fixup.dat", TREE][..],
            "",
            "4B.",
            "[pi4] start_file=start.elf fixup_file=fixup.dat [all]",
        ),
        (
            &["fw/a.elf", "fw/a.dat", TREE],
            "start_file=fw/a.elf\nfixup_file=fw/a.dat",
            "4B.",
            "[pi4] start_file=fw/a.elf fixup_file=fw/a.dat [all]",
        ),
        (
            &["bootcode.bin", "start_cd.elf", "fixup_cd.dat", TREE],
            "start_file=start_cd.elf\nfixup_file=fixup_cd.dat",
            "3B, 3B+, 3A+.",
            "[pi3] start_file=start_cd.elf fixup_file=fixup_cd.dat [pi3+] start_file=start_cd.elf fixup_file=fixup_cd.dat [all]",
        ),
    ] {
        let (printed, added) = install_and_undo(&card_with(files, config), CMDLINE.trim());
        assert_says(&printed, &format!("It boots a Raspberry Pi {boards}"));
        assert_eq!(added, lines);
    }
}

#[test]
fn a_path_in_config_txt_cannot_leave_the_card() {
    let card = card_with(&["start4.elf", "fixup4.dat"], "os_prefix=../a release/");
    card.ship("bcm2711-rpi-4-b.dtb", "outside");
    card.assert_refuses("install", &[], "no bcm2711-rpi-4-b.dtb");
}

#[test]
fn an_autoboot_txt_that_boots_another_partition_gets_a_warning() {
    for (autoboot, warns) in [
        (
            "[all]\r\ntryboot_a_b=1\r\nboot_partition=2\r\n[tryboot]\r\nboot_partition=3",
            true,
        ),
        ("boot_partition=1\n[tryboot]\nboot_partition=2", false),
    ] {
        let card = Card::with_linux();
        card.write("AUTOBOOT.TXT", autoboot);
        let printed = card.install().unwrap();
        assert_eq!(
            printed.contains("warning: autoboot.txt has boot_partition=2"),
            warns,
            "{printed}"
        );
        assert_eq!(printed.contains("It boots"), !warns, "{printed}");
    }
}

#[cfg(unix)]
#[test]
fn install_and_uninstall_wait_for_a_locked_card() {
    use std::io::{BufRead, BufReader};
    use std::process::Stdio;

    let card = Card::with_linux();
    let original = card.tree();
    for subcommands in [&["install"; 3][..], &["uninstall"]] {
        let (before, lock) = (card.tree(), fs::File::open(&card.boot).unwrap());
        lock.lock().unwrap();
        let start = |subcommand| {
            let mut command = Command::new(env!("CARGO_BIN_EXE_lcdctl"));
            command
                .current_dir(&card.release)
                .arg(subcommand)
                .arg(&card.boot);
            let mut child = command
                .stdout(Stdio::null())
                .stderr(Stdio::piped())
                .spawn()
                .unwrap();
            let mut line = String::new();
            BufReader::new(child.stderr.as_mut().unwrap())
                .read_line(&mut line)
                .unwrap();
            assert_says(&line, "Waiting for another lcdctl");
            child
        };
        let children: Vec<_> = subcommands.iter().map(start).collect();
        assert_eq!(card.tree(), before);
        lock.unlock().unwrap();
        for mut child in children {
            assert!(child.wait().unwrap().success());
        }
    }
    assert_eq!(card.tree(), original);
}

#[test]
fn the_users_lines_survive_when_the_generated_blocks_last_comment_is_deleted() {
    let card = card_with(&["start.elf", "fixup.dat", "bcm2711-rpi-4-b.dtb"], "");
    card.install().unwrap();
    let config = card.read("config.txt");
    card.write(
        "config.txt",
        config.replace("# End of the boot files.", "gpu_mem=32"),
    );
    card.install().unwrap();
    assert_eq!(card.read("config.txt"), config + "\ngpu_mem=32\n");
}
