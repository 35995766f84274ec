//! Tests of the advice on typos, and of the words that must not be reported.

use alloc::format;

use barelcd::Family;

use super::{clean, problems};

/// What the boot firmware of several ages and boards puts in front of cmdline.txt.
const BOOT_FIRMWARE: [&str; 4] = [
    "dma.dmachans=0x7f35 bcm2708_fb.fbwidth=656 bcm2709.boardrev=0xa02082 bcm2709.serial=0x1234 \
     bcm2709.uart_clock=48000000 bcm2709.disk_led_gpio=47 sdhci-bcm2708.emmc_clock_freq=250000000",
    "coherent_pool=1M 8250.nr_uarts=1 snd_bcm2835.enable_hdmi=1 bcm2708_fb.fbswap=1 \
     smsc95xx.macaddr=B8:27:EB:00:00:01 vc_mem.mem_base=0x3ec00000 vc_mem.mem_size=0x40000000 ",
    "video=HDMI-A-1:1920x1080M@60,margin_left=48 video=Composite-1:720x480@60i",
    "reboot=w pci=pcie_bus_safe cgroup_disable=memory numa=fake=8 system_heap.max_order=0",
];

const LINUX: [&str; 8] = [
    "console=serial0,115200 console=tty1 root=PARTUUID=1234abcd-02 rootfstype=ext4 fsck.repair=yes \
     rootwait quiet splash plymouth.ignore-serial-consoles cfg80211.ieee80211_regdom=GB resize",
    "quiet init=/usr/lib/raspberrypi-sys-mods/firstboot systemd.run=/boot/firstrun.sh",
    "multipath=off dwc_otg.lpm_enable=0 root=LABEL=writable panic=10 rootwait fixrtc net.ifnames=0",
    "rw ip=dhcp nfsroot=10.0.0.1:/pi,vers=3 hostname=pi idle=poll rootflags=data=writeback text",
    "fastboot noswap ro logo.nologo vt.global_cursor_default=0 ignore_loglevel modules-load=dwc2",
    "swap=/dev/sda2 data=ordered boot=UUID=1234 disk=/dev/mmcblk0p2 fbcon=map:10 lcd_rotate=2",
    "panel.lcd_width=20 panel.lcd_e_pin=14 usb_lcd.size=2 charlcd.text=a fbtft_device.name=lcd",
    "systemd.run=\"/bin/show size=20x4 # 16x2\" nosplash debug --verbose -- single",
];

#[track_caller]
fn assert_advises(cases: &[(&str, &str)]) {
    for (line, advice) in cases {
        let expected = [format!("{line}: {advice}")];
        assert_eq!(problems(line).1, expected);
        let among_others = format!("{} {line} rootwait console=tty1", BOOT_FIRMWARE[1]);
        assert_eq!(problems(&among_others).1, expected);
    }
}

#[test]
fn the_words_of_linux_and_the_boot_firmware_are_not_reported() {
    for (front, linux) in BOOT_FIRMWARE.iter().cycle().zip(LINUX) {
        for setting in ["", "lcd.text=Hello", "lcd.demo=clock", "lcd.buttons=4"] {
            assert_eq!(clean(&format!("{front} {setting} {linux}")), clean(setting));
            assert_eq!(clean(&format!("{front} {linux} {setting}")), clean(setting));
        }
    }
}

#[test]
fn a_value_that_goes_on_after_a_space_is_shown_whole() {
    assert_advises(&[
        ("lcd.text=Hello world", "try lcd.text=\"Hello world\""),
        ("lcd.text=Be quiet now!", "try lcd.text=\"Be quiet now!\""),
        ("lcd.text=Room #5", "try lcd.text=\"Room #5\""),
        ("lcd.text=Привет мир", "try lcd.text=\"Привет мир\""),
        ("lcd.text=\"a b\" c", "try lcd.text=\"a b c\""),
        ("lcd.demo=clock bars", "try lcd.demo=clock,bars"),
        ("lcd.buttons=4 17 ,27", "try lcd.buttons=4,17,27"),
        ("lcd.backlight=17 low", "try lcd.backlight=17,low"),
        ("lcd.size=16x1 linear", "try lcd.size=16x1-linear"),
    ]);
    let (settings, _) = problems("lcd.text=Hello world lcd.size = 20x4");
    assert_eq!(settings, clean("lcd.text=Hello lcd.size=20x4"));
}

