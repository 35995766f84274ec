//! The Raspberry Pi's own boot firmware, which loads kernel8.img and is not barelcd's to ship.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

const REQUIRED: [&str; 3] = ["bootcode.bin", "start.elf", "fixup.dat"];
const ZERO_2_DEVICE_TREE: &str = "bcm2710-rpi-zero-2-w.dtb";
/// Its terms ask that it go with every copy of the firmware.
const LICENCE: &str = "licence.broadcom";

/// Lists the files in `folder` that a Pi 3 boots with, in order of name. Refuses a folder that
/// lacks one that it needs.
pub fn find(folder: &Path) -> Result<Vec<PathBuf>> {
    let found =
        list(folder).with_context(|| format!("cannot read the folder {}", folder.display()))?;
    let missing = missing_from(&found);
    if !missing.is_empty() {
        let nearby = ["firmware", "boot", "bootfs"]
            .map(|name| folder.join(name))
            .into_iter()
            .find(|inner| list(inner).is_ok_and(|found| missing_from(&found).is_empty()));
        let cure = match nearby {
            Some(inner) => format!("It is in {}", inner.display()),
            None => "The boot partition of a Raspberry Pi OS card has it".to_owned(),
        };
        bail!(
            "{} lacks the Pi's boot firmware: no {}. {cure}",
            folder.display(),
            missing.join(", no ")
        );
    }
    if !has(&found, ZERO_2_DEVICE_TREE) {
        eprintln!(
            "warning: {} has no {ZERO_2_DEVICE_TREE}, which a Zero 2 W needs",
            folder.display()
        );
    }
    Ok(found)
}

fn list(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let mut found = Vec::new();
    for entry in fs::read_dir(folder)? {
        let path = entry?.path();
        let name = fat_name(&path);
        let is_device_tree = name.starts_with("bcm2710-") && name.ends_with(".dtb");
        let wanted = REQUIRED.contains(&name.as_str()) || is_device_tree || name == LICENCE;
        if wanted && fs::metadata(&path).is_ok_and(|file| file.is_file() && file.len() > 0) {
            found.push(path);
        }
    }
    found.sort();
    Ok(found)
}

fn missing_from(found: &[PathBuf]) -> Vec<&'static str> {
    REQUIRED
        .into_iter()
        .filter(|name| !has(found, name))
        .collect()
}

fn has(found: &[PathBuf], name: &str) -> bool {
    found.iter().any(|path| fat_name(path) == name)
}

/// FAT ignores case, and some systems show its short names in capitals.
fn fat_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}
