//! `set`, `hold`, and reading the lines back.

use barelcd_app::settings::{Settings, Source};
use barelcd_protocol::Access;
use barelcd_sim::Circuit;
use proptest::prelude::*;
use proptest::sample::select;

use barelcd_test_kit::firmware::board::{SCL, SDA};
use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

const BREADBOARD: [u8; 6] = [6, 5, 25, 24, 23, 22];
const NAMES: [&str; 6] = ["RS", "E", "DB4", "DB5", "DB6", "DB7"];

fn mask(pins: &[u8]) -> u32 {
    pins.iter().map(|pin| 1 << pin).sum()
}

fn product(name: &str) -> Circuit {
    Circuit::product(name).unwrap()
}

/// The line that `set` offers, or its error.
fn set(rig: &mut FirmwareRig, words: &str) -> String {
    let reply = rig.ask(format!("set {words}"));
    reply[reply.len().min(2) - 1].clone()
}

fn status(rig: &mut FirmwareRig, name: &str) -> Option<String> {
    let lines = rig.ask("status");
    let value = |line: &String| Some(line.strip_prefix(name)?.strip_prefix(": ")?.to_owned());
    lines.iter().find_map(value)
}

#[test]
fn set_releases_the_old_pins_and_starts_the_panel_on_the_new_ones() {
    for (name, outputs) in [
        ("linux", mask(&[20, 21, 6, 13, 19, 26])),
        ("i2c", 0),
        ("grove", 0),
    ] {
        let mut rig = FirmwareRig::boot("lcd.rs=12 lcd.backlight=18", product(name));
        rig.run(100 * MS);
        let line = set(&mut rig, &format!("wiring={name} lcd.backlight=none"));
        assert_eq!(line, format!("lcd.wiring={name} lcd.backlight=none"));
        assert_eq!(
            rig.show(&[])[0].trim(),
            concat!("barelcd ", env!("CARGO_PKG_VERSION"))
        );
        assert_eq!(rig.show(&["msg Moved"])[0].trim(), "Moved");
        assert_eq!(rig.hardware().outputs, outputs);
    }
}

#[test]
fn rw_stays_low_when_it_is_no_longer_named() {
    let mut rig = FirmwareRig::boot("lcd.wiring=rplcd", product("rplcd"));
    set(&mut rig, "wiring=linux");
    let hardware = rig.hardware();
    assert_eq!(hardware.outputs & !hardware.latches & 1 << 24, 1 << 24);
}

#[test]
fn the_offered_line_has_all_that_is_in_force_and_no_secret() {
    let net = "lcd.net=dhcp lcd.token=Hunter2-Hunter2-Hunter2";
    for (card, words, line) in [
        ("", "SIZE = 20x4", "breadboard lcd.SIZE = 20x4"),
        (
            "quiet lcd.rom=a02 lcd.size=8x2",
            "size=20x4",
            "breadboard lcd.rom=a02 lcd.size=20x4",
        ),
        ("lcd.szie=8x2 lcd.rom=a01", "e=4", "breadboard lcd.e=4"),
        (
            "lcd.size=40x4 lcd.e2=4",
            "size=8x2",
            "breadboard lcd.size=8x2",
        ),
        (
            "lcd.wiring=mypishp",
            "text=\"a b\"",
            "mypishop lcd.text=\"a b\"",
        ),
        ("lcd.wiring=i2c lcd.address=0x21", "wiring=grove", "grove"),
        ("lcd.rs=5", "rs=4", "breadboard lcd.rs=4"),
        (
            net,
            "heal=off",
            "breadboard lcd.heal=off lcd.net=dhcp lcd.token=***",
        ),
    ] {
        let mut rig = FirmwareRig::boot(card, Circuit::default());
        let network = rig.app.settings().network();
        assert_eq!(set(&mut rig, words), format!("lcd.wiring={line}"));
        assert_eq!(
            (rig.app.problems(), rig.app.settings().network()),
            (&[][..], network)
        );
    }
}

