//! The SD card driver and its file system, on the strict models.

mod card;
mod files;
mod power_cuts;
mod tools;

pub const KERNEL: &[u8] = b"an image with the word barelcd in it";
pub const BOOT_FILES: [(&str, &[u8]); 2] = [("kernel8.img", KERNEL), ("cmdline.txt", b"old")];

pub fn boot_card() -> barelcd_storage_sim::SdCard {
    barelcd_storage_sim::SdCard::new(barelcd_storage_sim::card_image(&BOOT_FILES))
}

pub fn replace_cmdline(card: &barelcd_storage_sim::SdCard) -> Result<(), barelcd_storage::Error> {
    card.run(async |files| files.replace("cmdline.txt", b"new").await)
}
