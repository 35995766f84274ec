//! The files in the card's root folder, and the order of writes that survives a power cut.
//!
//! A file is never changed in place:
//!
//! 1. The new contents go into free clusters.
//! 2. Those clusters are linked into a chain, which nothing points to yet.
//! 3. One write of one directory block switches the file to that chain. This is the commit.
//! 4. The old chain is freed.
//!
//! A cut before step 3 leaves the old file, and one after it the new. At worst, a chain is left that
//! no file uses. FAT32's count of free clusters reads "unknown" throughout, so it is never wrong.

use alloc::vec::Vec;

use crate::Error;
use crate::card::Card;
use crate::fat::{Entry, RootFolder, Volume, check_name};
use crate::runtime::Lock;

const KERNEL: &str = "kernel8.img";
const CMDLINE: &str = "cmdline.txt";
/// Every barelcd image contains this. The installer recognises one in the same way.
const KERNEL_MARK: &[u8] = b"barelcd";
/// How much of a kernel is searched for the mark.
const MAX_KERNEL_SEARCH_BYTES: usize = 2 << 20;

/// The root folder of a mounted card. Names ignore the case of ASCII letters.
pub struct Files {
    volume: Volume,
    root: RootFolder,
    is_checked: bool,
}

impl Files {
    pub(crate) async fn mount(lock: Lock) -> Result<Self, Error> {
        let mut volume = Volume::mount(Card::start(lock).await?).await?;
        let root = volume.read_root().await?;
        Ok(Self {
            volume,
            root,
            is_checked: false,
        })
    }

    /// The contents of a file, or `None` if there is no such file.
    pub async fn read(&mut self, name: &str, max_bytes: usize) -> Result<Option<Vec<u8>>, Error> {
        let Some((_, entry)) = self.find(name)? else {
            return Ok(None);
        };
        if entry.size > max_bytes {
            return Err(Error::TooLarge {
                name: name.into(),
                max_bytes,
            });
        }
        let mut contents = Vec::with_capacity(entry.size);
        let mut append = |bytes: &[u8]| {
            contents.extend_from_slice(bytes);
            true
        };
        self.volume.read_file(&entry, &mut append).await?;
        Ok(Some(contents))
    }

    /// Replaces or creates a file. The card needs room for the old and the new contents at once.
    pub async fn replace(&mut self, name: &str, contents: &[u8]) -> Result<(), Error> {
        self.replace_all(&[(name, contents)]).await
    }

    /// Replaces or creates files in order, after checking that all of them can be. A file that
    /// already has its contents is not written.
    pub async fn replace_all(&mut self, files: &[(&str, &[u8])]) -> Result<(), Error> {
        self.check_before_writing().await?;
        let (mut changed, mut clusters) = (Vec::new(), 0);
        // New entries are tried on a copy of the folder, so that two never count on the same slots.
        let mut trial_root = self.root.clone();
        for &(name, contents) in files {
            match self.find_writable(name)? {
                Some((_, entry)) if self.has_contents(&entry, contents).await? => continue,
                Some(_) => {}
                None => match trial_root.find_free_slots(name) {
                    Some(slots) => _ = trial_root.create(name, slots),
                    None if self.volume.can_extend_root(&self.root) => clusters += 1,
                    None => return Err(Error::RootFolderFull),
                },
            }
            clusters += self.volume.clusters_for(contents.len());
            changed.push((name, contents));
        }
        drop(trial_root);
        self.volume.find_free(clusters).await?;
        for (name, contents) in changed {
            self.change(name, Some(contents)).await?;
        }
        Ok(())
    }

    /// Deletes a file, and returns whether there was one. In rare cases an empty file remains: when
    /// its name spans two blocks of the folder, which one write cannot change.
    pub async fn delete(&mut self, name: &str) -> Result<bool, Error> {
        if self.find_writable(name)?.is_none() {
            return Ok(false);
        }
        self.check_before_writing().await?;
        self.change(name, None).await?;
        Ok(true)
    }

