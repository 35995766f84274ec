//! The boot files that are embedded in lcdctl, and the folders whose files override them.

use std::io::Write;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use tempfile::NamedTempFile;

/// Empty in a checkout's development build; build.rs says why.
pub const KERNEL: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/kernel8.img"));
pub const CONFIG: &[u8] = include_bytes!("../../../config.txt");
pub const CMDLINE: &[u8] = include_bytes!("../../../boot/cmdline.txt");

const NAME: &str = "kernel8.img";

/// The folder to take kernel8.img from instead: the current one, or else lcdctl's own.
///
/// `card` is skipped, since its image is Linux or the one to be replaced.
pub fn override_folder(card: Option<&Path>) -> Option<PathBuf> {
    let card = card.and_then(|card| card.canonicalize().ok());
    let program = std::env::current_exe().ok();
    let own = program.as_deref().and_then(Path::parent);
    let checkout = || Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    [Some(Path::new(".")), own]
        .into_iter()
        .flatten()
        .find(|folder| folder.join(NAME).is_file() && folder.canonicalize().ok() != card)
        .or_else(|| KERNEL.is_empty().then(checkout)?)
        .map(Path::to_owned)
}

/// An image for QEMU, which needs a file. The path is good for as long as the second value lives.
pub fn image_file() -> Result<(PathBuf, Option<NamedTempFile>)> {
    if let Some(folder) = override_folder(None) {
        return Ok((folder.join(NAME), None));
    }
    let file = NamedTempFile::with_suffix(format!("-{NAME}"))
        .and_then(|mut file| file.write_all(KERNEL).map(|()| file))
        .context("cannot write the image to the folder for temporary files")?;
    Ok((file.path().to_owned(), Some(file)))
}
