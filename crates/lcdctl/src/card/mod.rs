//! Puts barelcd on an SD card, takes it off again, and makes card images.

mod backup;
mod boards;
mod boot_files;
mod cmdline;
mod config;
mod download;
mod dtoverlay;
mod edit;
mod files;
mod filters;
mod firmware;
mod image;
mod install;
mod misplaced;
mod names;
mod pixi;
mod startup;
mod text;

use std::path::{Path, PathBuf};

use boot_files::BootFiles;
pub use edit::stray_words;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Copy barelcd to a card, keeping its original files and your settings
    ///
    /// Settings given with --args go into cmdline.txt, in place of those with the same keys.
    Install {
        /// Where the card's boot partition is mounted
        boot: PathBuf,
        #[command(flatten)]
        source: SourceOptions,
    },
    /// Put a card back as it was before the first install
    Uninstall {
        /// Where the card's boot partition is mounted
        boot: PathBuf,
    },
    /// Write a card image for Raspberry Pi Imager or dd
    ///
    /// It gets the settings in the folder's cmdline.txt, if any, and those given with --args.
    Sdcard {
        /// A folder with the Pi's boot firmware, such as a Raspberry Pi OS card's boot partition
        /// [default: download it from github.com/raspberrypi/firmware, once]
        firmware: Option<PathBuf>,
        /// The image file to write
        #[arg(short, long, value_name = "FILE", default_value = "barelcd-sdcard.img")]
        output: PathBuf,
        #[command(flatten)]
        source: SourceOptions,
    },
}

#[derive(clap::Args)]
pub struct SourceOptions {
    /// The folder with barelcd's kernel8.img, config.txt and cmdline.txt [default: the current one or
    /// lcdctl's own if it has a kernel8.img, else the files built in]
    #[arg(long, value_name = "FOLDER")]
    from: Option<PathBuf>,
    /// The bitstream for a PiXi's FPGA, such as its tools' pixi.bin; sets lcd.wiring=pixi
    /// [default: the one that is there already, if any]
    #[arg(long, value_name = "FILE")]
    pixi: Option<PathBuf>,
    /// A file of console commands for the board to run at each boot; sets lcd.startup
    #[arg(long, value_name = "FILE")]
    startup: Option<PathBuf>,
}

impl SourceOptions {
    fn load(self, card: &Path) -> anyhow::Result<BootFiles> {
        let mut files = BootFiles::load(self.from, card)?;
        files.bitstream = pixi::PixiBitstream::choose(self.pixi.as_deref(), card)?;
        files.new_startup = self.startup.as_deref().map(startup::read).transpose()?;
        if files.bitstream.is_some() {
            config::add_bitstream_line(&mut files.config);
        }
        Ok(files)
    }
}

pub fn run(command: Command, target: &crate::target::Target) -> anyhow::Result<()> {
    match command {
        Command::Install { boot, source } => {
            let _lock = files::lock(&boot)?;
            install::install(&boot, source.load(&boot)?, &target.args)
        }
        Command::Uninstall { boot } => {
            let _lock = files::lock(&boot)?;
            install::uninstall(&boot)
        }
        Command::Sdcard {
            firmware,
            output,
            source,
        } => {
            let firmware = firmware.map_or_else(download::cached_firmware, Ok)?;
            image::write(&output, &firmware, source.load(&firmware)?, &target.args)
        }
    }
}