#[test]
fn a_refused_set_changes_nothing() {
    let mut rig = FirmwareRig::boot("lcd.heal=off lcd.backlight=18", Circuit::default());
    let (shown, settings) = (rig.show(&["msg Kept"]), rig.app.settings().clone());
    rig.hardware().recording = Some(Vec::new());
    for (words, cause) in [
        ("", "KEY=VALUE is missing"),
        (
            "size=20x4 timing=quick",
            "lcd.timing=quick: use safe, fast or slow",
        ),
        ("szie=20x4", "try lcd.size"),
        ("rs=5", "GPIO5"),
        ("wiring=mypishop", "GPIO18"),
        ("wiring=\"i2c lcd.baud=300\"", "use breadboard"),
        ("text=two words", r"\s for a space"),
        ("text=\"open", "close the quote"),
        ("size=20x4 baud=1", "lcd.baud=1: use a rate"),
        ("update=on", "lcd.update can only be changed in cmdline.txt"),
        ("net=dhcp", "without lcd.token"),
        ("password=***", "give the secret itself"),
        ("unset=szie", "szie is not a key"),
        ("startup=config.txt", "another use"),
        ("startup=kernel8.img", ".txt file"),
        ("token=Hunter2!Hunter2-Hunter2", "lcd.token: use 16"),
        ("tokn=Hunter2-Hunter2-Hunter2", "try lcd.token"),
    ] {
        let error = set(&mut rig, words);
        assert!(
            error.starts_with("error: ") && error.contains(cause),
            "{error}"
        );
        assert!(!error.contains("Hunter2"), "{error}");
    }
    assert_eq!((rig.show(&[]), rig.app.settings()), (shown, &settings));
    assert_eq!(rig.hardware().recording, Some(Vec::new()));
}

#[test]
fn no_pin_is_driven_until_set_fixes_the_word_that_left_them_unknown() {
    let mut rig = FirmwareRig::boot("lcd.data=1,2,3", Circuit::default());
    assert!(set(&mut rig, "rom=a00").starts_with("error: lcd.data=1,2,3"));
    assert_eq!(rig.hardware().outputs, 0);
    set(&mut rig, "data=25,24,23,22");
    assert_eq!(rig.show(&["msg Fixed"])[0].trim(), "Fixed");
}

#[test]
fn nothing_of_a_larger_panel_outlives_set() {
    let mut rig = FirmwareRig::boot("lcd.size=20x4 lcd.buttons=12", Circuit::default());
    let long = "0123456789".repeat(7);
    for command in ["scroll 3", "page a", "notify"] {
        assert_eq!(rig.ask(format!("{command} {long}")).last().unwrap(), "ok");
    }
    // The UART's client is in the last row, and another connection waits for the old screen.
    rig.send(b"\xFEG\x14\x04x");
    let [mut waiter, mut setter] = [(); 2].map(|()| rig.app.connect(Access::Manage));
    rig.app.feed_console(&mut waiter, b"sync\r");
    rig.run(MS);
    assert!(waiter.is_waiting());
    rig.app
        .feed_console(&mut setter, b"set size=16x2 buttons=16 text=New\r");
    rig.run(6000 * MS);
    rig.app.feed_console(&mut waiter, b"");
    assert!(String::from_utf8_lossy(&waiter.output).contains("ok\r\n"));
    let panel = |rig: &FirmwareRig| rig.hardware().sim.screen().text().concat();
    assert_eq!(panel(&rig).trim(), "New");
    assert_eq!(rig.app.visible_screen().module().geometry.rows(), 2);
    rig.send("Hi");
    rig.run(100 * MS);
    assert_eq!(panel(&rig).trim(), "Hi");
    rig.take_output();
    rig.hardware().grounded = 1 << 16;
    rig.run(100 * MS);
    assert_eq!(rig.take_output(), "A");
}

