//! Tests of the HDMI picture, at its pixels.

use barelcd::{Colour, Cursor, Geometry, Glyph, Instant, Position, Screen};
use barelcd_app::settings::{Problem, Settings};
use barelcd_monitor::{Canvas, HEIGHT, Inputs, Monitor, WIDTH, show_fault};

/// Rows are padded, as the boot firmware may do.
const STRIDE: usize = WIDTH + 3;
/// No colour of the picture.
const UNTOUCHED: u16 = 0xF81F;

struct MonitorRig {
    monitor: Monitor,
    pixels: Vec<u16>,
    screen: Screen,
    settings: Settings,
    problems: Vec<Problem>,
    bus_fault: Option<&'static str>,
    reports: Vec<(&'static str, String)>,
    now: Instant,
}

impl MonitorRig {
    fn new(line: &str) -> Self {
        let (settings, problems) = Settings::parse(line.as_bytes());
        Self {
            monitor: Monitor::new("Raspberry Pi 3B", "1234567"),
            pixels: vec![UNTOUCHED; STRIDE * HEIGHT],
            screen: Screen::for_module(settings.module()),
            settings,
            problems,
            bus_fault: None,
            reports: Vec::new(),
            now: Instant::from_nanos(0),
        }
    }

    fn poll(&mut self) -> Option<Instant> {
        let inputs = Inputs {
            glass: &self.screen,
            settings: &self.settings,
            problems: &self.problems,
            bus_fault: self.bus_fault,
            reports: &self.reports,
        };
        let mut canvas = Canvas::new(&mut self.pixels, STRIDE).unwrap();
        self.monitor.poll(inputs, &mut canvas, self.now)
    }

    /// Returns the next deadline.
    fn settle(&mut self) -> Option<Instant> {
        let now = Some(self.now);
        let mut deadlines = (0..2000).map(|_| self.poll());
        deadlines
            .find(|&next| next != now)
            .expect("it never becomes idle")
    }

    fn picture(&mut self) -> Vec<u16> {
        self.settle();
        self.pixels.clone()
    }

    /// The width and height of the box around all that `draw` writes, and how many pixels that is.
    fn written(&mut self, draw: impl FnOnce(&mut Self)) -> (usize, usize, usize) {
        self.pixels.fill(UNTOUCHED);
        draw(self);
        let places = (0..self.pixels.len()).filter(|&at| self.pixels[at] != UNTOUCHED);
        let places: Vec<_> = places.collect();
        let extent = |of: fn(&usize) -> usize| {
            let (min, max) = (places.iter().map(of).min(), places.iter().map(of).max());
            min.zip(max).map_or(0, |(min, max)| max - min + 1)
        };
        (
            extent(|at| at % STRIDE),
            extent(|at| at / STRIDE),
            places.len(),
        )
    }

