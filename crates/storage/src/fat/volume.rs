//! A mounted volume: its allocation table, and the chains of clusters that hold files.

use alloc::vec::Vec;

use super::directory::{Entry, RootFolder};
use super::layout::{Layout, RootLocation, find_partition};
use super::{u16_at, u32_at};
use crate::Error;
use crate::card::Card;
use crate::sdhci::{BLOCK_BYTES, Block};

const FREE: u32 = 0;
/// A FAT32 entry has 28 bits. FAT16's low half of this value ends a chain too.
const END_OF_CHAIN: u32 = 0x0FFF_FFFF;
/// 4096 entries. It bounds the memory that the root folder takes.
const MAX_ROOT_BLOCKS: usize = 256;

// FAT32's FSInfo block.
const INFO_SIGNATURES: [(usize, u32); 2] = [(0, 0x4161_5252), (484, 0x6141_7272)];
const FREE_COUNT_OFFSET: usize = 488;
const UNKNOWN_FREE_COUNT: u32 = u32::MAX;

pub(crate) struct Volume {
    pub card: Card,
    pub(super) layout: Layout,
    /// One block of the first allocation table, and its number within the table.
    fat_block: Block,
    fat_block_number: Option<u32>,
    is_fat_block_changed: bool,
}

impl Volume {
    pub async fn mount(mut card: Card) -> Result<Self, Error> {
        let mut block = [0; BLOCK_BYTES];
        card.read(0, &mut block).await?;
        let partition = find_partition(&block, card.block_count)?;
        card.read(partition.start, &mut block).await?;
        Ok(Self {
            card,
            layout: Layout::parse(&block, partition)?,
            fat_block: block,
            fat_block_number: None,
            is_fat_block_changed: false,
        })
    }

    pub fn clusters_for(&self, bytes: usize) -> usize {
        bytes.div_ceil(self.layout.blocks_per_cluster as usize * BLOCK_BYTES)
    }

    pub fn can_extend_root(&self, root: &RootFolder) -> bool {
        let blocks = root.block_numbers.len() + self.layout.blocks_per_cluster as usize;
        self.layout.is_fat32() && blocks <= MAX_ROOT_BLOCKS
    }

    pub async fn read_root(&mut self) -> Result<RootFolder, Error> {
        let mut root = RootFolder::new(self.layout.is_fat32());
        let (mut blocks, mut cluster) = match &self.layout.root {
            RootLocation::Blocks(blocks) => (blocks.clone(), None),
            RootLocation::Cluster(first) => (0..0, Some(*first)),
        };
        loop {
            for number in blocks {
                if root.block_numbers.len() == MAX_ROOT_BLOCKS {
                    return Err(Error::Unsupported("its root folder has over 4096 entries"));
                }
                let mut block = [0; BLOCK_BYTES];
                self.card.read(number, &mut block).await?;
                root.push_block(number, &block);
            }
            let Some(current) = cluster else {
                return Ok(root);
            };
            (blocks, root.last_cluster) = (self.layout.blocks_of(current)?, current);
            cluster = self.next_cluster(current).await?;
        }
    }

    /// Passes a file's contents to `receive`, a block at a time, until that returns false.
    pub async fn read_file(
        &mut self,
        entry: &Entry,
        receive: &mut dyn FnMut(&[u8]) -> bool,
    ) -> Result<(), Error> {
        let (mut remaining, mut cluster) = (entry.size, entry.first_cluster);
        let mut block = [0; BLOCK_BYTES];
        while let Some(current) = cluster.filter(|_| remaining > 0) {
            for number in self
                .layout
                .blocks_of(current)?
                .take(remaining.div_ceil(BLOCK_BYTES))
            {
                self.card.read(number, &mut block).await?;
                let length = remaining.min(BLOCK_BYTES);
                remaining -= length;
                if !receive(&block[..length]) {
                    return Ok(());
                }
            }
            cluster = self.next_cluster(current).await?;
        }
        match (remaining, cluster) {
            (0, None) => Ok(()),
            _ => Err(super::check::WRONG_LENGTH),
        }
    }

    /// The cluster after `cluster`, or `None` at the end of its chain.
    pub(super) async fn next_cluster(&mut self, cluster: u32) -> Result<Option<u32>, Error> {
        let first_end_mark = if self.layout.is_fat32() {
            0x0FFF_FFF8
        } else {
            0xFFF8
        };
        match self.fat_entry(cluster).await? {
            next if next >= first_end_mark => Ok(None),
            next => self.layout.blocks_of(next).map(|_| Some(next)),
        }
    }

    /// Finds `count` free clusters, without allocating them.
    pub async fn find_free(&mut self, count: usize) -> Result<Vec<u32>, Error> {
        let (mut free, mut candidates) = (Vec::new(), self.layout.clusters());
        while free.len() < count {
            let cluster = candidates.next().ok_or(Error::Full)?;
            if self.fat_entry(cluster).await? == FREE {
                free.push(cluster);
            }
        }
        Ok(free)
    }

