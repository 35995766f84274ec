//! Finds circles of imports between the top-level modules of a crate.
//!
//! An item that the crate's root re-exports counts for the module that defines it. Tests and
//! `compat.rs` are left out.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;

use proc_macro2::{TokenStream, TokenTree};

use crate::crates::packages;
use crate::read;

type Graph = BTreeMap<String, BTreeSet<String>>;

/// The tokens of `source`, with each delimiter as a token, up to its `#[cfg(test)] mod tests {`.
fn tokens(source: &str) -> Vec<String> {
    fn flatten(stream: TokenStream, tokens: &mut Vec<String>) {
        for tree in stream {
            if let TokenTree::Group(group) = tree {
                tokens.push("{".into());
                flatten(group.stream(), tokens);
                tokens.push("}".into());
            } else {
                tokens.push(tree.to_string());
            }
        }
    }
    let source = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let mut tokens = Vec::new();
    flatten(source.parse().unwrap(), &mut tokens);
    tokens
}

/// The names that a file takes from the crate's root. It lies `depth` modules below the root.
fn names_from_root(source: &str, depth: usize) -> Vec<String> {
    let tokens = tokens(source);
    let prefixes = [vec!["crate", ":", ":"], ["super", ":", ":"].repeat(depth)];
    let mut names = Vec::new();
    for (start, prefix) in (0..tokens.len()).flat_map(|at| prefixes.iter().map(move |p| (at, p))) {
        let (found, rest) = tokens[start..]
            .split_at_checked(prefix.len())
            .unwrap_or_default();
        if found != *prefix {
            continue;
        }
        names.push(rest[0].clone());
        let mut nesting = 0;
        for pair in rest.windows(2) {
            nesting += i32::from(pair[0] == "{") - i32::from(pair[0] == "}");
            match (nesting, &*pair[0]) {
                (0, _) => break,
                (1, "{" | ",") => names.push(pair[1].clone()),
                _ => {}
            }
        }
    }
    names.retain(|name| name.starts_with(char::is_alphabetic));
    names
}

/// For each name in the root's `use` items, the first segment of its path.
fn re_exports(root: &str) -> BTreeMap<String, String> {
    let tokens = tokens(root);
    let items = tokens.split(|token| token == ";");
    let paths = items.filter_map(|item| item.split(|token| token == "use").nth(1));
    let mut origins = BTreeMap::new();
    for path in paths {
        let module = path
            .iter()
            .find(|token| !["crate", "self", ":"].contains(&token.as_str()));
        origins.extend(
            path.iter()
                .map(|name| (name.clone(), module.unwrap().clone())),
        );
    }
    origins
}

fn names_used_in(path: &Path, depth: usize) -> Vec<String> {
    let name = path.file_name().unwrap().to_str().unwrap();
    let stem = name.trim_end_matches(".rs");
    if stem == "compat" || stem.ends_with("tests") {
        Vec::new()
    } else if path.is_dir() {
        let entries = fs::read_dir(path).unwrap();
        (entries.flat_map(|entry| names_used_in(&entry.unwrap().path(), depth + 1))).collect()
    } else if name.ends_with(".rs") {
        names_from_root(&read(path), depth - usize::from(stem == "mod"))
    } else {
        Vec::new()
    }
}

fn module_graph(src: &Path) -> Graph {
    let roots = ["lib.rs", "main.rs"].map(|name| src.join(name));
    let roots_source: String = roots
        .iter()
        .filter(|root| root.exists())
        .map(read)
        .collect();
    let origins = re_exports(&roots_source);
    let mut graph = Graph::new();
    for path in fs::read_dir(src)
        .unwrap()
        .map(|entry| entry.unwrap().path())
    {
        let module = path.file_stem().unwrap().to_str().unwrap();
        if roots.contains(&path) || module == "bin" {
            continue;
        }
        let used = names_used_in(&path, 1).into_iter().map(|name| {
            let is_module = src.join(&name).is_dir() || src.join(format!("{name}.rs")).exists();
            origins
                .get(&name)
                .filter(|_| !is_module)
                .cloned()
                .unwrap_or(name)
        });
        (graph.entry(module.into()).or_default()).extend(used.filter(|used| used != module));
    }
    graph
}

/// The imports that lie on a circle.
fn circular_imports(graph: &Graph) -> Vec<String> {
    let reaches = |from: &String, to: &String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(module) = pending.pop() {
            pending.extend(
                graph
                    .get(module)
                    .into_iter()
                    .flatten()
                    .filter(|next| seen.insert(*next)),
            );
        }
        seen.contains(to)
    };
    let imports = graph
        .iter()
        .flat_map(|(from, all)| all.iter().map(move |to| (from, to)));
    let circular = imports.filter(|(from, to)| reaches(to, from));
    circular
        .map(|(from, to)| format!("{from} -> {to}"))
        .collect()
}

#[test]
fn no_crate_has_a_circle_of_imports() {
    let mut report = String::new();
    for (name, package) in packages() {
        let imports = circular_imports(&module_graph(&package.folder.join("src")));
        if !imports.is_empty() {
            report += &format!("\n{name}: {}", imports.join(", "));
        }
    }
    assert!(report.is_empty(), "{report}");
}

#[test]
fn a_circle_is_found_through_groups_re_exports_and_super() {
    let src = Path::new(env!("CARGO_TARGET_TMPDIR")).join("circle");
    fs::create_dir_all(src.join("c")).unwrap();
    for (file, source) in [
        ("lib.rs", "pub use b::{First, Second};"),
        ("a.rs", "use crate::{d::{c, e}, Second};"),
        ("b.rs", "fn f() { super::c::g(); }"),
        ("c/mod.rs", "mod inner;"),
        ("c/inner.rs", "use super::d; use super::super::a::H;"),
        (
            "d.rs",
            "// crate::a\n#[cfg(test)]\nmod tests { use crate::a; }",
        ),
    ] {
        fs::write(src.join(file), source).unwrap();
    }
    assert_eq!(
        circular_imports(&module_graph(&src)),
        ["a -> b", "b -> c", "c -> a"]
    );
}
