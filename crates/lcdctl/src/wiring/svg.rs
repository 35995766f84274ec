//! Writes the SVG shapes of a wiring picture. All its text comes from barelcd, so none needs escaping.

use std::fmt::Display;

const STYLE: &str = "\
text{font:13px 'DejaVu Sans',Verdana,sans-serif;fill:#1f2933}\
path{fill:none;stroke-linecap:round;stroke-linejoin:round}\
.middle{text-anchor:middle}\
.end{text-anchor:end}\
.title{font-size:15px;font-weight:bold}\
.small{font-size:11px}\
.muted{fill:#616e7c}\
.light{fill:#fff}\
.faded{fill:#a9c9b5}\
.bold{font-weight:bold}\
.casing{stroke:#323f4b;stroke-width:5.5}\
.wire{stroke-width:3.5}\
.lead{stroke:#323f4b;stroke-width:1.5}\
.part{fill:#fff;stroke:#323f4b;stroke-width:1.5}\
.board{fill:#1d6b45}\
.dark{fill:#1f2933}\
.glass{fill:#b0d828}";

pub type Point = (i32, i32);

/// Later shapes cover earlier ones, except that pads and text are always on top.
#[derive(Default)]
pub struct Svg {
    shapes: Vec<String>,
    on_top: Vec<String>,
}

impl Svg {
    pub fn text(&mut self, class: &str, (x, y): Point, text: impl Display) {
        self.on_top.push(format!(
            r#"<text class="{class}" x="{x}" y="{y}">{text}</text>"#
        ));
    }

    pub fn block(&mut self, class: &str, (x, y): Point, (width, height): Point, radius: i32) {
        self.shapes.push(format!(
            r#"<rect class="{class}" x="{x}" y="{y}" width="{width}" height="{height}" rx="{radius}"/>"#
        ));
    }

    /// A round pad or a junction.
    pub fn dot(&mut self, (x, y): Point, radius: i32, colour: u32) {
        self.on_top.push(format!(
            r##"<circle cx="{x}" cy="{y}" r="{radius}" fill="#{colour:06x}" stroke="#323f4b"/>"##
        ));
    }

    /// A thin line of a part's symbol.
    pub fn lead(&mut self, path: &str) {
        self.shapes
            .push(format!(r#"<path class="lead" d="{path}"/>"#));
    }

    pub fn wire(&mut self, path: &str, colour: u32) {
        self.shapes.push(format!(
            r##"<path class="casing" d="{path}"/><path class="wire" stroke="#{colour:06x}" d="{path}"/>"##
        ));
    }

    pub fn finish(self, title: &str, (width, height): Point) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\">\n<title>{title}</title>\n<style>{STYLE}</style>\n\
             <rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n{}\n</svg>\n",
            [self.shapes, self.on_top].concat().join("\n")
        )
    }
}
