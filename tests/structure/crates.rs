//! Compares the table of crates in docs/internals/architecture.md with Cargo's dependency graph.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;

use crate::{repository, section, table};

pub struct Package {
    pub folder: PathBuf,
    /// The workspace's crates that it links, by their short names.
    dependencies: BTreeSet<String>,
}

/// A crate goes by the name of its folder.
fn short_name(folder: &Path) -> String {
    match folder == repository() {
        true => "kernel".into(),
        false => folder.file_name().unwrap().to_str().unwrap().into(),
    }
}

/// The kernel, and everything in `crates/`.
pub fn packages() -> BTreeMap<String, Package> {
    let output = Command::new(env!("CARGO"))
        .args(["metadata", "--no-deps", "--offline", "--format-version=1"])
        .output();
    let metadata: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let path = |value: &Value| Some(Path::new(value.as_str()?).canonicalize().unwrap());
    let packages = metadata["packages"].as_array().unwrap().iter();
    let packages = packages.map(|package| Package {
        folder: path(&package["manifest_path"])
            .unwrap()
            .parent()
            .unwrap()
            .into(),
        dependencies: (package["dependencies"].as_array().unwrap().iter())
            .filter(|dependency| dependency["kind"].is_null())
            .filter_map(|dependency| Some(short_name(&path(&dependency["path"])?)))
            .collect(),
    });
    packages
        .filter(|package| !package.folder.starts_with(repository().join("tests")))
        .map(|package| (short_name(&package.folder), package))
        .collect()
}

#[test]
fn the_architecture_page_lists_each_crate_with_its_dependencies() {
    let section = section("docs/internals/architecture.md", "## Crates");
    let rows = table(&section).into_iter().filter(|row| !row[0].is_empty());
    let documented: BTreeMap<_, BTreeSet<_>> = rows
        .map(|row| (row[0][0], row[1].iter().copied().collect()))
        .collect();
    let packages = packages();
    let actual = packages.iter().map(|(name, package)| {
        let dependencies = package.dependencies.iter().map(String::as_str);
        (name.as_str(), dependencies.collect())
    });
    assert_eq!(documented, actual.collect());
}

#[test]
fn the_core_depends_on_no_optional_part() {
    let packages = packages();
    for (name, forbidden) in [
        (
            "protocol",
            &["app", "net", "usb", "mqtt", "monitor", "web"][..],
        ),
        ("app", &["net", "usb", "mqtt", "monitor", "web"]),
        ("net", &["usb", "monitor"]),
        // A model that shared code with the driver would share its mistakes.
        ("sim", &["driver", "app", "protocol"]),
        ("usb-sim", &["usb"]),
    ] {
        let mut pending = vec![name];
        while let Some(reached) = pending.pop() {
            assert!(!forbidden.contains(&reached), "{name} depends on {reached}");
            pending.extend(packages[reached].dependencies.iter().map(String::as_str));
        }
    }
}
