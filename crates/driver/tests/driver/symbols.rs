//! Emoji, weather and status symbols, styled letters, and text beside big digits.

use barelcd::{BigSize, Charset, Family, Geometry, Module, Position, Screen};

const ORIGIN: Position = Position::new(0, 0);

fn screen(charset: Charset) -> Screen {
    let mut module = Module::new(Geometry::new(20, 4).unwrap(), Family::HD44780);
    module.charset = charset;
    Screen::for_module(module)
}

fn row(screen: &Screen, row: u8) -> String {
    let name = |column| screen.character(Position::new(row, column)).unwrap_or('#');
    (0..20).map(name).collect::<String>().trim_end().into()
}

fn shown(charset: Charset, text: &str) -> String {
    let mut screen = screen(charset);
    screen.write(text);
    row(&screen, 0)
}

#[test]
fn one_visible_character_takes_one_cell() {
    for (text, wanted) in [
        ("A👨\u{200D}👩\u{200D}👧B", "A?B"),
        ("A👩🏽\u{200D}💻B", "A?B"),
        ("A❤\u{FE0F}\u{200D}🔥B", "A♥B"),
        ("A🇬🇧🇫🇷B", "A??B"),
        ("A1\u{FE0F}\u{20E3}B", "A1B"),
        ("A\u{200D}B😀\u{200D}C", "AB☺C"),
        ("A\u{1112}\u{1161}\u{11AB}B", "A?B"),
        ("Aकिที่بَשָׁB", "A????B"),
    ] {
        assert_eq!(shown(Charset::A00, text), wanted, "{text}");
    }
}

#[test]
fn styled_letters_and_digits_of_other_scripts_become_ascii() {
    for (text, wanted) in [
        ("𝐋𝐨𝐟𝐢 𝓩𝔞𝕫𝚣 𝟎𝟗𝟿", "Lofi Zazz 099"),
        ("ℍℯℎ Ⓐⓩ①⑨ 🅰🄰🆉", "Heh Az19 AAZ"),
        ("٠١٢٣٤٥٦٧٨٩", "0123456789"),
        ("۰۹ ०९ ০৯ ๐๙ ٥٫٥٪", "09 09 09 09 5.5%"),
    ] {
        assert_eq!(shown(Charset::A00, text), wanted);
    }
}

#[test]
fn latin_letters_currencies_dates_and_blocks_show_as_written_on_every_rom() {
    for &charset in Charset::ALL {
        for text in [
            "Rīgā Ķekava",
            "Šiaulių ė",
            "Ħamrun ĉ ŵ",
            "₹499 ₩5 ₪6",
            "2026年12月24日",
            "▏▍▌▊",
        ] {
            assert_eq!(shown(charset, text), text, "{charset:?}");
        }
        for letter in ('Ā'..='ž').filter(|letter| !"Ĳĳŉ".contains(*letter)) {
            assert_eq!(
                screen(charset).write(&letter.to_string()).replaced,
                0,
                "{letter}"
            );
        }
    }
}

#[test]
fn partial_blocks_are_one_to_four_columns_wide() {
    let widths = "▏▎▍▌▋▊▉"
        .chars()
        .map(|it| Charset::A00.glyph(it).unwrap().rows());
    let wanted = [0x10, 0x10, 0x18, 0x1C, 0x1C, 0x1E, 0x1E].map(|row| [row; 8]);
    assert_eq!(widths.collect::<Vec<_>>(), wanted);
}

#[test]
fn weather_and_status_symbols_are_readable_and_opposites_differ() {
    for &charset in Charset::ALL {
        for symbol in "✨☁🌫🌧❄🌦🌨⛅☀🌩⛈🌤🌥☔🌑🌒🌓🌔🌕🌖🌗🌘🌙🔴🟢🟡🟠🔵⚠⛔🚨❗ℹ".chars()
        {
            let text = shown(charset, &format!("{symbol}\u{FE0F}x"));
            assert!(
                text.chars().count() == 2 && !text.contains('?'),
                "{symbol}: {text}"
            );
        }
    }
    assert_eq!(shown(Charset::A00, "🔴 Down 🟢 Up 🟡"), "✗ Down ✓ Up ⚠");
    assert_eq!(shown(Charset::A00, "Town 🌦 +11°C"), "Town 🌧 +11°C");
}

#[test]
fn other_characters_among_big_digits_have_their_normal_size() {
    let mut screen = screen(Charset::A00);
    screen
        .set_row(0, barelcd::Align::Left, "old text to be covered")
        .unwrap();
    let drawn = screen.big(ORIGIN, BigSize::TwoRows, "21°C€1").unwrap();
    assert_eq!((drawn.replaced, BigSize::width("21°C€1")), (0, 13));
    let cells = |number| {
        row(&screen, number)
            .chars()
            .skip(7)
            .take(3)
            .collect::<String>()
    };
    assert_eq!([cells(0), cells(1)], ["   ", "°C€"]);
}

#[test]
fn a_us2066_gets_glyphs_for_less_and_greater_or_equal() {
    let charset = |family| Module::new(Geometry::default(), family).charset;
    let [oled, lcd] = [Family::US2066, Family::ST7032].map(charset);
    assert_eq!(
        "≤≥".chars().map(|it| lcd.code(it)).collect::<Vec<_>>(),
        [Some(0xF9), Some(0xFA)]
    );
    assert!(
        "≤≥"
            .chars()
            .all(|it| oled.code(it).is_none() && oled.glyph(it).is_some())
    );
    assert_eq!((oled.code('«'), oled.name()), (Some(0xFB), "0d"));
}
