//! Installs barelcd on a mounted card, and uninstalls it.
//!
//! An install writes all that needs room first and only then renames, so a failure changes no file
//! that the Pi reads. An uninstall needs no room. A run that is killed between two renames is
//! finished by running it again.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use barelcd_app::saved::STARTUP_FILE;
use barelcd_app::settings::conceal;

use super::backup::{self, CardFiles};
use super::boot_files::BootFiles;
use super::files::{self, StagedFile};
use super::firmware::BootFirmware;
use super::names::{BITSTREAM, CMDLINE, CONFIG, KERNEL, REPLACED, is_barelcd_kernel};
use super::{cmdline, config, misplaced, startup, text};

pub fn install(boot: &Path, mut new: BootFiles, requested_settings: &str) -> Result<()> {
    ensure!(
        (new.folder.as_ref())
            .is_none_or(|from| from.canonicalize().ok() != boot.canonicalize().ok()),
        "{} is the folder that barelcd would be copied from. Name the card's boot partition, or use --from FOLDER",
        boot.display()
    );
    let firmware = BootFirmware::find(boot)?;
    ensure_writable(boot)?;
    backup::finish_restoring(boot)?;
    let present = CardFiles::of(boot)?;
    let backed_up = backup::read(boot)?;
    let originals = backed_up.as_ref().unwrap_or(&present);

    new.cmdline = cmdline::compose(
        boot,
        &firmware,
        (&present, originals),
        &new,
        requested_settings,
    )?;
    new.startup_files =
        startup::files_to_write(boot, &new.cmdline, new.new_startup.as_deref(), false)?;
    misplaced::report(boot, &present);
    let on_card = present
        .get(CONFIG)
        .filter(|file| config::is_barelcd_config(file));
    new.config = config::compose(
        on_card.unwrap_or_default(),
        &new.config,
        &firmware.config_lines(),
    );

    remove_leftovers(boot)?;
    let staged = new
        .by_name()
        .map(|(name, contents)| StagedFile::write(&boot.join(name), contents))
        .collect::<Result<Vec<_>>>()
        .context("nothing was changed")?;
    match &backed_up {
        Some(originals) => set_aside_foreign_files(boot, &present, originals, Keep::Copy)?,
        None => backup::create(boot, &present).context("nothing was changed")?,
    }
    staged
        .into_iter()
        .try_for_each(StagedFile::commit)
        .context(files::HALF_CHANGED)?;

    let is_upgrade = backed_up.is_some() || present.is_barelcd();
    let done = if is_upgrade { "Upgraded" } else { "Installed" };
    println!("{done} barelcd in {}", boot.display());
    firmware.print_boards(match firmware.warn_of_other_partition() {
        true => "Without autoboot.txt it would boot",
        false => "It boots",
    });
    cmdline::print(&new);
    let kept = if originals.is_barelcd() {
        "The files of the barelcd that came with the card"
    } else {
        "The card's original files"
    };
    println!(
        "{kept} are in {}; uninstall puts them back.",
        backup::folder(boot).display()
    );
    println!("Eject the card before you pull it out.");
    Ok(())
}

pub fn uninstall(boot: &Path) -> Result<()> {
    const TO_REMOVE: &str = "To remove it, write another image to the card";
    ensure!(
        boot.is_dir(),
        "there is no folder {}. Is the card mounted?",
        boot.display()
    );
    ensure_writable(boot)?;
    if !backup::finish_restoring(boot)? {
        let originals = backup::read(boot)?;
        remove_leftovers(boot)?;
        let present = CardFiles::of(boot)?;
        let Some(originals) = originals else {
            let mut cause = format!(
                "there is no {}, so there is nothing to put back",
                backup::folder(boot).display()
            );
            if present.is_barelcd() {
                cause += &format!(", and barelcd stays. {TO_REMOVE}");
            }
            bail!(cause);
        };
        set_aside_foreign_files(boot, &present, &originals, Keep::Move)?;
        print_removed_settings(&present, &originals);
        // First, so that a run that is killed can still be finished from the backup.
        if !originals.get(CONFIG).is_some_and(config::loads_bitstream) {
            files::remove_file(&boot.join(BITSTREAM))?;
        }
        startup::remove_files(boot, originals.get(CMDLINE).unwrap_or_default())?;
        backup::restore(boot)?;
    }

    if CardFiles::of(boot)?.is_barelcd() {
        println!(
            "barelcd is still in {}: the card came with it, and that copy and its settings are back. {TO_REMOVE}.",
            boot.display()
        );
    } else {
        println!("Put back the original files in {}.", boot.display());
    }
    println!("Eject the card before you pull it out.");
    Ok(())
}

/// The probe has a staged file's name, so that one left by a killed run is cleared away.
fn ensure_writable(boot: &Path) -> Result<()> {
    files::ensure_writable(boot, &StagedFile::path_for(&boot.join(CMDLINE)))
}

fn remove_leftovers(boot: &Path) -> Result<()> {
    for name in REPLACED.into_iter().chain([BITSTREAM, STARTUP_FILE]) {
        files::remove_file(&StagedFile::path_for(&boot.join(name)))?;
    }
    backup::remove_partial(boot)
}

/// The files that differ from the originals, and so are in no backup.
fn changed<'a>(
    present: &'a CardFiles,
    originals: &'a CardFiles,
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

#[derive(Clone, Copy)]
enum Keep {
    /// Leaves the card as it was if a later step fails.
    Copy,
    /// Needs no room.
    Move,
}

/// Keeps each file that is neither barelcd's nor in the backup, such as a Linux kernel
/// put back by other means.
fn set_aside_foreign_files(
    boot: &Path,
    present: &CardFiles,
    originals: &CardFiles,
    keep: Keep,
) -> Result<()> {
    for (name, contents) in
        changed(present, originals).filter(|(name, contents)| is_foreign(name, contents))
    {
        let copy = unused_backup_name(boot, name, contents)?;
        match keep {
            Keep::Copy => StagedFile::write(&copy, contents)?.commit()?,
            Keep::Move => files::rename_durably(&boot.join(name), &copy)?,
        }
        eprintln!(
            "warning: {name} was neither barelcd's nor the original; it is kept as {}",
            copy.display()
        );
    }
    Ok(())
}

fn unused_backup_name(boot: &Path, name: &str, contents: &[u8]) -> Result<PathBuf> {
    let mut number = 1;
    loop {
        let path = boot.join(format!("{name}.{number}.bak"));
        if files::read_if_present(&path)?.is_none_or(|existing| existing == contents) {
            return Ok(path);
        }
        number += 1;
    }
}

fn print_removed_settings(present: &CardFiles, originals: &CardFiles) {
    for (name, contents) in
        changed(present, originals).filter(|(name, contents)| !is_foreign(name, contents))
    {
        let lines = match name {
            CMDLINE => text::lines(&text::decode(contents))
                .map(str::to_owned)
                .collect(),
            CONFIG => config::added_lines(contents, crate::embedded::CONFIG),
            _ => Vec::new(),
        };
        if !lines.is_empty() {
            println!("Your settings in {name} leave the card. Keep them if you may install again:");
        }
        for line in lines {
            println!("    {}", text::printable(&conceal(&line)));
        }
    }
}
