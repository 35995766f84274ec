//! File operations that a pulled card or a full disk cannot leave half done.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};

/// A Linux kernel, the largest file that is ever read, is about 30 MiB uncompressed.
const MAX_FILE_BYTES: u64 = 128 << 20;

pub const HALF_CHANGED: &str = "the card is half changed; run this command again";

/// Refuses a card that takes no writes, by making and removing the empty file `probe` on it.
/// Any other failure is left to the write that meets it: a full card can still be uninstalled.
pub fn ensure_writable(boot: &Path, probe: &Path) -> Result<()> {
    match File::create(probe).map(drop) {
        Ok(()) => remove_file(probe),
        Err(error) => match read_only_advice(error.kind()) {
            Some(cause) => bail!("nothing was changed: {} {cause}", boot.display()),
            None => Ok(()),
        },
    }
}

fn read_only_advice(kind: ErrorKind) -> Option<&'static str> {
    match kind {
        ErrorKind::ReadOnlyFilesystem => Some(
            "is read-only. Slide the lock on the card or its adapter towards the contacts, and insert it again. If it is not locked, check its file system for errors",
        ),
        ErrorKind::PermissionDenied => Some(
            "is read-only for you. Mount the card as your own user, or run this command as its owner",
        ),
        _ => None,
    }
}

pub fn read_if_present(path: &Path) -> Result<Option<Vec<u8>>> {
    let context = || format!("cannot read {}", path.display());
    let Some(metadata) = unless_absent(fs::metadata(path)).with_context(context)? else {
        return Ok(None);
    };
    ensure!(metadata.is_file(), "{} is not a file", path.display());
    ensure!(
        metadata.len() <= MAX_FILE_BYTES,
        "{} is over 128 MiB, too large for a boot file",
        path.display()
    );
    fs::read(path).map(Some).with_context(context)
}

/// Lists a folder in order of name. One that cannot be read is empty.
pub fn names_in(folder: &Path) -> Vec<String> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let mut names: Vec<_> = entries
        .filter_map(|entry| entry.file_name().into_string().ok())
        .collect();
    names.sort();
    names
}

/// Waits until no other lcdctl is changing `folder`, and keeps the others out until the result is
/// dropped. The system releases the lock if the process is killed, and nothing is written to the card.
pub fn lock(folder: &Path) -> Result<Option<File>> {
    // A folder that does not exist gets a better error later.
    let Ok(path) = folder.canonicalize() else {
        return Ok(None);
    };
    let acquire = || -> io::Result<File> {
        let file = if cfg!(unix) {
            File::open(&path)?
        } else {
            // Windows cannot lock a folder.
            let id = crc32fast::hash(path.as_os_str().as_encoded_bytes());
            let path = std::env::temp_dir().join(format!("barelcd-{id:08x}.lock"));
            File::options()
                .create(true)
                .truncate(false)
                .write(true)
                .open(path)?
        };
        // On Windows, locking a file that this process has locked already would block for ever.
        match file.try_lock() {
            Ok(()) => {}
            Err(fs::TryLockError::WouldBlock) => {
                eprintln!(
                    "Waiting for another lcdctl that is changing {}",
                    folder.display()
                );
                file.lock()?;
            }
            Err(fs::TryLockError::Error(error)) => return Err(error),
        }
        Ok(file)
    };
    let file = acquire()
        .with_context(|| format!("nothing was changed: cannot lock {}", folder.display()))?;
    Ok(Some(file))
}

pub fn write_durably(path: &Path, contents: &[u8]) -> Result<()> {
    File::create(path)
        .and_then(|mut file| file.write_all(contents).and_then(|()| file.sync_all()))
        .with_context(|| format!("cannot write {}", path.display()))
}

pub fn rename_durably(from: &Path, to: &Path) -> Result<()> {
    fs::rename(from, to)
        .with_context(|| format!("cannot rename {} to {}", from.display(), to.display()))?;
    if let Some(folder) = to.parent() {
        sync_folder(folder);
    }
    Ok(())
}

/// Not every file system can sync a folder, so a failure is ignored.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}

pub fn remove_file(path: &Path) -> Result<()> {
    unless_absent(fs::remove_file(path))
        .with_context(|| format!("cannot remove {}", path.display()))?;
    Ok(())
}

pub fn remove_folder(path: &Path) -> Result<()> {
    unless_absent(fs::remove_dir_all(path))
        .with_context(|| format!("cannot remove {}", path.display()))?;
    Ok(())
}

fn unless_absent<T>(result: io::Result<T>) -> io::Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(None),
        other => other.map(Some),
    }
}

/// A file written in full beside the one that it will replace. Dropping it leaves that one as it
/// was.
pub struct StagedFile {
    path: PathBuf,
    destination: PathBuf,
}

impl StagedFile {
    pub fn write(destination: &Path, contents: &[u8]) -> Result<Self> {
        let staged = Self {
            path: Self::path_for(destination),
            destination: destination.to_owned(),
        };
        write_durably(&staged.path, contents)?;
        Ok(staged)
    }

    /// The name is fixed, so that the next run finds what a killed one left.
    pub fn path_for(destination: &Path) -> PathBuf {
        let mut path = destination.as_os_str().to_owned();
        path.push(".barelcd-new");
        path.into()
    }

    pub fn commit(self) -> Result<()> {
        rename_durably(&self.path, &self.destination)
    }
}

impl Drop for StagedFile {
    fn drop(&mut self) {
        let _ = fs::remove_file(&self.path);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_locked_card_is_told_from_a_full_one() {
        assert!(
            read_only_advice(ErrorKind::ReadOnlyFilesystem)
                .is_some_and(|cause| cause.contains("lock"))
        );
        assert_eq!(read_only_advice(ErrorKind::StorageFull), None);
    }
}
