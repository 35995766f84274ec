//! Templates are text with `{FIELD}`s, for live text and webhooks. docs/live.md has the syntax.
//!
//! Both a template and its result are console TEXT, with escapes. What a field inserts is escaped,
//! and is never read as another field.

mod format;
mod parse;

use alloc::string::String;
use alloc::vec::Vec;

use crate::message::Quoted;
use crate::{Cause, cause};
pub use format::{MAX_GRAPH_WIDTH, sample};
use parse::Piece;
pub use parse::{Field, Format};

/// The most bytes that a template expands to. The rest is dropped.
pub const MAX_RENDERED: usize = 2048;

/// Supplies what the fields show.
pub trait Source {
    /// The value of `name`, or `None` if it has none.
    fn text(&self, name: &str) -> Option<String>;

    /// The last numbers of `name`, oldest first, each from [`sample`].
    fn history(&self, _name: &str) -> &[i64] {
        &[]
    }

    /// The time in the strftime `format`, which may be empty.
    fn time(&self, _format: &str) -> Option<String> {
        self.text("time")
    }

    /// The cells in a row, for `{fill}`.
    fn columns(&self) -> usize {
        0
    }

    /// The cells that the escaped `text` takes.
    fn width(&self, text: &str) -> usize {
        crate::text::unescape(text).len()
    }
}

/// Checks the syntax, and each field with `check_field`. An error names the place and the cause.
pub fn check(
    template: &str,
    check_field: &dyn Fn(&Field<'_>) -> Result<(), Cause>,
) -> Result<(), Cause> {
    for (span, piece) in parse::pieces(template) {
        let result = piece.and_then(|piece| match piece {
            Piece::Field(field) => check_field(&field),
            _ => Ok(()),
        });
        result.map_err(|cause| {
            let place = template[..span.start].chars().count() + 1;
            let field = Quoted(&template[span]);
            cause!("at character {place} of the template, \"{field}\": {cause}")
        })?;
    }
    Ok(())
}

/// The valid fields of `template`.
pub fn fields(template: &str) -> impl Iterator<Item = Field<'_>> {
    parse::pieces(template).filter_map(|(_, piece)| match piece {
        Ok(Piece::Field(field)) => Some(field),
        _ => None,
    })
}

/// Expands `template`. What [`check`] would reject is left out.
pub fn render(template: &str, source: &dyn Source) -> String {
    let mut out = String::new();
    // Where the current row starts in `out`, and where each of its `{fill}`s is.
    let (mut row_start, mut fills) = (0, Vec::new());
    for piece in parse::pieces(template).filter_map(|(_, piece)| piece.ok()) {
        match piece {
            Piece::Literal(text) => out += text,
            Piece::Field(field) => format::write(&field, source, &mut out),
            Piece::Fill => fills.push(out.len()),
            Piece::RowBreak => {
                fill_row(&mut out, row_start, &mut fills, source);
                out += r"\n";
                row_start = out.len();
            }
        }
        if out.len() >= MAX_RENDERED {
            break;
        }
    }
    fill_row(&mut out, row_start, &mut fills, source);
    out.truncate(out.floor_char_boundary(MAX_RENDERED));
    out
}

/// Shares the row's free cells among `fills`. A row that is too long gets no spaces.
fn fill_row(out: &mut String, row_start: usize, fills: &mut Vec<usize>, source: &dyn Source) {
    if fills.is_empty() {
        return;
    }
    let mut free = (source.columns()).saturating_sub(source.width(&out[row_start..]));
    while let Some(position) = fills.pop() {
        let share = free.div_ceil(fills.len() + 1);
        out.insert_str(position, &" ".repeat(share));
        free -= share;
    }
}
