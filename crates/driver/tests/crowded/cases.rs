//! Single screens, and how each must read.

use barelcd::{Align, Charset, Direction, Layout, Level, Overflow, Position, Symbol, Text};
use unicode_normalization::UnicodeNormalization;

use crate::{A00, A02, ORIGIN, ROMS, WRAP, leave_slots, read, screen};

/// How `text` reads on a 20x4 with `free` slots.
fn shown(rom: Charset, free: u8, text: &str) -> String {
    let mut screen = screen(rom, 20, 4);
    leave_slots(&mut screen, free);
    screen.write(text);
    read(&screen)
}

#[test]
fn russian_takes_capitals_where_they_save_a_slot() {
    let text = "Пожалуйста ждите\nИдёт загрузка";
    assert_eq!(shown(A00, 8, text), "ПОЖАЛуЙСТА ЖДИТЕ\nИДЕТ ЗАГРуЗКА");
    assert_eq!(shown(A02, 8, text), "Пожалуйста ждите\nИдёт ЗАГРУЗКА");
    assert_eq!(shown(A02, 0, "сахар и соль"), "сахар И СОЛЬ");
}

#[test]
fn greek_keeps_its_script() {
    let text = "Ξεσκεπάζω την\nψυχοφθόρα";
    assert_eq!(
        [A00, A02].map(|rom| shown(rom, 8, text)),
        ["ΞΕΣΚΕΠΑΖΩ ΤΗΝ\nΨΥΧΟΦΘΟΡΑ"; 2]
    );
}

#[test]
fn a_word_s_case_stays_even() {
    assert_eq!(shown(A00, 3, "Дед дома"), "Дед дома");
    assert_eq!(shown(A00, 2, "Дед дома"), "дед дома");
    assert_eq!(shown(A00, 1, "Дед дома"), "ДЕД ДОМА");
    assert_eq!(shown(A00, 0, "Über ÜBER"), "über UBER");
    assert_eq!(shown(A00, 1, "σπάσε μέσα μάσα"), "σπάσε μεσα μάσα");
}

#[test]
fn a_word_is_transliterated_whole_or_not_at_all() {
    assert_eq!(shown(A00, 0, "Хорошо, сахар"), "Horoso, сахар");
    assert_eq!(shown(A00, 0, "Ψυχή νερό"), "Puhi νερο");
    assert_eq!(shown(A00, 0, "кто-либо п'ять"), "kto-libo p'at'");
}

#[test]
fn a_word_that_runs_over_a_row_s_end_is_one_word() {
    for (align, wanted) in [(Align::Left, "harak\nter"), (Align::Right, "harak\n  ter")] {
        let mut screen = screen(A00, 5, 2);
        leave_slots(&mut screen, 0);
        let overflow = Overflow::WrapWords;
        screen
            .print(ORIGIN, Layout { align, overflow }, "характер")
            .unwrap();
        assert_eq!(
            read(&screen).to_lowercase().replace(['\n', ' '], ""),
            "характер"
        );
        screen
            .print(ORIGIN, Layout { align, overflow }, "характэр")
            .unwrap();
        assert_eq!(read(&screen), wanted);
        screen.clear();
        screen.print(ORIGIN, WRAP, "сахар\nэхо").unwrap();
        assert_eq!(read(&screen), "сахар\neho");
    }
}

#[test]
fn sharp_s_gives_its_slot_up_for_the_rom_s() {
    let mut screen = screen(A00, 20, 4);
    let drawn = screen.write("Zażółć gęślą jaźń\nStraße ±5");
    assert_eq!(read(&screen), "Zażółć gęślą jazn\nStraße ±5");
    assert_eq!(screen.code(Position::new(1, 4)), Some(0xE2));
    assert_eq!(drawn.replaced, 2);

    screen.clear();
    screen.write("ß");
    assert_eq!(screen.glyph(screen.code(ORIGIN).unwrap()), A00.glyph('ß'));
}

#[test]
fn no_sign_becomes_one_that_means_something_else() {
    assert_eq!(shown(A00, 0, r"±≤≥≠≈~¬\½§¶"), "???????????");
    assert_eq!(shown(A02, 0, "√2 ≠ ≈"), "?2 ? ?");
    assert_eq!(shown(A00, 0, "10² 10⁻³ 5m² CO₂"), "10? 10?? 5m2 CO2");
    assert_eq!(shown(A00, 0, "ΔT λ=5 ω 3μF 1kΩ"), "?T ?=5 ? 3μF 1kΩ");
    assert_eq!(shown(A00, 8, "10⁻⁶"), "10⁻⁶");
}

#[test]
fn a_sign_with_no_fallback_goes_before_letters() {
    assert_eq!(shown(A00, 1, "ééé ±5"), "eee ±5");
    assert_eq!(shown(A00, 1, "да да ≤5"), "da da ≤5");
    assert_eq!(shown(A00, 1, "да 5€"), "да 5E");
    assert_eq!(shown(A00, 1, "Café 5€"), "Cafe 5€");
}

#[test]
fn vietnamese_loses_its_tones_but_not_its_vowels() {
    for rom in ROMS {
        for (text, wanted) in [
            ("Công tắc mềm", "Công tăc mêm"),
            ("Nhiệt độ ĐƯỜNG mở", "Nhiêt đô ĐƯƠNG mơ"),
            ("lǜ ḥạ Ẁ", "lü ha W"),
        ] {
            assert_eq!(shown(rom, 8, text), wanted);
            assert_eq!(shown(rom, 8, &text.nfd().collect::<String>()), wanted);
        }
    }
}

#[test]
fn a_latin_letter_with_no_glyph_keeps_its_base_and_its_case() {
    for letter in ('Ḁ'..='ẕ').chain('Ạ'..='ỹ').chain('Ǎ'..='ǜ') {
        let base = |text: String| text.nfd().next();
        for free in [0, 8] {
            let shown = shown(A00, free, &letter.to_string());
            assert_eq!(base(shown), base(letter.into()), "{letter}");
        }
    }
}

#[test]
fn text_makes_room_for_a_widget_and_takes_it_back() {
    let mut screen = screen(A00, 16, 2);
    screen.write("ąćęłńśźż");
    let drawn = screen
        .battery(Position::new(1, 0), Level::new(1, 2))
        .unwrap();
    assert_eq!((read(&screen).as_str(), drawn.replaced), ("ąćęłńśźz\n∅", 1));
    screen.set_code(Position::new(1, 0), b' ').unwrap();
    assert_eq!(read(&screen), "ąćęłńśźż");
}

#[test]
fn a_slot_that_a_raw_code_shows_keeps_its_glyph() {
    let mut screen = screen(A00, 16, 2);
    screen.write("♥");
    screen.write(Text::of(&[Symbol::Code(8)]));
    screen.print(ORIGIN, WRAP, " ").unwrap();
    screen
        .print(Position::new(1, 0), WRAP, "ąćęłńśźż♥")
        .unwrap();
    assert_eq!(read(&screen), " ♥\nąćęłńśźz♥");
}

#[test]
fn off_screen_cells_free_their_slots_until_they_return() {
    let mut screen = screen(A00, 8, 2);
    screen.write("ąćęłńśźż");
    (0..8).for_each(|_| screen.shift(Direction::Left));
    assert_eq!(screen.print(ORIGIN, WRAP, "ÀÁÂÃÈÉÊË").unwrap().replaced, 0);
    assert_eq!(read(&screen), "ÀÁÂÃÈÉÊË");
    screen.home();
    assert_eq!(read(&screen), "ąćęłńśźż");
}
