//! The git revision that is built into an image.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::process::stdout_of;

pub const VARIABLE: &str = "BARELCD_REVISION";
/// Fixed, since git's own choice grows with the clone.
const DIGITS: usize = 7;

/// The commit's first digits, and `+` if a tracked file has changed.
pub fn of(root: &Path) -> Option<String> {
    if let Some(named) = env::var(VARIABLE).ok().filter(|name| !name.is_empty()) {
        return Some(named);
    }
    let Some(commit) = git(root, &["rev-parse", "HEAD"]) else {
        return Some(head_without_git(root)?.get(..DIGITS)?.to_owned());
    };
    let changed = git(root, &["diff", "--quiet", "HEAD"]).map_or("+", |_| "");
    Some(format!("{}{changed}", commit.get(..DIGITS)?))
}

/// The files of which one changes when HEAD moves.
pub fn inputs(root: &Path) -> Vec<PathBuf> {
    let branch = git(root, &["symbolic-ref", "HEAD"]).unwrap_or("HEAD".into());
    ["HEAD", "logs/HEAD", &branch]
        .iter()
        .filter_map(|name| Some(root.join(git(root, &["rev-parse", "--git-path", name])?)))
        .filter(|path| path.exists())
        .collect()
}

fn git(root: &Path, args: &[&str]) -> Option<String> {
    // Otherwise git would use a repository in a parent folder.
    root.join(".git").exists().then_some(())?;
    stdout_of(Command::new("git").current_dir(root).args(args))
}

/// `cargo install --git` needs no git on the computer.
fn head_without_git(root: &Path) -> Option<String> {
    let read = |name: &str| fs::read_to_string(root.join(".git").join(name)).ok();
    let head = read("HEAD")?;
    match head.strip_prefix("ref: ") {
        Some(branch) => read(branch.trim()),
        None => Some(head),
    }
}
