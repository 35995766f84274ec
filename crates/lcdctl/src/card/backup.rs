//! The folder on the card that holds what the first install replaced.
//!
//! Later releases must read it: docs/sd-card.md gives the format, and any change needs a new
//! version number. It is created and removed by one rename each, so a folder of that name is
//! always whole. Its files go back by renames too, which a full card has room for.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

use super::names::{KERNEL, REPLACED, is_barelcd_kernel};
use super::{files, text};

const FOLDER: &str = "barelcd-backup";
const PARTIAL_FOLDER: &str = "barelcd-backup.partial";
const RESTORING_FOLDER: &str = "barelcd-backup.restoring";
const MANIFEST: &str = "manifest.txt";
const FORMAT: &str = "barelcd-backup";
const VERSION: &str = "1";

/// What a card holds under each of [`REPLACED`]; `None` where it has no such file.
pub struct CardFiles(Vec<(&'static str, Option<Vec<u8>>)>);

impl CardFiles {
    pub fn of(boot: &Path) -> Result<Self> {
        Self::build(|name| files::read_if_present(&boot.join(name)))
    }

    fn build(contents: impl Fn(&str) -> Result<Option<Vec<u8>>>) -> Result<Self> {
        REPLACED
            .into_iter()
            .map(|name| Ok((name, contents(name)?)))
            .collect::<Result<_>>()
            .map(Self)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&'static str, Option<&[u8]>)> {
        self.0
            .iter()
            .map(|(name, contents)| (*name, contents.as_deref()))
    }

    pub fn get(&self, wanted: &str) -> Option<&[u8]> {
        self.iter().find(|(name, _)| *name == wanted)?.1
    }

    pub fn is_barelcd(&self) -> bool {
        self.get(KERNEL).is_some_and(is_barelcd_kernel)
    }
}

pub fn folder(boot: &Path) -> PathBuf {
    boot.join(FOLDER)
}

/// Returns the folders that may hold the originals: the backup, and one that is being restored.
pub fn locations(boot: &Path) -> [PathBuf; 2] {
    [folder(boot), boot.join(RESTORING_FOLDER)]
}

pub fn create(boot: &Path, originals: &CardFiles) -> Result<()> {
    let partial = boot.join(PARTIAL_FOLDER);
    let created =
        fill(&partial, originals).and_then(|()| files::rename_durably(&partial, &folder(boot)));
    if created.is_err() {
        let _ = remove_partial(boot);
    }
    created
}

fn fill(folder: &Path, originals: &CardFiles) -> Result<()> {
    fs::create_dir(folder).with_context(|| format!("cannot create {}", folder.display()))?;
    let mut manifest = format!("{FORMAT} {VERSION}\n");
    for (name, contents) in originals.iter() {
        if let Some(contents) = contents {
            files::write_durably(&folder.join(name), contents)?;
        }
        manifest += &record(name, contents);
        manifest.push('\n');
    }
    files::write_durably(&folder.join(MANIFEST), manifest.as_bytes())?;
    files::sync_folder(folder);
    Ok(())
}

fn record(name: &str, contents: Option<&[u8]>) -> String {
    match contents {
        Some(contents) => format!(
            "{name} saved {} {:08x}",
            contents.len(),
            crc32fast::hash(contents)
        ),
        None => format!("{name} absent"),
    }
}

pub fn read(boot: &Path) -> Result<Option<CardFiles>> {
    let folder = folder(boot);
    if !folder.exists() {
        return Ok(None);
    }
    let originals = read_folder(&folder).with_context(|| {
        format!(
            "nothing was changed, as the backup in {} cannot be used",
            folder.display()
        )
    })?;
    Ok(Some(originals))
}

fn read_folder(folder: &Path) -> Result<CardFiles> {
    const ADVICE: &str = "Copy what you need out of that folder, then move it off the card";
    let manifest = files::read_if_present(&folder.join(MANIFEST))?
        .with_context(|| format!("it has no {MANIFEST}. {ADVICE}"))?;
    let manifest = text::decode(&manifest);
    let mut lines = manifest.lines().map(str::trim);
    match lines.next().and_then(|line| line.split_once(' ')) {
        Some((FORMAT, VERSION)) => {}
        Some((FORMAT, version)) => {
            bail!(
                "its format is version {}, and this lcdctl reads {VERSION}. Use a newer one",
                version.escape_debug()
            )
        }
        _ => bail!("{MANIFEST} does not start with `{FORMAT}`. {ADVICE}"),
    }
    CardFiles::build(|name| {
        let contents = files::read_if_present(&folder.join(name))?;
        let expected = record(name, contents.as_deref());
        ensure!(
            lines.clone().any(|line| line == expected),
            "{name} there is not what {MANIFEST} records. {ADVICE}"
        );
        Ok(contents)
    })
}

/// Moves the originals back, which removes the backup. It must have been [`read`] first.
pub fn restore(boot: &Path) -> Result<()> {
    files::rename_durably(&folder(boot), &boot.join(RESTORING_FOLDER))?;
    finish_restoring(boot).map(drop)
}

/// Completes a restore that was interrupted. Returns whether there was one.
pub fn finish_restoring(boot: &Path) -> Result<bool> {
    let folder = boot.join(RESTORING_FOLDER);
    if !folder.exists() {
        return Ok(false);
    }
    let finish = || {
        let manifest = files::read_if_present(&folder.join(MANIFEST))?.unwrap_or_default();
        for name in REPLACED {
            if folder.join(name).exists() {
                files::rename_durably(&folder.join(name), &boot.join(name))?;
            } else if text::lines(&text::decode(&manifest)).any(|line| line == record(name, None)) {
                files::remove_file(&boot.join(name))?;
            }
        }
        files::sync_folder(boot);
        files::remove_folder(&folder)
    };
    finish().context(files::HALF_CHANGED)?;
    files::sync_folder(boot);
    Ok(true)
}

/// Clears away a backup that a killed run was still making or already removing. The originals are
/// in place in both cases.
pub fn remove_partial(boot: &Path) -> Result<()> {
    files::remove_folder(&boot.join(PARTIAL_FOLDER))?;
    files::sync_folder(boot);
    Ok(())
}
