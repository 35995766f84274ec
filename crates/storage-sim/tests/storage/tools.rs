//! Card images on disk, made by mkfs.fat, checked by fsck.fat, and filled and read by mtools.

use std::collections::BTreeMap;
use std::fs;
use std::os::unix::fs::FileExt;
use std::path::{Path, PathBuf};
use std::process::Command;

use barelcd_storage_sim::BlockWrite;
use tempfile::TempDir;

/// Each file's path and contents.
pub type Contents = BTreeMap<String, Vec<u8>>;

/// One partition in a file, since fsck.fat cannot skip a partition table.
pub struct Partition {
    folder: TempDir,
    path: PathBuf,
    /// The blocks of the card that come before it.
    header: Vec<u8>,
}

fn run(program: &str, arguments: &[&str], folder: &Path) -> (bool, String) {
    let path = format!(
        "{}:/usr/sbin:/sbin:/opt/homebrew/sbin:/usr/local/sbin",
        std::env::var("PATH").unwrap()
    );
    let output = Command::new(program)
        .args(arguments)
        .current_dir(folder)
        .envs([
            ("PATH", &*path),
            ("MTOOLS_SKIP_CHECK", "1"),
            ("LC_ALL", "C"),
        ])
        .output()
        .unwrap_or_else(|error| panic!("{program}: {error}; run scripts/setup test"));
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    (output.status.success(), text)
}

impl Partition {
    fn in_new_folder(header: Vec<u8>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("fat.img");
        Self {
            folder,
            path,
            header,
        }
    }

    /// A new file system. Without `has_table`, it fills the card and there is no partition table.
    pub fn format(bits: u32, blocks_per_cluster: u32, mebibytes: u32, has_table: bool) -> Self {
        let mut header = vec![0; if has_table { 1 << 20 } else { 0 }];
        if has_table {
            header[450] = 0x0C;
            header[454..462].copy_from_slice(
                [2048, 2048 * mebibytes]
                    .map(u32::to_le_bytes)
                    .as_flattened(),
            );
            header[510..512].copy_from_slice(&[0x55, 0xAA]);
        }
        let partition = Self::in_new_folder(header);
        let [bits, cluster, size] =
            [bits, blocks_per_cluster, 1024 * mebibytes].map(|it| it.to_string());
        partition.tool(
            "mkfs.fat",
            &[
                "-C", "-F", &bits, "-s", &cluster, "-n", "BOOT", "fat.img", &size,
            ],
        );
        partition
    }

    /// The only partition of a whole card.
    pub fn of_card(image: &[u8]) -> Self {
        let start = 512 * u32::from_le_bytes(image[454..458].try_into().unwrap()) as usize;
        let partition = Self::in_new_folder(image[..start].to_vec());
        fs::write(&partition.path, &image[start..]).unwrap();
        partition
    }

    pub fn tool(&self, program: &str, arguments: &[&str]) {
        let image: &[&str] = if program == "mkfs.fat" {
            &[]
        } else {
            &["-i", "fat.img"]
        };
        let (is_success, output) = run(program, &[image, arguments].concat(), self.folder.path());
        assert!(is_success, "{program} {arguments:?}: {output}");
    }

    pub fn add(&self, path: &str, contents: &[u8]) {
        fs::write(self.folder.path().join("source"), contents).unwrap();
        self.tool("mcopy", &["-o", "source", &format!("::{path}")]);
    }

    pub fn card_image(&self) -> Vec<u8> {
        [&self.header[..], &fs::read(&self.path).unwrap()].concat()
    }

    pub fn apply(&self, (number, block): &BlockWrite) {
        let offset = (512 * *number as usize).checked_sub(self.header.len());
        let file = fs::File::options().write(true).open(&self.path).unwrap();
        file.write_all_at(block, offset.expect("a write before the partition") as u64)
            .unwrap();
    }

    /// Every file, as mtools reads it.
    pub fn contents(&self) -> Contents {
        fn collect(folder: &Path, prefix: &str, contents: &mut Contents) {
            for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
                let name = format!("{prefix}{}", entry.file_name().display());
                if entry.path().is_dir() {
                    collect(&entry.path(), &format!("{name}/"), contents);
                } else {
                    contents.insert(name, fs::read(entry.path()).unwrap());
                }
            }
        }
        let (copy, mut contents) = (tempfile::tempdir().unwrap(), Contents::new());
        self.tool("mcopy", &["-s", "::*", copy.path().to_str().unwrap()]);
        collect(copy.path(), "", &mut contents);
        contents
    }

    /// What fsck.fat reports, without its first line and its summary.
    pub fn findings(&self) -> Vec<String> {
        let (_, output) = run("fsck.fat", &["-n", "fat.img"], self.folder.path());
        assert!(
            output.lines().any(|line| line.starts_with("fat.img: ")),
            "{output}"
        );
        let is_finding = |line: &&str| {
            !["fsck.fat ", "fat.img: "]
                .iter()
                .any(|it| line.starts_with(it))
        };
        output
            .lines()
            .filter(is_finding)
            .filter(|line| !line.is_empty())
            .map(Into::into)
            .collect()
    }
}
