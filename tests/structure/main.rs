//! Checks the layout of the source, and what the README and docs/internals/architecture.md say of it.

mod crates;
mod docs;
mod imports;
mod reading_order;

use std::fs;
use std::path::{Path, PathBuf};

fn repository() -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    root.canonicalize().unwrap()
}

fn read(path: impl AsRef<Path>) -> String {
    let path = repository().join(path);
    fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The text below `heading`, up to the next heading.
fn section(page: &str, heading: &str) -> String {
    let page = read(page);
    let (_, rest) = page.split_once(&format!("\n{heading}\n")).expect(heading);
    rest.split("\n#").next().unwrap().into()
}

/// For each row of the table in `section`, the `code spans` of each of its cells.
fn table(section: &str) -> Vec<Vec<Vec<&str>>> {
    let rows = section.lines().filter(|line| line.starts_with('|')).skip(2);
    rows.map(|row| {
        let cells = row.split('|').skip(1);
        cells
            .map(|cell| cell.split('`').skip(1).step_by(2).collect())
            .collect()
    })
    .collect()
}
