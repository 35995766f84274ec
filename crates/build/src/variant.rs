//! Which image to build: the firmware, the firmware with fewer features, or a small program.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

const FEATURES: [&str; 2] = ["net", "hdmi"];

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Variant {
    Firmware,
    /// With only these of the optional features.
    FirmwareWith(Vec<String>),
    Program {
        name: String,
        file: PathBuf,
    },
}

impl Variant {
    /// `list` has feature names between commas or spaces, or is `none`.
    pub fn firmware_with(list: &str) -> Result<Self, String> {
        let names = list.split([',', ' ']);
        let names = names.filter(|&name| !name.is_empty() && name != "none");
        let names: Vec<String> = names.map(String::from).collect();
        match names.iter().find(|name| !FEATURES.contains(&name.as_str())) {
            Some(name) => Err(format!(
                "there is no feature '{name}'; use {} or none",
                FEATURES.join(", ")
            )),
            None => Ok(Self::FirmwareWith(names)),
        }
    }

    /// `wanted` is the name of a program in src/bin, or the path of a `.rs` file.
    pub fn program(root: &Path, wanted: &str) -> Result<Self, String> {
        let folder = root.join("src").join("bin");
        let (file, name) = match wanted.ends_with(".rs") {
            true => (root.join(wanted), stem(Path::new(wanted))),
            false => (folder.join(format!("{wanted}.rs")), wanted.to_owned()),
        };
        let is_plain = |letter: char| letter.is_ascii_alphanumeric() || "-_".contains(letter);
        if name.is_empty() || !name.chars().all(is_plain) {
            return Err(format!(
                "'{name}' cannot be a program's name; use letters, digits, - and _"
            ));
        }
        if !file.is_file() {
            let files = fs::read_dir(&folder).into_iter().flatten().flatten();
            let files = files.map(|entry| entry.path());
            let files = files.filter(|path| path.extension().is_some_and(|end| end == "rs"));
            let mut names: Vec<String> = files.map(|path| stem(&path)).collect();
            names.sort();
            return Err(format!(
                "there is no {}; the programs in src/bin are: {}",
                file.strip_prefix(root).unwrap_or(&file).display(),
                names.join(", ")
            ));
        }
        Ok(Self::Program { name, file })
    }

    /// Where `make` leaves the image, from the workspace's folder.
    pub fn image_path(&self) -> PathBuf {
        match self {
            Self::Program { name, .. } => format!("target/programs/{name}.img").into(),
            _ => "kernel8.img".into(),
        }
    }

    /// The name of Cargo's binary.
    pub(crate) fn binary(&self) -> &'static str {
        match self {
            Self::Program { .. } => "program",
            _ => "kernel8",
        }
    }

    /// Adds the options that choose this variant.
    pub(crate) fn select(&self, cargo: &mut Command) {
        match self {
            Self::Firmware => cargo.args(["--features", "firmware"]),
            Self::FirmwareWith(features) => cargo
                .args(["--no-default-features", "--features"])
                .arg(format!("firmware {}", features.join(" "))),
            Self::Program { name, file } => cargo
                .args(["--no-default-features", "--features", "program"])
                .env("BARELCD_PROGRAM", name)
                .env("BARELCD_PROGRAM_FILE", file),
        };
    }
}

fn stem(path: &Path) -> String {
    path.file_stem()
        .unwrap_or_default()
        .to_string_lossy()
        .into()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(wanted: &str) -> Result<PathBuf, String> {
        let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
        Variant::program(&root, wanted).map(|variant| variant.image_path())
    }

    #[test]
    fn a_program_is_found_by_name_or_by_path() {
        for wanted in ["lab", "src/bin/lab.rs"] {
            assert_eq!(program(wanted), Ok("target/programs/lab.img".into()));
        }
    }

    #[test]
    fn a_wrong_program_or_feature_is_named() {
        let error = program("lbb").unwrap_err();
        assert!(error.contains("lbb.rs") && error.contains("lab"), "{error}");
        for name in ["../main", "a b", ""] {
            assert!(program(name).unwrap_err().contains("use letters"));
        }
        assert_eq!(
            Variant::firmware_with("none"),
            Ok(Variant::FirmwareWith(vec![]))
        );
        assert!(
            Variant::firmware_with("net,usb")
                .unwrap_err()
                .contains("'usb'")
        );
    }
}
