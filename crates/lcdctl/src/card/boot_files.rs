//! The files that barelcd puts on a card.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::files;
use super::names::{BITSTREAM, CMDLINE, CONFIG, KERNEL, is_barelcd_kernel};
use super::pixi::PixiBitstream;
use crate::embedded;

pub struct BootFiles {
    /// Where the kernel was read, unless it is the one embedded in lcdctl.
    pub folder: Option<PathBuf>,
    pub kernel: Vec<u8>,
    pub config: Vec<u8>,
    pub cmdline: Vec<u8>,
    pub bitstream: Option<PixiBitstream>,
    /// The contents of the file given with `--startup`.
    pub new_startup: Option<Vec<u8>>,
    /// The startup file and its backup copy, by their names on the card.
    pub startup_files: Vec<(String, Vec<u8>)>,
}

impl BootFiles {
    /// The files in the `named` folder; else those in an override folder, or the embedded ones.
    pub fn load(named: Option<PathBuf>, card: &Path) -> Result<Self> {
        let is_named = named.is_some();
        let mut files = Self {
            folder: named.or_else(|| embedded::override_folder(Some(card))),
            kernel: embedded::KERNEL.into(),
            config: embedded::CONFIG.into(),
            cmdline: embedded::CMDLINE.into(),
            bitstream: None,
            new_startup: None,
            startup_files: Vec::new(),
        };
        let Some(folder) = &files.folder else {
            return Ok(files);
        };
        let read = |path: PathBuf, fallback: Option<&[u8]>| {
            let fallback = fallback.filter(|_| !is_named).map(Vec::from);
            files::read_if_present(&path)?.or(fallback).with_context(|| {
                format!(
                    "there is no {}. Run make first, or name the folder with barelcd's boot files: --from FOLDER",
                    path.display()
                )
            })
        };

        let kernel = read(folder.join(KERNEL), None)?;
        ensure!(
            is_barelcd_kernel(&kernel),
            "{} is not a barelcd image. Run this in another folder, or name the one with barelcd's boot files: --from FOLDER",
            folder.join(KERNEL).display()
        );
        let in_source_tree = folder.join("boot").join(CMDLINE);
        let cmdline = Some(in_source_tree).filter(|path| path.exists());
        files.cmdline = read(
            cmdline.unwrap_or(folder.join(CMDLINE)),
            Some(embedded::CMDLINE),
        )?;
        files.config = read(folder.join(CONFIG), Some(embedded::CONFIG))?;
        files.kernel = kernel;
        Ok(files)
    }

    /// Lists the files in the order in which they are written: each before the one that names it.
    pub fn by_name(&self) -> impl Iterator<Item = (&str, &[u8])> {
        let bitstream = self
            .bitstream
            .iter()
            .map(|bitstream| (BITSTREAM, &bitstream.file[..]));
        let startup = self
            .startup_files
            .iter()
            .map(|(name, file)| (name.as_str(), file.as_slice()));
        bitstream.chain(startup).chain([
            (KERNEL, &self.kernel[..]),
            (CONFIG, &self.config),
            (CMDLINE, &self.cmdline),
        ])
    }
}
