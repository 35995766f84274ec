//! Finds the Raspberry Pi's boot firmware, which loads kernel8.img and is not barelcd's to ship.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::boards::{BOARDS, PiModel};

/// Its terms ask that it go with every copy of the firmware.
const LICENCE: &str = "licence.broadcom";

/// The files of a folder that are not empty, in order of name.
pub struct BootFirmware(Vec<PathBuf>);

impl BootFirmware {
    /// Refuses a folder that no board could boot from.
    pub fn find(folder: &Path) -> Result<Self> {
        let found = Self::list(folder)
            .with_context(|| format!("cannot read the folder {}", folder.display()))?;
        if found.boards().next().is_some() {
            return Ok(found);
        }
        let nearby = ["firmware", "boot", "bootfs"]
            .map(|name| folder.join(name))
            .into_iter()
            .find(|inner| Self::list(inner).is_ok_and(|found| found.boards().next().is_some()));
        let advice = match nearby {
            Some(inner) => format!("It is in {}", inner.display()),
            None => "The boot partition of a Raspberry Pi OS card has it".to_owned(),
        };
        let nearest = BOARDS
            .iter()
            .min_by_key(|board| Reverse(board.needs().filter(|name| found.has(name)).count()))
            .unwrap_or(&BOARDS[0]);
        bail!(
            "{} lacks the Pi's boot firmware: {}. {advice}",
            folder.display(),
            found.missing_files(nearest)
        )
    }

    fn list(folder: &Path) -> std::io::Result<Self> {
        let mut found = Vec::new();
        for entry in fs::read_dir(folder)? {
            let path = entry?.path();
            if fs::metadata(&path).is_ok_and(|file| file.is_file() && file.len() > 0) {
                found.push(path);
            }
        }
        found.sort();
        Ok(Self(found))
    }

    /// The boards that have all they need.
    pub fn boards(&self) -> impl Iterator<Item = &'static PiModel> {
        BOARDS
            .iter()
            .filter(|board| board.needs().all(|name| self.has(name)))
    }

    /// The files that those boards boot with.
    pub fn files(&self) -> impl Iterator<Item = &PathBuf> {
        self.0.iter().filter(|path| {
            let name = fat_name(path);
            name == LICENCE
                || self.boards().any(|PiModel { soc, .. }| {
                    soc.files.contains(&name.as_str())
                        || (name.starts_with(soc.device_trees) && name.ends_with(".dtb"))
                })
        })
    }

    /// Says which boards the card boots, and what the others lack.
    pub fn print_boards(&self) {
        let names: Vec<_> = self.boards().map(|board| board.name).collect();
        println!("It boots a Raspberry Pi {}.", names.join(", "));
        for board in BOARDS.iter().filter(|board| !names.contains(&board.name)) {
            println!(
                "Not a {}: it has {}.",
                board.name,
                self.missing_files(board)
            );
        }
    }

    fn missing_files(&self, board: &PiModel) -> String {
        let missing: Vec<_> = board.needs().filter(|name| !self.has(name)).collect();
        format!("no {}", missing.join(", no "))
    }

    fn has(&self, name: &str) -> bool {
        self.0.iter().any(|path| fat_name(path) == name)
    }
}

/// FAT ignores case, and some systems show its short names in capitals.
fn fat_name(path: &Path) -> String {
    path.file_name()
        .unwrap_or_default()
        .to_string_lossy()
        .to_ascii_lowercase()
}
