//! Finds the Raspberry Pi's boot firmware, which loads kernel8.img and is not barelcd's to ship.
//!
//! Another system's config.txt may have named other files (`start_file`) or a folder (`os_prefix`).
//! barelcd's config.txt replaces it, and so must name them too.

use std::cmp::Reverse;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};

use super::boards::{BOARDS, PI_3, PiModel};
use super::names::{CMDLINE, CONFIG};
use super::text::warning;
use super::{backup, files, filters};

/// Its terms ask that it go with every copy of the firmware.
const LICENCE: &str = "LICENCE.broadcom";
const AUTOBOOT: &str = "autoboot.txt";

/// One file that a board needs.
struct BootFile {
    /// The name under which the Pi finds it without being told.
    default_name: &'static str,
    /// The key of config.txt that can name another file.
    key: &'static str,
    /// Its path on the card, unless it is missing.
    path: Option<String>,
}

pub struct BootFirmware {
    folder: PathBuf,
    /// The lines of the original config.txt, and then those of the present one.
    config: Vec<String>,
    needs: Vec<(&'static PiModel, Vec<BootFile>)>,
}

impl BootFirmware {
    /// Refuses a folder that no board could boot from.
    pub fn find(folder: &Path) -> Result<Self> {
        fs::read_dir(folder)
            .with_context(|| format!("cannot read the folder {}", folder.display()))?;
        let found = Self::search(folder);
        if found.boards().next().is_some() {
            return Ok(found);
        }
        let nearby = ["firmware", "boot", "bootfs"]
            .map(|name| folder.join(name))
            .into_iter()
            .find(|inner| Self::search(inner).boards().next().is_some());
        let advice = match nearby {
            Some(inner) => format!("It is in {}", inner.display()),
            None => "The boot partition of a Raspberry Pi OS card has it".to_owned(),
        };
        let count_present =
            |needs: &&Vec<BootFile>| Reverse(needs.iter().flat_map(|file| &file.path).count());
        let nearest = found
            .needs
            .iter()
            .map(|(_, needs)| needs)
            .min_by_key(count_present);
        bail!(
            "{} lacks the Pi's boot firmware: {}. {advice}",
            folder.display(),
            missing_files(nearest.map_or(&[], Vec::as_slice))
        )
    }

    fn search(folder: &Path) -> Self {
        let mut config = Vec::new();
        for location in backup::locations(folder)
            .iter()
            .map(PathBuf::as_path)
            .chain([folder])
        {
            let file = files::read_if_present(&location.join(CONFIG))
                .ok()
                .flatten();
            config.extend(filters::lines(folder, &file.unwrap_or_default()));
            config.push("[all]".into());
        }
        let (folder, needs) = (folder.to_owned(), Vec::new());
        let mut found = Self {
            folder,
            config,
            needs,
        };
        found.needs = BOARDS
            .iter()
            .map(|board| (board, found.files_for(board)))
            .collect();
        found
    }

    fn files_for(&self, board: &PiModel) -> Vec<BootFile> {
        let file = |key, default_name, path| BootFile {
            default_name,
            key,
            path,
        };
        let defaults = board.soc.pairs[0];
        let [start, fixup] = self
            .start_files(board)
            .unwrap_or(defaults)
            .map(|name| self.locate(name));
        let mut needs = Vec::from_iter(
            board
                .soc
                .loader
                .map(|name| file("", name, self.locate(name))),
        );
        needs.extend([
            file("start_file", defaults[0], start),
            file("fixup_file", defaults[1], fixup),
        ]);
        needs.extend(
            board
                .device_tree
                .map(|name| file("device_tree", name, self.device_tree(board, name))),
        );
        needs
    }

