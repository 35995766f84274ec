//! The names of the files that barelcd puts on a card, and how its kernel is recognised.

pub const KERNEL: &str = "kernel8.img";
pub const CONFIG: &str = "config.txt";
pub const CMDLINE: &str = "cmdline.txt";
/// The files that an install replaces, and so backs up.
pub const REPLACED: [&str; 3] = [KERNEL, CONFIG, CMDLINE];

/// No other system uses this name, so it needs no backup.
pub const BITSTREAM: &str = "barelcd-pixi.bin";

/// Every image holds the name that it logs at boot. So does kernel8.elf, which a Pi cannot load.
pub fn is_barelcd_kernel(image: &[u8]) -> bool {
    const NAME: &[u8] = b"barelcd";
    !image.starts_with(b"\x7fELF") && image.windows(NAME.len()).any(|window| window == NAME)
}
