use std::io::Cursor;
use std::time::Duration;

use barelcd_picture::{Gif, Look, Style};
use barelcd_sim::VisibleScreen;

use crate::{HALF_BATTERY, screen_with, with_blinking_cursor};

/// Where the first dot starts, in dots.
const BORDER: usize = 12;

#[derive(Clone, PartialEq)]
struct Image {
    width: usize,
    rgb: Vec<u8>,
}

impl Image {
    fn of(screen: &VisibleScreen, look: Look) -> Self {
        let file = barelcd_picture::encode_png(
            screen,
            Style {
                look,
                ..Style::default()
            },
        );
        let mut reader = png::Decoder::new(Cursor::new(file)).read_info().unwrap();
        let mut rgb = vec![0; reader.output_buffer_size().unwrap()];
        let width = reader.next_frame(&mut rgb).unwrap().width as usize;
        Self { width, rgb }
    }

    fn dot(&self, x: usize, y: usize) -> [u8; 3] {
        let middle = |dot: usize| (BORDER + dot) * 5 + 2;
        self.rgb[(middle(y) * self.width + middle(x)) * 3..][..3]
            .try_into()
            .unwrap()
    }

    fn light(&self, x: usize, y: usize) -> u32 {
        self.dot(x, y).into_iter().map(u32::from).sum()
    }
}

/// Plays the screens into a GIF, and gives what a viewer shows with each delay.
fn played(screens: &[(&VisibleScreen, u64)], look: Look) -> Vec<(Image, u16)> {
    let mut gif = Gif::start(
        Vec::new(),
        screens[0].0,
        Style {
            look,
            ..Style::default()
        },
    )
    .unwrap();
    for &(screen, millis) in screens {
        gif.add_screen(screen, Duration::from_millis(millis))
            .unwrap();
    }
    let mut options = gif::DecodeOptions::new();
    options.set_color_output(gif::ColorOutput::RGBA);
    let mut decoder = options
        .read_info(Cursor::new(gif.finish().unwrap()))
        .unwrap();
    let width = usize::from(decoder.width());
    let mut canvas = Image {
        width,
        rgb: vec![0; width * usize::from(decoder.height()) * 3],
    };
    let mut shown = Vec::new();
    while let Some(patch) = decoder.read_next_frame().unwrap() {
        for (index, rgba) in patch
            .buffer
            .chunks(4)
            .enumerate()
            .filter(|(_, rgba)| rgba[3] != 0)
        {
            let x = usize::from(patch.left) + index % usize::from(patch.width);
            let y = usize::from(patch.top) + index / usize::from(patch.width);
            canvas.rgb[(y * width + x) * 3..][..3].copy_from_slice(&rgba[..3]);
        }
        shown.push((canvas.clone(), patch.delay));
    }
    shown
}

fn delays(screens: &[(&VisibleScreen, u64)]) -> Vec<u16> {
    played(screens, Look::Lcd)
        .into_iter()
        .map(|(_, delay)| delay)
        .collect()
}

#[test]
fn a_custom_glyph_shows_dot_for_dot_in_its_cell() {
    let screen = screen_with(2, 2, b"   \0");
    for (look, lit_is_dark) in [(Look::Lcd, true), (Look::Vfd, false), (Look::Oled, false)] {
        let image = Image::of(&screen, look);
        let lit = |x: usize, y: usize| (image.light(6 + x, 9 + y) < 200) == lit_is_dark;
        let rows: Vec<u8> = (0..8)
            .map(|y| (0..5).fold(0, |row, x| row << 1 | u8::from(lit(x, y))))
            .collect();
        assert_eq!(rows, HALF_BATTERY, "{look:?}");
    }
}

#[test]
fn unlit_dots_are_a_little_darker_than_the_gap() {
    let image = Image::of(&screen_with(2, 1, b""), Look::Lcd);
    assert!((10..60).contains(&(image.light(5, 3) - image.light(4, 3))));
}

#[test]
fn the_background_follows_the_backlight() {
    let gap = |backlight_levels| {
        Image::of(
            &VisibleScreen {
                backlight_levels,
                ..screen_with(2, 1, b"")
            },
            Look::RgbLcd,
        )
        .dot(5, 3)
    };
    let [red, green, blue] = gap([255, 0, 0]);
    assert!(red > 200 && green < 100 && blue < 100);
    assert!(gap([255; 3]).iter().all(|&level| level > 200));
    assert!(gap([0; 3]).iter().all(|&level| level < 128));
}

#[test]
fn each_vfd_level_is_dimmer_than_the_last() {
    let light = |brightness| {
        Image::of(
            &VisibleScreen {
                brightness,
                ..screen_with(1, 1, b"\xFF")
            },
            Look::Vfd,
        )
        .light(2, 2)
    };
    assert!([0, 1, 2, 3].map(light).is_sorted_by(|a, b| a > b));
}

#[test]
fn a_gif_plays_exactly_the_pictures_of_its_screens() {
    let first = screen_with(8, 2, b"N\0");
    let second = screen_with(8, 2, b"M\0      x");
    let dark = VisibleScreen {
        backlight_levels: [0; 3],
        ..first.clone()
    };
    for look in [Look::Lcd, Look::Vfd, Look::Oled] {
        let shown = played(&[(&first, 100), (&second, 30), (&dark, 1000)], look);
        let wanted = [(&first, 10), (&second, 3), (&dark, 100)];
        assert!(
            shown == wanted.map(|(screen, delay)| (Image::of(screen, look), delay)),
            "{look:?}"
        );
    }
}

#[test]
fn a_gif_keeps_time_through_repeated_brief_and_long_screens() {
    let [a, b, c] = [b"a", b"b", b"c"].map(|text| screen_with(1, 1, text));
    assert_eq!(delays(&[(&a, 50), (&a, 50), (&b, 4), (&c, 96)]), [10, 10]);
    assert_eq!(delays(&[(&a, 33), (&b, 33), (&c, 34)]), [3, 4, 3]);
    assert_eq!(delays(&[(&a, 700_000)]), [65_535, 4465]);
}

#[test]
fn a_gif_blinks_the_cursor() {
    assert_eq!(
        delays(&[(&with_blinking_cursor(screen_with(1, 1, b"")), 1000)]),
        [38, 38, 24]
    );
}

#[test]
fn a_gif_refuses_a_change_of_size() {
    let mut gif = Gif::start(Vec::new(), &screen_with(1, 1, b""), Style::default()).unwrap();
    assert!(
        gif.add_screen(&screen_with(2, 1, b""), Duration::from_secs(1))
            .is_err()
    );
}
