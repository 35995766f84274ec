//! An SD card image for QEMU. QEMU runs no boot firmware, so the host reads the boot files.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use fatfs::{FatType, FileSystem, FormatVolumeOptions, FsOptions};

const SECTOR: u64 = 512;
const PARTITION_TABLE: usize = 446;
const FAT_PARTITION_TYPES: [u8; 5] = [0x04, 0x06, 0x0B, 0x0C, 0x0E];
const MAX_FILE_BYTES: u64 = 16 << 20;

/// A disk image with a master boot record and a FAT partition.
#[derive(Clone, Debug)]
pub struct CardImage {
    path: PathBuf,
}

impl CardImage {
    pub fn open(path: impl AsRef<Path>) -> io::Result<Self> {
        let path = path.as_ref().to_owned();
        let metadata = path.metadata()?;
        if !metadata.is_file() {
            return Err(io::Error::other("it is not a plain file"));
        }
        Partition::find(File::open(&path)?, false)?;
        if !metadata.len().is_power_of_two() {
            let mebibytes = metadata.len().next_power_of_two().div_ceil(1 << 20);
            return Err(io::Error::other(format!(
                "QEMU requires a size that is a power of two; pad it with `truncate -s {mebibytes}M`"
            )));
        }
        Ok(Self { path })
    }

    /// Writes a 64 MiB image with an empty FAT32 partition, for tests.
    pub fn create(path: impl AsRef<Path>) -> io::Result<Self> {
        const FIRST_SECTOR: u32 = 8192;
        const SECTORS: u32 = 122_880;
        let mut record = [0; SECTOR as usize];
        let entry = &mut record[PARTITION_TABLE..];
        entry[4] = 0x0C;
        entry[8..12].copy_from_slice(&FIRST_SECTOR.to_le_bytes());
        entry[12..16].copy_from_slice(&SECTORS.to_le_bytes());
        record[510..].copy_from_slice(&[0x55, 0xAA]);
        let mut file = File::create(&path)?;
        file.write_all(&record)?;
        file.set_len(u64::from(FIRST_SECTOR + SECTORS) * SECTOR)?;
        let card = Self::open(path)?;
        let options = FormatVolumeOptions::new()
            .fat_type(FatType::Fat32)
            .bytes_per_cluster(SECTOR as u32);
        fatfs::format_volume(card.partition(true)?, options)?;
        Ok(card)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The contents of a file, or `None` if there is no such file.
    pub fn read(&self, name: &str) -> io::Result<Option<Vec<u8>>> {
        let volume = FileSystem::new(self.partition(false)?, FsOptions::new())?;
        let mut contents = Vec::new();
        match volume.root_dir().open_file(name) {
            Ok(file) => file.take(MAX_FILE_BYTES + 1).read_to_end(&mut contents)?,
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(None),
            Err(error) => return Err(error),
        };
        if contents.len() as u64 > MAX_FILE_BYTES {
            return Err(io::Error::other(format!(
                "its {name} is over {} MiB",
                MAX_FILE_BYTES >> 20
            )));
        }
        Ok(Some(contents))
    }

    /// Creates or replaces a file. QEMU must not be running on the image.
    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) -> io::Result<()> {
        let volume = FileSystem::new(self.partition(true)?, FsOptions::new())?;
        let mut file = volume.root_dir().create_file(name)?;
        file.truncate()?;
        file.write_all(contents.as_ref())?;
        drop(file);
        volume.unmount()
    }

    pub fn kernel(&self) -> io::Result<Vec<u8>> {
        let kernel = self
            .read("kernel8.img")?
            .filter(|kernel| !kernel.is_empty());
        kernel.ok_or_else(|| io::Error::other("its kernel8.img is missing or empty"))
    }

    /// The first line of cmdline.txt, which is all that the boot firmware passes on.
    pub fn command_line(&self) -> io::Result<String> {
        let file = self.read("cmdline.txt")?.unwrap_or_default();
        let line = file.split(|byte| b"\r\n\0".contains(byte)).next();
        Ok(String::from_utf8_lossy(line.unwrap_or_default()).into_owned())
    }

    fn partition(&self, is_writable: bool) -> io::Result<Partition> {
        let file = File::options()
            .read(true)
            .write(is_writable)
            .open(&self.path)?;
        Partition::find(file, is_writable)
    }
}

/// A part of the image file, with positions counted from its start.
struct Partition {
    file: File,
    start: u64,
    length: u64,
    is_writable: bool,
}

impl Partition {
    /// Finds the first FAT partition.
    fn find(mut file: File, is_writable: bool) -> io::Result<Self> {
        let mut record = [0; SECTOR as usize];
        let has_table = file.read_exact(&mut record).is_ok() && record.ends_with(&[0x55, 0xAA]);
        let mut entries = record[PARTITION_TABLE..].as_chunks::<16>().0.iter();
        let entry = entries
            .find(|entry| has_table && FAT_PARTITION_TYPES.contains(&entry[4]))
            .ok_or_else(|| io::Error::other("it has no partition table with a FAT partition; `lcdctl sdcard` writes a card image"))?;
        let bytes =
            |field: usize| u64::from(u32::from_le_bytes(entry.as_chunks().0[field])) * SECTOR;
        let (start, length) = (bytes(2), bytes(3));
        file.seek(SeekFrom::Start(start))?;
        Ok(Self {
            file,
            start,
            length,
            is_writable,
        })
    }
}

impl Read for Partition {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer)
    }
}

impl Write for Partition {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // fatfs may update its dirty flag even when it only reads.
        if self.is_writable {
            self.file.write(bytes)
        } else {
            Ok(bytes.len())
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for Partition {
    fn seek(&mut self, position: SeekFrom) -> io::Result<u64> {
        let position = match position {
            SeekFrom::Start(offset) => SeekFrom::Start(self.start + offset),
            SeekFrom::End(offset) => {
                SeekFrom::Start((self.start + self.length).saturating_add_signed(offset))
            }
            relative => relative,
        };
        Ok(self.file.seek(position)?.saturating_sub(self.start))
    }
}
