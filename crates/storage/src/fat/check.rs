//! The consistency check that comes before any write.
//!
//! It follows every file and folder. Once it has passed, a cluster that the table calls free belongs
//! to no file, and a chain that is freed is shared with none. Lost clusters do no harm, and pass.

use alloc::vec::Vec;

use super::directory::{Entry, RootFolder, Slot, is_end};
use super::layout::RootLocation;
use super::volume::Volume;
use crate::Error;
use crate::sdhci::BLOCK_BYTES;

pub(super) const WRONG_LENGTH: Error = Error::Damaged("a file's size does not match its clusters");
/// It bounds the list of folders that wait to be read.
const MAX_PENDING_FOLDERS: usize = 16_384;

#[derive(Default)]
struct Walk {
    /// A bit for each cluster that has been seen.
    used: Vec<u8>,
    /// The first cluster of each folder that has yet to be read.
    pending_folders: Vec<u32>,
}

impl Volume {
    pub async fn check(&mut self, root: &RootFolder) -> Result<(), Error> {
        let mut walk = Walk::default();
        walk.used
            .resize(self.layout.clusters().end as usize / 8 + 1, 0);
        if let RootLocation::Cluster(first) = self.layout.root {
            self.mark_chain(&mut walk, Some(first)).await?;
        }
        // A new file would make them part of the folder.
        if root
            .slots
            .iter()
            .skip_while(|slot| !is_end(slot))
            .any(|slot| !is_end(slot))
        {
            return Err(Error::Damaged("its root folder has entries after its end"));
        }
        self.check_slots(&mut walk, &root.slots).await?;

        let mut block = [0; BLOCK_BYTES];
        'folders: while let Some(first) = walk.pending_folders.pop() {
            let mut cluster = Some(first);
            while let Some(current) = cluster {
                for number in self.layout.blocks_of(current)? {
                    self.card.read(number, &mut block).await?;
                    let slots = block.as_chunks().0;
                    self.check_slots(&mut walk, slots).await?;
                    if slots.iter().any(is_end) {
                        continue 'folders;
                    }
                }
                cluster = self.next_cluster(current).await?;
            }
        }
        Ok(())
    }

    async fn check_slots(&mut self, walk: &mut Walk, slots: &[Slot]) -> Result<(), Error> {
        for slot in slots.iter().take_while(|slot| !is_end(slot)) {
            let Some(entry) = Entry::parse(slot, self.layout.is_fat32()) else {
                continue;
            };
            let length = self.mark_chain(walk, entry.first_cluster).await?;
            match (entry.is_folder, entry.first_cluster) {
                (false, _) if length == self.clusters_for(entry.size) => {}
                (true, Some(_)) if walk.pending_folders.len() == MAX_PENDING_FOLDERS => {
                    return Err(Error::Unsupported("it has too many folders"));
                }
                (true, Some(first)) => walk.pending_folders.push(first),
                _ => return Err(WRONG_LENGTH),
            }
        }
        Ok(())
    }

    /// Marks the clusters of a chain as used, and returns their number.
    async fn mark_chain(
        &mut self,
        walk: &mut Walk,
        mut cluster: Option<u32>,
    ) -> Result<usize, Error> {
        let mut length = 0;
        while let Some(current) = cluster {
            cluster = self.next_cluster(current).await?;
            let (byte, bit) = (&mut walk.used[current as usize / 8], 1 << (current % 8));
            if *byte & bit != 0 {
                return Err(Error::Damaged("a cluster is used twice"));
            }
            *byte |= bit;
            length += 1;
        }
        Ok(length)
    }
}
