//! Each `lcd.rom`, on a panel that has that ROM.

use barelcd_sim::{Charset, Circuit, Controller, Geometry, VisibleScreen};

use barelcd_test_kit::firmware::rig::{FirmwareRig, MS};

/// Each with what it shows at code E0, and the advice that names that.
const ROMS: [(&str, char, &str); 4] = [
    ("a00", 'α', "an alpha means lcd.rom=a00"),
    ("a02", 'à', "an a with an accent means lcd.rom=a02"),
    ("cyrillic", 'Д', "a Russian D means lcd.rom=cyrillic"),
    ("0b", 'β', "a beta means lcd.rom=0b"),
];

fn seen(rig: &FirmwareRig, rom: &str) -> VisibleScreen {
    VisibleScreen {
        charset: Charset::named(rom).unwrap(),
        ..rig.hardware().sim.screen()
    }
}

/// Its user does not know the ROM yet, so the firmware is not told.
#[test]
fn demo_rom_tells_the_roms_apart_and_its_advice_reads_on_all() {
    let circuit = Circuit {
        geometry: Geometry::new(40, 2).unwrap(),
        ..Circuit::default()
    };
    let mut rig = FirmwareRig::boot("lcd.size=40x2 lcd.heal=off lcd.demo=rom", circuit);
    let mut is_explained = [false; ROMS.len()];
    for _ in 0..1000 {
        rig.run(100 * MS);
        for ((rom, character, advice), is_explained) in ROMS.iter().zip(&mut is_explained) {
            let text = seen(&rig, rom).text();
            *is_explained |=
                text[0].trim() == format!("E0 is {character}") && text[1].contains(advice);
        }
    }
    assert_eq!(is_explained, [true; ROMS.len()]);

    rig.take_output();
    rig.send("demo rom\r");
    rig.run(100 * MS);
    let output = rig.take_output();
    assert!(ROMS.iter().all(|rom| output.contains(rom.2)), "{output}");
}

#[test]
fn the_console_names_the_rom_and_reads_the_screen_by_it() {
    for rom in ["a00", "a02", "cyrillic", "0b", "0d"] {
        let mut rig = FirmwareRig::boot(format!("lcd.rom={rom} lcd.text="), Circuit::default());
        rig.show(&[r"msg \xE0 5°"]);
        let e0 = seen(&rig, rom).text()[0].chars().next().unwrap();
        assert!(rig.ask("screen")[0].contains(&format!("{e0} 5°")), "{rom}");
        assert!(rig.ask("trace").concat().contains(&format!("E0  '{e0}'")));
        assert!(rig.ask("screen hex").contains(&format!("rom {rom}")));
        assert!(rig.ask("status").contains(&format!("lcd.rom: {rom}")));
    }
}

#[test]
fn a_full_bar_is_solid_on_every_rom() {
    for rom in ["a00", "a02", "cyrillic", "0b", "0d"] {
        let mut rig = FirmwareRig::boot(format!("lcd.rom={rom} lcd.text="), Circuit::default());
        rig.show(&["bar 0 0 16 100"]);
        assert_eq!(seen(&rig, rom).pixels(0, 15), [0x1F; 8], "{rom}");
    }
}

#[test]
fn an_oled_is_switched_to_its_russian_table() {
    let circuit = Circuit {
        controller: Controller::Oled,
        ..Circuit::default()
    };
    for (rom, wanted) in [("cyrillic", "Д"), ("a00", "α")] {
        let mut rig = FirmwareRig::boot(format!("lcd.controller=oled lcd.rom={rom}"), circuit);
        rig.show(&[r"msg \xE0"]);
        assert_eq!(rig.hardware().sim.screen().text()[0].trim_end(), wanted);
    }
}
