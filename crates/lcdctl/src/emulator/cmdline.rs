//! Checks that `--args` reaches the firmware whole, and warns of words that it ignores.

use std::process::Command;

use anyhow::{Result, ensure};
use barelcd_sim::Qemu;

use crate::card::stray_words;

/// An old QEMU puts the line at 0x12C, and then the other cores' start-up code at 0x300.
const ROOM_IN_TAGS: usize = 0x300 - 0x12C;
/// The first release that passes the line through the mailbox instead.
const MAILBOX_RELEASE: (u32, u32) = (8, 1);

/// The firmware skips other words, since a card's line may be Linux's. In `--args` they are probably
/// typos.
pub fn ignored_words(target: &crate::Target) -> Option<String> {
    let stray = stray_words(&target.args).filter(|_| target.card_image.is_none())?;
    Some(format!(
        "warning: `{stray}` is not an lcd.KEY=VALUE setting and has no effect"
    ))
}

/// Refuses a line that the installed QEMU would cut short.
pub fn check_length(qemu: &Qemu, args: &str) -> Result<()> {
    if args.len() <= ROOM_IN_TAGS {
        return Ok(());
    }
    // A QEMU that cannot be run is reported when it is launched.
    let answer = Command::new(qemu.program()?).arg("--version").output();
    let banner = answer.map(|answer| answer.stdout).unwrap_or_default();
    ensure!(
        release(&String::from_utf8_lossy(&banner)).is_none_or(|found| found >= MAILBOX_RELEASE),
        "the settings are {} bytes long, and QEMU before 8.1 passes on only {ROOM_IN_TAGS}. \
         Shorten them, or use a newer QEMU",
        args.len()
    );
    Ok(())
}

fn release(banner: &str) -> Option<(u32, u32)> {
    let mut numbers = banner.split_once("version ")?.1.split('.');
    Some((numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_release_is_read_from_the_banner() {
        for (banner, wanted) in [
            ("QEMU emulator version 7.2.22 (Debian 1:7.2)", Some((7, 2))),
            ("QEMU emulator version 10.0.3\nCopyright", Some((10, 0))),
            ("", None),
        ] {
            assert_eq!(release(banner), wanted);
        }
    }
}
