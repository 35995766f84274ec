//! Lays the picture out from left to right: the Pi's header, the jumper wires, a rail for each
//! supply, the loose parts, and the panel. Each of the panel's pins has a row.

use barelcd_app::settings::{Connection, Part, Settings, Signal, Source, Wire};

use super::routing::{Span, lane_order};
use super::svg::{Point, Svg};

const WIDTH: i32 = 1040;
const TOP: i32 = 70;
/// The middle of pin 1, and from one pin to the next.
const PIN_1: Point = (112, TOP + 52);
const PITCH: i32 = 27;
const PI_HEIGHT: i32 = 19 * PITCH + 104;
/// Where the wires leave the Pi, and where they have reached their rows.
const BEND: [i32; 2] = [176, 420];
const FIRST_RAIL: i32 = 570;
const PARTS: i32 = 650;
const PANEL: i32 = 800;
const ROW: i32 = 28;
const SUPPLIES: [Source; 3] = [Source::ThreeVolts, Source::FiveVolts, Source::Ground];
const UNUSED: u32 = 0x7B_87_94;

struct Drawing {
    svg: Svg,
    /// The top of the next row.
    y: i32,
    /// Each supply that is needed, and the last row that it reaches.
    rails: Vec<(Source, i32)>,
    used_pins: Vec<(u8, u32)>,
    jumpers: Vec<Jumper>,
    /// The paths of the wires that do not start at the header, with their colours.
    taps: Vec<(String, u32)>,
}

/// A wire from the header. Its path is `start`, its lane, and then `end`.
struct Jumper {
    start: String,
    span: Span,
    end: String,
    colour: u32,
}

pub fn draw(settings: &Settings) -> String {
    let wires = settings.wires();
    let (buttons, wires): (Vec<_>, Vec<_>) =
        (wires.into_iter()).partition(|wire| wire.part == Some(Part::Button));
    let mut drawing = Drawing {
        svg: Svg::default(),
        y: TOP + 3 * ROW,
        rails: Vec::new(),
        used_pins: Vec::new(),
        jumpers: Vec::new(),
        taps: Vec::new(),
    };
    drawing.pi();
    drawing.panel(settings, &wires);
    buttons.iter().for_each(|wire| drawing.button(wire));
    drawing.finish(settings)
}

/// The odd pins are the inner row, on the left.
fn header_position(pin: u8) -> Point {
    let index = i32::from(pin - 1);
    (PIN_1.0 + index % 2 * PITCH, PIN_1.1 + index / 2 * PITCH)
}

/// Lists the panel's pins from top to bottom, with the unconnected ones. A parallel panel is turned
/// upside down if fewer wires cross that way.
fn panel_pins(wires: &[Wire]) -> Vec<(Option<u8>, Option<&Wire>)> {
    let (mut pins, mut next_pin) = (Vec::new(), 1);
    for wire in wires {
        pins.extend((next_pin..wire.panel_pin.unwrap_or_default()).map(|open| (Some(open), None)));
        next_pin = wire.panel_pin.map_or(next_pin, |pin| pin + 1);
        pins.push((wire.panel_pin, Some(wire)));
    }
    let gpios = wires
        .iter()
        .filter(|wire| matches!(wire.source, Source::Gpio(_)));
    let rows: Vec<u8> = gpios
        .filter_map(|wire| Some((wire.source.header_pin()? - 1) / 2))
        .collect();
    let pairs = (0..rows.len()).flat_map(|later| (0..later).map(move |first| (first, later)));
    let ascending: i32 = pairs
        .map(|(first, later)| rows[later].cmp(&rows[first]) as i32)
        .sum();
    if ascending < 0 && wires.iter().any(|wire| wire.kind == Signal::Rs) {
        pins.reverse();
    }
    pins
}

fn rail_x(supply: Source) -> i32 {
    let place = SUPPLIES.iter().position(|&other| other == supply);
    FIRST_RAIL + 22 * place.unwrap_or_default() as i32
}

