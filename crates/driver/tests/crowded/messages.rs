//! Ordinary messages for a 16x2, written for this test. Each line of `messages.txt` is a language
//! and two rows.

use barelcd::{Align, Position};

use crate::oracle::{Verdict, check_screen, words};
use crate::{ORIGIN, ROMS, WRAP, memory, read, screen};

fn messages() -> impl Iterator<Item = String> {
    let lines = include_str!("messages.txt").lines();
    lines.map(|line| line[3..].replace('|', "\n"))
}

#[test]
fn every_message_is_shown_as_well_as_eight_glyphs_allow() {
    let counts = ROMS.map(|rom| {
        let mut counts = [0; 3];
        for message in messages() {
            let mut screen = screen(rom, 16, 2);
            assert_eq!(screen.print(ORIGIN, WRAP, &message).unwrap().lost, 0);
            let verdict = check_screen(&screen, &words(ORIGIN, &message), &[], 8);
            counts[verdict as usize] += 1;
        }
        counts
    });
    let wanted = [
        [28, 37, 2],
        [42, 25, 0],
        [51, 16, 0],
        [44, 21, 2],
        [30, 35, 2],
    ];
    assert_eq!(counts, wanted, "as written, served, transliterated");
}

#[test]
fn it_is_no_worse_a_row_or_a_letter_at_a_time() {
    for rom in ROMS {
        for message in messages() {
            let [mut by_rows, mut by_letters] = [(); 2].map(|()| screen(rom, 16, 2));
            for (row, line) in message
                .split('\n')
                .collect::<Vec<_>>()
                .iter()
                .enumerate()
                .rev()
            {
                by_rows.set_row(row as u8, Align::Left, line).unwrap();
            }
            for letter in message.chars() {
                by_letters.write(&letter.to_string());
            }
            for screen in [by_rows, by_letters] {
                check_screen(&screen, &words(ORIGIN, &message), &[], 8);
            }
        }
    }
}

#[test]
fn drawing_the_same_again_leaves_the_bus_idle() {
    for rom in ROMS {
        let mut screen = screen(rom, 16, 2);
        for message in messages() {
            let mut at_once = || {
                screen.clear();
                screen.write(&message);
                memory(&screen)
            };
            assert_eq!(at_once(), at_once(), "{message}");
            for clears in [false, true] {
                let mut by_rows = || {
                    if clears {
                        screen.clear();
                    }
                    for (row, line) in (0..).zip(message.lines()) {
                        screen.set_row(row, Align::Left, line).unwrap();
                    }
                    memory(&screen)
                };
                by_rows();
                assert_eq!(by_rows(), by_rows(), "{message}, {clears}");
            }
        }
    }
}

#[test]
fn a_marquee_and_the_row_above_it_are_served_together() {
    let text = "Съешь же ещё этих мягких французских булок, да выпей чаю";
    let looped: Vec<char> = text.chars().chain([' '; 4]).collect();
    for rom in ROMS {
        let mut screen = screen(rom, 16, 2);
        screen.write("Идёт загрузка");
        let before = screen.clone();
        let mut worst = Verdict::AsWritten;
        for step in 0..screen.marquee_period(text) {
            screen.marquee(1, step, text).unwrap();
            let window: String = looped.iter().cycle().skip(step).take(16).collect();
            let mut all = words(ORIGIN, "Идёт загрузка");
            all.extend(words(Position::new(1, 0), &window));
            worst = worst.max(check_screen(&screen, &all, &[], 8));
            let top = read(&screen).to_lowercase().replace('ё', "е");
            assert!(
                top.starts_with("идет загрузка"),
                "it keeps its script: {top}"
            );
            assert!(screen.has_same_row(&before, 0) && !screen.has_same_row(&before, 1));
        }
        assert_eq!(worst == Verdict::AsWritten, rom.name() == "cyrillic");
    }
}
