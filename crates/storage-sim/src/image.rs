//! Card images, made and read by the fatfs crate and not by the driver.

use std::io::{Cursor, Read, Write};

use fatfs::{FatType, FileSystem, FormatVolumeOptions, FsOptions};

const CARD_BYTES: usize = 4 << 20;
pub(crate) const PARTITION_START: usize = 64 * 512;

/// A card of 4 MiB with one FAT16 partition that holds `files`. A name may start with one folder.
pub fn card_image(files: &[(&str, &[u8])]) -> Vec<u8> {
    let mut image = vec![0; CARD_BYTES];
    let [start, length] =
        [PARTITION_START, CARD_BYTES - PARTITION_START].map(|bytes| bytes as u32 / 512);
    image[450] = 0x0E;
    image[454..462].copy_from_slice([start, length].map(u32::to_le_bytes).as_flattened());
    image[510..512].copy_from_slice(&[0x55, 0xAA]);
    let options = FormatVolumeOptions::new()
        .fat_type(FatType::Fat16)
        .bytes_per_cluster(512);
    fatfs::format_volume(Cursor::new(&mut image[PARTITION_START..]), options).unwrap();
    let volume =
        FileSystem::new(Cursor::new(&mut image[PARTITION_START..]), FsOptions::new()).unwrap();
    for (name, contents) in files {
        if let Some((folder, _)) = name.split_once('/') {
            volume.root_dir().create_dir(folder).unwrap();
        }
        volume
            .root_dir()
            .create_file(name)
            .unwrap()
            .write_all(contents)
            .unwrap();
    }
    volume.unmount().unwrap();
    image
}

/// A file in the first partition of `image`, or `None` if it is missing or unreadable.
pub fn read_file(image: &[u8], name: &str) -> Option<Vec<u8>> {
    let start = 512 * u32::from_le_bytes(image[454..458].try_into().unwrap()) as usize;
    let volume =
        FileSystem::new(Cursor::new(image.get(start..)?.to_vec()), FsOptions::new()).ok()?;
    let mut contents = Vec::new();
    volume
        .root_dir()
        .open_file(name)
        .ok()?
        .read_to_end(&mut contents)
        .ok()?;
    Some(contents)
}
