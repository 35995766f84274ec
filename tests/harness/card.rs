//! `Card`: a temporary SD card image for [`Boot::from_card`](crate::Boot::from_card).

use std::fs;
use std::path::Path;

use barelcd_sim::CardImage;
use tempfile::TempDir;

/// A 64 MiB FAT32 card image, which is deleted on drop.
pub struct Card {
    pub(crate) image: CardImage,
    _folder: TempDir,
}

impl Card {
    /// A card with the shipped kernel8.img, and with `settings` in its cmdline.txt.
    pub fn new(settings: &str) -> Self {
        let folder = TempDir::new().unwrap();
        let card = Self {
            image: CardImage::create(folder.path().join("card.img")).unwrap(),
            _folder: folder,
        };
        card.write(
            "kernel8.img",
            fs::read(crate::image()).expect("kernel8.img; run make"),
        );
        card.write("cmdline.txt", format!("{settings}\n"));
        card
    }

    pub fn path(&self) -> &Path {
        self.image.path()
    }

    /// The contents of a file, or `None` if there is no such file.
    pub fn read(&self, name: &str) -> Option<Vec<u8>> {
        self.image.read(name).unwrap()
    }

    /// Creates or replaces a file. The guest must not be using the card.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        self.image.write(name, contents).unwrap();
    }
}
