//! The partition table and the boot sector, which say where a volume's parts lie on the card.

use core::ops::Range;

use super::{u16_at, u32_at};
use crate::Error;
use crate::sdhci::{BLOCK_BYTES, Block};

pub(super) const FIRST_CLUSTER: u32 = 2;
/// A volume with fewer clusters is FAT12.
const MIN_FAT16_CLUSTERS: u32 = 4085;
const MAX_FAT16_CLUSTERS: u32 = 65_524;
/// 128 GiB in clusters of 32 KiB. It bounds the consistency check's bitmap to 512 KiB.
const MAX_CLUSTERS: u32 = 1 << 22;

const NOT_FAT: Error = Error::Unsupported("it has no FAT16 or FAT32 file system");

/// The blocks of the first FAT partition, which the Pi boots from, or of the whole card if it has none.
pub(super) fn find_partition(first_block: &Block, card_blocks: u32) -> Result<Range<u32>, Error> {
    const FAT_TYPES: [u8; 7] = [0x01, 0x04, 0x06, 0x0B, 0x0C, 0x0E, 0xEF];
    const GPT_PROTECTIVE: u8 = 0xEE;
    for entry in first_block[446..510].as_chunks::<16>().0 {
        let (has_valid_status, kind) = (entry[0] & 0x7F == 0, entry[4]);
        if has_valid_status && kind == GPT_PROTECTIVE {
            return Err(Error::Unsupported("it has a GPT partition table"));
        } else if has_valid_status && FAT_TYPES.contains(&kind) {
            let (start, length) = (u32_at(entry, 8), u32_at(entry, 12));
            let end = start.checked_add(length).filter(|&end| end <= card_blocks);
            return Ok(start..end.ok_or(Error::Damaged("its partition extends beyond the card"))?);
        }
    }
    Ok(0..card_blocks)
}

/// Where the parts of a volume lie. All block numbers count from the start of the card.
pub(super) struct Layout {
    pub first_fat_block: u32,
    pub blocks_per_fat: u32,
    pub fat_count: u32,
    pub root: RootLocation,
    first_data_block: u32,
    pub blocks_per_cluster: u32,
    pub cluster_count: u32,
    /// FAT32's FSInfo, which holds the number of free clusters.
    pub info_block: Option<u32>,
}

pub(super) enum RootLocation {
    /// FAT16 has a fixed area.
    Blocks(Range<u32>),
    /// FAT32 has a chain of clusters.
    Cluster(u32),
}

impl Layout {
    pub fn parse(boot: &Block, partition: Range<u32>) -> Result<Self, Error> {
        const ONLY_ONE_FAT_IS_ACTIVE: u32 = 0x80;
        let (blocks_per_cluster, fat_count) = (u32::from(boot[13]), u32::from(boot[16]));
        let (reserved_blocks, root_entries) = (u16_at(boot, 14), u16_at(boot, 17));
        let is_fat = boot[510..] == [0x55, 0xAA]
            && matches!(boot[0], 0xE9 | 0xEB)
            && u16_at(boot, 11) == BLOCK_BYTES as u32
            && blocks_per_cluster.is_power_of_two()
            && reserved_blocks > 0
            && matches!(fat_count, 1 | 2);
        if !is_fat {
            return Err(NOT_FAT);
        }
        // As in Linux, this field and not the number of clusters marks FAT32.
        let is_fat32 = u16_at(boot, 22) == 0;
        let blocks_per_fat = if is_fat32 {
            u32_at(boot, 36)
        } else {
            u16_at(boot, 22)
        };
        let total_blocks = match u16_at(boot, 19) {
            0 => u32_at(boot, 32),
            blocks => blocks,
        };
        let root_blocks = root_entries / 16;
        let header_blocks = fat_count
            .saturating_mul(blocks_per_fat)
            .saturating_add(reserved_blocks + root_blocks);
        if header_blocks >= total_blocks
            || total_blocks > partition.end - partition.start
            || root_entries % 16 != 0
            || is_fat32 != (root_entries == 0)
        {
            return Err(Error::Damaged("the sizes in its boot sector do not fit"));
        }
        let cluster_count = (total_blocks - header_blocks) / blocks_per_cluster;
        if !is_fat32 && !(MIN_FAT16_CLUSTERS..=MAX_FAT16_CLUSTERS).contains(&cluster_count) {
            return Err(NOT_FAT);
        } else if cluster_count > MAX_CLUSTERS {
            return Err(Error::Unsupported(
                "its file system has over 4 million clusters",
            ));
        } else if is_fat32
            && (u16_at(boot, 40) & ONLY_ONE_FAT_IS_ACTIVE != 0 || u16_at(boot, 42) != 0)
        {
            return Err(Error::Unsupported(
                "its FAT32 is not mirrored, or of a later version",
            ));
        }
        let first_data_block = partition.start + header_blocks;
        let layout = Self {
            first_fat_block: partition.start + reserved_blocks,
            blocks_per_fat,
            fat_count,
            root: match is_fat32 {
                true => RootLocation::Cluster(u32_at(boot, 44)),
                false => RootLocation::Blocks(first_data_block - root_blocks..first_data_block),
            },
            first_data_block,
            blocks_per_cluster,
            cluster_count,
            info_block: Some(u16_at(boot, 48))
                .filter(|block| is_fat32 && (1..reserved_blocks).contains(block))
                .map(|block| partition.start + block),
        };
        if layout.fat_position(cluster_count + 1).0 >= blocks_per_fat {
            return Err(Error::Damaged("its allocation table is too short"));
        }
        Ok(layout)
    }

    pub fn is_fat32(&self) -> bool {
        matches!(self.root, RootLocation::Cluster(_))
    }

    pub fn clusters(&self) -> Range<u32> {
        FIRST_CLUSTER..FIRST_CLUSTER + self.cluster_count
    }

    /// The blocks of `cluster`, or an error if the volume has no such cluster.
    pub fn blocks_of(&self, cluster: u32) -> Result<Range<u32>, Error> {
        if !self.clusters().contains(&cluster) {
            return Err(Error::Damaged(
                "a file or folder points to an invalid cluster",
            ));
        }
        let first = self.first_data_block + (cluster - FIRST_CLUSTER) * self.blocks_per_cluster;
        Ok(first..first + self.blocks_per_cluster)
    }

    /// The block within an allocation table that holds the entry of `cluster`, and its byte offset there.
    pub fn fat_position(&self, cluster: u32) -> (u32, usize) {
        let offset = cluster as usize * if self.is_fat32() { 4 } else { 2 };
        ((offset / BLOCK_BYTES) as u32, offset % BLOCK_BYTES)
    }
}
