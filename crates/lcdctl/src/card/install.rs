//! Installing on a mounted card, and undoing that.
//!
//! Both write all that needs room first and only then rename, so a failure changes no file that the
//! Pi reads. A run that is killed between two renames is finished by running it again.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::backup::{self, Snapshot};
use super::boot_files::{BootFiles, CMDLINE, CONFIG, KERNEL, NAMES, is_barelcd_kernel};
use super::cmdline::{self, Earlier};
use super::files::{self, Staged};
use super::{config, firmware, text};

pub fn install(boot: &Path, mut new: BootFiles, requested_settings: &str) -> Result<()> {
    ensure!(
        boot.canonicalize().ok() != new.folder.canonicalize().ok(),
        "{} is the folder that barelcd would be copied from. Name the card's boot partition, or use --from FOLDER",
        boot.display()
    );
    firmware::find(boot)?;
    let present = Snapshot::of(boot)?;
    let backed_up = backup::read(boot)?;

    let original_cmdline = backed_up.as_ref().unwrap_or(&present).get(CMDLINE);
    let earlier = match present.get(CMDLINE) {
        None => Earlier::None,
        Some(file) if Some(file) == original_cmdline || cmdline::is_for_linux(file) => {
            Earlier::Foreign(file)
        }
        Some(file) => Earlier::Own(file),
    };
    new.cmdline = cmdline::compose(&new.cmdline, earlier, requested_settings)?;
    if let Some(on_card) = present
        .get(CONFIG)
        .filter(|file| config::is_barelcd_config(file))
    {
        new.config = config::upgrade(on_card, &new.config);
    }

    remove_leftovers(boot)?;
    let staged = stage(boot, new.by_name())?;
    match &backed_up {
        Some(originals) => set_aside_foreign_files(boot, &present, originals)?,
        None => backup::create(boot, &present).context("nothing was changed")?,
    }
    commit(staged)?;

    println!(
        "{} barelcd in {}",
        if backed_up.is_some() {
            "Upgraded"
        } else {
            "Installed"
        },
        boot.display()
    );
    println!(
        "Settings, in {CMDLINE}: {}",
        text::printable(new.cmdline.trim_ascii_end())
    );
    println!(
        "The card's original files are in {}; uninstall puts them back.",
        backup::folder(boot).display()
    );
    println!("Eject the card before you pull it out.");
    Ok(())
}

pub fn uninstall(boot: &Path) -> Result<()> {
    ensure!(
        boot.is_dir(),
        "there is no folder {}. Is the card mounted?",
        boot.display()
    );
    let originals = backup::read(boot)?;
    remove_leftovers(boot)?;
    let originals = originals.with_context(|| {
        format!(
            "there is no {}, so there is nothing to put back",
            backup::folder(boot).display()
        )
    })?;
    let present = Snapshot::of(boot)?;

    let staged = stage(
        boot,
        originals
            .iter()
            .filter_map(|(name, contents)| Some((name, contents?))),
    )?;
    set_aside_foreign_files(boot, &present, &originals)?;
    print_departing_settings(&present, &originals);
    commit(staged)?;
    for (name, _) in originals.iter().filter(|(_, contents)| contents.is_none()) {
        files::remove_file(&boot.join(name))?;
    }
    backup::remove(boot)?;

    println!(
        "Put back the original files in {}. Eject the card before you pull it out.",
        boot.display()
    );
    Ok(())
}

fn remove_leftovers(boot: &Path) -> Result<()> {
    for name in NAMES {
        files::remove_file(&Staged::path_for(&boot.join(name)))?;
    }
    backup::remove_partial(boot)
}

fn stage<'a>(
    boot: &Path,
    files: impl IntoIterator<Item = (&'a str, &'a [u8])>,
) -> Result<Vec<Staged>> {
    files
        .into_iter()
        .map(|(name, contents)| Staged::write(&boot.join(name), contents))
        .collect::<Result<_>>()
        .context("nothing was changed")
}

fn commit(staged: Vec<Staged>) -> Result<()> {
    staged
        .into_iter()
        .try_for_each(Staged::commit)
        .context("the card is half changed; run this command again")
}

/// The files that differ from the originals, and so are in no backup.
fn changed<'a>(
    present: &'a Snapshot,
    originals: &'a Snapshot,
) -> impl Iterator<Item = (&'a str, &'a [u8])> {
    present
        .iter()
        .filter(|(name, contents)| *contents != originals.get(name))
        .filter_map(|(name, contents)| Some((name, contents?)))
}

fn is_foreign(name: &str, contents: &[u8]) -> bool {
    match name {
        KERNEL => !is_barelcd_kernel(contents),
        CONFIG => !config::is_barelcd_config(contents),
        _ => cmdline::is_for_linux(contents),
    }
}

/// Keeps a copy of each file that is neither barelcd's nor in the backup, such as a Linux kernel
/// put back by other means.
fn set_aside_foreign_files(boot: &Path, present: &Snapshot, originals: &Snapshot) -> Result<()> {
    for (name, contents) in
        changed(present, originals).filter(|(name, contents)| is_foreign(name, contents))
    {
        let copy = spare_name(boot, name, contents)?;
        Staged::write(&copy, contents)?.commit()?;
        eprintln!(
            "warning: {name} was neither barelcd's nor the original; it is kept as {}",
            copy.display()
        );
    }
    Ok(())
}

fn spare_name(boot: &Path, name: &str, contents: &[u8]) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = boot.join(format!("{name}.{number}.bak"));
        if files::read_if_present(&path)?.is_none_or(|earlier| earlier == contents) {
            return Ok(path);
        }
        number += 1;
    }
}

fn print_departing_settings(present: &Snapshot, originals: &Snapshot) {
    for (name, contents) in
        changed(present, originals).filter(|(name, contents)| !is_foreign(name, contents))
    {
        let lines = match name {
            CMDLINE => text::lines(&text::decode(contents))
                .map(<[u8]>::to_vec)
                .collect(),
            CONFIG => config::added_lines(contents, config::SHIPPED),
            _ => Vec::new(),
        };
        if !lines.is_empty() {
            println!("Your settings in {name} leave the card. Keep them if you may install again:");
        }
        for line in lines {
            println!("    {}", text::printable(&line));
        }
    }
}