#[test]
fn a_missing_or_mistyped_prefix_is_named_and_changes_nothing() {
    for line in [
        "size=20x4",
        "Size = 20x4",
        "--size=20x4",
        "20x4",
        "lcd_size=20x4",
        "LCD-SIZE=20x4",
        "lcdsize=20x4",
        "lcd:size=20x4",
        "lcd,size=20x4",
        "lcd_sise=20x4",
        "ldc.size=20x4",
        "1cd.size=20x4",
        "lc.size=20x4",
        "lcdd.size=20x4",
        "barelcd.size=20x4",
        "--lcd.size=20x4",
        "\u{200B}lcd.size=20x4",
    ] {
        assert_advises(&[(line, "try lcd.size=20x4")]);
        assert_eq!(problems(line).0, clean(""), "{line}");
    }
    assert_advises(&[
        ("text=\"a b\"", "try lcd.text=\"a b\""),
        ("data=1, 2, 3, 4", "try lcd.data=1, 2, 3, 4"),
        ("swap=on", "try lcd.swap=on"),
        ("lcd_rom", "try lcd.rom=VALUE"),
        ("rootwaitlcd.rom=a02", "put a space before lcd.rom"),
        ("console=tty1lcd.rom=a02", "put a space before lcd.rom"),
    ]);
}

#[test]
fn a_wiring_without_its_prefix_is_reported_on_its_own_panel() {
    for line in ["wiring=i2c", "lcd_wiring=i2c", "quietlcd.wiring=i2c"] {
        let (settings, problems) = problems(line);
        assert_eq!((settings, problems.len()), (clean("lcd.wiring=i2c"), 1));
    }
    let (settings, _) = problems("lcd.wiring=pixi wiring=i2c");
    assert_eq!(settings, clean("lcd.wiring=pixi"));
}

#[test]
fn a_setting_after_a_hash_applies_and_says_so() {
    let (settings, problems) = problems("lcd.size=20x4 # was lcd.wiring=i2c");
    assert_eq!(settings, clean("lcd.size=20x4 lcd.wiring=i2c"));
    assert_eq!(
        problems,
        ["lcd.wiring=i2c: what follows # does apply; delete this or the #"]
    );
    for line in [
        "lcd.text=Hi # not size=16x2",
        "#lcd.wiring=i2c lcd.text=Hi",
        "# a greeting\nlcd.text=Hi",
    ] {
        assert_eq!(clean(line), clean("lcd.text=Hi"));
    }
}

#[test]
fn another_name_for_a_key_leads_to_ours() {
    assert_advises(&[
        ("lcd.cols=20", "no such key; try lcd.size"),
        ("lcd.EN=5", "no such key; try lcd.e"),
        ("lcd.d4=25", "no such key; try lcd.data"),
        ("lcd.size:20x4", "no such key; try lcd.size=VALUE"),
    ]);
}

#[test]
fn a_size_in_another_form_is_translated() {
    for (size, forms) in [
        (
            "20x4",
            &["4x20", "2004", "LCD2004A", "0420", "20,4", "204"][..],
        ),
        ("16x2", &["2X16", "1602", "1602a", "16by2", "162", "216"]),
        ("8x2", &["0802", "802", "2x8"]),
        ("40x4", &["4004", "4*40"]),
    ] {
        for form in forms {
            assert_advises(&[(&format!("lcd.size={form}"), &format!("try lcd.size={size}"))]);
        }
    }
    for form in ["20", "20x5", "3x5", "12864", "128x64"] {
        let (_, problems) = problems(&format!("lcd.size={form}"));
        assert!(problems[0].contains("use COLUMNSxROWS"), "{problems:?}");
    }
}

#[test]
fn a_header_position_is_translated_and_drives_no_pin() {
    for (line, end) in [
        ("lcd.rs=36", "use 0 to 27; header pin 36 is GPIO16"),
        ("lcd.e=40", "header pin 40 is GPIO21"),
        ("lcd.e=15", "the UART; header pin 15 is GPIO22"),
        ("lcd.rs=pin31", "header pin 31 is GPIO6"),
        ("lcd.rs=P1-26", "header pin 26 is GPIO7"),
        (
            "lcd.data=33,37,32,23",
            "pins 33,37,32,23 are GPIO 13,26,12,11",
        ),
        ("lcd.rs=39", "there is no GPIO39; use 0 to 27"),
    ] {
        let (settings, problems) = problems(line);
        assert!(problems[0].ends_with(end), "{problems:?}");
        assert_eq!(settings.wiring(), None);
    }
}

#[test]
fn an_address_with_its_write_bit_is_translated() {
    let (_, problems) = problems("lcd.wiring=i2c lcd.address=0x7E");
    assert!(problems[0].ends_with("try 0x3F"), "{problems:?}");
}

#[test]
fn a_controller_may_go_by_its_chip() {
    for (chip, controller) in [
        ("ws0010", Family::WS0010),
        ("RS0010", Family::WS0010),
        ("splc780d", Family::HD44780),
        ("SPLC780D1", Family::HD44780),
        ("HD44780U", Family::HD44780),
        ("ks0066", Family::HD44780),
        ("ST7066U", Family::HD44780),
    ] {
        let settings = clean(&format!("lcd.controller=vfd lcd.controller={chip}"));
        assert_eq!(settings.module().family, controller, "{chip}");
    }
    for other in ["st7920", "hd44780a02", "ks00661"] {
        assert_eq!(problems(&format!("lcd.controller={other}")).1.len(), 1);
    }
}
