//! Each crate's share of an image, from the symbol table.
//!
//! Inlined code counts for the function that it is in, and a generic function for the crate that
//! defines it. Strings and most other constants have no symbol, so they share one line.

use std::collections::BTreeMap;

use crate::elf;

const UNNAMED: &str = "(constants, assembly)";

/// A table, largest share first. `None` if `elf` has no symbols.
pub fn size_report(elf: &[u8], image_size: usize) -> Option<String> {
    let mut sizes: BTreeMap<&str, usize> = BTreeMap::new();
    for (name, size) in elf::loaded_symbols(elf)? {
        if let Some(owner) = crate_of(name) {
            *sizes.entry(owner).or_default() += size;
        }
    }
    let named: usize = sizes.values().sum();
    let mut rows: Vec<(&str, usize)> = sizes.into_iter().collect();
    rows.sort_by_key(|&(_, size)| usize::MAX - size);
    rows.extend([
        (UNNAMED, image_size.saturating_sub(named)),
        ("total", image_size),
    ]);
    let line = |(name, size): (&str, usize)| {
        let percent = 100.0 * size as f64 / image_size as f64;
        format!("{name:<24}{size:>8} bytes {percent:>5.1} %\n")
    };
    Some(rows.into_iter().map(line).collect())
}

/// The first crate that a mangled name mentions.
fn crate_of(symbol: &str) -> Option<&str> {
    if let Some(path) = symbol.strip_prefix("_ZN") {
        // A trait's method starts with `<Type as Trait>`, in which `..` stands for `::`.
        let first = length_prefixed(path)?;
        let before_separator = first.split("..").next()?;
        return before_separator.rsplit('$').next();
    }
    // In the v0 scheme a crate is `Cs`, a hash, `_` and its name.
    let (_, rest) = symbol.strip_prefix("_R")?.split_once("Cs")?;
    length_prefixed(rest.split_once('_')?.1)
}

fn length_prefixed(text: &str) -> Option<&str> {
    let (digits, rest) = text.split_at(text.find(|letter: char| !letter.is_ascii_digit())?);
    // v0 puts a `_` between the length and a name that starts with one.
    let rest = rest
        .strip_prefix('_')
        .filter(|name| name.starts_with('_'))
        .unwrap_or(rest);
    rest.get(..digits.parse().ok()?)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_mangling_schemes_give_the_crate() {
        for (symbol, owner) in [
            (
                "_ZN11barelcd_app3app4poll17h0123456789abcdefE",
                Some("barelcd_app"),
            ),
            (
                "_ZN46_$LT$barelcd..Screen$u20$as$u20$core..Clone$GT$5cloneE",
                Some("barelcd"),
            ),
            (
                "_ZN41_$LT$$RF$T$u20$as$u20$core..fmt..Debug$GT$3fmtE",
                Some("core"),
            ),
            ("_RNvNtCs4X3t9SQZ0aH_4core3fmt5write", Some("core")),
            ("memcpy", None),
        ] {
            assert_eq!(crate_of(symbol), owner, "{symbol}");
        }
    }
}
