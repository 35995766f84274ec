//! The three files that barelcd puts on a card.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};

use super::files;

pub const KERNEL: &str = "kernel8.img";
pub const CONFIG: &str = "config.txt";
pub const CMDLINE: &str = "cmdline.txt";
pub const NAMES: [&str; 3] = [KERNEL, CONFIG, CMDLINE];

pub struct BootFiles {
    pub folder: PathBuf,
    pub kernel: Vec<u8>,
    pub config: Vec<u8>,
    pub cmdline: Vec<u8>,
}

impl BootFiles {
    pub fn load(folder: Option<PathBuf>) -> Result<Self> {
        let folder = folder
            .or_else(unpacked_archive)
            .unwrap_or_else(|| ".".into());
        let read = |path: PathBuf| {
            files::read_if_present(&path)?.with_context(|| {
                format!(
                    "there is no {}. Run make first, or name the folder with barelcd's boot files: --from FOLDER",
                    path.display()
                )
            })
        };

        let kernel = read(folder.join(KERNEL))?;
        ensure!(
            is_barelcd_kernel(&kernel),
            "{} is not a barelcd image. Name the folder with barelcd's boot files: --from FOLDER",
            folder.join(KERNEL).display()
        );
        let in_source_tree = folder.join("boot").join(CMDLINE);
        let cmdline = read(if in_source_tree.exists() {
            in_source_tree
        } else {
            folder.join(CMDLINE)
        })?;
        let config = read(folder.join(CONFIG))?;
        Ok(Self {
            folder,
            kernel,
            config,
            cmdline,
        })
    }

    pub fn by_name(&self) -> [(&'static str, &[u8]); 3] {
        [
            (KERNEL, &self.kernel),
            (CONFIG, &self.config),
            (CMDLINE, &self.cmdline),
        ]
    }
}

/// Every image holds the name that it logs at boot. So does kernel8.elf, which a Pi cannot load.
pub fn is_barelcd_kernel(image: &[u8]) -> bool {
    const NAME: &[u8] = b"barelcd";
    !image.starts_with(b"\x7fELF") && image.windows(NAME.len()).any(|window| window == NAME)
}

fn unpacked_archive() -> Option<PathBuf> {
    let program = std::env::current_exe().ok()?;
    program
        .parent()
        .filter(|folder| folder.join(KERNEL).is_file())
        .map(Path::to_owned)
}
