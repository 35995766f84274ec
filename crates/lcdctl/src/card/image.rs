//! Writes a card image: a master boot record and one FAT32 partition. Equal inputs give equal
//! bytes.

use std::io::{self, Cursor, Write};
use std::path::Path;

use anyhow::{Context, Result, ensure};
use fatfs::{
    Date, DateTime, FatType, FileSystem, FormatVolumeOptions, FsOptions, Time, TimeProvider,
};

use super::backup::CardFiles;
use super::boot_files::BootFiles;
use super::files::{self, StagedFile};
use super::firmware::BootFirmware;
use super::names::CONFIG;
use super::text::warning;
use super::{cmdline, config, misplaced, startup};

const SECTOR: usize = 512;
/// 4 MiB: an SD card's erase block.
const FIRST_SECTOR: u32 = 8192;
/// 60 MiB. FAT32 needs 65,525 clusters or more, so each is one sector.
const SECTORS: u32 = 122_880;
const DISK_ID: u32 = u32::from_le_bytes(*b"LCD1");
const FAT32_WITH_LBA: u8 = 0x0C;

pub fn write(
    output: &Path,
    firmware_folder: &Path,
    mut boot: BootFiles,
    requested_settings: &str,
) -> Result<()> {
    ensure!(
        output.is_file() || !output.exists(),
        "{} is not a plain file. Write the image to a file, then to the card with Raspberry Pi Imager or dd",
        output.display()
    );
    let firmware = BootFirmware::find(firmware_folder)?;
    let mut copies = Vec::new();
    for (name, path) in firmware.files() {
        let contents = files::read_if_present(&path)?
            .with_context(|| format!("{} is gone", path.display()))?;
        copies.push((name, contents));
    }
    let present = CardFiles::of(firmware_folder)?;
    boot.cmdline = cmdline::compose(
        firmware_folder,
        &firmware,
        (&present, &present),
        &boot,
        requested_settings,
    )?;
    boot.startup_files = startup::files_to_write(
        firmware_folder,
        &boot.cmdline,
        boot.new_startup.as_deref(),
        true,
    )?;
    misplaced::report(firmware_folder, &present);
    // They may need files that the image lacks: gpu_mem=16 asks for start_cd.elf.
    let own_config = present
        .get(CONFIG)
        .filter(|file| config::is_barelcd_config(file));
    for line in own_config.map_or(Vec::new(), |file| config::added_lines(file, &boot.config)) {
        let line = barelcd_app::settings::conceal(&line);
        warning!("{CONFIG}: `{line}` was added in that folder, and is not in the image");
    }

    let copies = copies
        .iter()
        .map(|(name, contents)| (name.as_str(), contents.as_slice()));
    let disk =
        disk(copies.chain(boot.by_name())).context("cannot put the files on a 60 MiB partition")?;
    let output_folder = output.parent().filter(|folder| *folder != Path::new(""));
    let _lock = files::lock(output_folder.unwrap_or(Path::new(".")))?;
    StagedFile::write(output, &disk)?.commit()?;

    println!("Wrote {} ({} MiB)", output.display(), disk.len() >> 20);
    firmware.print_boards("It boots");
    cmdline::print(&boot);
    println!("Put it on a card with Raspberry Pi Imager (\"Use custom\") or dd.");
    Ok(())
}

fn disk<'a>(files: impl Iterator<Item = (&'a str, &'a [u8])>) -> io::Result<Vec<u8>> {
    let mut disk = vec![0; (FIRST_SECTOR + SECTORS) as usize * SECTOR];
    let (start, partition) = disk.split_at_mut(FIRST_SECTOR as usize * SECTOR);
    write_master_boot_record(start);
    format(partition)?;

    let volume = FileSystem::new(
        Cursor::new(partition),
        FsOptions::new().time_provider(&FatEpoch),
    )?;
    for (name, contents) in files {
        let mut file = volume.root_dir().create_file(name)?;
        file.write_all(contents)?;
        file.flush()?;
    }
    // Counting the free clusters is what makes fatfs record their number.
    volume.stats()?;
    volume.unmount()?;
    Ok(disk)
}

fn write_master_boot_record(sector: &mut [u8]) {
    const BOOTABLE: u8 = 0x80;
    const CHS_UNUSED: [u8; 3] = [0xFE, 0xFF, 0xFF];
    let entry: [&[u8]; 6] = [
        &[BOOTABLE],
        &CHS_UNUSED,
        &[FAT32_WITH_LBA],
        &CHS_UNUSED,
        &FIRST_SECTOR.to_le_bytes(),
        &SECTORS.to_le_bytes(),
    ];
    sector[440..444].copy_from_slice(&DISK_ID.to_le_bytes());
    sector[446..462].copy_from_slice(&entry.concat());
    sector[510..512].copy_from_slice(&[0x55, 0xAA]);
}

fn format(partition: &mut [u8]) -> io::Result<()> {
    const BOOT_SECTOR_AND_ITS_COPY: [usize; 2] = [0, 6];
    const HIDDEN_SECTORS_FIELD: usize = 28;
    let options = FormatVolumeOptions::new()
        .fat_type(FatType::Fat32)
        .bytes_per_cluster(SECTOR as u32)
        .volume_id(DISK_ID)
        .volume_label(*b"BARELCD    ");
    fatfs::format_volume(Cursor::new(&mut *partition), options)?;
    // fatfs does not know where on the disk the partition starts.
    for sector in BOOT_SECTOR_AND_ITS_COPY {
        partition[sector * SECTOR + HIDDEN_SECTORS_FIELD..][..4]
            .copy_from_slice(&FIRST_SECTOR.to_le_bytes());
    }
    Ok(())
}

/// Dates every file 1 January 1980. fatfs's default is day 0 of month 0, which is no date.
#[derive(Debug)]
struct FatEpoch;

impl TimeProvider for FatEpoch {
    fn get_current_date(&self) -> Date {
        Date {
            year: 1980,
            month: 1,
            day: 1,
        }
    }

    fn get_current_date_time(&self) -> DateTime {
        DateTime {
            date: self.get_current_date(),
            time: Time {
                hour: 0,
                min: 0,
                sec: 0,
                millis: 0,
            },
        }
    }
}