impl Drawing {
    fn pi(&mut self) {
        let svg = &mut self.svg;
        svg.block("board", (20, TOP), (146, PI_HEIGHT), 10);
        let corner = (PIN_1.0 - 16, PIN_1.1 - 16);
        svg.block("dark", corner, (PITCH + 32, 19 * PITCH + 32), 4);
        svg.text("light small middle", (93, TOP + 20), "SD card end");
        let foot = (93, TOP + PI_HEIGHT - 12);
        svg.text("light small middle", foot, "Pi, seen from above");
    }

    /// Takes the next row, and returns its middle.
    fn row(&mut self, height: i32) -> i32 {
        self.y += height;
        self.y - height / 2
    }

    /// A wire from the header to `end`, with its name on it.
    fn jumper(&mut self, source: Source, colour: u32, end: Point) {
        let Some(pin) = source.header_pin() else {
            return;
        };
        let (x, mut y) = header_position(pin);
        let mut path = format!("M{x} {y}");
        if pin % 2 == 1 {
            // Between two pins of the outer row.
            y += PITCH / 2;
            path += &format!("L{} {y}", x + PITCH / 2);
        }
        self.jumpers.push(Jumper {
            start: path,
            span: Span {
                from_y: y,
                to_y: end.1,
            },
            end: format!("H{}", end.0),
            colour,
        });
        self.used_pins.push((pin, colour));
        let name = format_args!("pin {pin}, {source}");
        self.svg.text("small", (BEND[1] + 8, end.1 - 7), name);
    }

    /// A wire from a supply's rail to `end`.
    fn tap(&mut self, supply: Source, end: Point) {
        let rail = rail_x(supply);
        match self.rails.iter_mut().find(|(known, _)| *known == supply) {
            Some((_, last)) => *last = end.1.max(*last),
            None => self.rails.push((supply, end.1)),
        }
        let path = format!("M{rail} {}H{}", end.1, end.0);
        self.taps.push((path, supply.colour()));
        self.svg.dot((rail, end.1), 5, supply.colour());
    }

    /// A resistor that starts at `at`, and is 56 long.
    fn resistor(&mut self, (x, y): Point, value: &str) {
        self.svg.block("part", (x, y - 9), (56, 18), 3);
        self.svg.text("small middle", (x + 28, y + 4), value);
    }

    fn panel(&mut self, settings: &Settings, wires: &[Wire]) {
        if wires
            .iter()
            .any(|wire| wire.part == Some(Part::LevelShifter))
        {
            self.y += ROW / 2;
        }
        let top = self.y - 8;
        let (mut pads, mut shifted) = (Vec::new(), false);
        for (pin, wire) in panel_pins(wires) {
            if wire.is_some_and(|wire| wire.part == Some(Part::LevelShifter))
                && !std::mem::replace(&mut shifted, true)
            {
                self.level_shifter();
            }
            let y = match wire {
                Some(wire) => self.connect(wire),
                None => self.row(ROW - 8),
            };
            pads.push((y, pin, wire));
        }
        let (svg, height) = (&mut self.svg, self.y + 8 - top);
        svg.block("board", (PANEL, top), (WIDTH - PANEL - 20, height), 10);
        svg.block("dark", (WIDTH - 104, top + 14), (70, height - 28), 6);
        svg.block("glass", (WIDTH - 96, top + 22), (54, height - 44), 3);
        let size = (WIDTH - 69, top + height / 2 + 5);
        let geometry = settings.module().geometry;
        let name = format_args!("{}x{}", geometry.columns(), geometry.rows());
        svg.text("bold middle", size, name);
        for (y, pin, wire) in pads {
            svg.dot((PANEL, y), 6, wire.map_or(UNUSED, |wire| wire.colour));
            let (class, name) =
                wire.map_or(("faded small", "open"), |wire| ("light bold", wire.signal));
            if let Some(pin) = pin {
                svg.text("faded small end", (PANEL + 28, y + 4), pin);
            }
            let x = PANEL + if pin.is_some() { 36 } else { 14 };
            svg.text(class, (x, y + 5), name);
        }
        self.y += ROW;
    }

