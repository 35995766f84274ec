//! The invariants of the driver on a corrupted file system, for the fuzzer and for a seeded test.

use std::sync::LazyLock;

use barelcd_storage::Error;

use crate::image::PARTITION_START;
use crate::{SdCard, card_image};

const OTHER_FILES: [&str; 3] = ["kernel8.img", "config.txt", "a long file name.txt"];

/// A FAT16 card and a FAT32 card, each with the numbers of its blocks that hold metadata.
static CARDS: LazyLock<[(Vec<u8>, Vec<usize>); 2]> = LazyLock::new(|| {
    let fat16 = card_image(&[
        ("kernel8.img", &b"barelcd ".repeat(200)),
        ("cmdline.txt", b"lcd.size=16x2"),
        ("config.txt", &[1; 600]),
        ("a long file name.txt", &[2; 600]),
        ("overlays/one.dtbo", &[3; 600]),
    ]);
    [as_fat32(&fat16), fat16].map(|image| {
        let is_metadata = |block: &[u8]| block.iter().filter(|&&byte| byte == 0).count() < 512;
        let blocks =
            (0..image.len() / 512).filter(|number| is_metadata(&image[512 * number..][..512]));
        (image.clone(), blocks.collect())
    })
});

/// Converts a FAT16 card with 512-byte clusters to a FAT32 card that is too small for fatfs to make.
/// It keeps one table in the room of two, and moves the root folder to the last cluster.
fn as_fat32(fat16: &[u8]) -> Vec<u8> {
    let mut image = fat16.to_vec();
    let (old, new) = (&fat16[PARTITION_START..], &mut image[PARTITION_START..]);
    let word = |offset: usize| usize::from(u16::from_le_bytes([old[offset], old[offset + 1]]));
    let (fat, fat_blocks, root_blocks) = (512 * word(14), 2 * word(22), word(17) / 16);
    let data = fat + 512 * (fat_blocks + root_blocks);
    let root_cluster = 1000;
    new[fat..data].fill(0);
    for cluster in 0..=root_cluster {
        let next = word(fat + 2 * cluster) as u32;
        let next = if next >= 0xFFF8 || cluster == root_cluster {
            0x0FFF_FFFF
        } else {
            next
        };
        new[fat + 4 * cluster..][..4].copy_from_slice(&next.to_le_bytes());
    }
    new[data + 512 * (root_cluster - 2)..][..512]
        .copy_from_slice(&old[fat + 512 * fat_blocks..][..512]);
    new[16..19].copy_from_slice(&[1, 0, 0]);
    new[22..24].fill(0);
    let fields = [fat_blocks + root_blocks, 0, root_cluster, 0].map(|it| (it as u32).to_le_bytes());
    new[36..52].copy_from_slice(fields.as_flattened());
    image
}

/// Corrupts a card as `input` says, and writes to it. Returns whether the write succeeded.
///
/// The first byte chooses the card. Each four bytes after it choose a block, an offset and a value.
/// The driver must not panic or hang. A refusal must write nothing, and a success must leave every
/// other file as it read before.
pub fn corrupted_card(input: &[u8]) -> bool {
    let Some((&choice, edits)) = input.split_first() else {
        return false;
    };
    let (image, blocks) = &CARDS[usize::from(choice % 2)];
    let mut image = image.clone();
    for &[block, high, low, value] in edits.as_chunks().0 {
        let offset = usize::from(u16::from_be_bytes([high, low])) % 512;
        image[512 * blocks[usize::from(block) % blocks.len()] + offset] = value;
    }
    let card = SdCard::new(image);
    card.options().power_up_nanos = 0;
    let result = card.run(async |files| {
        let mut before = Vec::new();
        for name in OTHER_FILES {
            before.push(files.read(name, 4096).await);
        }
        let changes: [(&str, &[u8]); 2] = [("cmdline.txt", &[7; 700]), ("my new file.txt", b"new")];
        files.replace_all(&changes).await?;
        for (name, contents) in changes {
            assert_eq!(files.read(name, 4096).await, Ok(Some(contents.to_vec())));
        }
        for (name, before) in OTHER_FILES.into_iter().zip(before) {
            assert_eq!(files.read(name, 4096).await, before, "{name}");
        }
        Ok::<(), Error>(())
    });
    assert!(
        result.is_ok() || card.writes().is_empty(),
        "{result:?} after a write"
    );
    result.is_ok()
}
