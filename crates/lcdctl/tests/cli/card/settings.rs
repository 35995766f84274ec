use super::*;

/// Upgrades a card with this cmdline.txt; returns the new file and what was printed.
fn upgrade(cmdline: impl AsRef<[u8]>) -> (String, String) {
    let card = Card::installed();
    card.write("cmdline.txt", cmdline);
    let printed = card.install().unwrap();
    (card.read("cmdline.txt"), printed)
}

#[test]
fn settings_survive_an_upgrade_however_they_were_saved() {
    let line = r#"LCD.Size=20×4 lcd.text="30°C  at root=here" lcd.rs = GPIO7"#;
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<_>>()
    };
    for file in [
        line.into(),
        format!("\u{FEFF}{line}\r\n").into(),
        format!("\r\n\t{line} \r\r").into(),
        utf16(&format!("\u{FEFF}{line}\r\n"), u16::to_le_bytes),
        utf16(&format!("\u{FEFF}{line}\r\n"), u16::to_be_bytes),
        utf16(line, u16::to_le_bytes),
        utf16(line, u16::to_be_bytes),
        format!("\u{FEFF}{line}")
            .chars()
            .flat_map(|character| u32::from(character).to_le_bytes())
            .collect(),
    ] {
        let (upgraded, printed) = upgrade(file);
        assert_eq!(upgraded, format!("{line}\n"));
        assert!(!printed.contains("warning"), "{printed}");
    }
}

#[test]
fn later_lines_join_the_first_but_comments_do_not() {
    let (upgraded, printed) = upgrade("lcd.size=20x4\r\n# lcd.size=16x2\r\n\r\nlcd.rom=a02\r\n");
    assert_eq!(upgraded, "lcd.size=20x4 lcd.rom=a02\n");
    assert_says(&printed, "reads only the first");
    assert_says(&printed, "left out `# lcd.size=16x2`");
}

#[test]
fn a_setting_after_a_hash_is_said_to_apply() {
    let line = "lcd.size=20x4 # lcd.wiring=i2c\n";
    let (upgraded, printed) = upgrade(line);
    assert_eq!(upgraded, line);
    assert_says(&printed, "lcd.wiring=i2c: what follows # does apply");
    assert!(!printed.contains("no effect"), "{printed}");
}

#[test]
fn joining_lines_keeps_comments_and_settings_apart() {
    let (upgraded, printed) = upgrade(
        "lcd.text=\"a # b\" # a greeting\nlcd.rom=a02 # lcd.rom=a00\n; lcd.heal=off\nlcd.rs=7",
    );
    assert_eq!(upgraded, "lcd.text=\"a # b\" lcd.rom=a02 lcd.rs=7\n");
    assert_says(&printed, "left out `# lcd.rom=a00`");
    assert!(!printed.contains("does apply"), "{printed}");
}

#[test]
fn a_code_page_is_converted_with_a_warning() {
    let (upgraded, printed) = upgrade(b"lcd.text=\x9330\xB0C caf\xE9\x94\r\n");
    assert_eq!(upgraded, "lcd.text=“30°C café”\n");
    assert_says(&printed, "Windows-1252, giving `lcd.text=“30°C café”`");
}

#[test]
fn typos_are_explained_wherever_they_come_from() {
    assert_says(&upgrade("size=20x4").1, "size=20x4: try lcd.size=20x4");

    let card = Card::with_linux();
    card.assert_refuses("install", &["--args", "lcd_rom=a02"], "try lcd.rom=a02");
    card.write(
        "cmdline.txt",
        format!("{LINUX_CMDLINE} lcd.text=Hello world"),
    );
    assert_says(&card.install().unwrap(), "try lcd.text=\"Hello world\"");
}

#[test]
fn args_fix_a_value_that_a_space_cut() {
    let card = Card::installed();
    card.write("cmdline.txt", "lcd.text=Hello big world lcd.rom=a02");
    let printed = card.lcdctl("install", &["--args", "lcd.text='Hello world'"]);
    assert!(!printed.unwrap().contains("warning"));
    assert_eq!(
        card.read("cmdline.txt"),
        "lcd.text='Hello world' lcd.rom=a02\n"
    );
}