    /// Draws one wire with its parts, and returns where it meets the panel.
    fn connect(&mut self, wire: &Wire) -> i32 {
        match (wire.source, wire.part) {
            (Source::Trimmer, _) => self.trimmer(),
            (_, Some(Part::Transistor | Part::HighSideTransistor)) => self.transistor(wire),
            (_, Some(Part::PullUp)) => self.pull_up(wire),
            (Source::Resistor, _) => {
                let mut through = *wire;
                (through.source, through.part) = (Source::FiveVolts, Some(Part::Resistor));
                self.connect(&through)
            }
            (source, part) => {
                let y = self.row(ROW);
                let mut end = (PANEL, y);
                if part == Some(Part::Resistor) {
                    end.0 = PARTS + 30;
                    self.svg.lead(&format!("M{} {y}H{PANEL}", end.0));
                    self.resistor(end, "220 Ω");
                } else if part == Some(Part::LevelShifter) {
                    end.0 = PARTS;
                    let beyond = format!("M{} {y}H{PANEL}", PARTS + 100);
                    self.taps.push((beyond, wire.colour));
                    self.svg.text("small", (PARTS + 8, y + 4), "LV");
                    self.svg.text("small end", (PARTS + 92, y + 4), "HV");
                }
                match source {
                    Source::Gpio(_) => self.jumper(source, wire.colour, end),
                    supply => self.tap(supply, end),
                }
                y
            }
        }
    }

    fn pull_up(&mut self, wire: &Wire) -> i32 {
        let (resistor_y, y) = (self.row(ROW), self.row(ROW));
        self.tap(Source::ThreeVolts, (PARTS, resistor_y));
        self.svg.lead(&format!("M{PARTS} {resistor_y}h90V{y}"));
        self.resistor((PARTS + 10, resistor_y), "10 kΩ");
        self.svg.dot((PARTS + 90, y), 5, wire.colour);
        self.jumper(wire.source, wire.colour, (PANEL, y));
        y
    }

    fn trimmer(&mut self) -> i32 {
        let (x, y) = (PARTS + 20, self.row(2 * ROW + 16));
        self.tap(Source::FiveVolts, (x, y - 23));
        self.tap(Source::Ground, (x, y + 23));
        let svg = &mut self.svg;
        svg.lead(&format!("M{x} {}v46", y - 23));
        svg.block("part", (x - 8, y - 16), (16, 32), 3);
        svg.lead(&format!("M{PANEL} {y}H{}m7 -4l-7 4l7 4", x + 9));
        svg.text("small", (x + 20, y - 7), "10 kΩ trimmer");
        y
    }

    fn transistor(&mut self, wire: &Wire) -> i32 {
        let (x, y) = (PARTS + 72, self.row(2 * ROW + 12));
        self.jumper(wire.source, wire.colour, (PARTS, y));
        // The arrow on the emitter points out of an NPN, and into a PNP.
        let (name, emitter, arrow) = match wire.part {
            Some(Part::HighSideTransistor) => ("PNP", Source::ThreeVolts, "m-8 -16l-8 -2l4 8"),
            _ => ("NPN", Source::Ground, "m-8 -8h8l-4 -7"),
        };
        self.tap(emitter, (x + 16, y + 22));
        let svg = &mut self.svg;
        svg.lead(&format!("M{PARTS} {y}H{x}m0 -11v22"));
        svg.lead(&format!("M{x} {}l16 -10v-6H{PANEL}", y - 4));
        svg.lead(&format!("M{x} {}l16 10v8{arrow}", y + 4));
        svg.text("small", (x + 22, y + 4), name);
        self.resistor((PARTS, y), "1 kΩ");
        y - 20
    }

    /// Its supplies, and its outline around the two rows that follow.
    fn level_shifter(&mut self) {
        let top = self.y + 6;
        let name = (PARTS + 50, self.row(ROW) + 10);
        self.svg.text("small bold middle", name, "level shifter");
        for (supply, pad) in SUPPLIES.into_iter().zip(["LV supply", "HV supply", "GND"]) {
            let y = self.row(ROW - 6);
            self.tap(supply, (PARTS, y));
            self.svg.text("small", (PARTS + 8, y + 4), pad);
        }
        let size = (100, self.y + 2 * ROW - top);
        self.svg.block("part", (PARTS, top), size, 5);
    }

