//! The screens that every driver is handed, one after another, from a blank panel.

use barelcd_sim::{Charset, Pixels, VisibleScreen};

use crate::{MILLISECOND, SECOND};

pub const BLANK: u8 = b' ';
/// A line of the controller's memory, which its own shift turns as a ring.
pub const MARQUEE: &[u8; 40] = b"Next train to Cambridge: 10:42, late    ";
const CELL_WIDTH: usize = 5;
const BLOCK: u8 = 0xFF;
const SCREENS: usize = 300;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Kind {
    Characters,
    Clock,
    Dashboard,
    Marquee,
    Bar,
}

pub struct Picture {
    /// The codes of each row, from its first column.
    pub rows: Vec<Vec<u8>>,
    /// If the last row is a bar, its length in pixels.
    pub bar: Option<usize>,
}

pub struct Workload {
    pub kind: Kind,
    pub name: &'static str,
    pub columns: usize,
    pub rows: usize,
    /// From one screen to the next, for a driver that keeps up.
    pub period: u64,
    /// What codes 0 and up show.
    pub glyphs: Vec<Pixels>,
    pub pictures: Vec<Picture>,
}

impl Picture {
    fn text(rows: impl IntoIterator<Item = impl Into<Vec<u8>>>) -> Self {
        Self {
            rows: rows.into_iter().map(Into::into).collect(),
            bar: None,
        }
    }
}

impl Workload {
    pub fn all() -> [Self; 5] {
        [characters(), clock(), dashboard(), marquee(), bar()]
    }

    fn new(
        kind: Kind,
        name: &'static str,
        (columns, rows): (usize, usize),
        period: u64,
        pictures: impl Iterator<Item = Picture>,
    ) -> Self {
        Self {
            kind,
            name,
            columns,
            rows,
            period,
            glyphs: Vec::new(),
            pictures: pictures.collect(),
        }
    }

    /// What the panel must show for `picture`.
    pub fn frame(&self, picture: &Picture) -> VisibleScreen {
        let mut frame = VisibleScreen::blank(self.columns, self.rows, Charset::A00);
        frame.glyphs[..self.glyphs.len()].copy_from_slice(&self.glyphs);
        for (cells, codes) in frame.cells.chunks_mut(self.columns).zip(&picture.rows) {
            cells[..codes.len()].copy_from_slice(codes);
        }
        frame
    }

    pub fn bar_pixels(&self) -> usize {
        self.columns * CELL_WIDTH
    }
}

/// The classic test: the digits 0 to 9, each as 15 columns by 4 rows.
pub fn characters() -> Workload {
    let pictures = (b'0'..=b'9').map(|digit| Picture::text([[digit; 15]; 4]));
    let (name, period) = ("600 characters", 500 * MILLISECOND);
    Workload::new(Kind::Characters, name, (20, 4), period, pictures)
}

/// Five minutes that include a change of the hour.
fn clock() -> Workload {
    let start = (9 * 60 + 58) * 60;
    let pictures = (start..start + SCREENS).map(|now| {
        let time = format!("{:02}:{:02}:{:02}", now / 3600, now / 60 % 60, now % 60);
        Picture::text([format!("{time:^16}"), format!("{:^16}", "Mon 21 Dec 2026")])
    });
    Workload::new(Kind::Clock, "clock", (16, 2), SECOND, pictures)
}

/// Three readings that take a random walk, each of which changes on every screen.
fn dashboard() -> Workload {
    let mut random = fastrand::Rng::with_seed(1);
    let mut random_walk = move |value: i32, max_step: i32, range: std::ops::Range<i32>| {
        let step = random.i32(1..=max_step) * if random.bool() { 1 } else { -1 };
        let step = if range.contains(&(value + step)) {
            step
        } else {
            -step
        };
        value + step
    };
    let (mut tenths, mut load, mut fan) = (473, 35, 1840);
    let pictures = (0..SCREENS).map(|_| {
        tenths = random_walk(tenths, 3, 350..800);
        load = random_walk(load, 8, 0..101);
        fan = random_walk(fan, 30, 900..3000);
        Picture::text([
            format!("{:^20}", "Workshop server"),
            format!("Temperature {:>2}.{} C  ", tenths / 10, tenths % 10),
            format!("Load        {load:>4} %  "),
            format!("Fan         {fan:>4} rpm"),
        ])
    });
    Workload::new(Kind::Dashboard, "dashboard", (20, 4), SECOND, pictures)
}

/// The other row is blank, so that the panel's own shift, which moves every row, can do it too.
fn marquee() -> Workload {
    let pictures = (0..SCREENS).map(|step| {
        let window = MARQUEE.iter().cycle().skip(step).take(16);
        Picture::text([window.copied().collect(), vec![BLANK; 16]])
    });
    let period = 250 * MILLISECOND;
    Workload::new(Kind::Marquee, "marquee", (16, 2), period, pictures)
}

/// A bar that grows and shrinks by a pixel a screen, under its percentage.
fn bar() -> Workload {
    const COLUMNS: usize = 16;
    const FULL: usize = COLUMNS * CELL_WIDTH;
    let pictures = (0..SCREENS).map(|step| {
        let pixels = FULL - (step % (2 * FULL)).abs_diff(FULL);
        let cell = |column| match pixels.saturating_sub(column * CELL_WIDTH) {
            0 => BLANK,
            lit @ 1..CELL_WIDTH => lit as u8 - 1,
            _ => BLOCK,
        };
        let label = format!("Volume     {:>3} %", pixels * 100 / FULL);
        Picture {
            rows: vec![label.into(), (0..COLUMNS).map(cell).collect()],
            bar: Some(pixels),
        }
    });
    let period = 100 * MILLISECOND;
    Workload {
        glyphs: [0x10, 0x18, 0x1C, 0x1E].map(|row| [row; 8]).into(),
        ..Workload::new(Kind::Bar, "bar", (COLUMNS, 2), period, pictures)
    }
}