#[test]
fn settings_in_config_txt_are_pointed_to_cmdline_txt() {
    for (card, config) in [
        (Card::with_linux(), LINUX_CONFIG),
        (Card::installed(), CONFIG),
    ] {
        let added = "lcd.size=20x4\nlcd_rom=a02\nlcd_rotate=2\n# lcd.heal=off\ngpu_mem=64";
        card.write("config.txt", format!("{config}\n{added}"));
        let printed = card.install().unwrap();
        assert_says(&printed, "`lcd.size=20x4` has no effect there");
        assert_says(&printed, "`lcd_rom=a02` has no effect there");
        assert_eq!(printed.matches("warning").count(), 2, "{printed}");
        assert_eq!(card.read("cmdline.txt"), CMDLINE);
    }
}

#[test]
fn a_file_that_the_pi_never_reads_is_named() {
    for (name, contents, says) in [
        ("cmdline.txt.txt", "", Some("meant as cmdline.txt")),
        ("CMDLINE", "", Some("meant as cmdline.txt")),
        ("cmdline.rtf", "", Some("meant as cmdline.txt")),
        ("config.txt.txt", "", Some("meant as config.txt")),
        ("cmdline (1).txt", "lcd.size=20x4", Some("holds lcd.*")),
        ("commandline.txt", "lcd.size=20x4", Some("holds lcd.*")),
        ("cmdline.txt.1.bak", "lcd.size=20x4", None),
        ("issue.txt", "Raspberry Pi reference", None),
    ] {
        let card = Card::installed();
        card.write(name, contents);
        let printed = card.install().unwrap();
        assert_eq!(printed.contains(name), says.is_some(), "{printed}");
        assert_says(&printed, says.unwrap_or_default());
        assert_eq!(card.read(name), contents);
    }
}

#[test]
fn a_kept_line_that_can_stop_the_boot_is_named() {
    for (line, is_harmful) in [
        ("kernel_old=1", true),
        ("Kernel_Old = 1 # from a tutorial", true),
        ("armstub=mine.bin", true),
        ("cmdline=other.txt", true),
        ("include more.txt", true),
        ("kernel_old=0", false),
        ("cmdline=cmdline.txt", false),
        ("disable_splash=1", false),
    ] {
        let card = Card::installed();
        card.write("config.txt", format!("{CONFIG}{line}"));
        let printed = card.install().unwrap();
        let is_named = printed.contains(&format!("`{line}` is kept, but"));
        assert_eq!(is_named, is_harmful, "{printed}");
        assert_eq!(card.read("config.txt"), format!("{CONFIG}\n{line}\n"));
    }
}

#[test]
fn wrong_settings_are_named_and_kept() {
    let (upgraded, printed) = upgrade("lcd.rom=a01 lcd.text=Hello \x1b[2Jworld");
    assert_eq!(upgraded, "lcd.rom=a01 lcd.text=Hello \x1b[2Jworld\n");
    assert_says(&printed, "lcd.rom=a01: use a00, a02, cyrillic, 0b or 0d");
    assert_says(&printed, "[2Jworld` is not an lcd.KEY=VALUE setting");
    assert!(!printed.contains('\x1b'));
}

#[test]
fn an_emptied_file_gets_the_shipped_settings() {
    assert_eq!(upgrade("\r\n").0, CMDLINE);
}

#[test]
fn a_file_that_cannot_be_kept_stops_the_install() {
    let card = Card::installed();
    let (mixed, cyrillic) = (
        b"lcd.text=30\xB0C\xC3\xA4",
        b"lcd.text=\xCF\xF0\xE8\xE2\xE5\xF2",
    );
    for file in [mixed, cyrillic] {
        card.write("cmdline.txt", file);
        card.assert_refuses("install", &[], "Save it as UTF-8");
    }
    card.write("cmdline.txt", "{\\rtf1\\ansi\n\\f0 lcd.size=20x4}");
    card.assert_refuses("install", &[], "Save it as plain text");
    card.write("cmdline.txt", "x".repeat(5000));
    card.assert_refuses("install", &[], "at most 4096");
}

#[test]
fn a_first_install_takes_only_the_lcd_words_from_linux() {
    let card = Card::with_linux();
    card.write(
        "cmdline.txt",
        "console=tty1 lcd.size=20x4 root=/dev/sda2 lcd.text='a b' quiet\n",
    );
    card.install().unwrap();
    assert_eq!(card.read("cmdline.txt"), "lcd.size=20x4 lcd.text='a b'\n");
}

