//! Tells the full firmware from a small program, by the header of the image.

use std::fs::File;
use std::io::Read;

use crate::Target;

const HEADER_LENGTH: usize = 20;
/// Bytes 8 to 19 of the header: the magic, then the image's kind, little-endian.
const SMALL_PROGRAM: &[u8] = b"barelcd\0\x01\0\0\0";

/// Whether the image is a small program, which has no console and ignores cmdline.txt.
///
/// An unreadable image is reported when QEMU is launched.
pub fn is_small_program(target: &Target) -> bool {
    let mut header = [0; HEADER_LENGTH];
    let read = |path| File::open(path)?.read_exact(&mut header);
    matches!(
        target.qemu.as_ref().filter(|path| path.is_file()).map(read),
        Some(Ok(()))
    ) && header.ends_with(SMALL_PROGRAM)
}

/// Fails for a small program, since the caller is about to send commands.
pub fn require_console(target: &Target) -> anyhow::Result<()> {
    anyhow::ensure!(
        !is_small_program(target),
        "the image is a small program, which has no console to send commands to"
    );
    Ok(())
}
