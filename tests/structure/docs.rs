//! Checks the links between the pages of the manual.

use std::fs;
use std::path::{Path, PathBuf};

use crate::{read, repository};

fn pages_in(folder: &Path) -> Vec<PathBuf> {
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let pages = paths.flat_map(|path| match path.is_dir() {
        true => pages_in(&path),
        false => Vec::from_iter(Some(path).filter(|path| path.extension() == Some("md".as_ref()))),
    });
    pages.collect()
}

/// The page without its fenced code blocks.
fn prose(page: &Path) -> String {
    read(page).split("```").step_by(2).collect()
}

/// The targets of the page's links within the repository: a file, and perhaps an anchor.
fn links(page: &Path) -> Vec<(PathBuf, String)> {
    let prose = prose(page);
    let targets = prose
        .split("](")
        .skip(1)
        .filter_map(|rest| rest.split(')').next());
    let local = targets.filter(|target| !target.contains("://"));
    let links = local.map(
        |target| match target.split_once('#').unwrap_or((target, "")) {
            ("", anchor) => (page.into(), anchor.into()),
            (file, anchor) => (page.with_file_name(file), anchor.into()),
        },
    );
    links.collect()
}

/// The anchors that GitHub gives the page's headings.
fn anchors(page: &Path) -> Vec<String> {
    let prose = prose(page);
    let headings = prose.lines().filter(|line| line.starts_with('#'));
    let anchors = headings.map(|heading| {
        let title = heading.trim_start_matches('#').trim().to_lowercase();
        let is_dropped = |c: char| !c.is_alphanumeric() && !" -_".contains(c);
        title.replace(is_dropped, "").replace(' ', "-")
    });
    anchors.collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let readmes = ["README.md", "crates/driver/README.md", "examples/README.md"];
    let mut pages = pages_in(&repository().join("docs"));
    pages.extend(readmes.map(|readme| repository().join(readme)));
    let mut broken = Vec::new();
    for page in pages {
        for (file, anchor) in links(&page) {
            if !file.exists() || !anchor.is_empty() && !anchors(&file).contains(&anchor) {
                broken.push(format!("{}: {}#{anchor}", page.display(), file.display()));
            }
        }
    }
    assert!(broken.is_empty(), "\n{}", broken.join("\n"));
}

#[test]
fn the_readme_links_to_every_page() {
    let links = links(&repository().join("README.md"));
    let mut pages = pages_in(&repository().join("docs"));
    pages.retain(|page| links.iter().all(|(file, _)| file != page));
    assert_eq!(pages, [] as [PathBuf; 0]);
}
