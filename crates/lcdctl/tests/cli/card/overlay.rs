use super::*;

const OVERLAY: &str = "dtoverlay=hd44780-lcd";
const PINS: &str = "lcd.rs=20 lcd.e=21 lcd.data=6,13,19,26";

fn linux_card(config: &str) -> Card {
    let card = Card::with_linux();
    card.write("config.txt", format!("{LINUX_CONFIG}\n{config}\n"));
    card
}

/// Returns the new cmdline.txt, less its line end, and what was printed.
fn install(card: &Card, args: &str) -> (String, String) {
    let printed = card.lcdctl("install", &["--args", args]).unwrap();
    (card.read("cmdline.txt").trim_end().into(), printed)
}

#[test]
fn an_overlay_becomes_settings() {
    let with_size = |size| format!("{PINS} lcd.size={size}");
    for (config, settings) in [
        (OVERLAY.into(), with_size("16x2")),
        (
            format!(
                "{OVERLAY},pin_rs=16,pin_en=12,display_height=4,display_width=20 # mine\r\n\
                 gpu_mem=64\r\ndtparam=pin_d4=24,pin_d5=23,audio=on\r\n\
                 dtparam=pin_d6=25, pin_d7=0x09,pin_bl=18,pin_rs=17"
            ),
            "lcd.rs=17 lcd.e=12 lcd.data=24,23,25,9 lcd.backlight=18 lcd.size=20x4".into(),
        ),
        (format!("{OVERLAY}:lcd_display_width=40"), with_size("40x2")),
        (
            format!("dtparam=pin_rs=1\n{OVERLAY}\ndtoverlay=w1-gpio\ndtparam=pin_en=2"),
            with_size("16x2"),
        ),
        (
            format!("{OVERLAY}\ndtoverlay=\ndtparam=pin_en=2"),
            with_size("16x2"),
        ),
        (
            format!(
                "{OVERLAY}\n[pi5]\ndtoverlay=nospi10\ndtparam=pin_en=2\n[all]\ndtparam=display_width=8"
            ),
            with_size("8x2"),
        ),
        (
            format!(
                "[pi1]\n{OVERLAY},display_width=8\n[Pi3]\n{OVERLAY}\n[none]\n{OVERLAY},pin_rs=1"
            ),
            with_size("16x2"),
        ),
        (format!("[board-type=0x12]\n{OVERLAY}"), with_size("16x2")),
        (
            format!("[gpio4=1]\narm_freq=600\n[all]\n{OVERLAY}"),
            with_size("16x2"),
        ),
        (
            "dtoverlay=hd44780-i2c-lcd".into(),
            "lcd.wiring=i2c lcd.address=0x27 lcd.size=16x2".into(),
        ),
        (
            "dtoverlay=hd44780-i2c-lcd,addr=63,pin_en=2,display_height=4,display_width=20".into(),
            "lcd.wiring=i2c lcd.address=0x3F lcd.size=20x4".into(),
        ),
        (
            "dtoverlay=hd44780-i2c-lcd,pin_d4=0,pin_d5=1,pin_d6=2,pin_d7=3\n\
             dtparam=pin_rs=4,pin_rw=5,pin_en=6,pin_bl=7"
                .into(),
            "lcd.wiring=i2c lcd.address=0x27 lcd.rs=P4 lcd.e=P6 lcd.data=P0,P1,P2,P3 lcd.rw=P5 \
             lcd.backlight=P7 lcd.size=16x2"
                .into(),
        ),
    ] {
        let (line, printed) = install(&linux_card(&config), "");
        assert_eq!(line, settings, "{config}");
        assert_says(&printed, &format!("-lcd in config.txt: {settings}\n"));
        assert!(!printed.contains("warning"), "{printed}");
    }
}