#[test]
fn args_replace_the_same_keys_and_must_be_right() {
    let card = Card::installed();
    card.write("cmdline.txt", "lcd.rom=a02 LCD.SIZE=16x4 lcd.text=\"a  b\"");
    card.lcdctl("install", &["--args", "lcd.size=20x4\nlcd.heal=off\n"])
        .unwrap();
    assert_eq!(
        card.read("cmdline.txt"),
        "lcd.size=20x4 lcd.heal=off lcd.rom=a02 lcd.text=\"a  b\"\n"
    );

    card.assert_refuses(
        "install",
        &["--args", "lcd.rom=a01"],
        "use a00, a02, cyrillic, 0b or 0d",
    );
    card.assert_refuses(
        "install",
        &["--args", "lcd.text=Hello world"],
        "`world` is not",
    );
    card.assert_refuses("install", &["--args", "lcd.rs=5"], "lcd.rs");
}

#[test]
fn lines_added_to_config_txt_survive_an_upgrade() {
    let card = Card::installed();
    let edited = CONFIG.replace("0x80000", "0x90000") + "disable_splash=1\n[pi02]\narm_freq=600\n";
    card.write("config.txt", edited.replace('\n', "\r\n"));
    assert_says(
        &card.install().unwrap(),
        "`kernel_address=0x90000` gives way",
    );
    card.install().unwrap();
    assert_eq!(
        card.read("config.txt"),
        format!("{CONFIG}\ndisable_splash=1\n[pi02]\narm_freq=600\n")
    );
}

#[test]
fn another_kernels_config_txt_is_not_carried_over() {
    let card = Card::with_firmware_only();
    card.write("config.txt", "kernel_address=0x80000\narmstub=theirs.bin\n");
    card.install().unwrap();
    assert_eq!(card.read("config.txt"), CONFIG);
}

#[test]
fn uninstall_prints_the_settings_that_it_removes() {
    let card = Card::installed();
    card.write("cmdline.txt", "lcd.size=20x4\r\nlcd.text=\"a b\"");
    card.write("config.txt", format!("{CONFIG}disable_splash=1\n"));
    let printed = card.uninstall().unwrap();
    assert_says(&printed, "    lcd.size=20x4\n    lcd.text=\"a b\"\n");
    assert_says(&printed, "again:\n    disable_splash=1\n");
}

#[test]
fn config_txt_has_what_a_pi_3_needs() {
    let lines: Vec<_> = CONFIG
        .lines()
        .filter(|line| !line.is_empty() && !line.starts_with('#'))
        .collect();
    assert_eq!(
        lines,
        [
            "arm_64bit=1",
            "kernel=kernel8.img",
            "kernel_address=0x80000",
            "enable_uart=1",
            "init_uart_clock=48000000",
            "disable_overscan=1",
            "initial_turbo=0"
        ]
    );
    assert!(CONFIG.lines().all(|line| line.len() < 80));
}

#[test]
fn the_token_reaches_the_card_and_is_never_printed() {
    const TOKEN: &str = "Xq7-Zw_93KXq7-Zw_93K";
    let assert_hidden = |printed: Result<String, String>| {
        let printed = printed.unwrap_or_else(|refusal| refusal);
        assert!(
            printed.contains("***") && !printed.contains("Zw_93"),
            "{printed}"
        );
    };
    let card = Card::installed();
    for slip in ["lcd.tokn=@", "token=@", "lcd.token=@ @", "lcd.token=@"] {
        let args = format!("lcd.net=dhcp {}", slip.replace('@', TOKEN));
        assert_hidden(card.lcdctl("install", &["--args", &args]));
    }
    assert!(card.read("cmdline.txt").contains(TOKEN));
    card.write("config.txt", format!("{CONFIG}lcd.token={TOKEN}\n"));
    assert_hidden(card.install());
    assert_hidden(card.uninstall());

    for rest in [
        &b" Zw_93"[..],
        b"\n# lcd.token=Zw_93",
        b" lcd.text=caf\xE9",
        b" lcd.text=\xE9\xE9\xE9",
    ] {
        let card = Card::installed();
        card.write(
            "cmdline.txt",
            [b"lcd.token=", TOKEN.as_bytes(), rest].concat(),
        );
        assert_hidden(card.install());
    }
}
