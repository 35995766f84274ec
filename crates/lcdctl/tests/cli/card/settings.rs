use super::*;

/// Upgrades a card with this cmdline.txt; gives the new file and what was printed.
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
fn wrong_settings_are_named_and_kept() {
    let (upgraded, printed) = upgrade("lcd.rom=a01 lcd.text=Hello \x1b[2Jworld");
    assert_eq!(upgraded, "lcd.rom=a01 lcd.text=Hello \x1b[2Jworld\n");
    assert_says(&printed, "lcd.rom=a01: use a00 or a02");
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
    card.write("cmdline.txt", b"lcd.text=30\xB0C");
    card.assert_refuses("install", &[], "Save it as UTF-8");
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

    card.assert_refuses("install", &["--args", "lcd.rom=a01"], "use a00 or a02");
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
            "init_uart_clock=48000000"
        ]
    );
    assert!(CONFIG.lines().all(|line| line.len() < 80));
}
