//! Recognises the usual channel names for a panel's lines.

use barelcd_sim::{Capture, Sample};

/// Each line's other names, in capitals without punctuation. `Dn` is left to [`probe_number`].
const ALIASES: [(&str, &[&str]); 9] = [
    ("RS", &["REGISTERSELECT", "REGSELECT", "REGSEL", "DC", "DI"]),
    ("E2", &["EN2", "ENABLE2"]),
    (
        "E",
        &["EN", "ENA", "ENABLE", "E1", "EN1", "ENABLE1", "STROBE"],
    ),
    ("RW", &["RNW", "RWN", "READWRITE"]),
    ("SCL", &["SCL0", "SCL1", "SCK", "SCLK", "CLK", "CLOCK"]),
    ("SDA", &["SDA0", "SDA1", "DATA"]),
    ("SCLK", &["SCK", "CLK", "CLOCK"]),
    ("MOSI", &["COPI", "SDI", "DIN"]),
    ("CE0", &["CE", "CS", "CS0", "SS", "NSS", "NCS"]),
];
const PREFIXES: [&str; 4] = ["LCD", "HD44780", "I2C", "SPI"];

/// The channels of a capture: their names and their levels.
pub struct Channels<'a> {
    names: &'a [String],
    samples: &'a [Sample],
}

impl<'a> Channels<'a> {
    pub fn of(capture: &'a Capture) -> Self {
        Self {
            names: capture.channels(),
            samples: capture.samples(),
        }
    }

    /// Whether two channels always have the same level, like one signal in two scopes of a VCD file.
    fn are_one_signal(&self, a: usize, b: usize) -> bool {
        self.samples
            .iter()
            .all(|sample| (sample.levels >> a ^ sample.levels >> b) & 1 == 0)
    }
}

/// The name as one word, then each of its words: `LCD_RS` and `GPIO6 (RS)` both hold `RS`.
fn spellings(name: &str) -> (String, Vec<String>) {
    let bare = |word: &str| {
        let rest = PREFIXES.iter().find_map(|prefix| word.strip_prefix(prefix));
        rest.unwrap_or(word).to_owned()
    };
    let name = name.to_uppercase().replace('/', "");
    let words: Vec<_> = name
        .split(|c: char| !c.is_alphanumeric())
        .map(bare)
        .collect();
    (words.concat(), words)
}

fn means(word: &str, line: &str) -> bool {
    let is_data_line = |bit| {
        ["DATA", "DAT"]
            .iter()
            .any(|prefix| word.strip_prefix(prefix) == Some(bit))
    };
    word == line
        || line.strip_prefix("DB").is_some_and(is_data_line)
        || ALIASES
            .iter()
            .any(|(of, aliases)| *of == line && aliases.contains(&word))
}

/// The channel whose name fits best, if just one signal does.
fn best_fit(channels: &Channels, taken: &[usize], fits: impl Fn(&str) -> bool) -> Option<usize> {
    let free = || (0..channels.names.len()).filter(|index| !taken.contains(index));
    let spelt = |&index: &usize| spellings(&channels.names[index]);
    let whole: Vec<_> = free().filter(|index| fits(&spelt(index).0)).collect();
    let in_part: Vec<_> = free()
        .filter(|index| spelt(index).1.iter().any(|word| fits(word)))
        .collect();
    let (&first, others) = whole.split_first().or(in_part.split_first())?;
    others
        .iter()
        .all(|&other| channels.are_one_signal(first, other))
        .then_some(first)
}

/// The channel that is named for this line, among those not `taken`.
pub fn find(channels: &Channels, taken: &[usize], line: &str) -> Option<usize> {
    best_fit(channels, taken, |word| word == line)
        .or_else(|| best_fit(channels, taken, |word| means(word, line)))
}

/// The channel named `Dn`. That is DBn if a person named it, and any line if the analyser did.
pub fn probe_number(channels: &Channels, taken: &[usize], number: usize) -> Option<usize> {
    best_fit(channels, taken, |word| word == format!("D{number}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Finds a line among channels of which the last differs from the others.
    fn find(names: &[String], taken: &[usize], line: &str) -> Option<usize> {
        let samples = &[Sample {
            at: 0,
            levels: 1 << (names.len() - 1),
        }];
        super::find(&Channels { names, samples }, taken, line)
    }

    #[test]
    fn usual_names_are_found_in_any_spelling() {
        for (line, names) in [
            (
                "RS",
                &["rs", "LCD_RS", "lcdRS", "GPIO6 (RS)", "Register Select"][..],
            ),
            ("E", &["EN", "Enable", "lcd.e", "E1"]),
            ("RW", &["R/W", "r_w", "LCD R/~W", "RnW"]),
            ("DB4", &["db4", "Data 4", "DB[4]", "LCD_DB4"]),
            ("SCL", &["I2C: SCL", "i2c_scl", "SCL1"]),
        ] {
            for name in names {
                let channels = ["ir", name, "E2", "DB5"].map(str::to_owned);
                assert_eq!(find(&channels, &[], line), Some(1), "{name}");
            }
        }
    }

    #[test]
    fn the_lines_own_name_wins_and_a_tie_is_no_match() {
        let channels = ["EN", "E", "rs", "RS"].map(str::to_owned);
        assert_eq!(find(&channels, &[], "E"), Some(1));
        assert_eq!(find(&channels, &[1], "E"), Some(0));
        assert_eq!(find(&channels, &[], "RS"), None);
    }
}