    fn redrawn(&mut self) -> (usize, usize, usize) {
        self.written(|rig| _ = rig.settle())
    }
}

#[test]
fn the_first_picture_fills_every_pixel_and_no_padding() {
    assert_eq!(
        MonitorRig::new("").redrawn(),
        (WIDTH, HEIGHT, WIDTH * HEIGHT)
    );
}

#[test]
fn no_poll_writes_more_than_a_thirtieth_of_the_picture() {
    let (mut rig, mut is_done, mut total) = (MonitorRig::new("lcd.size=8x2 lcd.rom=x"), false, 0);
    while !is_done {
        rig.pixels.fill(UNTOUCHED);
        is_done = rig.poll().is_none();
        let written = rig
            .pixels
            .iter()
            .filter(|&&pixel| pixel != UNTOUCHED)
            .count();
        assert!(written <= WIDTH * HEIGHT / 30, "{written}");
        total += written;
    }
    assert!(total >= WIDTH * HEIGHT);
}

#[test]
fn only_what_changed_is_drawn() {
    let mut rig = MonitorRig::new("");
    rig.screen.write("12:34:56 F");
    rig.settle();
    assert_eq!(rig.redrawn(), (0, 0, 0));

    // An E is an F with four more dots in a row. A 16x2's are 7 pixels wide and 8 apart.
    rig.screen.set_code(Position::new(0, 9), b'E').unwrap();
    assert_eq!(rig.redrawn(), (31, 7, 4 * 49));

    rig.reports.push(("network", "no cable".into()));
    rig.settle();
    rig.reports[0].1 = "192.168.1.20".into();
    assert_eq!(rig.redrawn().1, 22, "one line");
}

#[test]
fn changes_at_any_moment_end_in_the_same_picture_as_a_fresh_start() {
    let mut random = fastrand::Rng::with_seed(1280);
    let lines = [
        "",
        "lcd.size=20x4 lcd.backlight=17,27,18 lcd.rom=a02",
        "lcd.rs=14",
    ];
    let mut rig = MonitorRig::new("");
    for _ in 0..12 {
        for _ in 0..40 {
            match random.u8(..24) {
                0 => {
                    let other = MonitorRig::new(lines[random.usize(..3)]);
                    (rig.screen, rig.settings) = (other.screen, other.settings);
                    rig.problems = other.problems;
                }
                1 => rig.bus_fault = random.bool().then_some("no acknowledge"),
                2 => rig.reports = vec![("network", "9".repeat(random.usize(..200)))],
                3 => rig.screen.look.backlight = [Colour::OFF, Colour::WHITE][random.usize(..2)],
                4 => rig.screen.look.display_on = random.u8(..4) > 0,
                5 => rig.screen.look.cursor.underline ^= true,
                6 => {
                    _ = rig
                        .screen
                        .define_glyph(1, Glyph::new(random.u64(..).to_le_bytes()))
                }
                _ => {
                    let position = Position::new(random.u8(..2), random.u8(..16));
                    let code = [1, random.u8(..)][random.usize(..2)];
                    rig.screen.set_code(position, code).unwrap();
                }
            }
            (0..random.u8(..20)).for_each(|_| _ = rig.poll());
        }
        let changed = rig.picture();
        rig.monitor = Monitor::new("Raspberry Pi 3B", "1234567");
        assert!(rig.picture() == changed);
    }
}

#[test]
fn a_blinking_cursor_asks_to_be_woken_and_fills_its_cell() {
    let mut rig = MonitorRig::new("");
    assert_eq!(rig.settle(), None);
    rig.screen.look.cursor = Cursor {
        underline: false,
        blink: true,
    };
    for half in 1..4 {
        assert_eq!(rig.redrawn(), (39, 63, 40 * 49));
        rig.now = rig.settle().unwrap();
        assert_eq!(rig.now.as_nanos(), half * 409_600_000);
    }
}

#[test]
fn every_size_shows_all_of_its_cells() {
    for (columns, rows) in [(1, 1), (8, 2), (80, 1), (40, 2), (16, 4), (40, 4)] {
        let mut rig = MonitorRig::new(&format!("lcd.size={columns}x{rows}"));
        rig.settle();
        let geometry = Geometry::new(columns, rows).unwrap();
        for position in geometry.positions() {
            rig.screen.set_code(position, 0xFF).unwrap();
        }
        let (width, _, pixels) = rig.redrawn();
        let dots = 40 * geometry.positions().count();
        let size = (pixels / dots).isqrt();
        assert!(
            size > 0 && pixels == dots * size * size && width < 812,
            "{geometry}"
        );
    }
}

#[test]
fn a_secret_leaves_no_mark() {
    for line in ["lcd.token=SECRET", "lcd.tokn=SECRET lcd.password=SECRET"] {
        let picture = |secret| MonitorRig::new(&line.replace("SECRET", secret)).picture();
        assert!(picture("Hunter2-Hunter2-Hunter2") == picture("correct-horse-battery-staple"));
    }
}

#[test]
fn a_buffer_that_is_too_small_is_refused() {
    let mut pixels = vec![0; WIDTH * HEIGHT];
    assert!(Canvas::new(&mut pixels, WIDTH).is_some());
    assert!(Canvas::new(&mut pixels[1..], WIDTH).is_none());
    for stride in [0, WIDTH - 1, WIDTH + 1, usize::MAX] {
        assert!(Canvas::new(&mut pixels, stride).is_none());
    }
}

#[test]
fn a_fault_replaces_the_picture_and_a_long_report_stays_in_its_card() {
    let mut rig = MonitorRig::new("");
    let mut picture = |report: &str| {
        let written = rig.written(|rig| {
            let mut canvas = Canvas::new(&mut rig.pixels, STRIDE).unwrap();
            show_fault(&mut canvas, format_args!("{report}"), format_args!("soon"));
        });
        assert_eq!(written, (WIDTH, HEIGHT, WIDTH * HEIGHT));
        rig.pixels.clone()
    };
    assert!(picture("panic: a.rs:1") != picture("panic: a.rs:2"));
    assert!(picture(&"é\n".repeat(1000)) == picture(&"é\n".repeat(9000)));
}
