//! Lays out a timing diagram: a lane for each line, and what the edges meant below them.
//!
//! A label that would not fit is left out, so a wide span stays readable.

mod axis;
mod canvas;

use std::ops::RangeInclusive;

use barelcd_sim::{BusByte, Moment, Nanos, Probe, Sample, Transfer, Violation};

use self::axis::TimeAxis;
use self::canvas::{Anchor, CHARACTER, Canvas};
use super::units::count;

const MIN_WIDTH: f64 = 960.0;
const MAX_WIDTH: f64 = 4800.0;
/// With shortened waits, the page grows until a typical pulse is this wide.
const MIN_PULSE_WIDTH: f64 = 20.0;
const MARGIN: f64 = 24.0;
const TOP: f64 = 96.0;
const LANE: f64 = 44.0;
const SWING: f64 = 22.0;
/// The height of a row of labels.
const ROW: f64 = 32.0;
const MAX_NAME: usize = 20;
const MAX_LISTED_VIOLATIONS: usize = 8;

pub struct Diagram<'a> {
    pub span: RangeInclusive<u64>,
    /// The lines, from top to bottom.
    pub probes: Vec<&'a Probe>,
    /// The levels as the span begins, then each change in it.
    pub samples: &'a [Sample],
    pub transfers: Vec<Transfer>,
    pub bus_bytes: Vec<BusByte>,
    pub violations: Vec<Violation>,
}

impl Diagram<'_> {
    fn edges(&self, probe: &Probe, rising: bool) -> Vec<&Sample> {
        let is_edge =
            |pair: &&[Sample]| probe.level(&pair[0]) != rising && probe.level(&pair[1]) == rising;
        self.samples
            .windows(2)
            .filter(is_edge)
            .map(|pair| &pair[1])
            .collect()
    }

    /// The widths of the pulses on the enable or clock lines.
    fn pulse_widths(&self) -> Vec<u64> {
        let clocks = self
            .probes
            .iter()
            .filter(|probe| is_enable(probe) || probe.line.starts_with("SCL"));
        let widths = |probe: &&Probe| {
            let (rises, mut falls) = (self.edges(probe, true), self.edges(probe, false));
            falls.retain(|fall| rises.first().is_some_and(|rise| rise.at < fall.at));
            Vec::from_iter(
                rises
                    .iter()
                    .zip(falls)
                    .map(|(rise, fall)| fall.at - rise.at),
            )
        };
        clocks.flat_map(widths).collect()
    }

    fn title(&self) -> String {
        match self.transfers[..] {
            [Transfer { byte, meaning, .. }] => format!("0x{byte:02X}: {meaning}"),
            [] if !self.bus_bytes.is_empty() => {
                format!("{} on the bus", count(self.bus_bytes.len() as u64, "byte"))
            }
            _ => format!(
                "{} to the panel",
                count(self.transfers.len() as u64, "byte")
            ),
        }
    }
}

pub fn draw(diagram: &Diagram) -> String {
    let longest = diagram
        .probes
        .iter()
        .map(|probe| name(probe).chars().count())
        .max()
        .unwrap_or(0);
    let left = MARGIN + CHARACTER * longest.max("nibble".len()) as f64 + 12.0;
    let lanes_end = TOP + LANE * diagram.probes.len() as f64;
    let axis = TimeAxis::new(&diagram.span, diagram.samples, diagram.pulse_widths());
    let needed = left + 2.0 * MARGIN + MIN_PULSE_WIDTH * axis.length_in_pulses();
    let width = if axis.waits.is_empty() {
        MIN_WIDTH
    } else {
        needed.clamp(MIN_WIDTH, MAX_WIDTH).round()
    };
    let mut page = DiagramLayout {
        axis,
        width,
        diagram,
        canvas: Canvas::default(),
        left,
        lanes_end,
    };

    page.heading();
    if page.axis.waits.is_empty() {
        page.grid();
    } else {
        page.shortened_waits();
    }
    for (index, probe) in diagram.probes.iter().enumerate() {
        page.lane(probe, TOP + LANE * index as f64);
    }
    if diagram.bus_bytes.is_empty() {
        page.latches(lanes_end + 18.0);
    } else {
        page.bus_bytes(lanes_end + 18.0);
    }
    page.transfers(lanes_end + 18.0 + ROW);
    let bottom = page.violations(lanes_end + 18.0 + 2.0 * ROW);
    page.canvas.finish(&diagram.title(), width, bottom)
}

/// The line's name, after the user's own if that is different.
fn name(probe: &Probe) -> String {
    if probe.channel.eq_ignore_ascii_case(probe.line) {
        return probe.line.to_owned();
    }
    let cut = if probe.channel.chars().count() > MAX_NAME {
        "…"
    } else {
        ""
    };
    format!("{:.MAX_NAME$}{cut} ({})", probe.channel, probe.line)
}

fn width_of(text: &str) -> f64 {
    CHARACTER * text.chars().count() as f64
}

struct DiagramLayout<'a> {
    diagram: &'a Diagram<'a>,
    canvas: Canvas,
    axis: TimeAxis,
    width: f64,
    left: f64,
    lanes_end: f64,
}