    /// Returns the path of the device tree for `board`, whose usual name is `name`.
    fn device_tree(&self, board: &PiModel, name: &str) -> Option<String> {
        // A filter such as `[pi4]` also selects boards that the named tree is not for.
        let is_for_other_board = |path: &String| {
            let mut others = BOARDS
                .iter()
                .filter_map(|other| other.device_tree)
                .filter(|&other| other != name);
            others.any(|other| path.to_ascii_lowercase().ends_with(other))
        };
        // barelcd's own line has no `os_prefix` before it.
        let named = filters::value(&self.config, board, "device_tree").unwrap_or(name);
        let paths = [name, &self.os_file(board, "device_tree", name), named];
        paths
            .iter()
            .filter_map(|path| self.locate(path))
            .find(|path| !is_for_other_board(path))
    }

    /// Returns the first complete pair of start and fixup files that suits `board`.
    fn start_files<'a>(&'a self, board: &PiModel) -> Option<[&'a str; 2]> {
        let named_for = |board| {
            let [start, fixup] =
                ["start_file", "fixup_file"].map(|key| filters::value(&self.config, board, key));
            Some([start?, fixup?])
        };
        let is_pi_4 = board.soc.loader.is_none();
        let is_for_pi_4_only = PI_3.loader.and_then(|name| self.locate(name)).is_none();
        // A line with no filter applies to every board, although its file suits only one SoC.
        let named = named_for(board).filter(|&pair| match is_pi_4 {
            true => {
                pair[0].contains("start4")
                    || is_for_pi_4_only
                    || named_for(&BOARDS[0]) != Some(pair)
            }
            false => !pair[0].contains("start4"),
        });
        // LibreELEC gives the Pi 4's files the Pi 3's names.
        let renamed = Some(PI_3.pairs[0])
            .filter(|_| is_for_pi_4_only && self.locate(board.soc.pairs[0][0]).is_none());
        let mut pairs = [board.soc.pairs[0]]
            .into_iter()
            .chain(named)
            .chain(board.soc.pairs)
            .chain(renamed);
        pairs.find(|pair| pair.iter().all(|name| self.locate(name).is_some()))
    }

    /// Returns the path of an operating system's file, which `key` may name and `os_prefix` may move.
    fn os_file(&self, board: &PiModel, key: &str, default_name: &str) -> String {
        let value = |key| filters::value(&self.config, board, key);
        match value(key).unwrap_or(default_name) {
            absolute if absolute.starts_with('/') => absolute.into(),
            name => [value("os_prefix").unwrap_or_default(), name].concat(),
        }
    }

    /// Returns `path` as it is spelt on the card, if that file is there and not empty. FAT ignores
    /// case, and some systems show its short names in capitals.
    fn locate(&self, path: &str) -> Option<String> {
        let mut found: Vec<String> = Vec::new();
        for part in path.split('/').filter(|part| !part.is_empty()) {
            let mut names = files::names_in(&self.folder.join(found.join("/"))).into_iter();
            found.push(names.find(|name| name.eq_ignore_ascii_case(part))?);
        }
        let found = found.join("/");
        let metadata = fs::metadata(self.folder.join(&found)).ok()?;
        (metadata.is_file() && metadata.len() > 0).then_some(found)
    }

    fn bootable(&self) -> impl Iterator<Item = &(&'static PiModel, Vec<BootFile>)> {
        (self.needs.iter()).filter(|(_, needs)| needs.iter().all(|file| file.path.is_some()))
    }

