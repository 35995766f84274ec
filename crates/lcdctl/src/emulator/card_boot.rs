//! `--card`: takes the kernel and the settings from an SD card image.

use std::io::Write;

use anyhow::{Context, Result};
use barelcd_app::settings::Settings;
use barelcd_sim::CardImage;
use tempfile::NamedTempFile;

use crate::{Target, panel};

pub(super) fn open(target: &Target) -> Result<Option<CardImage>> {
    let open = |path| CardImage::open(path).with_context(|| cannot_boot(target));
    target.card_image.as_ref().map(open).transpose()
}

/// Points `target` at the card's settings, and at a copy of its kernel that lasts as long as the
/// returned file.
pub fn use_card_boot_files(target: &mut Target) -> Result<Option<NamedTempFile>> {
    let Some(card) = open(target)? else {
        return Ok(None);
    };
    let mut kernel = NamedTempFile::new()?;
    kernel.write_all(&card.kernel().with_context(|| cannot_boot(target))?)?;
    target.args = card.command_line().with_context(|| cannot_boot(target))?;
    target.qemu = Some(kernel.path().to_owned());
    Ok(Some(kernel))
}

/// The settings that a restart would bring now. QEMU reports a card that has become unreadable.
pub(super) fn boot_settings(target: &Target) -> Settings {
    match open(target).ok().flatten().map(|card| card.command_line()) {
        Some(Ok(line)) => Settings::parse(line.as_bytes()).0,
        _ => panel::settings(target),
    }
}

fn cannot_boot(target: &Target) -> String {
    let path = target.card_image.clone().unwrap_or_default();
    format!("cannot boot the card {}", path.display())
}
