//! Prepares the files of `site/` for the image: it joins the scripts into one, removes comments and
//! indentation, and compresses the files that are not templates.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{env, fs};

use flate2::Compression;
use flate2::write::GzEncoder;

fn main() -> io::Result<()> {
    println!("cargo::rerun-if-changed=build.rs");
    let output = PathBuf::from(env::var_os("OUT_DIR").expect("Cargo sets OUT_DIR"));
    for name in ["head.html", "index.html", "sign-in.html"] {
        fs::write(output.join(name), read(name)?)?;
    }
    let mut script = String::new();
    bundle("app.js", &mut Vec::new(), &mut script)?;
    for (name, text) in [("app.js", script), ("style.css", read("style.css")?)] {
        let mut encoder = GzEncoder::new(Vec::new(), Compression::best());
        encoder.write_all(text.as_bytes())?;
        fs::write(output.join(format!("{name}.gz")), encoder.finish()?)?;
    }
    Ok(())
}

/// Reads a file without its comments, indentation and blank lines. So no string in a script may
/// span lines or hold `/**`.
fn read(name: &str) -> io::Result<String> {
    let path = Path::new("site").join(name);
    println!("cargo::rerun-if-changed={}", path.display());
    let mut text = fs::read_to_string(path)?;
    let opener = if name.ends_with(".css") { "/*" } else { "/**" };
    while let Some(start) = text.find(opener) {
        let length = text[start..].find("*/").expect("a comment is not closed");
        text.replace_range(start..start + length + "*/".len(), "");
    }
    let lines = text.lines().map(str::trim);
    let lines = lines.filter(|line| !line.is_empty() && !line.starts_with("//"));
    Ok(lines.flat_map(|line| [line, "\n"]).collect())
}

/// Appends the module `name` to `script`, after the modules that it imports. Each module becomes a
/// function that returns its exports. So exported names must be unique, and imports must fit one
/// line, rename nothing and form no cycle.
fn bundle(name: &str, bundled: &mut Vec<String>, script: &mut String) -> io::Result<()> {
    if bundled.iter().any(|known| known == name) {
        return Ok(());
    }
    bundled.push(name.into());
    let source = read(name)?;
    let (mut body, mut exports) = (String::new(), Vec::new());
    for line in source.lines() {
        if line.starts_with("import ") {
            let path = line.split('"').nth(1).expect("an import spans lines");
            bundle(path.trim_start_matches("./"), bundled, script)?;
        } else if let Some(declaration) = line.strip_prefix("export ") {
            let mut words = declaration.trim_start_matches("async ").split([' ', '(']);
            exports.extend(words.nth(1));
            body.extend([declaration, "\n"]);
        } else {
            body.extend([line, "\n"]);
        }
    }
    let exports = exports.join(", ");
    *script +=
        &format!("const {{ {exports} }} = (() => {{\n{body}return {{ {exports} }};\n}})();\n");
    Ok(())
}