#[test]
fn an_overlay_that_is_ambiguous_is_named_and_not_used() {
    for (config, cause) in [
        (format!("[none]\n[pi3]\n{OVERLAY}"), "applies to no board"),
        (format!("[pi5]\n{OVERLAY}"), "applies to no board"),
        (format!("[gpio4=1]\n{OVERLAY}"), "only the Pi can judge"),
        (
            format!("{OVERLAY}\n[0x12345678]\ndtparam=pin_rs=4"),
            "means `lcd.rs=4 ",
        ),
        (
            format!("{OVERLAY}\n[pi02]\ndtparam=display_width=8"),
            "lcd.size=8x2` on a Zero 2 W",
        ),
        (
            format!("{OVERLAY},pin_rs=GPIO4"),
            "`pin_rs=GPIO4` is not a number",
        ),
        (format!("{OVERLAY},pin_en=14"), "GPIO14 belongs to the UART"),
        (format!("{OVERLAY},display_height=5"), "lcd.size=16x5: "),
        (
            "dtoverlay=hd44780-i2c-lcd,pin_rs=6".into(),
            "P6 is also used by lcd.rs",
        ),
        (
            "dtoverlay=hd44780-i2c-lcd,i2c-path=/i2c3".into(),
            "names a bus",
        ),
    ] {
        let (line, printed) = install(&linux_card(&config), "");
        assert_eq!(line, "lcd.wiring=breadboard", "{config}");
        assert_says(&printed, "was not turned into settings");
        assert_says(&printed, cause);
    }
    let (line, printed) = install(&linux_card(&format!("#{OVERLAY}")), "");
    assert_eq!(line, "lcd.wiring=breadboard");
    assert!(!printed.contains("dtoverlay"), "{printed}");
}

#[test]
fn the_users_own_settings_win() {
    let card = linux_card(OVERLAY);
    card.write("cmdline.txt", format!("{LINUX_CMDLINE} LCD.Size=20x4"));
    let (line, printed) = install(&card, "lcd.rs=5");
    assert_eq!(line, "lcd.rs=5 lcd.e=21 lcd.data=6,13,19,26 LCD.Size=20x4");
    assert_says(
        &printed,
        "win over these of dtoverlay=hd44780-lcd: lcd.rs=20 lcd.size=16x2\n",
    );

    for preset in [
        "lcd.wiring=mypishop",
        "lcd.wiring=breadboard",
        "lcd.wiring=i2c",
    ] {
        let (line, printed) = install(&linux_card(OVERLAY), preset);
        assert_eq!(line, preset);
        assert_says(&printed, "Your own settings win");
    }
    let backpack = "dtoverlay=hd44780-i2c-lcd,addr=0x3f";
    assert_eq!(
        install(&linux_card(backpack), "lcd.wiring=i2c").0,
        "lcd.wiring=i2c lcd.address=0x3F lcd.size=16x2"
    );
    assert_eq!(
        install(&linux_card(backpack), "lcd.rs=4").0,
        "lcd.rs=4 lcd.wiring=breadboard"
    );
}

#[test]
fn an_included_file_is_read_even_if_it_includes_itself() {
    let card = linux_card("include absent.txt\ninclude usercfg.txt\ndtparam=display_width=20");
    card.write("usercfg.txt", format!("{OVERLAY}\ninclude usercfg.txt"));
    assert_eq!(install(&card, "").0, format!("{PINS} lcd.size=20x2"));
}

#[test]
fn an_upgrade_reads_an_overlay_added_since_but_not_the_backups() {
    let card = linux_card(OVERLAY);
    card.install().unwrap();
    card.write("cmdline.txt", CMDLINE);
    assert_eq!(install(&card, "").0, "lcd.wiring=breadboard");

    card.write("config.txt", format!("{CONFIG}{OVERLAY},display_width=8"));
    let converted = format!("{PINS} lcd.size=8x2");
    assert_eq!(install(&card, "").0, converted);
    let (line, printed) = install(&card, "");
    assert_eq!(line, converted);
    assert!(!printed.contains("dtoverlay"), "{printed}");
}

#[test]
fn a_killed_install_and_an_image_get_the_overlay_too() {
    let settings = format!("{PINS} lcd.size=16x2");
    let card = linux_card(OVERLAY);
    card.lcdctl("sdcard", &[]).unwrap();
    let image = image::files_in(&card.release.join("barelcd-sdcard.img"));
    assert_eq!(image["cmdline.txt"].trim_ascii(), settings.as_bytes());

    card.install().unwrap();
    card.write("cmdline.txt", LINUX_CMDLINE);
    assert_eq!(install(&card, "").0, settings);
}