    fn button(&mut self, wire: &Wire) {
        let (x, y) = (PARTS + 30, self.row(2 * ROW - 6));
        self.jumper(wire.source, wire.colour, (x, y - 8));
        self.tap(Source::Ground, (x, y + 12));
        let svg = &mut self.svg;
        svg.lead(&format!(
            "M{x} {}h12m-12 20h12m6 4v-28m0 14h9m0 -6v12",
            y - 8
        ));
        svg.text("", (x + 38, y + 7), format_args!("button: {}", wire.signal));
    }

    fn finish(mut self, settings: &Settings) -> String {
        // The outermost rail is fed from highest up, so that the feeds do not cross.
        let mut y = TOP + ROW / 2;
        for supply in SUPPLIES.into_iter().rev() {
            let Some(&(_, last)) = self.rails.iter().find(|(known, _)| *known == supply) else {
                continue;
            };
            self.jumper(supply, supply.colour(), (rail_x(supply), y));
            if let Some(feed) = self.jumpers.last_mut() {
                feed.end += &format!("V{last}");
            }
            y += ROW;
        }
        let mut svg = self.svg;
        let order = lane_order(&Vec::from_iter(
            self.jumpers.iter().map(|jumper| jumper.span),
        ));
        let lane_width = (BEND[1] - BEND[0]) / (order.len() as i32 + 1);
        let mut lanes: Vec<(i32, usize)> = (1..).zip(order).collect();
        // The supplies were added last, and lie under the other wires.
        lanes.sort_by_key(|&(_, index)| std::cmp::Reverse(index));
        for (lane, index) in lanes {
            let Jumper {
                start,
                span,
                end,
                colour,
            } = &self.jumpers[index];
            let x = BEND[0] + lane * lane_width;
            svg.wire(&format!("{start}H{x}V{}{end}", span.to_y), *colour);
        }
        for (path, colour) in &self.taps {
            svg.wire(path, *colour);
        }
        for pin in 1..=40 {
            let (x, y) = header_position(pin);
            let colour = self.used_pins.iter().find(|&&(used, _)| used == pin);
            match colour {
                Some(&(_, colour)) => svg.dot((x, y), 11, colour),
                None => svg.dot((x, y), 9, 0x32_3F_4B),
            }
            let class = colour.map_or("small middle faded", |_| "small middle bold");
            svg.text(class, (x, y + 4), pin);
        }

        let title = title(settings);
        svg.text("title", (20, 32), &title);
        svg.text("muted", (20, 53), caution(settings));
        svg.finish(&title, (WIDTH, self.y.max(TOP + PI_HEIGHT) + 20))
    }
}

/// The preset, and the settings in which the picture differs from it.
fn title(settings: &Settings) -> String {
    let drawn = "wiring size rs e e2 data rw sda scl backlight buttons".split(' ');
    let words = |settings: &Settings| -> Vec<_> {
        let values = settings.values();
        let values = values.filter(|(key, _)| drawn.clone().any(|drawn| drawn == *key));
        values
            .map(|(key, value)| format!("lcd.{key}={value}"))
            .collect()
    };
    let mut own = words(settings);
    let usual = words(&Settings::parse(own[0].as_bytes()).0);
    own.retain(|word| !usual[1..].contains(word));
    own.join(" ")
}

fn caution(settings: &Settings) -> &'static str {
    match settings.wiring().map(|wiring| &wiring.connection) {
        _ if settings.plugs_on() => {
            "This board plugs onto the header, which makes these connections."
        }
        _ if settings
            .hardware()
            .is_some_and(|hardware| hardware.has_weak_acknowledge()) =>
        {
            "An ST7032 is often too weak for the Pi's 1.8 kΩ pull-ups on these pins. Better: lcd.sda=23 lcd.scl=24, with 10 kΩ pull-ups."
        }
        _ if settings
            .wires()
            .iter()
            .any(|wire| wire.kind == Signal::LedJumper) =>
        {
            "Wire with the power off. Remove the LED jumper, and use its pin that leads to panel pin 15. Its other pin has 5 V."
        }
        Some(Connection::Parallel(_)) if settings.module().geometry.has_two_controllers() => {
            "Wire with the power off. A panel with two controllers numbers its pins in its own way: go by their labels."
        }
        _ => {
            "Wire with the power off, and check the labels on your own panel. Wires join only at a dot."
        }
    }
}