    /// Writes `contents` to the free `clusters`, with zeros to the end of its last block.
    pub async fn write_clusters(&mut self, clusters: &[u32], contents: &[u8]) -> Result<(), Error> {
        let mut chunks = contents.chunks(BLOCK_BYTES);
        for &cluster in clusters {
            for (number, chunk) in self.layout.blocks_of(cluster)?.zip(&mut chunks) {
                let mut block = [0; BLOCK_BYTES];
                block[..chunk.len()].copy_from_slice(chunk);
                self.card.write(number, &block).await?;
            }
        }
        Ok(())
    }

    /// Links the free `clusters` from the last to the first, so that a partial chain has a proper end.
    pub async fn link_chain(&mut self, clusters: &[u32]) -> Result<(), Error> {
        let mut next = END_OF_CHAIN;
        for &cluster in clusters.iter().rev() {
            self.set_fat_entry(cluster, next).await?;
            next = cluster;
        }
        self.flush_fat().await
    }

    /// Frees a chain from its start, so that any remainder is a proper chain. Returns its length.
    pub async fn free_chain(&mut self, mut cluster: Option<u32>) -> Result<u32, Error> {
        let mut count = 0;
        while let Some(current) = cluster {
            cluster = self.next_cluster(current).await?;
            self.set_fat_entry(current, FREE).await?;
            count += 1;
        }
        self.flush_fat().await?;
        Ok(count)
    }

    /// Appends an empty cluster to FAT32's root folder. It is complete before the folder points to it.
    pub async fn extend_root(&mut self, root: &mut RootFolder) -> Result<(), Error> {
        let cluster = self.find_free(1).await?[0];
        for number in self.layout.blocks_of(cluster)? {
            self.card.write(number, &[0; BLOCK_BYTES]).await?;
            root.push_block(number, &[0; BLOCK_BYTES]);
        }
        self.link_chain(&[cluster]).await?;
        self.set_fat_entry(root.last_cluster, cluster).await?;
        root.last_cluster = cluster;
        self.flush_fat().await
    }

    /// Stores FAT32's count of free clusters, or "unknown" for `None`. Returns the previous count.
    pub async fn replace_free_count(&mut self, count: Option<u32>) -> Result<Option<u32>, Error> {
        let Some(number) = self.layout.info_block else {
            return Ok(None);
        };
        let mut block = [0; BLOCK_BYTES];
        self.card.read(number, &mut block).await?;
        if INFO_SIGNATURES
            .iter()
            .any(|&(offset, value)| u32_at(&block, offset) != value)
        {
            return Ok(None);
        }
        let (old, new) = (
            u32_at(&block, FREE_COUNT_OFFSET),
            count.unwrap_or(UNKNOWN_FREE_COUNT),
        );
        if new != old {
            block[FREE_COUNT_OFFSET..][..4].copy_from_slice(&new.to_le_bytes());
            self.card.write(number, &block).await?;
        }
        Ok(Some(old).filter(|&old| old <= self.layout.cluster_count))
    }

    async fn fat_entry(&mut self, cluster: u32) -> Result<u32, Error> {
        let offset = self.load_fat_block(cluster).await?;
        Ok(match self.layout.is_fat32() {
            true => u32_at(&self.fat_block, offset) & END_OF_CHAIN,
            false => u16_at(&self.fat_block, offset),
        })
    }

    async fn set_fat_entry(&mut self, cluster: u32, value: u32) -> Result<(), Error> {
        let offset = self.load_fat_block(cluster).await?;
        if self.layout.is_fat32() {
            // The top four bits are reserved, and must be kept.
            let entry = u32_at(&self.fat_block, offset) & !END_OF_CHAIN | value;
            self.fat_block[offset..][..4].copy_from_slice(&entry.to_le_bytes());
        } else {
            self.fat_block[offset..][..2].copy_from_slice(&(value as u16).to_le_bytes());
        }
        self.is_fat_block_changed = true;
        Ok(())
    }

    /// Loads the table's block for `cluster`, and returns the offset of its entry there.
    async fn load_fat_block(&mut self, cluster: u32) -> Result<usize, Error> {
        self.layout.blocks_of(cluster)?;
        let (number, offset) = self.layout.fat_position(cluster);
        if self.fat_block_number != Some(number) {
            self.flush_fat().await?;
            self.fat_block_number = None;
            self.card
                .read(self.layout.first_fat_block + number, &mut self.fat_block)
                .await?;
            self.fat_block_number = Some(number);
        }
        Ok(offset)
    }

    /// Writes the loaded block to every copy of the table, if it has changed.
    async fn flush_fat(&mut self) -> Result<(), Error> {
        if let Some(number) = self.fat_block_number.filter(|_| self.is_fat_block_changed) {
            for copy in 0..self.layout.fat_count {
                let first = self.layout.first_fat_block + copy * self.layout.blocks_per_fat;
                self.card.write(first + number, &self.fat_block).await?;
            }
            self.is_fat_block_changed = false;
        }
        Ok(())
    }
}