    /// Gives a file new contents, or deletes it for `None`. The steps are those of the module's comment.
    async fn change(&mut self, name: &str, contents: Option<&[u8]>) -> Result<(), Error> {
        let bytes = contents.unwrap_or_default();
        let size = u32::try_from(bytes.len()).map_err(|_| Error::Full)?;
        let clusters = self
            .volume
            .find_free(self.volume.clusters_for(bytes.len()))
            .await?;
        self.volume.write_clusters(&clusters, bytes).await?;

        let free_count = self.volume.replace_free_count(None).await?;
        self.volume.link_chain(&clusters).await?;
        let mut allocated = clusters.len() as u32;
        let (index, old_chain) = match self.find(name)? {
            Some((index, entry)) => (index, entry.first_cluster),
            None => {
                if self.root.find_free_slots(name).is_none()
                    && self.volume.can_extend_root(&self.root)
                {
                    self.volume.extend_root(&mut self.root).await?;
                    allocated += 1;
                }
                let slots = self
                    .root
                    .find_free_slots(name)
                    .ok_or(Error::RootFolderFull)?;
                if let Some(index) = self.root.remove_end_marks(slots.start) {
                    self.write_root_block(index).await?;
                }
                (self.root.create(name, slots), None)
            }
        };

        match contents {
            Some(_) => self
                .root
                .set_contents(index, clusters.first().copied(), size),
            None => self.root.delete(index),
        }
        let commit = async {
            self.write_root_block(index).await?;
            let freed = self.volume.free_chain(old_chain).await?;
            let free_count = free_count.and_then(|count| (count + freed).checked_sub(allocated));
            self.volume.replace_free_count(free_count).await
        };
        commit
            .await
            .map(drop)
            .map_err(|_| Error::FailedAfterChange(name.into()))
    }

    async fn write_root_block(&mut self, slot_index: usize) -> Result<(), Error> {
        let (number, block) = self.root.block_of(slot_index);
        self.volume.card.write(number, &block).await
    }

    /// Proves that the card reads correctly, that it is barelcd's, and that its file system is consistent.
    async fn check_before_writing(&mut self) -> Result<(), Error> {
        if self.is_checked {
            return Ok(());
        } else if self.volume.card.is_write_protected {
            return Err(Error::WriteProtected);
        }
        self.volume.check(&self.root).await?;
        if !self.has_barelcd_kernel().await? {
            return Err(Error::NotBarelcd("barelcd kernel8.img"));
        }
        self.find(CMDLINE)?.ok_or(Error::NotBarelcd(CMDLINE))?;
        self.is_checked = true;
        Ok(())
    }

    async fn has_barelcd_kernel(&mut self) -> Result<bool, Error> {
        let Some((_, kernel)) = self.find(KERNEL)? else {
            return Ok(false);
        };
        let (mut matched, mut searched) = (0, 0);
        let mut search = |bytes: &[u8]| {
            for &byte in bytes {
                // The mark's first letter does not recur in it, so a mismatch needs no backtracking.
                matched = match byte == KERNEL_MARK[matched] {
                    true => matched + 1,
                    false => usize::from(byte == KERNEL_MARK[0]),
                };
                if matched == KERNEL_MARK.len() {
                    return false;
                }
            }
            searched += bytes.len();
            searched < MAX_KERNEL_SEARCH_BYTES
        };
        self.volume.read_file(&kernel, &mut search).await?;
        Ok(matched == KERNEL_MARK.len())
    }

    async fn has_contents(&mut self, entry: &Entry, mut contents: &[u8]) -> Result<bool, Error> {
        if entry.size != contents.len() {
            return Ok(false);
        }
        let mut compare = |bytes: &[u8]| {
            contents
                .strip_prefix(bytes)
                .map(|rest| contents = rest)
                .is_some()
        };
        self.volume.read_file(entry, &mut compare).await?;
        Ok(contents.is_empty())
    }

    fn find(&self, name: &str) -> Result<Option<(usize, Entry)>, Error> {
        check_name(name)?;
        match self.root.find(name) {
            Some((_, entry)) if entry.is_folder => Err(Error::IsFolder(name.into())),
            found => Ok(found),
        }
    }

    fn find_writable(&self, name: &str) -> Result<Option<(usize, Entry)>, Error> {
        match self.find(name)? {
            Some((_, entry)) if entry.is_read_only => Err(Error::ReadOnlyFile(name.into())),
            found => Ok(found),
        }
    }
}
