//! Random screens, drawn piece by piece among widgets and user glyphs, against the oracle.

use barelcd::{Align, Direction, Glyph, Layout, Level, Position, Screen};
use fastrand::Rng;

use crate::oracle::{Rendering, check_screen, rendering, rendering_at, words};
use crate::{ROMS, screen};

const ALPHABETS: [&str; 7] = [
    "абвгдеёжзийклмнопрстуфхцчшщъыьэюя",
    "абвгґдеєжзиіїйклмнопрстуфхцчшщьюя",
    "абвгдђѓежзѕијклљмнњопрстћќуфхцчџшў",
    "αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊ",
    "aącćeęlłnńoósśzźżčřšůěäöüçğ",
    "aăâắầeêệoôơờuưữđ",
    "±≤≠½√€\\~°→",
];

/// What a cell was given.
#[derive(Clone, Copy)]
enum Given {
    Character(char),
    Tile(Rendering),
}

/// A word of at least two letters: by itself a Greek letter is a symbol.
fn word(rng: &mut Rng, alphabet: &str) -> String {
    let letters: Vec<char> = alphabet.chars().collect();
    let capitals = rng.choice([0, 0, 1, 9]).unwrap();
    let mut letter = |place| match *rng.choice(&letters).unwrap() {
        letter if place < capitals => letter.to_uppercase().next().unwrap(),
        letter => letter,
    };
    let word: Vec<char> = (0..7).map(&mut letter).collect();
    word[..rng.usize(2..=7)].iter().collect()
}

/// Draws something in one field of eight cells, and returns what they were given.
fn draw(rng: &mut Rng, screen: &mut Screen, at: Position, alphabets: [&str; 2]) -> Vec<Given> {
    let widget = |screen: &mut Screen, kind, level| match kind {
        0 => screen.battery(at, level).unwrap(),
        1 => screen.bar(at, 1, level).unwrap(),
        _ => screen.graph(at, 1, &[level]).unwrap(),
    };
    let (kind, level) = (rng.u8(..24), Level::new(rng.u32(..=8), 8));
    let alphabet = alphabets[usize::from(rng.u8(..4) == 0)];
    let word = if kind < 6 {
        String::new()
    } else {
        word(rng, alphabet)
    };
    let text = format!("{word:8}");
    let mut given: Vec<Given> = text.chars().map(Given::Character).collect();
    if kind == 3 {
        screen.move_to(at).unwrap();
        screen.write_codes(text.as_bytes());
    } else {
        screen.print(at, Layout::default(), &text).unwrap();
    }
    if kind < 3 {
        widget(screen, kind, level);
        let mut alone = Screen::for_module(screen.module());
        widget(&mut alone, kind, level);
        given[0] = Given::Tile(rendering_at(&alone, at));
    }
    given
}

fn check(screen: &Screen, fields: &[(Position, Vec<Given>)], slots: usize) -> Option<usize> {
    let (mut all, mut tiles) = (Vec::new(), Vec::new());
    for (at, given) in fields {
        if let Some(&Given::Tile(tile)) = given.first() {
            if matches!(tile, Rendering::Glyph(_)) && !tiles.contains(&tile) {
                tiles.push(tile);
            }
            continue;
        }
        let text = given.iter().map(|given| match given {
            Given::Character(character) => *character,
            Given::Tile(_) => ' ',
        });
        all.extend(words(*at, &text.collect::<String>()));
    }
    let free = slots.checked_sub(tiles.len())?;
    for (at, given) in fields {
        if let Some(&Given::Tile(tile)) = given.first() {
            assert_eq!(rendering_at(screen, *at), tile, "a widget goes first");
        }
    }
    Some(check_screen(screen, &all, &tiles, free) as usize)
}

fn run(seeds: std::ops::Range<u64>) {
    let mut verdicts = [0; 3];
    for seed in seeds.clone() {
        let mut rng = Rng::with_seed(seed);
        let (columns, rows) = rng.choice([(16, 2), (16, 2), (20, 4), (40, 4)]).unwrap();
        let mut screen = screen(rng.choice(ROMS).unwrap(), columns, rows);
        let alphabets = [(); 2].map(|()| rng.choice(ALPHABETS).unwrap());
        let mut fields: Vec<_> = (0..rows * (columns / 8))
            .map(|field| (Position::new(field % rows, field / rows * 8), Vec::new()))
            .collect();
        let mut is_user_defined = [false; 8];
        for _ in 0..25 {
            let (slot, field) = (rng.u8(..8), rng.usize(..fields.len()));
            match rng.u8(..12) {
                0 => {
                    is_user_defined[usize::from(slot)] = true;
                    screen.define_glyph(slot, Glyph::new([slot; 8])).unwrap();
                }
                1 => {
                    is_user_defined[usize::from(slot)] = false;
                    screen.release_glyph(slot).unwrap();
                }
                2 => {
                    (0..rng.u8(..20)).for_each(|_| screen.shift(Direction::Left));
                    screen.home();
                }
                _ => fields[field].1 = draw(&mut rng, &mut screen, fields[field].0, alphabets),
            }
            let slots = is_user_defined
                .iter()
                .filter(|&&is_user_defined| !is_user_defined)
                .count();
            if let Some(verdict) = check(&screen, &fields, slots) {
                verdicts[verdict] += 1;
            }
        }
    }
    let often = seeds.count();
    assert!(verdicts.iter().all(|&count| count > often), "{verdicts:?}");
}

#[test]
fn whenever_eight_glyphs_can_serve_a_screen_they_do() {
    run(0..300);
}

#[test]
#[ignore = "slow: 150,000 screens against an exhaustive search"]
fn slow_whenever_eight_glyphs_can_serve_a_screen_they_do() {
    run(300..6300);
}

#[test]
fn the_cells_that_get_worse_are_the_ones_counted() {
    let mut rng = Rng::with_seed(1);
    for rom in ROMS {
        let mut screen = screen(rom, 16, 2);
        let mut rows = [String::new(), String::new()];
        let wrong = |screen: &Screen, row: u8, text: &str| -> Vec<Position> {
            let cells = words(Position::new(row, 0), text).concat().into_iter();
            let wrong = cells
                .filter(|&(at, written)| rendering(rom, written) != Some(rendering_at(screen, at)));
            wrong.map(|(at, _)| at).collect()
        };
        for _ in 0..300 {
            let (row, alphabet) = (rng.u8(..2), rng.choice(ALPHABETS).unwrap());
            let (mine, other) = (usize::from(row), usize::from(1 - row));
            let before = wrong(&screen, 1 - row, &rows[other]);
            rows[mine] = word(&mut rng, alphabet) + " " + &word(&mut rng, alphabet);
            let drawn = screen.set_row(row, Align::Left, &rows[mine]).unwrap();
            let mut worse = wrong(&screen, 1 - row, &rows[other]);
            worse.retain(|at| !before.contains(at));
            let count = wrong(&screen, row, &rows[mine]).len() + worse.len();
            assert_eq!(drawn.replaced, count, "{rows:?}");
        }
    }
}