impl DiagramLayout<'_> {
    fn right(&self) -> f64 {
        self.width - MARGIN - 16.0
    }

    fn length(&self) -> u64 {
        self.diagram.span.end() - self.diagram.span.start()
    }

    fn x(&self, at: u64) -> f64 {
        self.left + (self.right() - self.left) * self.axis.fraction(at)
    }

    fn row_name(&mut self, y: f64, name: &str) {
        self.canvas
            .text("note", (self.left - 12.0, y), Anchor::End, name);
    }

    fn heading(&mut self) {
        self.canvas
            .text("title", (MARGIN, 32.0), Anchor::Start, self.diagram.title());
        let remark = if self.axis.waits.is_empty() {
            ""
        } else {
            "; grey bands are shortened waits"
        };
        let span = format!(
            "{} from {}{remark}",
            Nanos(self.length()),
            Moment(*self.diagram.span.start())
        );
        self.canvas
            .text("note", (self.width - MARGIN, 32.0), Anchor::End, span);
    }

    /// Marks each shortened wait with a band and its length, in place of a scale.
    fn shortened_waits(&mut self) {
        for wait in self.axis.waits.clone() {
            let (from, to) = (self.x(wait.start), self.x(wait.end));
            let (left, right) = (from + (to - from) * 0.4, to - (to - from) * 0.4);
            let (top, bottom) = (TOP - 26.0, self.lanes_end - 8.0);
            self.canvas.path(
                "wait",
                [
                    (left, top),
                    (right, top),
                    (right, bottom),
                    (left, bottom),
                    (left, top),
                ],
            );
            let label = Nanos(three_digits(wait.end - wait.start)).to_string();
            if width_of(&label) < to - from {
                self.canvas.text(
                    "note",
                    (from.midpoint(to), TOP - 32.0),
                    Anchor::Middle,
                    label,
                );
            }
        }
    }

    fn grid(&mut self) {
        let steps = (0..19).flat_map(|power| [1, 2, 5].map(|digit| digit * 10_u64.pow(power)));
        let step = steps
            .into_iter()
            .find(|step| self.length() / step < 10)
            .unwrap_or(u64::MAX);
        for offset in (0..=self.length() / step).map(|n| n * step) {
            let x = self.x(self.diagram.span.start() + offset);
            self.canvas
                .path("grid", [(x, TOP - 26.0), (x, self.lanes_end - 8.0)]);
            self.canvas
                .text("note", (x, TOP - 32.0), Anchor::Middle, Nanos(offset));
        }
    }

    fn lane(&mut self, probe: &Probe, top: f64) {
        let low = top + SWING;
        let y = |sample| if probe.level(sample) { top } else { low };
        let mut level = y(&self.diagram.samples[0]);
        let mut points = vec![(self.left, level)];
        for sample in self.diagram.samples {
            if y(sample) != level {
                points.extend([(self.x(sample.at), level), (self.x(sample.at), y(sample))]);
                level = y(sample);
            }
        }
        points.push((self.right(), level));
        self.canvas.path(
            "high",
            [&[(self.left, low)], &points[..], &[(self.right(), low)]].concat(),
        );
        self.canvas.path("wave", points);
        self.canvas.text(
            "name",
            (self.left - 12.0, low - 6.0),
            Anchor::End,
            name(probe),
        );
        if is_enable(probe) {
            self.measure_pulses(probe, top);
        }
    }

    fn measure_pulses(&mut self, probe: &Probe, top: f64) {
        let (rises, falls) = (
            self.diagram.edges(probe, true),
            self.diagram.edges(probe, false),
        );
        for (index, rise) in rises.iter().enumerate() {
            if let Some(fall) = falls.iter().find(|fall| fall.at > rise.at) {
                let label = format!("high {}", Nanos(fall.at - rise.at));
                let (from, to) = (self.x(rise.at), self.x(fall.at));
                if width_of(&label) < to - from {
                    self.canvas.text(
                        "note",
                        (from.midpoint(to), top + 15.0),
                        Anchor::Middle,
                        label,
                    );
                }
            }
            if let Some(next) = rises.get(index + 1) {
                self.dimension(rise.at, next.at, top + SWING + 6.0, "cycle");
            }
        }
    }

    fn dimension(&mut self, from: u64, to: u64, y: f64, what: &str) {
        let label = format!("{what} {}", Nanos(to - from));
        let (from, to) = (self.x(from), self.x(to));
        let (middle, half) = (from.midpoint(to), width_of(&label) / 2.0);
        if middle - half > from + 8.0 {
            for (end, inner) in [(from, middle - half), (to, middle + half)] {
                self.canvas.path(
                    "rule",
                    [
                        (end, y - 3.0),
                        (end, y + 7.0),
                        (end, y + 2.0),
                        (inner, y + 2.0),
                    ],
                );
            }
            self.canvas
                .text("note halo", (middle, y + 6.0), Anchor::Middle, label);
        }
    }

    /// Marks each fall of E, with the bits that it latches.
    fn latches(&mut self, y: f64) {
        let (probes, samples) = (&self.diagram.probes, self.diagram.samples);
        let data: Vec<&Probe> = probes
            .iter()
            .copied()
            .filter(|probe| probe.line.starts_with("DB"))
            .collect();
        let falls = |pair: &&[Sample]| {
            probes
                .iter()
                .any(|probe| is_enable(probe) && probe.level(&pair[0]) && !probe.level(&pair[1]))
        };
        if !data.is_empty() {
            self.row_name(y, if data.len() == 4 { "nibble" } else { "bits" });
        }
        let latches: Vec<_> = samples
            .windows(2)
            .filter(falls)
            .map(|pair| (self.x(pair[1].at), &pair[0]))
            .collect();
        for (index, &(x, before)) in latches.iter().enumerate() {
            let digit = |probe: &Probe| if probe.level(before) { '1' } else { '0' };
            let bits: String = data.iter().map(|probe| digit(probe)).collect();
            let is_crowding = |other: Option<&(f64, _)>| {
                other.is_some_and(|(at, _)| (at - x).abs() < width_of(&bits) + 4.0)
            };
            if is_crowding(latches[..index].last()) || is_crowding(latches.get(index + 1)) {
                continue;
            }
            self.canvas.path("latch", [(x, TOP - 12.0), (x, y - 16.0)]);
            self.canvas.text("bit", (x, y), Anchor::Middle, bits);
            for (lane, probe) in probes.iter().enumerate() {
                if probe.line == "RS" || data.contains(probe) {
                    let at = (x - 5.0, TOP + LANE * lane as f64 + 16.0);
                    self.canvas.text("bit", at, Anchor::End, digit(probe));
                }
            }
        }
    }

    /// Marks the end of each SPI or I2C byte.
    fn bus_bytes(&mut self, y: f64) {
        self.row_name(y, "bus");
        let mut free_from = self.left - 12.0;
        for BusByte { at, byte, .. } in &self.diagram.bus_bytes {
            let (x, label) = (self.x(*at), format!("0x{byte:02X}"));
            if x - width_of(&label) - 8.0 > free_from {
                self.canvas.path("latch", [(x, TOP - 12.0), (x, y + 4.0)]);
                self.canvas.text("bit", (x - 5.0, y), Anchor::End, label);
                free_from = x;
            }
        }
    }

    fn transfers(&mut self, y: f64) {
        let mut transfers = self.diagram.transfers.clone();
        // Both controllers of a 40x4 can take the same byte at once.
        transfers.dedup_by_key(|transfer| transfer.at);
        if !transfers.is_empty() {
            self.row_name(y, "panel");
        }
        for (index, transfer) in transfers.iter().enumerate() {
            let (from, to) = (self.x(transfer.began) - 1.0, self.x(transfer.at) + 1.0);
            let (top, bottom) = (y - 16.0, y + 7.0);
            self.canvas.path(
                "box",
                [
                    (from, top),
                    (to, top),
                    (to, bottom),
                    (from, bottom),
                    (from, top),
                ],
            );
            let room_after = transfers
                .get(index + 1)
                .map_or(self.width, |next| self.x(next.began))
                - to;
            let short = format!("0x{:02X}", transfer.byte);
            let long = format!("{short} {}", transfer.meaning);
            let places = [
                (to - from, from.midpoint(to), Anchor::Middle),
                (room_after, to + 4.0, Anchor::Start),
            ];
            let mut choices = [&long, &short]
                .into_iter()
                .flat_map(|label| places.map(|place| (label, place)));
            if let Some((label, (_, x, anchor))) =
                choices.find(|(label, (room, ..))| width_of(label) + 8.0 < *room)
            {
                self.canvas.text("meaning", (x, y), anchor, label);
            }
        }
    }

    /// Returns where the page ends.
    fn violations(&mut self, mut y: f64) -> f64 {
        for (index, violation) in self.diagram.violations.iter().enumerate() {
            let x = self.x(violation.at);
            self.canvas
                .path("fault", [(x, TOP - 24.0), (x, self.lanes_end - 8.0)]);
            if index < MAX_LISTED_VIOLATIONS {
                self.canvas
                    .text("fault", (x + 3.0, TOP - 14.0), Anchor::Start, index + 1);
                self.canvas.text(
                    "fault",
                    (MARGIN, y),
                    Anchor::Start,
                    format!("{}. {violation}", index + 1),
                );
                y += 20.0;
            }
        }
        if let unlisted @ 1.. = self
            .diagram
            .violations
            .len()
            .saturating_sub(MAX_LISTED_VIOLATIONS)
        {
            self.canvas.text(
                "fault",
                (MARGIN, y),
                Anchor::Start,
                format!("and {unlisted} more"),
            );
            y += 20.0;
        }
        y
    }
}

/// Rounds to three significant digits.
fn three_digits(number: u64) -> u64 {
    let unit = 10_u64.pow(number.max(1).ilog10().saturating_sub(2));
    (number + unit / 2) / unit * unit
}

fn is_enable(probe: &Probe) -> bool {
    matches!(probe.line, "E" | "E2")
}
