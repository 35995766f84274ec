//! Checks the driver's character tables against the simulator's, which share nothing with them.

use std::collections::HashMap;

use barelcd::Charset;

fn roms() -> impl Iterator<Item = (Charset, barelcd_sim::Charset)> {
    let simulated = |driver: Charset| barelcd_sim::Charset::named(driver.name()).unwrap();
    Charset::ALL
        .iter()
        .map(move |&driver| (driver, simulated(driver)))
}

fn pixels((driver, panel): (Charset, barelcd_sim::Charset), character: char) -> [u8; 8] {
    let from_rom = driver.code(character).map(|code| panel.rows(code));
    from_rom
        .or(driver.glyph(character).map(barelcd::Glyph::rows))
        .unwrap_or_else(|| panic!("{driver:?} cannot show {character}"))
}

#[test]
fn driver_and_simulator_agree_on_every_code() {
    for (driver, panel) in roms() {
        for code in 0..=255 {
            let shown = panel.character(code);
            assert_eq!(driver.character(code), shown, "{driver:?} {code:#04X}");
            if let Some(character) = shown {
                let chosen = driver.code(character).expect("the ROM has it");
                assert_eq!(panel.character(chosen), shown, "{driver:?} {code:#04X}");
            }
        }
    }
}

#[test]
fn no_slot_is_spent_on_a_shape_that_the_rom_has() {
    for (driver, panel) in roms() {
        let in_rom: HashMap<[u8; 8], u8> = (0..=255).map(|code| (panel.rows(code), code)).collect();
        let doubles: Vec<(char, &u8)> = ('\0'..='\u{1FFFF}')
            .filter_map(|character| {
                Some((character, in_rom.get(&driver.glyph(character)?.rows())?))
            })
            .collect();
        assert_eq!(doubles, [], "{driver:?}");
    }
}

#[test]
fn built_in_letters_are_as_tall_as_the_roms() {
    let extent = |rows: [u8; 8]| {
        let lit = |row: &u8| *row != 0;
        (rows.iter().position(lit), rows.iter().rposition(lit))
    };
    for rom in roms() {
        for (model, letters) in [
            ('H', "БГЖЗИЛПУФЧЫЬЭЮЯЄΔΘΛΞΨŁŒÆØ€"),
            ('x', "вгжзиклмнптчшъыьэюяєιτυıœ"),
        ] {
            let expected = extent(pixels(rom, model));
            for letter in letters.chars().filter(|&c| rom.0.glyph(c).is_some()) {
                assert_eq!(extent(pixels(rom, letter)), expected, "{letter} on {rom:?}");
            }
        }
    }
}
