//! The few SVG shapes that a timing diagram needs.

use std::fmt::Display;

const STYLE: &str = "\
text{font:13px 'DejaVu Sans Mono',Menlo,Consolas,monospace;fill:#1f2933}\
path{fill:none;stroke-linejoin:round}\
.title{font-size:16px;font-weight:bold}\
.name{font-weight:bold}\
.note{font-size:11px;fill:#616e7c}\
.halo{stroke:#fff;stroke-width:4;stroke-linejoin:round;paint-order:stroke}\
.bit{font-weight:bold;fill:#b45309}\
.fault{fill:#c81e1e}\
path.grid{stroke:#e4e7eb}\
path.wait{fill:#f5f7fa;fill-opacity:.8;stroke:#9aa5b1;stroke-dasharray:2 3}\
path.rule{stroke:#616e7c}\
path.wave{stroke:#1d4ed8;stroke-width:2}\
path.high{fill:#dbeafe}\
path.latch{stroke:#b45309;stroke-dasharray:4 3}\
path.box{fill:#fef3c7;stroke:#b45309}\
path.fault{fill:none;stroke:#c81e1e;stroke-width:1.5}";

/// The width of a character of the 13 px font.
pub const CHARACTER: f64 = 7.9;

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub struct Canvas {
    shapes: String,
    /// Drawn over the shapes.
    labels: String,
}

impl Canvas {
    pub fn text(&mut self, class: &str, (x, y): (f64, f64), anchor: Anchor, text: impl Display) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let text = escape(&text.to_string());
        self.labels += &format!(
            r#"<text class="{class}" x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#
        );
        self.labels.push('\n');
    }

    pub fn path(&mut self, class: &str, points: impl IntoIterator<Item = (f64, f64)>) {
        let points: Vec<_> = points
            .into_iter()
            .map(|(x, y)| format!("{x:.1} {y:.1}"))
            .collect();
        self.shapes += &format!(r#"<path class="{class}" d="M{}"/>"#, points.join(" "));
        self.shapes.push('\n');
    }

    pub fn finish(self, title: &str, width: f64, height: f64) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{}</title>\n<style>{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}{}</svg>\n",
            escape(title),
            self.shapes,
            self.labels
        )
    }
}

fn escape(text: &str) -> String {
    let escaped = |character| match character {
        '&' => "&amp;".to_owned(),
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        // XML has no way to hold these.
        '\0'..' ' | '\u{FFFE}' | '\u{FFFF}' => char::REPLACEMENT_CHARACTER.to_string(),
        other => other.to_string(),
    };
    text.chars().map(escaped).collect()
}