#[test]
fn a_held_line_is_the_only_one_high_and_nothing_moves_until_hold_off() {
    let mut rig = FirmwareRig::boot("", Circuit::default());
    rig.run(100 * MS);
    for (name, pin) in NAMES.into_iter().zip(BREADBOARD) {
        let reply = rig.ask(format!("hold {} high", name.to_lowercase()));
        assert!(
            reply[0].starts_with(&format!("{name} (GPIO{pin}, ")),
            "{reply:?}"
        );
        rig.hardware().recording = Some(Vec::new());
        rig.ask("msg Drawn meanwhile");
        rig.run(3000 * MS);
        let hardware = rig.hardware();
        assert_eq!(
            (hardware.outputs, hardware.latches),
            (mask(&BREADBOARD), 1 << pin)
        );
        assert_eq!(hardware.recording, Some(Vec::new()));
    }
    let held = "E (GPIO5, header pin 29) is held low until hold off";
    assert_eq!(rig.ask("hold E low"), [held, "ok"]);
    assert_eq!(rig.hardware().latches, 0);
    assert_eq!(rig.ask("sync"), [format!("error: {held}")]);
    assert_eq!(status(&mut rig, "hold").as_deref(), Some(held));
    rig.ask("hold E high");
    assert_eq!(rig.show(&["hold off"])[0].trim(), "Drawn meanwhile");
    rig.ask("hold RS high");
    assert_eq!(rig.show(&["init", "msg Back"])[0].trim(), "Back");
}

#[test]
fn only_what_is_safe_to_drive_can_be_held() {
    let mut rig = FirmwareRig::boot("lcd.wiring=rplcd lcd.buttons=12", product("rplcd"));
    for line in ["R/W", "next", "DB0", "VDD"] {
        let error = format!("error: LINE cannot be \"{line}\"; use RS, E, DB4, DB5, DB6 or DB7");
        assert_eq!(rig.ask(format!("hold {line} high")), [error]);
    }
    assert!(rig.ask("hold E")[0].contains("high or low"));

    let mut rig = FirmwareRig::boot("lcd.wiring=i2c", product("i2c"));
    for (command, outputs) in [
        ("SCL low", 1 << SCL),
        ("SDA low", 1 << SDA),
        ("SDA high", 0),
    ] {
        assert_eq!(rig.ask(format!("hold {command}"))[1], "ok");
        let hardware = rig.hardware();
        assert_eq!((hardware.outputs, hardware.latches), (outputs, 0));
    }
    assert_eq!(rig.show(&["hold off", "msg Back"])[0].trim(), "Back");
}

#[test]
fn a_shorted_line_is_named_once_and_cleared_when_it_is_fixed() {
    for (name, pin) in NAMES.into_iter().zip(BREADBOARD) {
        for (grounded, tied_high, level) in [(1 << pin, 0, "low"), (0, 1 << pin, "high")] {
            let mut rig = FirmwareRig::boot("lcd.demo=off", Circuit::default());
            rig.hardware().grounded = grounded;
            rig.hardware().tied_high = tied_high;
            rig.run(100 * MS);
            let fault = rig.app.bus_fault().expect(name).to_string();
            assert!(
                fault.starts_with(&format!("{name} (GPIO{pin}, ")),
                "{fault}"
            );
            assert!(fault.contains(&format!("reads {level} when")), "{fault}");
            rig.run(5000 * MS);
            assert_eq!(rig.take_output().matches(&fault).count(), 1);
            assert_eq!(status(&mut rig, "line fault"), Some(fault));

            rig.hardware().grounded = 0;
            rig.hardware().tied_high = 0;
            rig.run(5000 * MS);
            assert_eq!(rig.app.bus_fault(), None);
        }
    }
}

#[test]
fn a_short_that_a_hold_found_on_i2c_ends_when_the_backpack_answers() {
    let mut rig = FirmwareRig::boot("lcd.wiring=i2c", product("i2c"));
    rig.hardware().grounded = 1 << SDA;
    rig.ask("hold SDA high");
    rig.run(1000 * MS);
    assert!(status(&mut rig, "line fault").unwrap().starts_with("SDA"));

    rig.hardware().grounded = 0;
    rig.run(5000 * MS);
    assert_eq!(rig.app.bus_fault(), None);
}

