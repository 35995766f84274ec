//! Keeps the README's reading order true.

use crate::{read, section, table};

const HEADING: &str = "## Reading the code";

#[test]
fn each_file_defines_the_names_that_the_readme_points_to() {
    let section = section("README.md", HEADING);
    let rows = table(&section);
    assert!(rows.len() >= 5, "the table is missing");
    for row in rows {
        let (path, source) = (row[0][0], read(row[0][0]));
        assert!(
            section.contains(&format!("[`{path}`]({path})")),
            "{path} has no link"
        );
        assert!(!row[1].is_empty(), "{path} has no name to look for");
        for name in &row[1] {
            let keywords = [
                "fn",
                "struct",
                "enum",
                "trait",
                "const",
                "static",
                "macro_rules!",
            ];
            let is_defined = source.contains(&format!("\n{name}:"))
                || (keywords.iter()).any(|keyword| source.contains(&format!("{keyword} {name}")));
            assert!(is_defined, "{path} does not define {name}");
        }
    }
}

#[test]
fn the_files_are_as_short_as_the_readme_says() {
    let section = section("README.md", HEADING);
    let (before, _) = section.split_once(" lines in all").expect("a total");
    let stated = before.rsplit([' ', '\n']).next().unwrap().replace(',', "");
    let lines = table(&section)
        .into_iter()
        .map(|row| read(row[0][0]).lines().count());
    let total: usize = lines.sum();
    assert!(total <= stated.parse().unwrap(), "they have {total} lines");
}