    /// Returns the boards that have all the files they need.
    pub fn boards(&self) -> impl Iterator<Item = &'static PiModel> {
        self.bootable().map(|(board, _)| *board)
    }

    /// Returns the files that those boards boot with, each with the name that needs no line in config.txt.
    pub fn files(&self) -> Vec<(String, PathBuf)> {
        let mut found = Vec::from_iter(self.locate(LICENCE).map(|path| (path.clone(), path)));
        for (board, needs) in self.bootable() {
            found.extend(
                needs
                    .iter()
                    .filter_map(|file| Some((file.default_name.into(), file.path.clone()?))),
            );
            for prefix in [
                "",
                filters::value(&self.config, board, "os_prefix").unwrap_or_default(),
            ] {
                let names =
                    files::names_in(&self.folder.join(prefix.trim_start_matches('/'))).into_iter();
                let is_tree = |name: &String| {
                    name.starts_with(board.soc.device_trees) && name.ends_with(".dtb")
                };
                let trees = names.map(|name| name.to_ascii_lowercase()).filter(is_tree);
                found.extend(trees.filter_map(|name| {
                    Some((name.clone(), self.locate(&format!("{prefix}{name}"))?))
                }));
            }
        }
        found.sort_by(|one, other| one.0.cmp(&other.0));
        found.dedup_by(|later, first| later.0 == first.0);
        found
            .into_iter()
            .map(|(name, path)| (name, self.folder.join(path)))
            .collect()
    }

    /// Returns the lines of config.txt that name the files that are not in their default places.
    pub fn config_lines(&self) -> Vec<String> {
        let mut sections: Vec<Vec<String>> = Vec::new();
        let is_moved = |file: &BootFile| {
            !file
                .path
                .as_ref()
                .is_some_and(|path| path.eq_ignore_ascii_case(file.default_name))
        };
        for (board, needs) in self.bootable() {
            // A filter also selects later boards, so a key that one board needs is given for all with its SoC.
            let related = self
                .bootable()
                .filter(|(other, _)| other.soc.loader == board.soc.loader);
            let keys: Vec<_> = related
                .flat_map(|(_, needs)| needs)
                .filter(|file| is_moved(file))
                .map(|file| file.key)
                .collect();
            let mut section =
                Vec::from_iter(board.filters.last().map(|filter| format!("[{filter}]")));
            let named = needs.iter().filter(|file| keys.contains(&file.key));
            section.extend(
                named.filter_map(|file| Some(format!("{}={}", file.key, file.path.as_ref()?))),
            );
            if section.len() > 1 && !sections.contains(&section) {
                sections.push(section);
            }
        }
        sections.concat()
    }

    /// Reads the other system's command line, if its config.txt puts that anywhere but in cmdline.txt.
    pub fn relocated_cmdline(&self) -> Result<Option<Vec<u8>>> {
        let mut paths = self
            .boards()
            .filter_map(|board| self.locate(&self.os_file(board, "cmdline", CMDLINE)));
        match paths.find(|path| !path.eq_ignore_ascii_case(CMDLINE)) {
            Some(path) => files::read_if_present(&self.folder.join(path)),
            None => Ok(None),
        }
    }

    /// Warns if autoboot.txt makes the Pi boot another partition than this one. Returns whether it does.
    pub fn warn_of_other_partition(&self) -> bool {
        let file = self
            .locate(AUTOBOOT)
            .and_then(|path| fs::read(self.folder.join(path)).ok());
        let lines = filters::lines(&self.folder, &file.unwrap_or_default());
        let mut numbers = self
            .boards()
            .filter_map(|board| filters::value(&lines, board, "boot_partition"));
        // The Pi reads autoboot.txt only on the first partition, and 0 means the first that can boot.
        let other = numbers.find(|&number| !matches!(filters::number(number), Some(0 | 1)));
        if let Some(number) = other {
            warning!(
                "{AUTOBOOT} has boot_partition={number}, so the Pi boots that partition and not this one. Rename {AUTOBOOT}, or install on partition {number}"
            );
        }
        other.is_some()
    }

    /// Prints which boards the card boots, after `lead`, and what the others lack.
    pub fn print_boards(&self, lead: &str) {
        let names: Vec<_> = self.boards().map(|board| board.name).collect();
        println!("{lead} a Raspberry Pi {}.", names.join(", "));
        for (board, needs) in self
            .needs
            .iter()
            .filter(|(board, _)| !names.contains(&board.name))
        {
            println!("Not a {}: it has {}.", board.name, missing_files(needs));
        }
    }
}

fn missing_files(needs: &[BootFile]) -> String {
    let missing = needs.iter().filter(|file| file.path.is_none());
    let names: Vec<_> = missing.map(|file| file.default_name).collect();
    format!("no {}", names.join(", no "))
}