#[test]
fn a_dimmed_backlight_is_no_fault_stands_still_in_a_hold_and_is_released_by_set() {
    let mut rig = FirmwareRig::boot("lcd.backlight=18", Circuit::default());
    rig.show(&["backlight 30%", "msg Dim"]);
    rig.run(1000 * MS);
    assert_eq!(rig.app.bus_fault(), None);
    for command in ["hold K low", "set backlight=none heal=off text="] {
        rig.show(&["hold off", "backlight 30%"]);
        assert_eq!(rig.ask(command).last().unwrap(), "ok");
        rig.run(100 * MS);
        rig.hardware().recording = Some(Vec::new());
        rig.run(100 * MS);
        assert_eq!(rig.hardware().recording, Some(Vec::new()));
    }
    rig.hardware().grounded = 1 << 17;
    rig.show(&["set backlight=17"]);
    assert!(
        status(&mut rig, "line fault")
            .unwrap()
            .starts_with("K (GPIO17")
    );
}

#[test]
fn a_shorted_line_is_not_held() {
    let mut rig = FirmwareRig::boot("lcd.heal=off lcd.text=", Circuit::default());
    rig.hardware().grounded = 1 << 24;
    let reply = rig.ask("hold DB5 high");
    assert!(reply[0].starts_with("error: DB5 (GPIO24, header pin 18) reads low"));
    assert_eq!(rig.hardware().latches, 0);
    assert_eq!(status(&mut rig, "hold"), None);
}

#[test]
fn edges_that_take_10_us_raise_no_alarm() {
    let mut rig = FirmwareRig::boot("", Circuit::default());
    rig.hardware().edge_time = 10_000;
    rig.run(2000 * MS);
    assert_eq!(rig.ask("hold E high")[1], "ok");
    rig.show(&["hold off"]);
    assert_eq!(rig.app.bus_fault(), None);
}

const WORDS: &str = "wiring=i2c wiring=pixi wiring=grove wiring=mypishop wiring=breadboard \
    wiring=adafruit-plate size=40x4 size=8x1 size=20x4 rs=4 rs=P1 e=6 e2=12 data=12,13,16,17 data= \
    backlight=18 backlight=P3 backlight=none buttons=5 buttons=none controller=vfd idle=1 khz=50 \
    address=3F swap=on rom=a02 text=é demo=all ' = lcd.";

proptest! {
    #![proptest_config(crate::fixed_seed_config(40))]

    #[test]
    fn after_any_sets_the_offered_line_boots_the_same_and_only_its_pins_are_driven(
        sets in prop::collection::vec(prop::collection::vec(select(Vec::from_iter(WORDS.split(' '))), 1..3), 8),
    ) {
        let mut rig = FirmwareRig::boot("", Circuit::default());
        let mut wanted = rig.app.settings().clone();
        for words in sets {
            let line = set(&mut rig, &words.join(" "));
            if !line.starts_with("error: ") {
                let (settings, problems) = Settings::parse(line.as_bytes());
                prop_assert_eq!(problems, []);
                wanted = settings;
            }
            prop_assert_eq!(rig.app.settings(), &wanted);
            rig.run(45 * MS);
            let named = wanted.wires().into_iter().map(|wire| match wire.source {
                Source::Gpio(pin) => 1 << pin,
                _ => 0,
            });
            prop_assert_eq!(rig.hardware().outputs & !named.sum::<u32>(), 0);
        }
    }
}

#[test]
fn set_of_a_key_that_does_not_affect_the_panel_leaves_the_screen_alone() {
    let mut rig = crate::live::boot(16, 2, "");
    rig.show(&["page a --for 600 Rack", "backlight 50%"]);
    for words in [
        "idle=30",
        "heal=full",
        "heal=off",
        "buttons=4",
        "tz=Europe/Berlin",
        "size=16x2",
    ] {
        let rows = rig.show(&[&format!("set {words}")]);
        assert_eq!(rows[0].trim_end(), "Rack", "{words}");
        assert_eq!(status(&mut rig, "backlight").unwrap(), "50%, dims");
    }
    rig.hardware().sim.record_transfers();
    rig.show(&["backlight on", "set idle=1"]);
    rig.run(61_000 * MS);
    assert_eq!(rig.hardware().sim.take_transfers().len(), 0);
    assert_eq!(status(&mut rig, "backlight").unwrap(), "off, dims");
    assert_eq!(rig.show(&["set text=New"])[0].trim_end(), "New");
}
